package sim

import (
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/readertest"
	"shadowfix/site"
)

func TestADirectionHoldsWhenTheSceneStartsOver(t *testing.T) {
	scene, err := Load("sparse")
	expect.NoError(t, err)
	s, spot := NewSource(scene, 20, 1), site.Point{X: 1, Y: 1.5}
	first := readertest.StartSource(t, s)
	first.Take(500)
	if s.Clear(); !s.Emptied() {
		t.Error("the room is not empty")
	}
	s.Walk(spot)
	first.Stop()

	again := readertest.StartSource(t, s)
	at := again.Take(1)[0].T
	if there := s.TruthAt(at); len(there) != 1 || there[0].Point != spot || s.Emptied() {
		t.Errorf("the room has %v", there)
	}
}
