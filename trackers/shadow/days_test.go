package shadow_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/trackers/shadow"
)

func noticesOf(d *trackers.Driver) []site.Notice { return d.Tracker().(trackers.Adviser).Notices() }

// told returns the notices of a whole run that have these words.
func told(t *testing.T, run trackertest.Run, words string, settings ...string) []site.Notice {
	t.Helper()
	var err error
	run.Params, err = shadow.Method.Values(settings...)
	expect.NoError(t, err)
	result, err := trackers.Run(t.Context(), shadow.Method, run.Setup, site.StreamOf(run.Readings), nil, func(site.Update) {})
	expect.NoError(t, err)
	return slices.DeleteFunc(result.Notices, func(n site.Notice) bool { return !strings.Contains(n.Text, words) })
}

func between(track []site.Update, from, to float64) []site.Update {
	return slices.DeleteFunc(slices.Clone(track), func(u site.Update) bool { return u.T < from || u.T > to })
}

func TestOurOwnMuseumsHoldThroughADay(t *testing.T) {
	for seed := uint64(1); seed <= 2; seed++ {
		scene := trackertest.Scene(t, "museum")
		run := trackertest.Simulate(t, scene, 240, seed)
		empty := scene
		empty.Seed, empty.Things = seed, nil
		run.Baseline = empty.WithPeople().Take(60, 99).Readings()
		d, track := drive(t, run)
		early, late := score.Detect(between(track, 0, 115), run.Truth), score.Detect(between(track, 183, 240), run.Truth)
		t.Logf("room %d: F1 %.2f before the trolley and %.2f after", seed, early.F1(), late.F1())
		if early.F1() < 0.85 || late.F1() < 0.8 {
			t.Errorf("room %d: F1 %.2f before the trolley and %.2f after", seed, early.F1(), late.F1())
		}
		trolley := func(n site.Notice) bool {
			return n.Kind == site.Moved && n.Where.Dist(site.Point{X: 4.2, Y: 2.8}) < 0.7
		}
		if notices := noticesOf(d); len(notices) != 1 || !trolley(notices[0]) {
			t.Errorf("room %d: %v", seed, notices)
		}
	}
}

func TestAThingJoinsTheRoomAndLeavesItAgain(t *testing.T) {
	scene, at := trackertest.Scene(t, "mesh").WithPeople(), site.Point{X: 2, Y: 2.2}
	scene.Things = []sim.Thing{{Path: [][]float64{{at.X, at.Y}}, Enter: 70, Leave: 170}}
	run := trackertest.Simulate(t, scene, 270, 1)
	d, track := drive(t, run)
	if there, gone := score.Nobody(between(track, 120, 170)), score.Nobody(between(track, 220, 270)); there < 1 || gone < 1 {
		t.Errorf("nobody in %.2f of updates with the thing there, and %.2f when it has gone", there, gone)
	}
	if notices := noticesOf(d); len(notices) == 0 || notices[0].Where == nil || notices[0].Where.Dist(at) > 0.5 {
		t.Error(notices)
	}
}

func TestSomeoneStillIsKeptUnderAHoppingReader(t *testing.T) {
	run := simulate(t, "corner-hopping", 300, sim.Standing(300, site.Point{X: 1.8, Y: 1.4}))
	if got := run.Score(t, shadow.Method, "particles=100"); got.CountExact < 0.98 {
		t.Errorf("counted in %.2f of updates", got.CountExact)
	}
}

func TestWithNoBaselineItSaysThatItIsLearning(t *testing.T) {
	run := simulate(t, "gallery", 120, sim.Person{}, sim.Person{}).Unprepared(0)
	if spells := told(t, run, "learning the room"); len(spells) != 1 || spells[0].Kind != site.Learning || !strings.HasPrefix(spells[0].Text, "Between 0 and 6") {
		t.Errorf("got %v", spells)
	}
	if got := score.Detect(between(run.Track(t, shadow.Method), 65, 120), run.Truth); got.F1() < 0.9 {
		t.Errorf("afterwards F1 is %.2f", got.F1())
	}
}

func TestWhatIsWrongWithTheReadingsIsSaid(t *testing.T) {
	run := simulate(t, "corner-hopping", 12, sim.Person{})
	short := edited(baselineOf(t, run), func(r *site.Reading) bool { return r.T < 3 })
	zero := edited(run, func(r *site.Reading) bool { r.Phase = 0; return true })
	for words, bad := range map[string]trackertest.Run{
		"channels that the baseline lacks": withBaseline(run, short.Readings, run.Readings),
		"phase is the same":                zero,
		"whole seconds":                    edited(run, func(r *site.Reading) bool { r.T = math.Floor(r.T); return true }),
	} {
		if got := told(t, bad, words); len(got) != 1 {
			t.Errorf("%s: got %v", words, got)
		}
	}
	if got := told(t, run, ""); len(got) > 0 {
		t.Errorf("sound readings got %v", got)
	}
	target{"a phase of zero", 0.25, 0, 0.9}.check(t, zero.Score(t, shadow.Method))
}

