package sim_test

import (
	"math"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// pair is two exact radios 4 m apart, 1.5 m up, in free space.
func pair() sim.Scene {
	s := sim.SceneOf(site.Layout{Area: site.Rect{Min: site.Point{Y: -20}, Max: site.Point{X: 4, Y: 20}}, Nodes: []site.Node{
		{ID: "a", Kind: site.Radio, Z: 1.5}, {ID: "b", Kind: site.Radio, X: 4, Z: 1.5},
	}}).WithPeople()
	s.Radio.Receiver, s.Radio.Senders, s.Multipath.Scatterers = sim.Receiver{SensitivityDBm: -150}, []string{"a"}, 0
	return s
}

// change returns the least and the most by which a scene's readings differ from the empty pair's, in dB.
func change(t *testing.T, s sim.Scene, seconds float64) (least, most float64) {
	t.Helper()
	expect.NoError(t, s.Validate())
	empty, err := pair().Take(1, 1).Readings().All()
	expect.NoError(t, err)
	least, most = math.Inf(1), math.Inf(-1)
	expect.NoError(t, s.Take(seconds, 1).Readings().Each(func(r site.Reading) {
		least, most = min(least, r.RSSI-empty[0].RSSI), max(most, r.RSSI-empty[0].RSSI)
	}))
	return least, most
}

func TestALinkPassesOverAChild(t *testing.T) {
	stand := func(height float64) float64 {
		least, _ := change(t, pair().WithPeople(sim.Person{Height: height, Path: [][]float64{{2, 0, 9}}}), 2)
		return least
	}
	if child, adult := stand(0.9), stand(1.9); child < -1.5 || adult > -7 {
		t.Errorf("a child costs %.1f dB and an adult %.1f dB", -child, -adult)
	}
}

func TestAThingIsStillAndNotInTheTruth(t *testing.T) {
	s := pair()
	s.Things = []sim.Thing{{Path: [][]float64{{2, 0.15}}}}
	least, most := change(t, s, 10)
	swayLeast, swayMost := change(t, pair().WithPeople(sim.Standing(10, site.Point{X: 2, Y: 0.15})), 10)
	if most > -3 || least != most || swayMost-swayLeast < 0.2 || s.Take(10, 1).Truth() != nil {
		t.Errorf("the thing gives %.2f to %.2f dB, and a person %.2f to %.2f", least, most, swayLeast, swayMost)
	}
}

func TestTheFloorReflects(t *testing.T) {
	s := pair()
	s.Area, s.Multipath.Reflection, s.Multipath.Ceiling = [4]float64{0, -0.1, 4, 0.1}, 0.5, 1.6
	// Only the floor is far enough from the nodes. Its ray is 5 m long, and so 0.4 of the direct one and inverted.
	want := 10 * math.Log10(1+0.16-0.8*math.Cos(2*math.Pi*2440/299.792458))
	if got, _ := change(t, s, 1); math.Abs(got-want) > 1e-6 {
		t.Errorf("%.3f dB, want %.3f", got, want)
	}
}

func TestGainDriftsFromNothing(t *testing.T) {
	s := pair()
	s.Drift = sim.Drift{GainDB: 1, Seconds: 100}
	earlyLeast, earlyMost := change(t, s, 1)
	if least, most := change(t, s, 3000); max(-earlyLeast, earlyMost) > 0.1 || most-least < 2 || most-least > 10 {
		t.Errorf("%.2f to %.2f dB at first, and %.2f to %.2f later", earlyLeast, earlyMost, least, most)
	}
}

func TestAGroupFilesInByTheDoor(t *testing.T) {
	s, err := sim.Load("museum")
	expect.NoError(t, err)
	truth := s.WithPeople(sim.Person{Group: 6, Speed: 1, Path: [][]float64{{1.5, -2}, {1.5, 1}, {4, 3, 60}}}).Take(30, 1).Truth()
	for _, path := range truth.Paths() {
		if first := path[0]; first.T < 1.9 || s.Layout().Doors[0].Dist(first.Point) > 0.11 {
			t.Errorf("%s is first seen at %v", first.Target, first)
		}
	}
	gathered, _ := truth.At(nil, 29)
	for i, a := range gathered {
		for _, b := range gathered[:i] {
			if d := a.Dist(b.Point); d < 0.5 || d > 2.5 {
				t.Errorf("%s and %s stand %.2f m apart", a.Target, b.Target, d)
			}
		}
	}
	if len(gathered) != 6 {
		t.Errorf("%d people, want 6", len(gathered))
	}
}

func TestARoomThatCannotBeIsRefused(t *testing.T) {
	for want, edit := range map[string]func(*sim.Scene){
		"thing 1 needs a path": func(s *sim.Scene) { s.Things = []sim.Thing{{}} },
		"thing 1: step 1":      func(s *sim.Scene) { s.Things = []sim.Thing{{Path: [][]float64{{1}}}} },
		"number of people":     func(s *sim.Scene) { s.People = []sim.Person{{Group: 150}, {Group: 150}} },
		"drift.seconds":        func(s *sim.Scene) { s.Drift.Seconds = 0 },
		"door 1":               func(s *sim.Scene) { s.Doors = [][4]float64{{}} },
	} {
		s := pair()
		edit(&s)
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
