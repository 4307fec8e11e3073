package live

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/store"
)

// guarded is a live room that is played readings as fast as its tracker takes them.
type guarded struct {
	testing.TB
	*Session
	source scripted

	mu sync.Mutex
	// told has each alert, and toldAt the time of the update that brought it.
	told   []visits.Incident
	toldAt []float64
}

func addLiveBaseline(tb testing.TB, p *project.Project, readings site.Stream) {
	_, err := p.AddRecording(project.Recording{Name: "empty", Role: site.Baseline, Origin: site.Live}, func(w *store.Writer) error { return readings(w.Add) })
	expect.NoError(tb, err)
}

func liveRoom(tb testing.TB, name string) (*project.Project, sim.Scene) {
	p, scene := apptest.Room(tb, name)
	scene = scene.WithPeople()
	scene.Things = nil
	addLiveBaseline(tb, p, scene.Take(30, 99).Readings())
	return p, scene
}

func guard(tb testing.TB, p *project.Project, method string) *guarded {
	g := &guarded{TB: tb, source: make(scripted)}
	g.Session = SessionOf(p, Reader{"bench", g.source})
	g.tracking.lag.hurried.Store(true)
	g.OnAlert(func(i visits.Incident) {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.told, g.toldAt = append(g.told, i), append(g.toldAt, g.tracking.frame.Load().update.T)
	})
	g.Track(project.TrackOptions{Method: method})
	g.Start()
	g.source <- func(sink readers.Sink) { sink.Health(readers.Health{State: readers.Connected}) }
	return g
}

// play sends the readings that keep lets through, from a time, and returns the room as the last of them left it.
func (g *guarded) play(readings site.Stream, from float64, keep func(site.Reading) bool) (shot *Snapshot) {
	var last site.Reading
	await := func(t float64) {
		expect.Eventually(g.TB, "the tracker to keep up", func() bool { return max(g.tracking.frame.Load().update.T, from) >= t })
	}
	expect.NoError(g.TB, readings(func(all []site.Reading) error {
		for batch := range slices.Chunk(all, 4096) {
			batch = slices.DeleteFunc(slices.Clone(batch), func(r site.Reading) bool { return keep != nil && !keep(r) })
			for i := range batch {
				batch[i].T += from
				last = batch[i]
			}
			g.source <- func(sink readers.Sink) { sink.Readings(batch) }
			await(last.T - 30)
		}
		return nil
	}))
	await(last.T - 0.6)
	expect.Eventually(g.TB, "a current snapshot", func() bool {
		g.source <- func(sink readers.Sink) { sink.Readings([]site.Reading{last}) }
		shot = g.Status()
		return shot.Showing != Stopped
	})
	return shot
}

func (g *guarded) alerts() ([]visits.Incident, []float64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Clone(g.told), slices.Clone(g.toldAt)
}

func faultOf(shot *Snapshot, kind string) Fault {
	if i := slices.IndexFunc(shot.Health.Faults, func(f Fault) bool { return f.Kind == kind }); i >= 0 {
		return shot.Health.Faults[i]
	}
	return Fault{Status: OK}
}

func TestDeadAntennasAreBadHealthWithAnyMethod(t *testing.T) {
	for _, method := range []string{"shadow", "vrti", "no baseline"} {
		p, scene := liveRoom(t, "gallery")
		if method == "no baseline" {
			p, _ = apptest.Room(t, "gallery")
			method = "vrti"
		}
		g, from := guard(t, p, method), evening(2)
		for _, step := range []struct {
			alive   string
			seconds float64
			want    Condition
		}{{"1", 10, Down}, {"1", 10, Down}, {"1234", 3, OK}, {"124", 10, Degraded}} {
			shot := g.play(scene.Take(step.seconds, uint64(from)).Readings(), from, func(r site.Reading) bool { return strings.Contains(step.alive, r.Rx) })
			fault := faultOf(shot, "sensors")
			if from += step.seconds; fault.Status != step.want || shot.Counted() != (step.want != Down) || step.want != OK && shot.Banner().Headline != fault.Headline {
				t.Errorf("%s with antennas %s: %+v", method, step.alive, shot.Health)
			}
			if named := map[string]string{"1": "antennas 2, 3, 4.", "124": "antenna 3."}[step.alive]; !strings.HasSuffix(fault.Advice, named) {
				t.Errorf("%s with antennas %s: %q", method, step.alive, fault.Advice)
			}
		}
		expect.NoError(t, g.Close())
		blind, err := visits.ReplayOf(p, visits.Incident{Origin: site.Live, From: int64(evening(2)) + 10, To: int64(evening(2)) + 20})
		expect.NoError(t, err)
		if n := len(blind.Seconds); n < 10 || n > 19 {
			t.Errorf("%s: %d of 30 seconds are stored, though it was blind for 12", method, n)
		}
	}
}

