package score

import (
	"testing"

	"shadowfix/site"
)

func TestF1GOSPAAndIDF1WorkedOnPaper(t *testing.T) {
	r := evaluate(t, twoStanding,
		update(0, at("1", 0, 0.75), at("2", 3, 0.5)),
		update(1, at("1", 0, 0.25), at("2", 3, 1), at("3", 9, 9)),
		update(2, at("2", 0, 0.5)),
		update(3, at("1", 0, 5), at("2", 3, 0)))
	near(t, "f1", r.F1, 2*(2+1+1+1)/(8.0+8))
	near(t, "gospa", r.GOSPA, (1.25+(1.25+1)+(0.5+1)+2)/4)
	// a is with 1 twice and with 2 once; b is with 2 twice.
	near(t, "idf1", r.IDF1, 2*(2+2)/(8.0+8))
}

func TestF1PlacesAsManyAsCanBe(t *testing.T) {
	// The pairs of least total distance, 0 and 1.0 m, would place only one.
	truth := []site.TruthRow{row(0, "a", 0, 0), row(0, "b", 0.7, 0)}
	near(t, "f1", evaluate(t, truth, update(0, at("1", 0, 0), at("2", 0, 0.7))).F1, 1)
}

func TestSilenceIsChargedAsMisses(t *testing.T) {
	truth := []site.TruthRow{row(0, "a", 0, 0), row(10, "a", 0, 0)}
	r := evaluate(t, truth, update(0, at("1", 0, 0)), update(1, at("1", 0, 0)))
	near(t, "f1", r.F1, 2*2/(10.0+2))
	near(t, "idf1", r.IDF1, 2*2/(10.0+2))
	near(t, "gospa", r.GOSPA, 0.8)
}

func TestDetectTakesTheRoomAsEmptyOutsideTheTruth(t *testing.T) {
	track := []site.Update{update(-1, at("1", 0, 0)), update(1, at("1", 0, 0)), update(5)}
	if got, want := Detect(track, site.NewTruth(twoStanding)), (Detection{Placed: 1, There: 2, Reported: 2, Updates: 3, Exact: 1}); got != want {
		t.Errorf("got %+v", got)
	}
	near(t, "count of an empty room", Detect(track, nil).CountExact(), 1.0/3)
}
