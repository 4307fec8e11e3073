package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// solveThrough measures the views' pixels through a lens other than the true one.
func solveThrough(t *testing.T, l Lens, views []View, o Options) Map {
	t.Helper()
	for _, v := range views {
		for i, s := range v.Seen {
			v.Seen[i] = marker.NewSighting(s.ID, s.Corners, 0.05, &l.Camera)
		}
	}
	o.Lenses, o.Size = []Lens{l}, 0.15
	m, err := Solve(t.Context(), views, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// check wants every marker, to a centimetre and nine in ten within three sigma,
// and some words in the advice and notes.
func (h *hall) check(t *testing.T, m Map, words string) {
	t.Helper()
	within := 0
	for _, k := range m.Placed() {
		if geom.Dist(k.Pose.At, h.markers[k.ID].At) <= 3*m.Sigma(k) {
			within++
		}
	}
	said := strings.Join(append(m.Advice(), m.Notes()...), " ")
	if metres, _ := h.errors(m); len(m.Placed()) != len(h.markers) || metres > 0.01 || 10*within < 9*len(h.markers) || !strings.Contains(said, words) {
		t.Errorf("%d markers, %.1f mm out, %d within three sigma; want %q in %q", len(m.Placed()), 1000*metres, within, words, said)
	}
}

func TestTheLensIsFoundFromThePictures(t *testing.T) {
	for name, c := range map[string]lens.Camera{
		"phone":      {Fx: 960, Cx: 650, Cy: 352, Distortion: [8]float64{0.09, -0.25, 0.001, 0, 0.2}},
		"ultra-wide": {Fx: 480, Cx: 630, Cy: 366, Distortion: [8]float64{-0.03, 0.01}},
		"off-centre": {Fx: 1000, Cx: 600, Cy: 335},
		"anamorphic": {Fx: 700, Fy: 930, Cx: 640, Cy: 360},
		"fisheye":    {Fx: 600, Cx: 645, Cy: 355, Fisheye: true, Distortion: [8]float64{0.03}},
	} {
		t.Run(name, func(t *testing.T) {
			h := newHall(24, 1)
			c.Width, c.Height, c.Fy = 1280, 720, cmp.Or(c.Fy, c.Fx)
			h.camera, h.noise = c, 0.05
			m := solveThrough(t, Guess(1280, 720, 0), h.film(48), Options{})
			h.check(t, m, "found from the pictures")
			if got := m.Lenses[0]; math.Abs(got.Fx-c.Fx) > 4*got.FocalSigma+1 || got.Fisheye != c.Fisheye || got.Uncertain() {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestFewPicturesLeaveTheLensUncertainAndSaySo(t *testing.T) {
	h := newHall(24, 1)
	h.noise = 0.5
	m := solveThrough(t, Guess(1280, 720, 0), h.film(60)[:3], Options{})
	if _, sigmas := h.errors(m); !strings.Contains(strings.Join(m.Advice(), " "), "calibrate the camera") || sigmas > 3 {
		t.Errorf("%.1f sigmas out, with the advice %q", sigmas, m.Advice())
	}
}

func TestAnotherCamerasCalibrationIsOverruled(t *testing.T) {
	h := newHall(24, 2)
	h.noise = 0.05
	wrong := lens.Pinhole(1280, 720, 1050)
	wrong.Distortion[0] = -0.15
	h.check(t, solveThrough(t, Lens{Camera: wrong, Source: Calibrated}, h.film(40), Options{}), "The calibration does not fit")
}

func TestMarkersOfOtherSizes(t *testing.T) {
	h := newHall(24, 3)
	h.sizes = map[int]float64{2: 0.075, 5: 0.3, 9: 0.141, 10: 0.141, 11: 0.141, 12: 0.141, 20: 0.18}
	m := solveThrough(t, Guess(1280, 720, 0), h.film(48), Options{})
	h.check(t, m, "for markers 9, 10, 11, 12;")
	for _, k := range m.Markers {
		if want, odd := h.sizes[k.ID]; k.Resized != odd || odd && math.Abs(k.Size/want-1) > 0.005 {
			t.Errorf("marker %d has size %.4f, want %.4f", k.ID, k.Size, want)
		}
	}
	told := solveThrough(t, h.lenses()[0], h.film(40), Options{Sizes: h.sizes, Ignore: map[int]bool{7: true}})
	if k, err := told.Find(5); err != nil || told.SizeOf(k) != 0.3 || told.Advice() != nil || slices.Contains(told.IDs(), 7) {
		t.Errorf("with the sizes given: markers %v, size %g, advice %q", told.IDs(), k.Size, told.Advice())
	}
}

func TestAnOriginThatTheMajorityOverrulesIsNamed(t *testing.T) {
	h := newHall(24, 3)
	h.sizes = map[int]float64{}
	for id := 2; id < 24; id++ {
		h.sizes[id] = 0.15 / 0.9
	}
	views := h.film(48)
	m := solveThrough(t, h.lenses()[0], views, Options{})
	if advice := strings.Join(m.Advice(), " "); !strings.Contains(advice, "every distance is 10% too short") {
		t.Errorf("the advice is %q", advice)
	}
	h.check(t, solveThrough(t, h.lenses()[0], views, Options{Sizes: h.sizes}), "")
}

func TestAnOriginKeepsItsSizeUnlessMostMarkersAreSeenToDiffer(t *testing.T) {
	h := newHall(24, 3)
	h.sizes = map[int]float64{}
	for id := 3; id < 12; id++ {
		h.sizes[id] = 0.17
	}
	// The markers from 12 on are each seen once, which does not show their size.
	views, seen := h.film(48), map[int]bool{}
	for i := range views {
		views[i].Seen = slices.DeleteFunc(views[i].Seen, func(s marker.Sighting) bool {
			again := seen[s.ID]
			seen[s.ID] = true
			return again && s.ID >= 12
		})
	}
	m := solveThrough(t, h.lenses()[0], views, Options{})
	if k, err := m.Find(6); err != nil || math.Abs(m.SizeOf(k)-0.17) > 0.003 {
		t.Errorf("marker 6 has size %.4f, error %v", m.SizeOf(k), err)
	}
}

func TestASheetThatMovesWhileFilmingIsNamed(t *testing.T) {
	for _, c := range []struct {
		id    int
		step  []float64
		words string
	}{
		{5, []float64{0, 0, 0, 0, 0, 0.01}, "by up to 1.0 cm: marker 5."},
		{0, []float64{0, 0, 0.05, 0, 0, 0}, "The origin's move shifts the map"},
		// This one also fits some of its views as a tiny marker near the camera.
		{5, []float64{0, 0, 0, 0, 0, 0.12}, "moved while filming, so it has no position: marker 5."},
	} {
		h := newHall(24, 1)
		views := h.film(24)
		h.markers[c.id] = h.markers[c.id].Step(c.step)
		m := solveThrough(t, Guess(1280, 720, 0), append(views, h.film(24)...), Options{})
		if advice := strings.Join(m.Advice(), " "); !strings.Contains(advice, c.words) {
			t.Errorf("want %q in %q", c.words, advice)
		}
		for _, k := range m.Placed() {
			if miss := geom.Dist(k.Pose.At, h.markers[0].Undo(h.markers[k.ID].At)); miss > 3*m.Sigma(k) {
				t.Errorf("%s: marker %d is %.3f m out, with sigma %.3f", c.words, k.ID, miss, m.Sigma(k))
			}
		}
	}
}

func TestAnErrorThatOneStandpointRepeatsIsNoMove(t *testing.T) {
	h := newHall(24, 1)
	views := h.film(48)
	h.markers[5].At.Z += 0.03
	spoilt := h.film(24)[5]
	m := h.solve(t, append(views, spoilt, spoilt))
	if k, err := m.Find(5); err != nil || m.Rejected == 0 || k.Nudge > 0 {
		t.Errorf("%.3f of the sightings rejected, a nudge of %.3f m, error %v", m.Rejected, k.Nudge, err)
	}
}

func TestAHandHeldCameraAndCurledPaper(t *testing.T) {
	for words, spoil := range map[string]func(*hall){
		"rolling shutter": func(h *hall) { h.spin = 0.008 },
		"breathing":       func(h *hall) { h.zoom = 0.015 },
		"":                func(h *hall) { h.lift = map[int]float64{0: 0.005, 3: 0.004, 8: 0.002} },
	} {
		h := newHall(32, 4)
		h.noise = 0.05
		spoil(h)
		h.check(t, solveThrough(t, Guess(1280, 720, 0), h.film(60), Options{}), words)
	}
}

func TestPicturesThatWereTurnedTheWrongWayAreRighted(t *testing.T) {
	h := newHall(24, 5)
	h.camera.Cx, h.camera.Cy, h.camera.Distortion[0] = 655, 372, -0.12
	views := h.film(40)
	for i := 0; i < len(views); i += 4 {
		for k := range views[i].Seen {
			for c, p := range views[i].Seen[k].Corners {
				views[i].Seen[k].Corners[c] = site.Point{X: 1279, Y: 719}.Sub(p)
			}
		}
	}
	m := solveThrough(t, Lens{Camera: h.camera, Source: Calibrated, Turned: true}, views, Options{})
	if h.check(t, m, ""); m.Error > 0.15 || m.Lenses[0].Sway > 1 {
		t.Errorf("the views fit to %.2f px, with a sway of %.1f px", m.Error, m.Lenses[0].Sway)
	}
}

func TestAMarkerOnAPlinthDoesNotTiltTheFloor(t *testing.T) {
	h := newHall(32, 6)
	h.markers[16].At.Z = 0.08
	m := h.solve(t, h.film(60))
	if h.check(t, m, ""); !slices.Equal(m.Floor, []int{0, 8, 24}) {
		t.Errorf("the floor is markers %v", m.Floor)
	}
}

func TestALaterSurveyRejoinsByTheMarkersThatStayed(t *testing.T) {
	h := newHall(24, 7)
	plan := geom.Identity.Step([]float64{0, 0, 1, 4, 2, 0})
	earlier := h.solve(t, h.film(40)).Kept(plan, nil)
	// The floor sheets are gone, and all but four on the walls are new. One of those four was moved.
	earlier.Markers = slices.DeleteFunc(earlier.Markers, func(k Marker) bool { return !slices.Contains([]int{0, 3, 10, 14, 19}, k.ID) })
	h.markers[14].At.Z += 0.12
	m := solveThrough(t, h.lenses()[0], h.film(40), Options{Ignore: map[int]bool{0: true, 8: true, 16: true}, StandIns: earlier.IDs()})
	r, err := m.Rejoin(earlier)
	if err != nil || !m.StandIn || r.Stayed != 3 {
		t.Fatalf("%d markers stayed, error %v", r.Stayed, err)
	}
	for _, k := range r.Markers {
		if miss := geom.Dist(r.Pose.Apply(k.Pose.At), plan.Apply(h.markers[k.ID].At)); miss > min(0.015, 3*r.Sigma(k)) {
			t.Errorf("marker %d is %.3f m out, with sigma %.3f", k.ID, miss, r.Sigma(k))
		}
	}
	earlier.Markers = earlier.Markers[:4]
	if _, err := m.Rejoin(earlier); err == nil {
		t.Error("two markers that stayed were taken for enough")
	}
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for _, fisheye := range []bool{false, true} {
		h := newHall(24, 1)
		h.camera.Fisheye, h.camera.Distortion = fisheye, [8]float64{-0.1, 0.03, 0.002, 0.001}
		e := newGraph(h.film(4), Options{Lenses: h.lenses(), Size: 0.15}).views[0].edges[0]
		view := state{geom.Identity, extras{0.01, -0.02, 0.01, 0.02, 0.01, -0.01, 0.01, 0.003, -0.002}}
		sheet := state{geom.Pose{R: geom.Turn(r3.Vec{X: 2.7, Y: 0.4}), At: r3.Vec{X: 0.9, Y: -0.5, Z: 2}}, extras{0.1, 0.01, 0.005, -0.004}}
		var j jacobian
		base := e.errors(&view, &sheet, &j)
		for column := range j {
			const small = 1e-7
			var step [len(j)]float64
			step[column] = small
			v, s := view, sheet
			v.step(step[byView:byMarker])
			s.step(step[byMarker:byLens])
			e.view.optic.camera = h.camera.Plus(lens.Step(step[byLens:]))
			for i, moved := range e.errors(&v, &s, nil) {
				if want := (moved - base[i]) / small; math.Abs(j[column][i]-want) > 0.01 {
					t.Errorf("fisheye %v: error %d by unknown %d: got %g, want %g", fisheye, i, column, j[column][i], want)
				}
			}
		}
	}
}

func TestParseSizes(t *testing.T) {
	if got, err := ParseSizes(" 29=0.076, 7,30-31 = 0.1175"); err != nil || !maps.Equal(got, map[int]float64{29: 0.076, 7: 0.1175, 30: 0.1175, 31: 0.1175}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"29", "=0.1", "5-3=0.1", "3=117", "3=0,1", "3=1,5", "3=0.1 3=0.2", "0-99999999=0.1", "3=NaN"} {
		if got, err := ParseSizes(bad); err == nil {
			t.Errorf("%q gave %v", bad, got)
		}
	}
}

func FuzzParseSizes(f *testing.F) {
	f.Add("29=0.076 7,30-44=0.1175")
	f.Fuzz(func(t *testing.T, text string) {
		sizes, _ := ParseSizes(text)
		for id, size := range sizes {
			if id < 0 || id > maxID || marker.CheckSize(size) != nil {
				t.Errorf("%q gave marker %d the size %g", text, id, size)
			}
		}
	})
}
