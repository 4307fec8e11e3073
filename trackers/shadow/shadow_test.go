package shadow_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/trackers/shadow"
)

func withBaseline(run trackertest.Run, baseline, readings []site.Reading) trackertest.Run {
	run.Baseline, run.Readings = site.StreamOf(baseline), readings
	return run
}

// edited returns the run with each reading changed, or dropped where edit returns false.
func edited(run trackertest.Run, edit func(*site.Reading) bool) trackertest.Run {
	var kept []site.Reading
	for _, r := range run.Readings {
		if edit(&r) {
			kept = append(kept, r)
		}
	}
	run.Readings = kept
	return run
}

func baselineOf(t *testing.T, run trackertest.Run) trackertest.Run {
	t.Helper()
	var err error
	if run.Readings, err = run.Baseline.All(); err != nil {
		t.Fatal(err)
	}
	return run
}

// drive feeds the run to a tracker, and returns the driver and the track.
func drive(t testing.TB, run trackertest.Run) (*trackers.Driver, []site.Update) {
	t.Helper()
	var track []site.Update
	d, err := trackers.NewDriver(t.Context(), shadow.Method, run.Setup, func(u site.Update) {
		track = append(track, site.Update{T: u.T, People: slices.Clone(u.People)})
	})
	if err != nil {
		t.Fatal(err)
	}
	d.Feed(run.Readings)
	return d, track
}

func simulate(t testing.TB, scene string, seconds float64, people ...sim.Person) trackertest.Run {
	t.Helper()
	return trackertest.Simulate(t, trackertest.Scene(t, scene).WithPeople(people...), seconds, 3)
}

func TestConforms(t *testing.T) {
	walk := simulate(t, "corner-hopping", 8, sim.Person{})
	trackertest.Conform(t, shadow.Method, walk.TrainedOn(walk))
	trackertest.Conform(t, shadow.Method, simulate(t, "mesh", 10, sim.Person{}))
}

func TestABaselineWithoutLinksIsRefused(t *testing.T) {
	run := simulate(t, "sparse", 1)
	run.Baseline = site.StreamOf([]site.Reading{site.NewReading(0, "who", "else")})
	if _, err := trackers.NewDriver(t.Context(), shadow.Method, run.Setup, nil); err == nil || !strings.Contains(err.Error(), "record the empty room again") {
		t.Error(err)
	}
}

func TestPeopleComeAndGoAndKeepTheirNames(t *testing.T) {
	run := simulate(t, "gallery", 40,
		sim.Person{Enter: 2, Path: [][]float64{{5.3, 0.6}, {1, 2, 3}, {5, 3}, {5.3, 0.6}}},
		sim.Person{Enter: 8, Path: [][]float64{{5.3, 0.6}, {4.5, 3.5}, {1.5, 3.3, 4}, {2, 1}, {5.3, 0.6}}})
	_, track := drive(t, run)
	got, err := score.Evaluate(track, run.Truth, run.Layout.Floor())
	if err != nil || got.Switches > 0 || got.CountExact < 0.9 {
		t.Errorf("%d switches, count right in %.2f, %v", got.Switches, got.CountExact, err)
	}
	if first, last := track[0], track[len(track)-1]; len(first.People)+len(last.People) > 0 {
		t.Errorf("the room starts with %v and ends with %v", first.People, last.People)
	}
}

func TestSomeoneStillIsNotLearnedAway(t *testing.T) {
	for _, scene := range []string{"corner", "mesh"} {
		run := simulate(t, scene, 90, sim.Standing(90, site.Point{X: 1.8, Y: 1.4}))
		// At this drift, a baseline that followed the person would hold all of them nine times over.
		if got := run.Score(t, shadow.Method, "drift=10", "particles=100"); got.CountExact < 0.98 || got.P90 > 0.3 || got.Switches > 0 {
			t.Errorf("%s: counted in %.2f of updates, 90%% within %.2f m, %d switches", scene, got.CountExact, got.P90, got.Switches)
		}
	}
}

func TestSlowDriftIsFollowed(t *testing.T) {
	const seconds = 600
	run := simulate(t, "sparse", seconds)
	drifting := run.Layout.Nodes[1].ID
	run = edited(run, func(r *site.Reading) bool {
		if r.Tx == drifting {
			r.RSSI -= 6 * r.T / seconds
		}
		return true
	})
	healed, left := score.Nobody(run.Track(t, shadow.Method, "particles=50", "drift=60")), score.Nobody(run.Track(t, shadow.Method, "particles=50", "drift=60", "heal=off"))
	if healed < 0.99 || left > 0.9 {
		t.Errorf("nobody in %.2f of updates with healing, and %.2f without", healed, left)
	}
}