func TestDeadRadiosAreBadHealthThoughNoRecordedBaselineIsInUse(t *testing.T) {
	for name, c := range map[string]struct {
		recorded, automatic bool
		dead                int
		want                Condition
	}{
		"one dead from the start":    {dead: 1, want: OK},
		"half dead from the start":   {dead: 8, want: Degraded},
		"most dead from the start":   {dead: 12, want: Degraded},
		"two died on earlier nights": {recorded: true, automatic: true, dead: 2, want: Degraded},
		"none died":                  {recorded: true, automatic: true, want: OK},
		"never any recorded":         {automatic: true, dead: 4, want: Degraded},
	} {
		p, scene := apptest.Room(t, "mesh")
		scene = scene.WithPeople()
		dead := site.NewIndex(scene.Layout().Nodes[:c.dead])
		alive := func(r site.Reading) bool { return dead.Find(r.Tx) < 0 && dead.Find(r.Rx) < 0 }
		if c.recorded {
			addLiveBaseline(t, p, scene.Take(10, 98).Readings())
		}
		if c.automatic {
			night, err := scene.Take(10, 99).Readings().All()
			expect.NoError(t, err)
			expect.NoError(t, p.AddAutomaticBaseline(slices.DeleteFunc(night, func(r site.Reading) bool { return !alive(r) }), "", nil))
		}
		g := guard(t, p, "vrti")
		if shot := g.play(scene.Take(10, 1).Readings(), evening(2), alive); faultOf(shot, "sensors").Status != c.want {
			t.Errorf("%s: %+v", name, shot.Health)
		}
		expect.NoError(t, g.Close())
	}
}

func TestATrickleOfReadingsIsBadHealth(t *testing.T) {
	p, scene := liveRoom(t, "gallery")
	g, from, random := guard(t, p, "vrti"), evening(2), rand.New(rand.NewPCG(1, 1))
	for _, step := range []struct {
		share float64
		want  Condition
	}{{0.6, OK}, {0.2, Degraded}, {1, OK}} {
		shot := g.play(scene.Take(14, uint64(from)).Readings(), from, func(site.Reading) bool { return random.Float64() < step.share })
		if from += 14; shot.Health.Status != step.want {
			t.Errorf("with %g of the readings: %+v", step.share, shot.Health)
		}
	}
}

func TestASlowTrackerStaysCurrentAndSaysSo(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	s, err := NewSession(p, "sim:sparse")
	expect.NoError(t, err)
	s.Track(project.TrackOptions{Method: "vrti", Settings: []string{"interval=0.1"}})
	var stuck sync.Mutex
	s.OnUpdate(func(site.Update) {
		stuck.Lock()
		defer stuck.Unlock()
		time.Sleep(500 * time.Millisecond)
	})
	s.Start()
	first := awaitSnapshot(t, s, (*Snapshot).Counted)
	// Without shedding, ten updates would cover one second.
	shot := awaitSnapshot(t, s, func(shot *Snapshot) bool {
		return shot.Counted() && faultOf(shot, "behind").Status == Degraded && shot.Tally.Updates >= first.Tally.Updates+10
	})
	if covered, updates := shot.T-first.T, shot.Tally.Updates-first.Tally.Updates; covered < 0.25*float64(updates) {
		t.Errorf("%d updates of half a second each covered %.1f s", updates, covered)
	}
	stuck.Lock()
	defer stuck.Unlock()
	if shot := awaitShowing(t, s, Behind); shot.Health.Status != Down || shot.People != nil {
		t.Errorf("a stuck tracker shows %+v", shot)
	}
}

func TestAMovedProjectIsBadHealth(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	s, err := NewSession(p, "sim:sparse")
	expect.NoError(t, err)
	s.Track(project.TrackOptions{Method: "vrti"})
	s.Start()
	awaitSnapshot(t, s, func(shot *Snapshot) bool { return shot.Health.Status == OK })
	expect.NoError(t, os.Rename(p.Path(), p.Path()+".moved"))
	awaitSnapshot(t, s, func(shot *Snapshot) bool {
		return shot.Health.Status == Down && strings.Contains(shot.Banner().Advice, "moved or replaced")
	})
	expect.NoError(t, os.Rename(p.Path()+".moved", p.Path()))
	awaitSnapshot(t, s, func(shot *Snapshot) bool { return shot.Health.Status == OK })
}

