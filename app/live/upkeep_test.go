package live

import (
	"slices"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// unattended plays a scene as live readings, from a time, and returns the last snapshot.
// It waits for the tracker, which would skip live readings that pile up.
func unattended(t *testing.T, p *project.Project, scene sim.Scene, from, seconds float64) (last *Snapshot) {
	t.Helper()
	source := make(scripted)
	s := SessionOf(p, Reader{"bench", source})
	s.tracking.lag.hurried.Store(true)
	s.Track(project.TrackOptions{Settings: []string{"interval=1", "particles=50"}})
	s.Start()
	expect.NoError(t, scene.Take(seconds, uint64(from)).Readings()(func(batch []site.Reading) error {
		batch = slices.Clone(batch)
		for i := range batch {
			batch[i].T += from
		}
		source <- func(sink readers.Sink) { sink.Readings(batch) }
		expect.Eventually(t, "the tracker to keep up", func() bool { return max(s.tracking.frame.Load().update.T, from) > batch[0].T-300 })
		return nil
	}))
	expect.Eventually(t, "the last update", func() bool {
		f := s.tracking.frame.Load()
		last = &Snapshot{Method: f.method}
		f.describe(last)
		return f.update.T >= from+seconds-2
	})
	expect.NoError(t, s.Close())
	return last
}

func TestWhatWasLearnedOutlastsARestart(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	if first := unattended(t, p, scene.WithPeople(), 1000, 20); len(first.Doubts()) != 1 || first.Method != "shadow" || HealthOf(countFaults(first, &frame{}, false)...).Status != Degraded {
		t.Fatalf("with no baseline, %s began with the notices %v", first.Method, first.Notices)
	}
	if later := unattended(t, p, scene.WithPeople(), 2000, 90); len(later.Doubts()) > 0 {
		t.Fatalf("after 90 s: %v", later.Notices)
	}
	// A tracker that began from nothing would take this person for a part of the room.
	at := site.Point{X: 2.5, Y: 2.5}
	if again := unattended(t, p, scene.WithPeople(sim.Standing(20, at)), 3000, 10); len(again.Doubts()) > 0 || len(again.People) != 1 {
		t.Errorf("after a restart it has %v, with the notices %v", again.People, again.Notices)
	}
}

func TestAnEmptyNightGivesOneFreshBaseline(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	scene.Radio.SweepsPerSecond = 2
	automatic := func() []project.Recording {
		all, err := p.Recordings()
		expect.NoError(t, err)
		return slices.DeleteFunc(all, func(r project.Recording) bool { return !project.Automatic(r) })
	}
	caretaker := sim.Person{Enter: emptyStretch * 0.75, Leave: emptyStretch*0.75 + 20}
	if unattended(t, p, scene.WithPeople(caretaker), 10_000, 1.25*emptyStretch); len(automatic()) > 0 {
		t.Fatal("a baseline was taken soon after someone had been there")
	}
	unattended(t, p, scene.WithPeople(), 20_000, 2.25*emptyStretch)
	taken := automatic()
	if len(taken) != 1 || taken[0].Span.Duration() < baselineLasts-1 || taken[0].Span.From < 20_000+emptyStretch {
		t.Fatalf("got %+v", taken)
	}
	in, err := p.InputsOf(project.Recording{Origin: site.Live}, project.TrackOptions{})
	if err != nil || in.Baseline.ID != taken[0].ID || p.Learned(in, "shadow") == nil {
		t.Errorf("live tracking has the baseline %+v, %v", in.Baseline, err)
	}
}