func TestNoticesNameTheNodeToLookAt(t *testing.T) {
	run := simulate(t, "gallery", 22, sim.Person{})
	nodes := run.Layout.Nodes
	antenna, knocked, dead := nodes[1].ID, nodes[12].ID, nodes[30].ID
	for name, c := range map[string]struct {
		edit func(*site.Reading) bool
		want map[string]string
	}{
		"nothing amiss": {func(*site.Reading) bool { return true }, nil},
		"tags": {func(r *site.Reading) bool {
			if r.Tx == knocked && r.T > 5 {
				r.Phase += 1.5
			}
			return r.Tx != dead || r.T < 5
		}, map[string]string{knocked: "moved", dead: "silent"}},
		"knocked antenna": {func(r *site.Reading) bool {
			if r.Rx == antenna && r.T > 5 {
				r.Phase += 1.5
			}
			return true
		}, map[string]string{antenna: "moved"}},
		"dead antenna": {func(r *site.Reading) bool { return r.Rx != antenna }, map[string]string{antenna: "silent"}},
	} {
		d, track := drive(t, edited(run, c.edit))
		notices := d.Tracker().(trackers.Adviser).Notices()
		wrong := slices.ContainsFunc(notices, func(n site.Notice) bool { return c.want[n.Node] == "" || !strings.Contains(n.Text, c.want[n.Node]) })
		if wrong || len(notices) != len(c.want) {
			t.Errorf("%s: got %v, want %v", name, notices, c.want)
		}
		if got, _ := score.Evaluate(track[len(track)*2/3:], run.Truth, run.Layout.Floor()); got.CountExact < 0.95 || got.Median > 0.1 {
			t.Errorf("%s: afterwards the median is %.2f m and the count right in %.2f", name, got.Median, got.CountExact)
		}
	}
}

func TestANodeMissingFromTheBaselineIsNamed(t *testing.T) {
	run := simulate(t, "corner", 2, sim.Person{})
	late := run.Layout.Nodes[10].ID
	baseline := edited(baselineOf(t, run), func(r *site.Reading) bool { return r.Tx != late })
	d, _ := drive(t, withBaseline(run, baseline.Readings, run.Readings))
	if notices := d.Tracker().(trackers.Adviser).Notices(); len(notices) != 1 || notices[0].Node != late {
		t.Error(notices)
	}
}

func TestReadersOfEveryHabit(t *testing.T) {
	for name, c := range map[string]struct {
		scene  string
		edit   func(*site.Reading) bool
		median float64
	}{
		"phase that falls with distance": {"corner", func(r *site.Reading) bool { r.Phase = 2*math.Pi - r.Phase; return true }, 0.1},
		"no phase":                       {"corner", func(r *site.Reading) bool { r.Phase = site.Unknown; return true }, 0.2},
		"channel numbers for frequencies": {"corner-hopping", func(r *site.Reading) bool {
			r.Channel, r.FreqMHz = int(2*(r.FreqMHz-902)), site.Unknown
			return true
		}, 0.1},
	} {
		run := simulate(t, c.scene, 20, sim.Person{})
		run = withBaseline(run, edited(baselineOf(t, run), c.edit).Readings, edited(run, c.edit).Readings)
		target{name, c.median, 0, 0.95}.check(t, run.Score(t, shadow.Method))
	}
}

func TestABaselineThatMissedMostChannels(t *testing.T) {
	run := simulate(t, "corner-hopping", 20, sim.Person{})
	short := edited(baselineOf(t, run), func(r *site.Reading) bool { return r.T < 5 })
	target{"5 s", 0.2, 0, 0.95}.check(t, withBaseline(run, short.Readings, run.Readings).Score(t, shadow.Method))
}

func TestTagsAndRadiosWorkTogether(t *testing.T) {
	// Tags cover the left of a long room and radios the right.
	l := site.Layout{Area: site.Rect{Max: site.Point{X: 10, Y: 4}}}
	add := func(kind site.Kind, x, y float64) {
		l.Nodes = append(l.Nodes, site.Node{ID: string(rune('A' + len(l.Nodes))), Kind: kind, X: x, Y: y, Z: 1})
	}
	for i := range 10 {
		add(site.Tag, 0.5*float64(i), 4)
		add(site.Radio, 5+1.25*float64(i/2), 4*float64(i%2))
	}
	add(site.Antenna, 0.5, 0)
	add(site.Antenna, 4, 0)
	scene := sim.SceneOf(l).WithPeople(sim.Person{Path: [][]float64{{1, 2}, {9, 2.5}, {1, 1.5}}})
	got := trackertest.Simulate(t, scene, 25, 1).Score(t, shadow.Method)
	target{"both", 0.15, 0.4, 0.95}.check(t, got)
	if got.Switches > 0 {
		t.Errorf("%d switches between the two halves", got.Switches)
	}
}

