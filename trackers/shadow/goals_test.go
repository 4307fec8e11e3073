package shadow_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/site"
)

// outcome is a track beside its truth.
type outcome struct {
	track []site.Update
	truth *site.Truth
	score.Result
}

func outcomeOf(run trackertest.Run, track []site.Update, from float64) outcome {
	o := outcome{track: slices.DeleteFunc(track, func(u site.Update) bool { return u.T < from }), truth: run.Truth}
	o.Result, _ = score.Evaluate(o.track, run.Truth, run.Layout.Floor())
	return o
}

// share returns that of the updates which count, for which the number of people is right enough.
func (o outcome) share(counts func(t float64, there int) bool, slack int) float64 {
	var right, all float64
	for _, u := range o.track {
		if there, _ := o.truth.At(nil, u.T); counts(u.T, len(there)) {
			if all++; max(len(there)-len(u.People), len(u.People)-len(there)) <= slack {
				right++
			}
		}
	}
	return right / all
}

// visitors returns how many people came, and how many names the track gave for 3 s or more.
func (o outcome) visitors() (came, named float64) {
	updates := map[string]int{}
	for _, u := range o.track {
		for _, e := range u.People {
			if updates[e.Target]++; updates[e.Target] == 30 {
				named++
			}
		}
	}
	return float64(len(o.truth.Paths())), named
}

// goal is a figure and the bound that it should keep.
type goal struct {
	name  string
	of    func(outcome) float64
	bound float64
	// unit is a difference that matters. It is negative if less is better.
	unit float64
}

// margin returns by how many units a figure is on the right side of its bound.
func (g goal) margin(figure float64) float64 {
	if math.IsNaN(figure) {
		return -10
	}
	return (figure - g.bound) / g.unit
}

func median(most float64) goal {
	return goal{"median", func(o outcome) float64 { return o.Median }, most, -max(most/12, 0.01)}
}

func rmse(most float64) goal {
	return goal{"RMSE", func(o outcome) float64 { return o.RMSE }, most, -max(most/12, 0.02)}
}

func switches(most float64) goal {
	return goal{"switches", func(o outcome) float64 { return float64(o.Switches) }, most, -4}
}

func f1(least float64) goal {
	return goal{"F1", func(o outcome) float64 { return score.Detect(o.track, o.truth).F1() }, least, 0.03}
}

// count is over the span of the truth, and wholeCount over the whole run.
func count(least float64) goal {
	return goal{"count", func(o outcome) float64 { return o.CountExact }, least, 0.06}
}

func wholeCount(least float64) goal {
	return goal{"count", func(o outcome) float64 { return score.Detect(o.track, o.truth).CountExact() }, least, 0.06}
}

var (
	arrivals = goal{"arrivals", func(o outcome) float64 {
		came, named := o.visitors()
		return math.Abs(named/came - 1)
	}, 0.1, -0.1}
	switchesEach = goal{"switches each", func(o outcome) float64 {
		came, _ := o.visitors()
		return float64(o.Switches) / came
	}, 1, -0.3}
	withinOne = goal{"within one", func(o outcome) float64 {
		return o.share(func(_ float64, there int) bool { return there > 0 }, 1)
	}, 0.7, 0.15}
	// totalCount is the relative error in the people reported, summed over updates.
	totalCount = goal{"total count", func(o outcome) float64 {
		d := score.Detect(o.track, o.truth)
		return math.Abs(float64(d.Reported)/float64(d.There) - 1)
	}, 0.25, -0.1}
	pastTheTrolley = goal{"count", func(o outcome) float64 {
		return min(o.share(func(t float64, _ int) bool { return t >= 80 && t <= 120 }, 0), o.share(func(t float64, _ int) bool { return t >= 140 && t <= 320 }, 0))
	}, 0.95, 0.1}
)

// trial is a run of a room and what it should reach.
type trial struct {
	room, name string
	load       func(testing.TB) trackertest.Run
	// from is when scoring starts.
	from  float64
	goals []goal
	// tuned is true if the settings are chosen by it.
	tuned bool
}

func recorded(set, run string, goals ...goal) trial {
	return trial{set, run, func(tb testing.TB) trackertest.Run { return trackertest.Load(tb, set, run) }, math.Inf(-1), goals, false}
}

func (t trial) scoredFrom(from float64) trial {
	t.from = from
	return t
}

// unprepared returns the trial with no baseline, and with its readings cut to begin at a time.
func (t trial) unprepared(begin float64) trial {
	load := t.load
	t.name, t.load = t.name+" with no baseline", func(tb testing.TB) trackertest.Run { return load(tb).Unprepared(begin) }
	return t
}