func TestVisitorsOutlastAProjectThatNeverComesBack(t *testing.T) {
	p, scene := liveRoom(t, "sparse")
	lockUp(t, p, "after-hours")
	g, from := guard(t, p, "vrti"), evening(2)
	expect.NoError(t, os.Remove(p.Path()))
	g.play(scene.WithPeople(sim.Person{}).Take(30, 1).Readings(), from, nil)
	shot := awaitSnapshot(t, g.Session, func(shot *Snapshot) bool {
		return p.Store().Rescued() != "" && faultOf(shot, "displaced").Status == Down
	})
	if faultOf(shot, "storing").Status != OK || faultOf(shot, "incidents").Status != OK {
		t.Errorf("staff are told of a full disk: %+v", shot.Health)
	}
	if err := g.Close(); err == nil || !strings.HasSuffix(err.Error(), p.Store().Rescued()) {
		t.Fatalf("closing gave %v", err)
	}
	rescued, err := project.Open(p.Store().Rescued())
	expect.NoError(t, err)
	defer rescued.Close()
	incidents, _ := visits.Incidents(rescued, visits.AllTime, site.Live)
	replay, err := visits.ReplayOf(rescued, visits.Incident{Origin: site.Live, From: int64(from), To: int64(from) + 30})
	if err != nil || len(replay.Seconds) < 28 || len(incidents) == 0 {
		t.Errorf("the copy has %d seconds and the incidents %+v, %v", len(replay.Seconds), incidents, err)
	}
}

func TestABacklogFromTheReaderIsShedToo(t *testing.T) {
	p, scene := liveRoom(t, "sparse")
	g, from := guard(t, p, "vrti"), evening(2)
	before := g.play(scene.Take(3, 1).Readings(), from, nil).Tally.Updates
	g.tracking.lag.hurried.Store(false)
	g.OnUpdate(func(site.Update) { time.Sleep(200 * time.Millisecond) })
	backlog, err := scene.Take(60, 2).Readings().All()
	expect.NoError(t, err)
	for i := range backlog {
		backlog[i].T += from + 3
	}
	g.source <- func(sink readers.Sink) { sink.Readings(backlog) }
	expect.Eventually(t, "the newest readings", func() bool { return g.tracking.frame.Load().update.T > from+62 })
	if updates := g.tracking.frame.Load().tally.Updates - before; updates > 30 {
		t.Errorf("it showed the past for %d updates", updates)
	}
}

func TestTheBannerPutsWhatMattersMostFirst(t *testing.T) {
	room := func(showing Showing, people int, edit func(*Snapshot)) *Snapshot {
		shot := &Snapshot{Showing: showing, Capacity: 2, Update: site.Update{People: make([]site.Estimate, people)}}
		if shot.Health = HealthOf(); !shot.Counted() {
			shot.Health = HealthOf(uncountedFault(shot, &frame{}))
		}
		if edit != nil {
			edit(shot)
		}
		return shot
	}
	doubted := func(s *Snapshot) { s.Health = HealthOf(Fault{Status: Degraded, Headline: "Doubt"}) }
	for i, c := range []struct {
		shot               *Snapshot
		headline, footnote string
	}{
		{room(People, 1, nil), "", ""},
		{room(People, 2, nil), "Full", ""},
		{room(People, 3, nil), "Over capacity", ""},
		{room(People, 1, doubted), "Doubt", ""},
		{room(People, 2, doubted), "Full", "Doubt. "},
		{room(People, 3, func(s *Snapshot) { s.Alerts = []visits.Incident{{Rule: "keep-out", Text: "Stage"}} }), "Stage", ""},
		{room(Stopped, 0, nil), "No signal from the sensors", ""},
		{room(Stopped, 0, func(s *Snapshot) { s.Closed = true }), "Closed", ""},
		{room(Stopped, 0, func(s *Snapshot) { s.Closed, s.Guarded = true, true }), "No signal from the sensors", ""},
	} {
		if got := c.shot.Banner(); got.Headline != c.headline || got.Footnote != c.footnote {
			t.Errorf("case %d: %+v", i, got)
		}
	}
}

func TestReadingsThatBringNoUpdateAreBadHealth(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func(r *site.Reading, from float64){
		"impossible": func(r *site.Reading, _ float64) { r.RSSI = 127 },
		"frozen":     func(r *site.Reading, from float64) { r.T = from },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, scene := liveRoom(t, "sparse")
			g, from := guard(t, p, "vrti"), evening(2)
			if shot := g.play(scene.Take(5, 1).Readings(), from, nil); shot.Health.Status != OK {
				t.Fatalf("at first: %+v", shot.Health)
			}
			useless, err := scene.Take(1, 2).Readings().All()
			expect.NoError(t, err)
			for i := range useless {
				useless[i].T += from + 5
				spoil(&useless[i], from+5)
			}
			expect.Eventually(t, "the last count to be withheld", func() bool {
				g.source <- func(sink readers.Sink) { sink.Readings(useless) }
				shot := g.Status()
				return shot.Health.Status == Down && !shot.Counted() && strings.Contains(shot.Why, "no update")
			})
			if shot := g.play(scene.Take(5, 3).Readings(), from+20, nil); !shot.Counted() {
				t.Errorf("afterwards: %+v", shot.Health)
			}
		})
	}
}
