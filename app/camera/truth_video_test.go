//go:build !nocv

package camera

import (
	"errors"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/visiontest"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/simcam"
)

func TestTwoCamerasThatEachSeePartOfAWalk(t *testing.T) {
	const rate, seconds, later = 8, 7.0, 1.23
	room, err := newSimulatedRoom(defaultMarkers)
	expect.NoError(t, err)
	floor := room.Floor
	walk := func(t float64) site.Point {
		return site.Point{X: floor.Min.X + 0.6 + (floor.Width()-1.2)*t/seconds, Y: floor.Centre().Y - 0.3 + 0.3*math.Sin(t)}
	}
	film := func(name string, across, starts float64) Camera {
		x, centre := floor.Min.X+across*floor.Width(), floor.Centre()
		pose := geom.LookAt(r3.Vec{X: x, Y: floor.Min.Y + 0.05, Z: 3.6}, r3.Vec{X: x + 0.5*(x-centre.X), Y: centre.Y, Z: 1.2})
		source := simcam.NewRenderer(simcam.Webcam(), room.Room, 1).Film(func(i int) (shot simcam.Shot, ok bool) {
			now := starts + float64(i)/rate
			hat, err := room.sheet(249, geom.Identity.Step([]float64{0.05 * math.Sin(3*now), 0, now / 4, walk(now).X, walk(now).Y, 1.75}))
			expect.NoError(t, err)
			shot.Pose = pose
			shot.Moving.AddPerson(hat)
			return shot, now <= seconds
		}, 0)
		path := filepath.Join(t.TempDir(), name)
		visiontest.WriteVideo(t, path, rate, func(yield func(*image.Gray) bool) {
			expect.NoError(t, vision.EachFrame(t.Context(), source, func(f vision.Frame) error { yield(f.Grey); return nil }))
		})
		return Camera{Kind: Files, Paths: []string{path}}
	}
	west, east := film("west.avi", 0.33, 0), film("east.avi", 0.67, later)
	rig := Rig{Markers: defaultMarkers, Landmarks: follow.Landmarks{}, Lens: func(image.Point) (lens.Camera, error) { return simcam.Webcam().Camera, nil }}
	for _, s := range room.Sheets {
		rig.Landmarks[s.ID] = s.Pose.At
	}
	// judge returns the share of the walk that has truth, and of that for which the map of availability is right.
	judge := func(filmed FilmedTruth) (share, mapped, median float64) {
		var errs []float64
		const moments = 700
		for i := range moments {
			now := seconds * float64(i) / moments
			people, _ := filmed.At(nil, now)
			if len(people) == 1 {
				errs = append(errs, people[0].Dist(walk(now)))
			}
			if slices.ContainsFunc(filmed.Views, func(v follow.View) bool { return v.Sees(walk(now), rig.Markers.Size) }) == (len(people) == 1) {
				mapped += 1.0 / moments
			}
		}
		slices.Sort(errs)
		return float64(len(errs)) / moments, mapped, errs[len(errs)/2]
	}
	alone, err := rig.FilmTruth(t.Context(), Filming{Camera: west})
	expect.NoError(t, err)
	rig.Others = []Other{{Camera: east, Lens: rig.Lens}}
	both, err := rig.FilmTruth(t.Context(), Filming{Camera: west, Warn: func(text string) { t.Error(text) }})
	expect.NoError(t, err)
	part, mapped, _ := judge(alone)
	whole, _, median := judge(both)
	t.Logf("%v One camera gives %.0f%% and both %.1f%%, to %.1f mm; the map is right for %.0f%%", both, 100*part, 100*whole, 1000*median, 100*mapped)
	if part > 0.8 || mapped < 0.9 || whole < 0.98 || median > 0.02 || math.Abs(both.Matches[0].Seconds-later) > 0.02 {
		t.Fail()
	}
	layout := site.Layout{Area: floor}
	if one, two := rig.Availability(layout, alone.Views).Share, rig.Availability(layout, both.Views).Share; !(one > 0.1 && two > 1.3*one) {
		t.Errorf("truth is available on %.2f of the floor with one camera, and %.2f with two", one, two)
	}

	var warned string
	rig.Others[0].Starts = new(later + 0.5)
	if _, err := rig.FilmTruth(t.Context(), Filming{Camera: west, Warn: func(text string) { warned = text }}); err != nil || !strings.HasPrefix(warned, "camera 2: it has the hats") {
		t.Errorf("a wrong start gives %q and %v", warned, err)
	}
}

func TestVideosAreJoinedInAnyOrder(t *testing.T) {
	// seeing returns a video that starts so many seconds late, and shows a stretch of one walk.
	seeing := func(from, to, starts float64) (v video) {
		for now := from; now < to; now += 0.1 {
			v.frames = append(v.frames, footfall{t: now - starts, heads: []follow.Head{{ID: 9, At: r3.Vec{X: 0.5 * now, Y: math.Sin(now)}}}})
		}
		return v
	}
	west, middle, east := seeing(0, 10, 0), seeing(8, 20, 3), seeing(18, 30, -5)
	rig := Rig{Others: make([]Other, 2)}
	all, err := rig.join(t.Context(), []video{west, east, middle})
	expect.NoError(t, err)
	if all.Gaps > 0 || all.Span().To < 29.8 || math.Abs(all.Matches[0].Seconds+5) > 0.01 || math.Abs(all.Matches[1].Seconds-3) > 0.01 {
		t.Errorf("%v It ends at %.1f s.", all, all.Span().To)
	}
	if part, err := rig.join(t.Context(), []video{west, east}); !errors.Is(err, follow.ErrNoOverlap) || part.Frames != len(west.frames) {
		t.Errorf("with no walk in common: %v, %v", part, err)
	}
}
