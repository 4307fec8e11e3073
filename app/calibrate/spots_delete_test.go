package calibrate

import (
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestDeletingASpotTakesWhatWasRecordedSinceItWasListed(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	before, err := Spots(p)
	expect.NoError(t, err)
	_, err = p.AddSimulated(t.Context(), "spot", site.Training, scene.WithPeople(sim.Standing(20, before[0].Point)).Take(15, 1))
	expect.NoError(t, err)
	expect.NoError(t, DeleteSpot(p, before[0]))
	after, err := Spots(p)
	if all, _ := p.Recordings(); err != nil || len(all) != 0 || len(after) != len(before)-1 {
		t.Errorf("%d recordings and %d of %d spots are left, %v", len(all), len(after), len(before), err)
	}
}
