package survey

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// hall is a round room with markers on its wall, and every eighth on the floor.
type hall struct {
	camera  lens.Camera
	markers []geom.Pose
	radius  float64
	// noise is the corners' true error in pixels; sightings always claim 0.05.
	noise  float64
	random *rand.Rand
	// sizes has the markers that are not 0.15 m, and lift how far a marker's first corner curls up.
	sizes, lift map[int]float64
	// spin and zoom are the RMS turn during a picture and change of its focal
	// length, and spun and zoomed those of the present one.
	spin, zoom, zoomed float64
	spun               r3.Vec
}

func newHall(markers int, seed uint64) *hall {
	h := &hall{camera: lens.Pinhole(1280, 720, 900), radius: max(2.5, 0.4*float64(markers)/(2*math.Pi)), noise: 0.1, random: rand.New(rand.NewPCG(seed, 0))}
	for id := range markers {
		angle, up := 2*math.Pi*float64(id)/float64(markers), r3.Vec{Z: 1}
		out := r3.Vec{X: -math.Cos(angle), Y: -math.Sin(angle), Z: 0}
		pose := geom.Pose{R: geom.Rotation{r3.Cross(up, out), up, out}, At: h.around(angle, 0, 0.6+0.8*h.random.Float64())}
		if id%8 == 0 {
			pose = geom.Pose{R: geom.Unrotated, At: h.around(angle, 0.5, 0)}
		}
		h.markers = append(h.markers, pose)
	}
	return h
}

// around returns a place at some distance from the wall. Marker 0 is at the origin.
func (h *hall) around(angle, inside, z float64) r3.Vec {
	return r3.Vec{X: (h.radius-inside)*math.Cos(angle) - h.radius + 0.5, Y: (h.radius - inside) * math.Sin(angle), Z: z}
}

func (h *hall) film(count int) (views []View) {
	for i := range count {
		angle := 2 * math.Pi * float64(i) / float64(count)
		eye := h.around(angle+h.random.NormFloat64()*0.6/h.radius, 2.4+h.random.Float64(), 1.5)
		pose := geom.LookAt(eye, h.around(angle, 0, 0.7))
		if h.spin+h.zoom > 0 {
			h.zoomed, h.spun = h.zoom*h.random.NormFloat64(), r3.Scale(h.spin, r3.Vec{X: h.random.NormFloat64(), Y: h.random.NormFloat64(), Z: h.random.NormFloat64()})
		}
		var view View
		for id, m := range h.markers {
			if s, ok := h.sight(pose, m, id); ok {
				view.Seen = append(view.Seen, s)
			}
		}
		views = append(views, view)
	}
	return views
}

func (h *hall) sight(camera, m geom.Pose, id int) (marker.Sighting, bool) {
	ray := r3.Sub(camera.At, m.At)
	if r3.Norm(ray) > 5 || r3.Dot(r3.Unit(ray), m.R[2]) < 0.3 {
		return marker.Sighting{}, false
	}
	var corners [4]site.Point
	for i := range corners {
		corner := marker.Corner(i, cmp.Or(h.sizes[id], 0.15))
		if i == 0 {
			corner.Z = h.lift[id]
		}
		v := camera.Undo(m.Apply(corner))
		v.Z /= 1 + h.zoomed
		p, ok := h.camera.Project(v)
		for n := 0; ok && n < 3; n++ {
			turn := geom.Turn(r3.Scale(p.Y/float64(h.camera.Height)-0.5, h.spun))
			p, ok = h.camera.Project(turn.Apply(v))
		}
		if !ok || !(site.Rect{Max: site.Point{X: float64(h.camera.Width - 1), Y: float64(h.camera.Height - 1)}}).Contains(p) {
			return marker.Sighting{}, false
		}
		corners[i] = p.Add(site.Point{X: h.random.NormFloat64(), Y: h.random.NormFloat64()}.Scale(h.noise))
	}
	return marker.NewSighting(id, corners, 0.05, &h.camera), true
}

func (h *hall) lenses() []Lens { return []Lens{{Camera: h.camera, Source: Calibrated}} }