func TestACrowdPastTheLimitIsSaid(t *testing.T) {
	run := simulate(t, "gallery", 10, sim.Person{}, sim.Person{}, sim.Person{})
	if got := told(t, run, "limit of 2", "people=2"); len(got) != 1 || got[0].Kind != site.Unreliable {
		t.Error(got)
	}
	if limit, _ := shadow.Method.Values(); limit.Whole("people") < 50 {
		t.Errorf("the limit is %d", limit.Whole("people"))
	}
}

func TestAnOutageMovesNoNode(t *testing.T) {
	at := site.Point{X: 3, Y: 2.5}
	run := edited(simulate(t, "gallery", 60, sim.Person{}, sim.Standing(60, at)), func(r *site.Reading) bool { return r.T < 15 || r.T > 27 })
	d, track := drive(t, run)
	if got := score.Detect(between(track, 29, 60), run.Truth); got.F1() < 0.95 || len(noticesOf(d)) > 0 {
		t.Errorf("afterwards F1 is %.2f, with the notices %v", got.F1(), noticesOf(d))
	}
}

func TestAStepInEveryRSSIIsNobody(t *testing.T) {
	for _, scene := range []string{"gallery", "mesh", "office"} {
		run := edited(simulate(t, scene, 60), func(r *site.Reading) bool {
			if r.T > 20 {
				r.RSSI -= 3
			}
			return true
		})
		if nobody := score.Nobody(run.Track(t, shadow.Method)); nobody < 0.97 {
			t.Errorf("%s: nobody in %.2f of updates", scene, nobody)
		}
	}
}

func TestKnowledgeIsTakenOnlyIfItIsSound(t *testing.T) {
	at := site.Point{X: 2, Y: 1.4}
	d, _ := drive(t, simulate(t, "corner", 70).Unprepared(0))
	learned := d.Tracker().(trackers.Learner).Learned()
	run := simulate(t, "corner", 5, sim.Standing(5, at)).Unprepared(0)
	if run.Learned = learned; run.Score(t, shadow.Method).CountExact < 0.9 || len(told(t, run, "")) > 0 {
		t.Error("someone who stood there at the restart was not found at once")
	}
	moved := run
	moved.Layout = run.Layout.Clone()
	for i := range moved.Layout.Nodes {
		moved.Layout.Nodes[i].X += 0.3
	}
	cut, flipped := run, run
	cut.Learned, flipped.Learned = learned[:len(learned)/2], slices.Clone(learned)
	for name, run := range map[string]trackertest.Run{"moved nodes": moved, "half of it": cut} {
		if len(told(t, run, "learning the room")) != 1 {
			t.Errorf("%s: it was believed", name)
		}
	}
	flipped.Readings = run.Readings[:400]
	for i := 0; i < len(learned); i += 97 {
		flipped.Learned[i] ^= 0x41
		told(t, flipped, "") // a panic or an error fails
		flipped.Learned[i] ^= 0x41
	}
}

func TestNobodyIsPlacedInAPillar(t *testing.T) {
	scene := trackertest.Scene(t, "mesh").WithWanderers(2)
	scene.Obstacles = [][][2]float64{{{2, 2}, {3, 2}, {3, 3}, {2, 3}}}
	run := trackertest.Simulate(t, scene, 40, 2)
	track := run.Track(t, shadow.Method)
	for _, u := range track {
		for _, e := range u.People {
			if !run.Layout.OnFloor(e.Point) {
				t.Fatalf("%v at %g s", e, u.T)
			}
		}
	}
	if got := score.Detect(track, run.Truth); got.F1() < 0.9 {
		t.Errorf("F1 %.2f", got.F1())
	}
}

func TestACrowdIsTheSameOnAnyNumberOfCores(t *testing.T) {
	run := trackertest.Simulate(t, trackertest.Scene(t, "mesh").WithWanderers(5), 8, 1)
	trackertest.Conform(t, shadow.Method, run)
}

func TestADoorDoesARealRoomNoHarm(t *testing.T) {
	run := trackertest.Load(t, "office", "two")
	run.Layout.Doors = []site.Segment{{A: site.Point{X: 6.1, Y: 9.9}, B: site.Point{X: 6.1, Y: 10.9}}}
	target{"office", 0, 0.42, 0.9}.check(t, run.Score(t, shadow.Method))
}

func TestSomeoneInTheFirstReadingsLeavesNoGhost(t *testing.T) {
	for _, late := range []float64{0.037, 0.049, 0.135} {
		run := edited(trackertest.Simulate(t, trackertest.Scene(t, "mesh"), 40, 1).Unprepared(0), func(r *site.Reading) bool { r.T += late; return true })
		if got := score.Detect(between(run.Track(t, shadow.Method), 25, 39), run.Truth); got.CountExact() < 0.95 {
			t.Errorf("%g s late: the count is right in %.2f", late, got.CountExact())
		}
	}
}
