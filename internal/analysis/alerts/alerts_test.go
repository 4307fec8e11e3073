package alerts

import (
	"fmt"
	"strings"
	"testing"

	"shadowfix/site"
)

func TestRulesAreReadAndSpelledAlike(t *testing.T) {
	for text, want := range map[string]string{
		" After hours ": "after-hours", "after-hours@Vault": "after-hours@Vault", "capacity": "capacity", "capacity = 40": "capacity=40",
		"capacity=3@ a@b=c": "capacity=3@a@b=c", "keep-out=Vault": "keep-out@Vault", "keep-out@<script>": "keep-out@<script>",
		"dwell=5 min@Coins": "dwell=5m@Coins", "dwell=90@Coins": "dwell=90s@Coins", "health": "health",
	} {
		r, err := Parse(text)
		if again, _ := Parse(r.String()); err != nil || r.String() != want || again != r {
			t.Errorf("%q gives %q, %v", text, r, err)
		}
	}
	for text, want := range map[string]string{
		"": "the rules are", "intruder": "the rules are", "capacity=": "whole number", "capacity=-1": "whole number", "capacity=2.5": "whole number",
		"capacity=99999999999999999999": "whole number", "capacity@Coins": "whole number", "keep-out": "zone's name", "after-hours@": "zone's name",
		"dwell=5m": "zone's name", "dwell@Coins": "needs a time", "dwell=25h@Coins": "needs a time", "health@Coins": "no zone", "after-hours=1": "no value",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want %q, got %v", text, want, err)
		}
	}
}

// play gives a rule a minute of updates, ten a second, and spells when its incidents began and ended.
func play(t *testing.T, rule string, closed bool, people func(at float64) []site.Estimate) (log string) {
	r, err := Parse(rule)
	if err != nil {
		t.Fatal(err)
	}
	var w Watch
	for i := range 600 {
		at := float64(i) / 10
		w.SetRules([]Rule{r})
		for _, change := range w.Observe(Moment{T: at, Closed: closed, Capacity: 2, Doors: []site.Segment{{A: site.Point{X: 50}, B: site.Point{X: 51}}}, In: func(string) []site.Estimate { return people(at) }}) {
			log += fmt.Sprintf("%.0f:%.0f-%.0f,%v ", at, change.From, change.To, change.Ongoing)
		}
	}
	return strings.TrimSpace(log)
}

func TestRulesWaitOutAFlicker(t *testing.T) {
	during := func(n int, spans ...float64) func(float64) []site.Estimate {
		return func(at float64) []site.Estimate {
			for i := 0; i < len(spans); i += 2 {
				if at >= spans[i] && at <= spans[i+1] {
					return make([]site.Estimate, n)
				}
			}
			return nil
		}
	}
	atTheDoor := func(until float64) func(float64) []site.Estimate {
		return func(at float64) []site.Estimate {
			return []site.Estimate{{Point: site.Point{X: 50.5, Y: 0.5}}}[:len(during(1, 5, until)(at))]
		}
	}
	renamed := func(step float64) func(float64) []site.Estimate {
		return func(at float64) []site.Estimate {
			piece := int(at / 8)
			return []site.Estimate{{Target: fmt.Sprint(piece), Point: site.Point{X: step * float64(piece)}}}
		}
	}
	for i, c := range []struct {
		rule   string
		closed bool
		people func(float64) []site.Estimate
		want   string
	}{
		{"after-hours", true, during(1, 5, 5.7, 8, 8.7, 20, 20.5), ""},
		{"after-hours", false, during(1, 5, 30), ""},
		{"after-hours", true, during(1, 5, 12, 16, 30), "6:5-6,true 40:5-30,false"},
		{"after-hours", true, atTheDoor(9), ""},
		{"after-hours", true, atTheDoor(60), "11:5-11,true"},
		{"keep-out@Vault", false, during(1, 5, 10, 30, 33), "6:5-6,true 15:5-10,false 31:30-31,true 38:30-33,false"},
		{"capacity", false, during(2, 0, 60), ""},
		{"capacity", false, during(3, 5, 6.5, 20, 60), "22:20-22,true"},
		{"capacity=3@Coins", false, during(3, 0, 60), ""},
		{"dwell=20s@Coins", false, during(1, 0, 15, 25, 40), ""},
		{"dwell=20s@Coins", false, during(1, 0, 15, 18, 40), "20:20-20,true 45:20-40,false"},
		{"dwell=20s@Coins", false, renamed(0.3), "20:20-20,true"},
		{"dwell=20s@Coins", false, renamed(3), ""},
	} {
		if got := play(t, c.rule, c.closed, c.people); got != c.want {
			t.Errorf("case %d, %s: got %q, want %q", i, c.rule, got, c.want)
		}
	}
}

func TestRemovingARuleEndsItsIncident(t *testing.T) {
	var w Watch
	w.SetRules([]Rule{{Kind: Health}})
	for at := range 6 {
		w.ObserveHealth(float64(at), "No signal")
	}
	if on := w.Ongoing(); len(on) != 1 || on[0].Text != "No signal" || len(w.LoseSight()) > 0 {
		t.Fatalf("ongoing: %+v", on)
	}
	if ended := w.SetRules(nil); len(ended) != 1 || ended[0].Ongoing || ended[0].To != 5 || len(w.Ongoing()) > 0 {
		t.Errorf("ended: %+v", ended)
	}
}

func TestAFaultThatLastsKeepsNoOtherQuiet(t *testing.T) {
	var w Watch
	w.SetRules([]Rule{{Kind: Health}})
	var log []string
	for at := range 100 {
		faults := []string{"backup"}
		switch {
		case at >= 20 && at < 40:
			faults = []string{"signal", "reader", "backup"}
		case at == 60:
			faults = []string{"flicker", "backup"}
		case at >= 80:
			faults = nil
		}
		for _, i := range w.ObserveHealth(float64(at), faults...) {
			log = append(log, fmt.Sprintf("%d %s %g-%g %v", at, i.Text, i.From, i.To, i.Ongoing))
		}
	}
	if got := strings.Join(log, ", "); got != "4 backup 0-4 true, 24 signal 20-24 true, 49 signal 20-39 false, 89 backup 0-79 false" {
		t.Error(got)
	}
}
