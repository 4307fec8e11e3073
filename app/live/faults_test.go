package live

import (
	"errors"
	"strings"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/site"
)

// madeUp is a scripted source that says it is a simulation.
type madeUp struct{ scripted }

func (madeUp) Origin() site.Origin { return site.Simulated }

func TestALiveReaderBesideASimulationNeverWaitsForTheTracker(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	source, release, sent := make(scripted), make(chan struct{}), make(chan struct{}, 1)
	defer close(release)
	s := SessionOf(p, Reader{"bench", source}, Reader{"simulator", madeUp{make(scripted)}})
	s.OnUpdate(func(site.Update) { <-release })
	s.Track(project.TrackOptions{Method: "vrti"})
	s.Start()
	source <- func(sink readers.Sink) {
		_ = scene.WithPeople().Take(1500, 1).Readings()(func(batch []site.Reading) error {
			sink.Readings(batch)
			return nil
		})
		sent <- struct{}{}
	}
	expect.Eventually(t, "the live reader to send everything", func() bool { return len(sent) > 0 })
}

// recordOne starts a recording, and waits until it holds a reading.
func recordOne(t *testing.T) (*Session, scripted) {
	p, _ := apptest.Room(t, "sparse")
	source := make(scripted)
	s := SessionOf(p, Reader{"bench", source})
	expect.NoError(t, s.Record(Record{Name: "live", Role: site.Run}))
	s.Start()
	source <- func(sink readers.Sink) { sink.Readings([]site.Reading{site.NewReading(1, "a", "b")}) }
	expect.Eventually(t, "a commit", func() bool { r, _ := p.Recording("live"); return r.Readings == 1 })
	return s, source
}

func TestAFailedDiscardIsTold(t *testing.T) {
	s, _ := recordOne(t)
	apptest.SQL(t, s.project, "CREATE TRIGGER refuse BEFORE DELETE ON recording BEGIN SELECT RAISE(ABORT, 'cannot delete'); END")
	if err := s.DiscardRecording(); err == nil || !strings.Contains(err.Error(), "cannot delete") {
		t.Errorf("got %v", err)
	}
}

func TestARecordingThatCannotBeFinishedKeepsItsFirstError(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	s := SessionOf(p)
	writer, err := p.Store().Record(project.Recording{Name: "live", Role: site.Run, Origin: site.Live})
	expect.NoError(t, err)
	expect.NoError(t, writer.Add([]site.Reading{site.NewReading(1, "a", "b")}))
	apptest.SQL(t, p, "CREATE TRIGGER refuse BEFORE INSERT ON block BEGIN SELECT RAISE(ABORT, 'second fault'); END")
	first := errors.New("first fault")
	if err := (&Recorder{session: s, writer: writer}).finish(first); !errors.Is(err, first) || !strings.Contains(err.Error(), "second fault") {
		t.Errorf("got %v", err)
	}
}

func TestAnOnCloseAddedDuringOrAfterClosingRuns(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	s := SessionOf(p, Reader{"bench", make(scripted)})
	during, after := errors.New("added while closing"), false
	s.OnClose(func() error {
		s.OnClose(func() error { return during })
		return nil
	})
	err := s.Close()
	s.OnClose(func() error { after = true; return nil })
	if !errors.Is(err, during) || !after {
		t.Errorf("Close returned %v; one added afterwards ran: %v", err, after)
	}
}