func (h *hall) solve(t testing.TB, views []View) Map {
	t.Helper()
	m, err := Solve(t.Context(), views, Options{Lenses: h.lenses(), Size: 0.15})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// errors returns the RMS of the errors in metres and in sigmas.
func (h *hall) errors(m Map) (metres, sigmas float64) {
	placed := m.Placed()[1:]
	for _, k := range placed {
		e := geom.Dist(k.Pose.At, h.markers[k.ID].At)
		metres, sigmas = metres+e*e, sigmas+math.Pow(e/m.Sigma(k), 2)
	}
	return math.Sqrt(metres / float64(len(placed))), math.Sqrt(sigmas / float64(len(placed)))
}

func TestSigmaIsHonestWhateverTheNoise(t *testing.T) {
	for _, noise := range []float64{0.1, 0.4, 1} {
		squares := 0.0
		const rooms = 8
		for seed := range uint64(rooms) {
			h := newHall(24, seed)
			h.noise = noise
			m := h.solve(t, h.film(40))
			metres, sigmas := h.errors(m)
			if squares += sigmas * sigmas; len(m.Placed()) != 24 || metres > 0.15*noise {
				t.Errorf("noise %g, room %d: %d markers placed, %.3f m out", noise, seed, len(m.Placed()), metres)
			}
		}
		if ratio := math.Sqrt(squares / rooms); ratio < 0.4 || ratio > 1.6 {
			t.Errorf("noise %g px: the errors are %.2f sigmas, want about 1", noise, ratio)
		}
	}
}

func TestMisreadSightingsAndAWrongCalibrationDoLittleHarm(t *testing.T) {
	h := newHall(24, 1)
	views := h.film(60)
	h.camera.Fx, h.camera.Fy, h.camera.Cx = 905, 905, h.camera.Cx+3
	for i, view := range views {
		for k := range view.Seen {
			s := &view.Seen[k]
			if (i+k)%15 == 0 {
				s.Corners[1].X += 6
			}
			*s = marker.NewSighting(s.ID, s.Corners, 0.05, &h.camera)
		}
	}
	m := h.solve(t, views)
	if metres, sigmas := h.errors(m); metres > 0.015 || sigmas > 3 || m.Advice() != nil {
		t.Errorf("%.3f m and %.1f sigmas out, with advice %q", metres, sigmas, m.Advice())
	}
}

func TestEachFaultOfASurveyIsNamed(t *testing.T) {
	for seed := range uint64(5) {
		h := newHall(32, seed)
		views := h.film(60)
		for _, view := range views {
			for k := range view.Seen {
				// The second 3 is across the room, and the second 10 beside the first.
				if id, ok := map[int]int{19: 3, 11: 10}[view.Seen[k].ID]; ok {
					view.Seen[k].ID = id
				}
			}
		}
		island, lone := slices.Clone(views[5].Seen[:2]), views[30].Seen[0]
		island[0].ID, island[1].ID, lone.ID = 100, 101, 102
		views[30].Seen = append(views[30].Seen, lone)
		m := h.solve(t, append(views, View{Seen: island}))
		want := map[int]Status{3: OccursTwice, 10: OccursTwice, 100: NotConnected, 101: NotConnected, 102: NeedsViews}
		for _, k := range m.Markers {
			if status, faulty := want[k.ID]; faulty && k.Status() != status {
				t.Errorf("room %d: marker %d is %q, want %q", seed, k.ID, k.Status(), status)
			} else if !faulty && (!k.Placed() || geom.Dist(k.Pose.At, h.markers[k.ID].At) > 0.04) {
				t.Errorf("room %d: marker %d (%s) is at %v, want %v", seed, k.ID, k.Status(), k.Pose.At, h.markers[k.ID].At)
			}
		}
		if advice := strings.Join(m.Advice(), " "); !strings.Contains(advice, "markers 3, 10") || !strings.Contains(advice, "markers 100, 101") {
			t.Errorf("the advice is %q", advice)
		}
	}
}

func TestSolveRefusesAndCancels(t *testing.T) {
	h := newHall(24, 1)
	views := h.film(20)
	if _, err := Solve(t.Context(), views, Options{Lenses: h.lenses(), Size: 0.15, Origin: 77}); !errors.Is(err, errNoOrigin) {
		t.Errorf("an unseen origin gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, views, Options{Lenses: h.lenses(), Size: 0.15}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	alone := h.solve(t, []View{{Seen: views[0].Seen[:1]}})
	if len(alone.Placed()) != 1 || alone.Markers[0].Status() != NeedsViews {
		t.Errorf("the origin alone gave %+v", alone)
	}
}

func TestATapeMendsThePrintersScale(t *testing.T) {
	h := newHall(24, 2)
	m, err := Solve(t.Context(), h.film(40), Options{Lenses: h.lenses(), Size: 0.156})
	tape := Tape{A: 3, B: 15, Metres: geom.Dist(h.markers[3].At, h.markers[15].At)}
	if err != nil || !strings.Contains(m.Compare(tape), "That is a lot") {
		t.Fatal(err, m.Compare(tape))
	}
	scaled, err := m.Scaled([]Tape{tape, {A: 1, B: 2, Metres: 9, CheckOnly: true}})
	if metres, _ := h.errors(scaled); err != nil || metres > 0.01 || math.Abs(scaled.Size-0.15) > 0.0005 {
		t.Errorf("%.3f m out with size %.4f, error %v", metres, scaled.Size, err)
	}
	const offer = "The scale rests on a marker size of 0.156 m. To check it, tape"
	if !strings.Contains(strings.Join(m.Notes(), " "), offer) || strings.Contains(strings.Join(scaled.Notes(), " "), "To check it") {
		t.Errorf("the notes are %q, and with the tape %q", m.Notes(), scaled.Notes())
	}
	for _, bad := range []Tape{{A: 3, B: 99, Metres: 1}, {A: 3, B: 15, Metres: 100 * tape.Metres}} {
		if _, err := m.Scaled([]Tape{bad}); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestAlignLevelsACurledOriginAndFitsTheAnchors(t *testing.T) {
	h := newHall(32, 3)
	h.markers[0] = h.markers[0].Step([]float64{0.01, -0.012, 0, 0, 0, 0})
	m := h.solve(t, h.film(60))
	plan := geom.Identity.Step([]float64{0, 0, 2, 7, 3, 0})
	onPlan := func(id int) r3.Vec { return plan.Apply(h.markers[id].At) }
	a, err := m.Align([]Anchor{{2, geom.Below(onPlan(2))}, {17, geom.Below(onPlan(17))}})
	if err != nil || a.Misfit > 0.01 {
		t.Fatal(a, err)
	}
	for _, k := range m.Markers {
		if miss := geom.Dist(a.Pose.Apply(k.Pose.At), onPlan(k.ID)); miss > 0.015 {
			t.Errorf("marker %d is %.3f m out", k.ID, miss)
		}
	}
	onWall, _ := Solve(t.Context(), h.film(60), Options{Lenses: h.lenses(), Size: 0.15, Origin: 3})
	if _, err := onWall.Align(nil); err == nil {
		t.Error("an origin on the wall was taken for the floor")
	}
}

func TestViewsFromOneStandpointAreKeptOnce(t *testing.T) {
	filmed := newHall(24, 1).film(10)
	var views Views
	for _, v := range []View{filmed[0], {}, {Seen: filmed[0].Seen[:2]}, filmed[4], filmed[0]} {
		if _, err := views.Add(v); err != nil {
			t.Fatal(err)
		}
	}
	if len(views) != 2 {
		t.Errorf("kept %d views, want 2", len(views))
	}
}

func FuzzParseTape(f *testing.F) {
	f.Add("4,17,5.885")
	f.Add("1,1,NaN")
	f.Fuzz(func(t *testing.T, text string) {
		if tape, err := ParseTape(text); err == nil && (tape.A == tape.B || !site.Known(tape.Metres) || tape.Metres <= 0) {
			t.Errorf("accepted %+v", tape)
		}
	})
}

func BenchmarkSolve200MarkersIn1000Views(b *testing.B) {
	h := newHall(200, 1)
	views := h.film(1000)
	var m Map
	for b.Loop() {
		m = h.solve(b, views)
	}
	metres, sigmas := h.errors(m)
	if len(m.Placed()) != 200 || sigmas > 3 {
		b.Fatalf("%d markers placed, %.1f sigmas out", len(m.Placed()), sigmas)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/survey")
	b.ReportMetric(float64(memory.Sys)/1e6, "MB")
	b.ReportMetric(100*metres, "cm-rms")
}