// after returns the trial with another run of its room tracked first, as in one day.
func (t trial) after(earlier string) trial {
	load := t.load
	t.name, t.load = t.name+" after "+earlier, func(tb testing.TB) trackertest.Run {
		first, run := trackertest.Load(tb, t.room, earlier), load(tb)
		end := first.Readings[len(first.Readings)-1].T
		run.Readings = append(first.Changed(func(r *site.Reading) bool { r.T -= end; return true }).Readings, run.Readings...)
		return run
	}
	return t.scoredFrom(0)
}

// shiftedBasement tracks the second half of the empty basement, with every RSSI changed, against its first half.
func shiftedBasement(dB float64) trial {
	load := func(tb testing.TB) trackertest.Run { return trackertest.Load(tb, "basement", "baseline").Halved(dB) }
	return trial{"basement", fmt.Sprintf("empty, %+g dB", dB), load, math.Inf(-1), []goal{wholeCount(0.97)}, false}
}

func trials() []trial {
	all := []trial{
		recorded("office", "four", rmse(0.45), count(0.9), switches(6)),
		recorded("office", "two", rmse(0.40), count(0.9), switches(2)),
		recorded("basement", "walk1", median(0.484), rmse(0.715), count(0.95)),
		recorded("basement", "walk1", median(0.6), count(0.8)).unprepared(80).scoredFrom(200),
		shiftedBasement(-3), shiftedBasement(-1), shiftedBasement(2),
		recorded("cornell-rfid", "one", median(0.24), f1(0.75)),
		recorded("cornell-rfid", "other", f1(0.75)),
		recorded("hkust-wifi", "one-a", count(0.98)),
		recorded("hkust-wifi", "empty", wholeCount(0.99)),
		recorded("synthetic/corner", "slow", median(0.045), rmse(0.06), count(0.95)),
		recorded("synthetic/corner", "medium", median(0.045), rmse(0.06), count(0.95)),
		recorded("synthetic/corner", "fast", median(0.06), rmse(0.09), count(0.95)),
		recorded("synthetic/corner-hopping", "slow", median(0.05), rmse(0.06), count(0.95)),
		recorded("synthetic/corner-hopping", "medium", median(0.07), rmse(0.10), count(0.95)),
		recorded("synthetic/corner-hopping", "fast", median(0.08), rmse(0.11), count(0.95)),
		recorded("synthetic/gallery", "one", median(0.05), rmse(0.07), count(0.95)),
		recorded("synthetic/gallery", "two", median(0.05), rmse(0.07), count(0.9)),
		recorded("synthetic/gallery", "three", median(0.06), rmse(0.09), count(0.86)),
		recorded("synthetic/gallery", "still", median(0.03), count(0.98)),
		recorded("synthetic/gallery", "knocked-one", median(0.05), rmse(0.07), count(0.9)),
		recorded("synthetic/sparse", "one", median(0.05), rmse(0.10), count(0.95)),
		recorded("synthetic/office", "one", median(0.15), rmse(0.41), count(0.9)),
		recorded("synthetic/office", "two", median(0.363), rmse(1.34), count(0.76)),
	}
	for room, right := range map[string]float64{"museum-1": 0.85, "museum-2": 0.85, "ward-1": 0.8, "ward-2": 0.8} {
		set := "days/" + room
		all = append(all,
			recorded(set, "one", f1(0.95), wholeCount(0.9)),
			recorded(set, "visits", f1(0.92), wholeCount(right), arrivals, switchesEach),
			recorded(set, "group", f1(0.75), withinOne),
			recorded(set, "group", f1(0.65), totalCount).after("visits"),
			recorded(set, "corridor", wholeCount(0.95)),
			recorded(set, "trolley", pastTheTrolley),
			recorded(set, "next-day", f1(0.85), wholeCount(0.75)).scoredFrom(45),
			recorded(set, "visits", f1(0.8)).unprepared(60).scoredFrom(180),
		)
	}
	for i, c := range all {
		// These have the least to spare, and the rest would double the time that tuning takes.
		all[i].tuned = slices.Contains([]string{"two", "four", "three", "walk1", "visits", "group", "corridor"}, c.name) || c.room == "cornell-rfid" || c.room == "synthetic/office"
	}
	slices.SortStableFunc(all, func(a, b trial) int { return slices.Compare([]byte(a.room), []byte(b.room)) })
	return all
}
