package live

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/trackertest"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// evening is a closing time, so many days ago.
func evening(daysAgo int) float64 {
	return site.Seconds(time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, -daysAgo).Add(19 * time.Hour))
}

func lockUp(tb testing.TB, p *project.Project, rules ...string) {
	expect.NoError(tb, visits.SetSettings(p, visits.Settings{TimeZone: "UTC", Hours: "07:00-19:00"}))
	expect.NoError(tb, visits.EditAlerts(p, visits.AlertsEdit{Add: rules}))
}

// shutDoor is the museum's door, which swings shut 20 s after closing time.
var shutDoor = sim.Thing{Path: [][]float64{{1.55, -0.6}, {1.55, -0.05}}, Radius: 0.5, Height: 2, Enter: 20}

// intruder walks in at the museum's door at about 41 s, and out again.
func intruder(seed uint64) sim.Person {
	return sim.Person{Height: 1.75, Speed: 0.6 + 0.2*float64(seed%4), Enter: 40, Path: [][]float64{{1.5, -0.6}, {1.5, 0.8}, {1 + float64(seed%5), 4.2, 4}, {1.5, 0.8}, {1.5, -0.6}}}
}

// breakIn plays an evening with an intruder, and returns how long after their first step inside the alert came.
func breakIn(g *guarded, scene sim.Scene, from float64, seed uint64) (delay float64) {
	before, _ := g.alerts()
	take := scene.WithPeople(intruder(seed)).Take(85, seed)
	g.play(take.Readings(), from, nil)
	told, at := g.alerts()
	if len(told) != len(before)+2 || !told[len(before)].Ongoing || told[len(before)+1].Ongoing {
		g.Fatalf("want an incident to begin and end, got %+v", told[len(before):])
	}
	inside := take.Truth().Rows()
	return at[len(before)] - from - inside[slices.IndexFunc(inside, site.TruthRow.Known)].T
}

// nights plays three nights of so many seconds each, with drift and a shut door.
func nights(g *guarded, scene sim.Scene, seconds float64) {
	scene.Things = []sim.Thing{shutDoor}
	for night := range 3 {
		g.play(scene.Take(seconds, uint64(night+1)).Readings(), evening(5-night), nil)
	}
	if told, _ := g.alerts(); len(told) > 0 {
		g.Errorf("empty nights raised %+v", told)
	}
}

func TestOnlyAnIntruderRaisesAnAlert(t *testing.T) {
	p, scene := liveRoom(t, "museum")
	g := guard(t, p, "")
	// The rules and hours are set while it counts.
	lockUp(t, p, "after-hours")
	awaitSnapshot(t, g.Session, func(shot *Snapshot) bool { return shot.Guarded })
	scene.Drift.Seconds = 120
	nights(g, scene, 60)
	scene.Drift.Seconds = 1800
	if delay := breakIn(g, scene, evening(2), 1); delay < 0 || delay > 3 {
		t.Errorf("the alert came after %.1f s", delay)
	}
	g.play(scene.WithPeople(intruder(2)).Take(60, 2).Readings(), evening(1)-3600, nil)
	expect.NoError(t, g.Close())

	stored, err := visits.Incidents(p, visits.AllTime, site.Live)
	if told, _ := g.alerts(); err != nil || len(told) != 2 || !slices.Equal(stored, told[1:]) {
		t.Fatalf("told %+v, stored %+v, %v", told, stored, err)
	}
	replay, err := visits.ReplayOf(p, stored[0])
	if err != nil || int64(len(replay.Seconds)) != replay.Period.Seconds() || len(replay.Seconds[0].People) != 0 || len(replay.Seconds[15].People) != 1 {
		t.Errorf("the replay is %+v, %v", replay, err)
	}
}

func TestPeopleInTheCorridorAndAShutDoorRaiseNoAlert(t *testing.T) {
	for _, set := range []string{"museum-1", "museum-2", "ward-1", "ward-2"} {
		run := trackertest.Load(t, "days/"+set, "corridor")
		p, _ := apptest.Room(t, "sparse")
		expect.NoError(t, p.SetLayout(run.Layout))
		addLiveBaseline(t, p, run.Baseline)
		lockUp(t, p, "after-hours")
		g := guard(t, p, "")
		shot := g.play(site.StreamOf(run.Readings), evening(2), nil)
		if told, _ := g.alerts(); len(told) > 0 || shot.Health.Status != OK {
			t.Errorf("%s: %+v, with health %+v", set, told, shot.Health)
		}
		expect.NoError(t, g.Close())
	}
}