func TestNobodyWalksThroughAWall(t *testing.T) {
	run := simulate(t, "corner", 10, sim.Person{Speed: 0.3, Path: [][]float64{{0.8, 1.5}, {3, 1.5}}})
	crossings := func(run trackertest.Run) (n int) {
		wall, last := site.Segment{A: site.Point{X: 2}, B: site.Point{X: 2, Y: 2.5}}, map[string]site.Point{}
		for _, u := range run.Track(t, shadow.Method) {
			now := map[string]site.Point{}
			for _, e := range u.People {
				if was, ok := last[e.Target]; ok {
					if _, crossed := wall.Crossing(site.Segment{A: was, B: e.Point}); crossed {
						n++
					}
				}
				now[e.Target] = e.Point
			}
			last = now
		}
		return n
	}
	open := crossings(run)
	run.Layout.Walls = []site.Segment{{A: site.Point{X: 2, Y: -1}, B: site.Point{X: 2, Y: 3}}}
	if walled := crossings(run); open == 0 || walled > 0 {
		t.Errorf("%d crossings without the wall, and %d with it", open, walled)
	}
}

func TestSmoothingHelps(t *testing.T) {
	for _, run := range []trackertest.Run{simulate(t, "sparse", 40, sim.Person{}), trackertest.Load(t, "office", "two")} {
		causal := run.Score(t, shadow.Method)
		run.Smooth = true
		smooth := run.Score(t, shadow.Method)
		t.Logf("RMSE %.3f to %.3f m, count %.3f to %.3f, sigma held %.2f", causal.RMSE, smooth.RMSE, causal.CountExact, smooth.CountExact, smooth.SigmaHeld)
		if !(smooth.RMSE < 0.95*causal.RMSE) || smooth.CountExact < causal.CountExact-0.02 {
			t.Error("smoothing gained less than a twentieth, or lost the count")
		}
	}
}

func TestThePictureAndTheShadowsShowThePerson(t *testing.T) {
	at := site.Point{X: 2, Y: 1.4}
	d, _ := drive(t, simulate(t, "corner", 3, sim.Standing(5, at)))
	image := d.Tracker().(trackers.Imager).Image()
	if peak := image.Centre(slices.Index(image.Values, slices.Max(image.Values))); peak.Dist(at) > 0.25 {
		t.Errorf("the picture peaks at %v", peak)
	}
	shadows := d.Tracker().(trackers.Shadower).Shadows(nil)
	for _, s := range shadows {
		if away := s.Dist(at); away < 0.15 && s.Depth < 0.4 || away > 1 && s.Depth > 0.4 {
			t.Errorf("a link %.2f m away has depth %.2f", away, s.Depth)
		}
	}
	if len(shadows) != 100 {
		t.Errorf("%d links, want 100", len(shadows))
	}
}

func TestFollowingAllocatesNothing(t *testing.T) {
	run := simulate(t, "corner", 30, sim.Person{})
	d, err := trackers.NewDriver(t.Context(), shadow.Method, run.Setup, func(site.Update) {})
	if err != nil {
		t.Fatal(err)
	}
	d.Feed(run.Readings[:4000])
	rest := run.Readings[4000:]
	if perUpdate := testing.AllocsPerRun(80, func() { d.Feed(rest[:80]); rest = rest[80:] }); perUpdate > 0 {
		t.Errorf("%.0f allocations for each update", perUpdate)
	}
}

func TestKnockedTagsMakeNoPeople(t *testing.T) {
	scene := sim.SceneOf(trackertest.Scene(t, "gallery").Layout()).WithPeople()
	for seed := range uint64(6) {
		random, knocked := rand.New(rand.NewPCG(seed, 1)), scene
		knocked.Nodes = slices.Clone(scene.Nodes)
		// Neighbours knocked together look the most like a person, so every other room has those.
		first, apart := 4+random.IntN(20), 1+int(seed%2)*9
		for k := range 3 {
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			at := &knocked.Nodes[first+k*apart].At
			at[0], at[1] = at[0]+0.06*cos, at[1]+0.06*sin
		}
		run := trackertest.Simulate(t, scene, 1, seed+1)
		run.Readings = trackertest.Simulate(t, knocked, 30, seed+1).Readings
		d, track := drive(t, run)
		notices := d.Tracker().(trackers.Adviser).Notices()
		if nobody := score.Nobody(track); nobody < 0.9 || len(notices) == 0 || len(notices) > 3 {
			t.Errorf("room %d: nobody in %.2f of updates, and %d notices", seed, nobody, len(notices))
		}
	}
}
