package live

import (
	"context"
	"fmt"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/site"
)

func awaitSnapshot(t *testing.T, s *Session, holds func(*Snapshot) bool) *Snapshot {
	t.Helper()
	var shot *Snapshot
	if !expect.Within(time.Minute, func() bool { shot = s.Snapshot(); return holds(shot) }) {
		t.Fatalf("still showing %d: %s", shot.Showing, shot.Why)
	}
	return shot
}

func awaitShowing(t *testing.T, s *Session, want Showing) *Snapshot {
	t.Helper()
	return awaitSnapshot(t, s, func(shot *Snapshot) bool { return shot.Showing == want })
}

func TestAnEmptyMapSaysWhyAndMendsItself(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent(), goleak.IgnoreAnyFunction("database/sql.(*DB).connectionOpener"))
	p, scene := apptest.Room(t, "sparse")
	expect.NoError(t, p.SetLayout(site.Layout{}))
	s, err := NewSession(p, "sim:sparse?speed=20")
	expect.NoError(t, err)
	defer s.Close()
	awaitShowing(t, s, NoReadings)
	s.Track(project.TrackOptions{Method: "rti"})
	s.Start()
	awaitShowing(t, s, Strangers)

	unplaced := scene.Layout()
	for i := range unplaced.Nodes {
		unplaced.Nodes[i].X = site.Unknown
	}
	expect.NoError(t, p.SetLayout(unplaced))
	awaitShowing(t, s, Unplaced)
	expect.NoError(t, p.SetLayout(scene.Layout()))
	awaitShowing(t, s, NoBaseline)

	stage, _ := s.Stage()
	stage.Clear()
	cleared := s.Snapshot().T
	awaitSnapshot(t, s, func(shot *Snapshot) bool { return shot.T > cleared+1 })
	expect.NoError(t, s.Record(Record{Name: "empty", Role: site.Baseline, For: 21}))
	_, err = s.AwaitRecording(t.Context())
	expect.NoError(t, err)
	if v := awaitShowing(t, s, Nobody).Recording.Baseline; !v.Enough() || v.Moved {
		t.Errorf("the baseline's verdict is %+v", v)
	}
	stage.Resume()
	shot := awaitSnapshot(t, s, func(shot *Snapshot) bool { return len(shot.Trails) == 1 && len(shot.Trails[0].Points) > 20 })
	if shot.Origin != site.Simulated || len(shot.Shadows) != 16 || len(shot.Image.Values) == 0 || shot.People[0].Dist(shot.Truth[0].Point) > 2 {
		t.Errorf("%s, %d shadows, people %v, truth %v", shot.Origin, len(shot.Shadows), shot.People, shot.Truth)
	}
}

func TestAReplayTracksAsAJobDoes(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	_, err := p.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(20, 1))
	expect.NoError(t, err)
	r, err := p.AddSimulated(t.Context(), "walk", site.Run, scene.Take(400, 2))
	expect.NoError(t, err)
	options := project.TrackOptions{Method: "rti"}
	var stored, live []site.Update
	job, err := p.Prepare(r, options)
	expect.NoError(t, err)
	_, err = job.Run(t.Context(), nil, func(u site.Update) { stored = append(stored, u) })
	expect.NoError(t, err)

	s, err := NewReplay(p, r, math.Inf(1))
	expect.NoError(t, err)
	s.OnUpdate(func(u site.Update) { live = append(live, u) })
	s.Track(options)
	s.Start()
	<-s.Done()
	if shot := s.Snapshot(); len(live) < 1500 || !reflect.DeepEqual(live, stored) || shot.Showing != Ended || len(shot.People) > 0 {
		t.Errorf("%d live updates against %d stored; showing %d", len(live), len(stored), shot.Showing)
	}
}

// scripted is a live source that does what it is sent.
type scripted chan func(readers.Sink)

func (scripted) Origin() site.Origin { return site.Live }

func (s scripted) Run(ctx context.Context, sink readers.Sink) error {
	for {
		select {
		case step := <-s:
			step(sink)
		case <-ctx.Done():
			return nil
		}
	}
}

func TestALostReaderLeavesAGapAndNoStalePerson(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	all, err := scene.Take(20, 1).Readings().All()
	expect.NoError(t, err)
	first, rest := all[:len(all)/2], all[3*len(all)/4:]
	source := make(scripted)
	s := SessionOf(p, Reader{"bench", source})
	s.Track(project.TrackOptions{Method: "vrti"})
	expect.NoError(t, s.Record(Record{Name: "live", Role: site.Run}))
	if s.Record(Record{Name: "second", Role: site.Run}) == nil {
		t.Error("two recordings at once")
	}
	s.Start()
	send := func(batch []site.Reading) {
		source <- func(sink readers.Sink) {
			sink.Health(readers.Health{State: readers.Connected})
			sink.Readings(batch)
			sink.Readings([]site.Reading{site.NewReading(site.Unknown, "tx1", "rx1")})
		}
	}
	send(first)
	awaitShowing(t, s, People)
	source <- func(sink readers.Sink) {
		sink.Health(readers.Health{State: readers.Reconnecting, Detail: "cable pulled"})
	}
	if shot := awaitShowing(t, s, Stopped); len(shot.People) > 0 || !strings.Contains(shot.Why, "bench: cable pulled") {
		t.Errorf("%v: %s", shot.People, shot.Why)
	}
	send(rest)
	expect.NoError(t, s.Close())

	r, err := p.Recording("live")
	expect.NoError(t, err)
	gaps, err := p.Gaps(r)
	expect.NoError(t, err)
	want := []project.Gap{{Span: site.Span{From: first[len(first)-1].T, To: rest[0].T}, Cause: "bench reconnecting: cable pulled"}}
	if listed, _ := p.Recordings(); len(listed) != 1 || r.Readings != len(first)+len(rest) || !reflect.DeepEqual(gaps, want) {
		t.Errorf("%d recordings, %d readings, gaps %v", len(listed), r.Readings, gaps)
	}
}

