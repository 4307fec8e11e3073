package live

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// rfidRoom returns a project with the corner scene's site and baseline.
func rfidRoom(tb testing.TB) (*project.Project, sim.Scene) {
	scene, err := sim.Load("corner-hopping")
	if err != nil {
		tb.Fatal(err)
	}
	p, err := project.Create(filepath.Join(tb.TempDir(), "room.shadowfix"))
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = p.Close() })
	if err := p.SetLayout(scene.Layout()); err != nil {
		tb.Fatal(err)
	}
	if _, err := p.AddSimulated(tb.Context(), "empty", site.Baseline, scene.WithPeople().Take(30, 2)); err != nil {
		tb.Fatal(err)
	}
	return p, scene
}

func startEmulator(tb testing.TB, address string, room readers.Source) (url string, kill func()) {
	e, err := emulator.Listen(tb.Context(), address, room, emulator.Options{Uptime: true})
	if err != nil {
		tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(tb.Context())
	var serving sync.WaitGroup
	serving.Go(func() { _ = e.Serve(ctx) })
	kill = func() {
		cancel()
		serving.Wait()
	}
	tb.Cleanup(kill)
	return e.URL(), kill
}

func openReader(tb testing.TB, p *project.Project, url string) Reader {
	r, err := OpenReader(p, url)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// recordAndTrack starts a session that does both, by the phase method.
func recordAndTrack(tb testing.TB, p *project.Project, r Reader) *Session {
	s := SessionOf(p, r)
	if err := s.Record(Record{Name: p.FreeName("run"), Role: site.Run}); err != nil {
		tb.Fatal(err)
	}
	s.Track(project.TrackOptions{Method: "phase", Baseline: "empty"})
	s.Start()
	return s
}

func awaitShot(tb testing.TB, s *Session, what string, done func(*Snapshot) bool) *Snapshot {
	tb.Helper()
	var shot *Snapshot
	if !expect.Within(2*time.Minute, func() bool { shot = s.Snapshot(); return done(shot) }) {
		tb.Fatalf("waited in vain for %s: %s %+v %+v", what, shot.Why, shot.Readers, shot.Tally)
	}
	return shot
}

// flood is a finite source: a walk, read as often as asked.
type flood struct{ readings []site.Reading }

func newFlood(scene sim.Scene, seconds, perSecond float64) flood {
	scene.RFID.ReadsPerSecond, scene.RFID.Loss, scene.RFID.SensitivityDBm = perSecond, 0, -150
	readings, _ := scene.Take(seconds, 3).Readings().All()
	return flood{readings}
}

func (flood) Origin() site.Origin { return site.Simulated }

func (f flood) Run(ctx context.Context, sink readers.Sink) error {
	began := time.Now()
	for batch := range slices.Chunk(f.readings, 100) {
		if !readers.Sleep(ctx, time.Duration(batch[0].T*1e9)-time.Since(began)) {
			break
		}
		sink.Readings(batch)
	}
	return nil
}

// rationed is a reader that hangs up after so many readings. It passes for live,
// so that a tracker that falls behind would lose some.
type rationed struct {
	readers.Source
	readers.Sink
	left   int
	hangUp context.CancelFunc
}

func (*rationed) Origin() site.Origin { return site.Live }

func (c *rationed) Run(ctx context.Context, sink readers.Sink) error {
	ctx, c.hangUp = context.WithTimeout(ctx, time.Minute)
	defer c.hangUp()
	c.Sink = sink
	return c.Source.Run(ctx, c)
}

func (c *rationed) Readings(batch []site.Reading) {
	c.Sink.Readings(batch)
	if c.left -= len(batch); c.left <= 0 {
		c.hangUp()
	}
}

// carry takes n reads from the emulator to the store and the tracker, and checks that both got them all.
func carry(tb testing.TB, p *project.Project, url string, n int) project.Recording {
	client := openReader(tb, p, url)
	client.Source = &rationed{Source: client.Source, left: n}
	s := recordAndTrack(tb, p, client)
	<-s.Done()
	r, err := s.StopRecording()
	if err != nil || s.tracking.driver == nil {
		tb.Fatal(err, s.tracking.state.err)
	}
	if tracked := s.tracking.driver.Tally().Readings; r.Readings != n || tracked != n {
		tb.Fatalf("of %d reads, %d were stored and %d tracked", n, r.Readings, tracked)
	}
	return r
}

func TestNoReadIsLostOverLLRP(t *testing.T) {
	p, scene := rfidRoom(t)
	sent := newFlood(scene, 2, 20_000)
	url, _ := startEmulator(t, ":0", sent)
	r := carry(t, p, url, len(sent.readings))
	stored, err := p.Readings(r).All()
	same := func(a, b site.Reading) bool {
		return a.Link() == b.Link() && a.RSSI == b.RSSI && a.FreqMHz == b.FreqMHz
	}
	if err != nil || len(stored) < 39_990 || !slices.EqualFunc(stored, sent.readings, same) {
		t.Errorf("%d readings are stored, and differ from those sent; error %v", len(stored), err)
	}
}

// BenchmarkEmulatorToStoreAndTracker offers 50,000 reads a second, one report
// for each, and fails if one is lost. Its time includes connecting and closing.
func BenchmarkEmulatorToStoreAndTracker(b *testing.B) {
	p, scene := rfidRoom(b)
	sent := newFlood(scene, 5, 50_000)
	url, _ := startEmulator(b, ":0", sent)
	for b.Loop() {
		carry(b, p, url, len(sent.readings))
	}
	b.ReportMetric(float64(b.N*len(sent.readings))/b.Elapsed().Seconds(), "reads/s")
}

func TestARecordingOutlastsTheEmulator(t *testing.T) {
	p, scene := rfidRoom(t)
	url, kill := startEmulator(t, ":0", sim.NewSource(scene, 1, 1))
	s := recordAndTrack(t, p, openReader(t, p, url))
	awaitShot(t, s, "a person", func(shot *Snapshot) bool { return shot.Showing == People })
	kill()
	before := awaitShot(t, s, "the loss", func(shot *Snapshot) bool { return shot.Readers[0].State == readers.Reconnecting }).Readers[0].Readings
	startEmulator(t, strings.TrimPrefix(url, "llrp://"), sim.NewSource(scene, 1, 2))
	awaitShot(t, s, "the person again", func(shot *Snapshot) bool { return shot.Showing == People && shot.Recording.Readings > int(before)+200 })
	r, err := s.StopRecording()
	if err != nil {
		t.Fatal(err)
	}
	if r.Origin != site.Simulated {
		t.Errorf("the emulator's readings are stored as %s", r.Origin)
	}
	gaps, err := p.Gaps(r)
	if err != nil || len(gaps) != 1 || gaps[0].Duration() < 0.25 || !strings.Contains(gaps[0].Cause, "connection") {
		t.Fatalf("the gaps are %+v, %v", gaps, err)
	}
	var earlier, within, later int
	err = p.Readings(r).Each(func(reading site.Reading) {
		switch {
		case reading.T <= gaps[0].From+1e-5:
			earlier++
		case reading.T >= gaps[0].To-1e-5:
			later++
		default:
			within++
		}
	})
	if err != nil || earlier != int(before) || within != 0 || later < 200 {
		t.Errorf("%d readings before the gap, %d within and %d after; error %v", earlier, within, later, err)
	}
}

func TestTheEmulatedSiteIsHeardAndDirected(t *testing.T) {
	p, _ := rfidRoom(t)
	const own = "AA0000000000000000000001"
	if err := p.EditLayout(func(l *site.Layout) { l.Nodes[10].ID, l.Nodes[0].ID = own, "east:1" }); err != nil || EmulatorURL(p) != "emulator:site" {
		t.Fatal(EmulatorURL(p), err)
	}
	s, err := NewSession(p, EmulatorURL(p))
	if err != nil {
		t.Fatal(err)
	}
	var heard linkhealth.Monitor
	s.OnReadings(heard.Readings)
	s.Start()
	awaitShot(t, s, "the site's own tag and a person", func(shot *Snapshot) bool {
		return len(shot.Truth) == 1 && slices.ContainsFunc(heard.Links(), func(l linkhealth.Link) bool { return l.Tx == own && l.Rx == "east:1" })
	})
	stage, ok := s.Stage()
	if !ok || s.Origin() != site.Simulated {
		t.Fatalf("a stage: %v; origin %s", ok, s.Origin())
	}
	stage.Clear()
	awaitShot(t, s, "the person to leave", func(shot *Snapshot) bool { return shot.Showing == NotTracking && len(shot.Truth) == 0 })
}

func TestTheListOfReaders(t *testing.T) {
	p, _ := rfidRoom(t)
	for _, step := range []struct{ address, old, refusal string }{
		{"llrp://a", "", ""},
		{"llrp://a?power=20", "", "already"},
		{"llrp://a?power=20", "llrp://a", ""},
		{"llrp://b", "", "a name of its own"},
		{"emulator:gallery", "", "remove one of the two"},
		{"llrp://b?name=east", "", ""},
		{"llrp://c?colour=red", "", "no option"},
	} {
		if _, err := AddReader(p, step.address, step.old); (err == nil) != (step.refusal == "") || err != nil && !strings.Contains(err.Error(), step.refusal) {
			t.Errorf("%s: %v", step.address, err)
		}
	}
	if RemoveReader(p, "llrp://b") != nil || RemoveReader(p, "llrp://b") == nil {
		t.Error("a reader must be removable exactly once")
	}
	if saved, _ := Readers(p); !slices.Equal(saved, []string{"llrp://a?power=20"}) {
		t.Errorf("saved: %q", saved)
	}
}

func TestAReaderFormGivesItsURLBack(t *testing.T) {
	addresses := []string{"llrp://[::1]:5085?antennas=1,2&name=east+wing", "llrp://me:a%2Fb@host", "replay:/data/100%25%20%231.csv?speed=max"}
	for _, s := range Schemes() {
		addresses = append(addresses, s.Example)
	}
	for _, address := range addresses {
		f, err := ReaderFormOf(address)
		if err != nil {
			t.Fatal(err)
		}
		again, err := ReaderFormOf(f.URL())
		if err != nil || again.Address != f.Address || again.URL() != f.URL() || strings.HasPrefix(address, "llrp") && f.URL() != address {
			t.Errorf("%s became %s; error %v", address, f.URL(), err)
		}
	}
}

func TestPhaseNamesTheTagsThatItIgnores(t *testing.T) {
	p, scene := rfidRoom(t)
	stray := p.Layout().Nodes[10].ID
	if err := p.EditLayout(func(l *site.Layout) { l.Nodes = slices.Delete(l.Nodes, 10, 11) }); err != nil {
		t.Fatal(err)
	}
	s := recordAndTrack(t, p, Reader{"sim", sim.NewSource(scene, 10, 1)})
	awaitShot(t, s, "a person and the stray tag's name", func(shot *Snapshot) bool {
		return shot.Showing == People && slices.ContainsFunc(shot.Notices, func(n site.Notice) bool { return strings.Contains(n.Text, stray) })
	})
}