func TestZoneRulesAndABlindZone(t *testing.T) {
	p, scene := liveRoom(t, "gallery")
	square := func(name string, x, y float64) site.Zone {
		return site.Zone{Name: name, Outline: site.Polygon{{X: x - 1, Y: y - 1}, {X: x + 1, Y: y - 1}, {X: x + 1, Y: y + 1}, {X: x - 1, Y: y + 1}}}
	}
	expect.NoError(t, p.EditLayout(func(l *site.Layout) {
		l.Area.Max.X += 6
		l.Zones = []site.Zone{square("Stage", 2, 2), square("Coins", 4.7, 3), square("Annex", 10, 2)}
	}))
	lockUp(t, p, "keep-out@stage", "dwell=5s@Stage", "keep-out@Coins", "capacity=1", "keep-out@Annex")
	g := guard(t, p, "")
	awaitSnapshot(t, g.Session, func(shot *Snapshot) bool { return faultOf(shot, "rules").Status == Degraded })
	shot := g.play(scene.WithPeople(sim.Standing(30, site.Point{X: 2, Y: 2})).Take(15, 1).Readings(), evening(2)-3600, nil)
	var broken []string
	for _, i := range shot.Alerts {
		broken = append(broken, i.Rule+"@"+i.Zone)
	}
	if got := fmt.Sprint(broken, shot.Zones); got != "[keep-out@Stage dwell=5s@Stage] [{Stage 1 true false} {Coins 0 true false} {Annex 0 false true}]" {
		t.Error(got)
	}
	expect.NoError(t, g.Close())
	stored, _ := visits.StoredDays(p)
	report, err := visits.Count(t.Context(), p, p.Layout(), visits.Query{Origin: site.Live, Days: stored[0].Days, Every: time.Hour}, nil)
	expect.NoError(t, err)
	table, _ := report.Table("zones")
	if rows := table.Shown(); rows[len(rows)-2][1] != "0" || rows[len(rows)-1][1] == "0" || !report.Zones[2].Blind {
		t.Errorf("the zones are %q", rows)
	}
}

func TestACapacityIsNotLeftToAMethodThatFollowsOne(t *testing.T) {
	p, scene := liveRoom(t, "sparse")
	lockUp(t, p, "capacity=5")
	g := guard(t, p, "midpoint")
	g.play(scene.Take(3, 1).Readings(), evening(2), nil)
	awaitSnapshot(t, g.Session, func(shot *Snapshot) bool { return faultOf(shot, "rules").Status == Degraded })
}

// BenchmarkIntruder reports how long after an intruder's first step inside the alert comes, in seconds of readings.
func BenchmarkIntruder(b *testing.B) {
	p, scene := liveRoom(b, "museum")
	lockUp(b, p, "after-hours")
	g := guard(b, p, "")
	var delays []float64
	for seed := range uint64(20) {
		delays = append(delays, breakIn(g, scene, evening(2)+100*float64(seed), seed))
	}
	slices.Sort(delays)
	b.ReportMetric(delays[len(delays)/2], "s-median")
	b.ReportMetric(delays[len(delays)-1], "s-worst")
}

// BenchmarkThreeNights fails if any of three empty nights of 12 hours raises an alert.
func BenchmarkThreeNights(b *testing.B) {
	p, scene := liveRoom(b, "museum")
	lockUp(b, p, "after-hours")
	g := guard(b, p, "")
	nights(g, scene, 12*3600-1)
	told, _ := g.alerts()
	b.ReportMetric(float64(len(told)), "alerts")
	b.ReportMetric(breakIn(g, scene, evening(2), 1), "s-to-alert-after")
}

// refusing is a live source that fails for good.
type refusing struct{ scripted }

func (refusing) Run(context.Context, readers.Sink) error { return errors.New("wrong password") }

func TestReadersThatFailAtEveryStartAreOneIncident(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	lockUp(t, p, "health")
	told := 0
	for _, counting := range []bool{false, true, true} {
		s := SessionOf(p, Reader{"bench", refusing{}})
		if s.OnAlert(func(visits.Incident) { told++ }); counting {
			s.Track(project.TrackOptions{})
		}
		s.Start()
		<-s.Done()
		if stored, err := visits.Incidents(p, visits.AllTime, site.Live); err != nil || len(stored) != told || (told == 1) != counting {
			t.Errorf("told %d times, stored %+v, %v", told, stored, err)
		}
	}
}