func TestOnlyASlowSourceIsWaitedForLong(t *testing.T) {
	const patience, ms = 10 * time.Second, time.Millisecond
	for name, c := range map[string]struct {
		pauses []time.Duration
		times  int
		want   time.Duration
	}{
		"twice a second":        {[]time.Duration{500 * ms}, 30, staleAfter},
		"a first burst":         {[]time.Duration{ms}, 30, patience},
		"scans in bursts":       {[]time.Duration{ms, ms, 4000 * ms}, 30, 8000 * ms},
		"slower than is usable": {[]time.Duration{time.Minute}, 3, patience},
		"an outage, long ago":   {append([]time.Duration{time.Hour}, slices.Repeat([]time.Duration{500 * ms}, 240)...), 1, staleAfter},
	} {
		var p pace
		for _, pause := range slices.Repeat(c.pauses, c.times) {
			p.arrive(pause)
		}
		if got := p.stale(patience); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestAStuckTrackerDoesNotHoldUpALiveRecording(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	source, release := make(scripted), make(chan struct{})
	s := SessionOf(p, Reader{"bench", source})
	s.OnUpdate(func(site.Update) { <-release })
	s.Track(project.TrackOptions{Method: "vrti"})
	expect.NoError(t, s.Record(Record{Name: "live", Role: site.Run}))
	s.Start()
	sent := 0
	source <- func(sink readers.Sink) {
		_ = scene.WithPeople().Take(1500, 1).Readings()(func(batch []site.Reading) error {
			sent += len(batch)
			sink.Readings(batch)
			return nil
		})
	}
	source <- func(readers.Sink) {}
	r, err := s.StopRecording()
	close(release)
	if notices := fmt.Sprint(s.Snapshot().Notices); err != nil || r.Readings != sent || !strings.Contains(notices, "fell behind") {
		t.Errorf("%d of %d readings stored, %v, notices %s", r.Readings, sent, err, notices)
	}
}

func TestAPanicWhileTrackingSparesTheRecording(t *testing.T) {
	p, scene := apptest.Room(t, "sparse")
	source := make(scripted)
	s := SessionOf(p, Reader{"bench", source})
	remove := s.OnUpdate(func(site.Update) { panic("broken") })
	s.Track(project.TrackOptions{Method: "vrti"})
	expect.NoError(t, s.Record(Record{Name: "live", Role: site.Run}))
	s.Start()
	sent := 0
	sendUntil := func(holds func(*Snapshot) bool) *Snapshot {
		return awaitSnapshot(t, s, func(shot *Snapshot) bool {
			source <- func(sink readers.Sink) {
				_ = scene.WithPeople().Take(2, 1).Readings().Each(func(r site.Reading) {
					sent++
					sink.Readings([]site.Reading{r})
				})
			}
			return holds(shot)
		})
	}
	if why := sendUntil(func(shot *Snapshot) bool { return shot.Showing == CannotTrack }).Why; !strings.Contains(why, "broken") {
		t.Error(why)
	}
	remove()
	s.Track(project.TrackOptions{Method: "vrti"})
	sendUntil((*Snapshot).Counted)
	source <- func(readers.Sink) {}
	if r, err := s.StopRecording(); err != nil || r.Readings != sent {
		t.Errorf("%d of %d readings stored, %v", r.Readings, sent, err)
	}
}

// BenchmarkADayLive tracks, keeps tracks, records and is watched for 24 simulated
// hours, and reports what grew between the second hour and the last.
func BenchmarkADayLive(b *testing.B) {
	usage := func() [3]float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		files, _ := os.ReadDir("/proc/self/fd")
		return [3]float64{float64(m.HeapAlloc) / 1e6, float64(runtime.NumGoroutine()), float64(len(files))}
	}
	for b.Loop() {
		p, scene := apptest.Room(b, "sparse")
		_, err := p.AddSimulated(b.Context(), "empty", site.Baseline, scene.WithPeople().Take(30, 1))
		expect.NoError(b, err)
		s, err := NewSession(p, "sim:sparse?speed=max")
		expect.NoError(b, err)
		var elapsed atomic.Int64
		began := site.Seconds(time.Now())
		s.OnUpdate(func(u site.Update) { elapsed.Store(int64(u.T - began)) })
		s.Track(project.TrackOptions{})
		expect.NoError(b, s.Record(Record{Name: "day", Role: site.Run}))
		s.Start()
		at := func(hours int64) [3]float64 {
			for elapsed.Load() < hours*3600 {
				s.Snapshot()
				time.Sleep(30 * time.Millisecond)
			}
			return usage()
		}
		early, late := at(2), at(24)
		expect.NoError(b, s.Close())
		for i, unit := range []string{"heap-MB", "goroutines", "files"} {
			b.ReportMetric(early[i], unit+"@2h")
			b.ReportMetric(late[i], unit+"@24h")
		}
	}
}
