//go:build !nocv

package vision_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/analysis/truthfit"
	"shadowfix/internal/testkit/visiontest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/cv"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
	"shadowfix/vision/simcam"
	"shadowfix/vision/survey"
)

func sheetAt(id int, pose geom.Pose) simcam.Sheet {
	return simcam.MarkerSheet(id, must(cv.Pattern(dictionary, id)), 0.15, pose)
}

func TestSurveyOfOtherRoomsAndCameras(t *testing.T) {
	for seed, c := range []struct{ blur, gamma, noise float64 }{{0.4, 1, 1}, {1.1, 2.2, 4}, {1.3, 2.6, 2}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			floor := site.Rect{Min: site.Point{X: -2.3, Y: -2.2}, Max: site.Point{X: 2.5 + 0.2*float64(seed), Y: 1.8}}
			room, truth := visiontest.Room(t, floor, site.Point{}, uint64(seed))
			optics := simcam.Webcam()
			optics.Blur, optics.Gamma, optics.Noise = c.blur, c.gamma, c.noise
			film := simcam.NewRenderer(optics, room, uint64(seed)).Film(simcam.Visit(simcam.Tour(floor, 40, uint64(seed))), 0)
			m := surveyOf(t, film, optics.Camera)
			checkMap(t, m, truth, 0.02)
			checkMap(t, must(m.Scaled([]survey.Tape{{A: 4, B: 17, Metres: geom.Dist(truth[4], truth[17])}})), truth, 0.01)
		})
	}
}

func TestTruthOfARenderedWalk(t *testing.T) {
	const seconds, rate, planted, hat, bumpAt = 20, 10, 3.217, 249, 120
	scene := must(sim.Load("gallery"))
	scene = scene.WithPeople(sim.Person{Speed: 0.7, Path: [][]float64{{1.5, 1.2}, {4.6, 1.3}, {4.4, 3}, {1.5, 3.1}, {2, 1.6}, {4.5, 2.4}, {3, 1}}})
	layout, take := scene.Layout(), scene.Take(seconds, 1)
	walked := take.Truth()
	room, centres := visiontest.Room(t, layout.Floor(), layout.Floor().Centre(), 5)
	room.Pillars = []simcam.Pillar{{At: site.Point{X: 3.4, Y: 1.9}, Radius: 0.12, Height: 3, Shade: 0.3}}
	optics, pose := simcam.Webcam(), simcam.Overhead(layout.Floor())
	optics.Blur = 0.9
	film := simcam.NewRenderer(optics, room, 1).Film(func(i int) (simcam.Shot, bool) {
		if i == bumpAt {
			pose = pose.Step([]float64{0.01, 0, 0.02, 0.01, 0, 0})
		}
		now := float64(i) / rate
		shot := simcam.Shot{T: now - planted, Pose: pose}
		people, _ := walked.At(nil, now)
		for _, p := range people {
			nod := []float64{0.1 * math.Sin(3*now), 0.1 * math.Cos(2*now), now, p.X, p.Y, 1.75 + 0.02*math.Sin(9*now)}
			shot.Moving.AddPerson(sheetAt(hat, geom.Identity.Step(nod)))
		}
		return shot, i < seconds*rate
	}, 0)

	// The survey is a few millimetres out, as a real one is.
	random := rand.New(rand.NewPCG(1, 1))
	for id := range len(centres) {
		centres[id] = r3.Add(centres[id], r3.Scale(0.002, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}))
	}
	follower := must(follow.New(follow.Options{Landmarks: centres, Size: 0.15, HatSize: 0.15}))
	detector := must(vision.NewDetector(dictionary, &optics.Camera))
	defer detector.Close()
	var rows []site.TruthRow
	var bumps []int
	trail := follow.NewTrail(1)
	if err := vision.EachFrame(t.Context(), film, func(f vision.Frame) error {
		step := follower.Step(f.T, must(detector.Detect(f.Grey)))
		if rows = append(rows, trail.Add(0, f.T, step.Heads)...); step.Bumped {
			bumps = append(bumps, int(math.Round((f.T+planted)*rate)))
		}
		return step.Problem
	}); err != nil {
		t.Fatal(err)
	}

	var errs []float64
	for _, r := range rows {
		if people, _ := walked.At(nil, r.T+planted); r.Known() && len(people) == 1 {
			errs = append(errs, r.Dist(people[0].Point))
		}
	}
	slices.Sort(errs)
	offset := must(truthfit.FindOffset(t.Context(), site.NewTruth(rows), truthfit.Search{Readings: take.Readings(), Span: site.Span{To: seconds}, Layout: layout, Reach: 60}))
	gaps := len(rows) - len(errs)
	t.Logf("%d positions, %d gaps: median error %.1f mm, worst %.1f mm; offset out by %.0f ms; %v", len(errs), gaps, 1000*errs[len(errs)/2], 1000*errs[len(errs)-1], 1000*(offset.Seconds-planted), offset)
	if len(errs) < 0.7*seconds*rate || errs[len(errs)/2] > 0.02 || errs[len(errs)-1] > 0.1 {
		t.Error("want the head in most frames, with a median error of at most 2 cm and none past 10")
	}
	if gaps == 0 || !slices.Equal(bumps, []int{bumpAt}) {
		t.Errorf("got %d gaps and bumps at %v; want a gap behind the pillar, and a bump at frame %d", gaps, bumps, bumpAt)
	}
	if math.Abs(offset.Seconds-planted) > 0.05 {
		t.Errorf("offset %.3f s, want %.3f s to 50 ms", offset.Seconds, planted)
	}
}
