package serve

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app"
	"shadowfix/app/demo"
	"shadowfix/app/internal/apptest"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// meshRoom returns a project of the simulated mesh, with one zone over all of it.
func meshRoom(t *testing.T) (*project.Project, sim.Scene) {
	p, scene := apptest.Room(t, "mesh")
	layout := scene.Layout()
	layout.Zones = []site.Zone{{Name: `"All" of it`, Outline: site.Polygon{{X: -1, Y: -1}, {X: 8, Y: -1}, {X: 8, Y: 8}, {X: -1, Y: 8}}}}
	if err := p.SetLayout(layout); err != nil {
		t.Fatal(err)
	}
	return p, scene
}

// serveLog is what a served room has said.
type serveLog struct {
	mu   sync.Mutex
	text []byte
}

func (l *serveLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.text = append(l.text, p...)
	return len(p), nil
}

func (l *serveLog) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return string(l.text)
}

// home returns the address that the room has logged.
func (l *serveLog) home(tb testing.TB) string {
	tb.Helper()
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	expect.Eventually(tb, "a port", func() bool { return address.MatchString(l.String()) })
	return address.FindString(l.String())
}

func (l *serveLog) get(tb testing.TB, path string) (status int, body string) {
	tb.Helper()
	response, err := http.Get(l.home(tb) + path)
	if err != nil {
		tb.Fatalf("%v\n%s", err, l)
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func (l *serveLog) metric(tb testing.TB, name string) float64 {
	tb.Helper()
	_, body := l.get(tb, "/metrics")
	found := regexp.MustCompile(`(?m)^` + name + `(?:\{.*\})? (\S+)$`).FindStringSubmatch(body)
	if found == nil {
		return site.Unknown
	}
	value, _ := strconv.ParseFloat(found[1], 64)
	return value
}

func (l *serveLog) awaitHealth(t *testing.T, want live.Condition, code int) (h health) {
	t.Helper()
	expect.Eventually(t, "health "+string(want), func() bool {
		status, body := l.get(t, "/health")
		h = health{}
		return json.Unmarshal([]byte(body), &h) == nil && h.Status == want && status == code
	})
	return h
}

func startServing(t *testing.T, p *project.Project, o Options) (log *serveLog, stop func()) {
	return startGuarded(t, p, o, "")
}

func startGuarded(t *testing.T, p *project.Project, o Options, token string) (log *serveLog, stop func()) {
	t.Setenv("SHADOWFIX_TOKEN", token)
	log = &serveLog{}
	o.Listen, o.Log = cmp.Or(o.Listen, "0"), slog.New(slog.NewTextHandler(log, nil))
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, p, o) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	log.home(t) // by when it has read its token
	return log, stop
}

func countDays(t *testing.T, p *project.Project, origin site.Origin, days visits.Days) visitors.Report {
	report, err := visits.Count(t.Context(), p, p.Layout(), visits.Query{Origin: origin, Days: days, Every: 24 * time.Hour}, nil)
	expect.NoError(t, err)
	return report
}

// keptSeconds returns how many seconds are stored, and how many lie between the first and the last.
func keptSeconds(t *testing.T, p *project.Project, origin site.Origin) (known, spanned int64) {
	stored, err := visits.StoredDays(p)
	if err != nil || len(stored) > 1 || len(stored) == 1 && stored[0].Origin != origin {
		t.Fatalf("want only %s tracks, got %v, %v", origin, stored, err)
	}
	if len(stored) == 0 {
		return 0, 0
	}
	known = countDays(t, p, origin, stored[0].Days).Total.Known
	span, _ := p.Store().TrackBlocksSpan(origin)
	stamp, _ := p.Store().TrackBlocksStamp(origin, int64(span.To), int64(span.To)+1)
	last, _ := strconv.ParseInt(strings.Split(stamp, "/")[0], 10, 64)
	return known, int64(span.Duration()) + last
}

func TestServeOutlastsItsBroker(t *testing.T) {
	const password = "k9Zq7secret"
	broker := mqtttest.Start(t, mqtttest.Options{Username: "ann", Password: password})
	p, _ := meshRoom(t)
	log, stop := startServing(t, p, Options{
		Readers: []string{"sim:mesh?speed=4"},
		Publish: PublishOptions{Broker: "mqtt://ann:" + password + "@" + broker.Address + "/museum", Room: "Hall"},
	})
	awaitVisitor := func() {
		broker.Subscribe("museum/hall/counts").Await("a visitor in the zone", func(m mqttlink.Message) bool {
			return regexp.MustCompile(`"origin":"Simulated","people":[1-9],"zones":\{"all-of-it-\w+":[1-9]\}`).Match(m.Payload)
		})
	}
	awaitVisitor()
	if h := log.awaitHealth(t, "ok", 200); h.People == nil || h.Origin != site.Simulated || len(h.Readers) != 1 {
		t.Errorf("health: %+v", h)
	}
	if _, body := log.get(t, "/metrics"); !strings.Contains(body, `shadowfix_zone_people{origin="Simulated",zone="\"All\" of it"} `) {
		t.Errorf("metrics:\n%s", body)
	}

	broker.Kill()
	log.awaitHealth(t, "degraded", 200)
	expect.Eventually(t, "the outage in the log", func() bool { return strings.Contains(log.String(), "broker at") })
	before, _ := keptSeconds(t, p, site.Simulated)
	expect.Eventually(t, "tracks to be stored with no broker", func() bool { known, _ := keptSeconds(t, p, site.Simulated); return known > before+3 })
	if log.metric(t, "shadowfix_broker_connected") != 0 || !(log.metric(t, "shadowfix_positions_dropped_total") > 0) {
		t.Error("the metrics do not show the outage")
	}
	broker.Restart()
	awaitVisitor()
	log.awaitHealth(t, "ok", 200)

	stop()
	if known, spanned := keptSeconds(t, p, site.Simulated); known != spanned || known <= before+3 {
		t.Errorf("%d of %d seconds are stored", known, spanned)
	}
	broker.Subscribe("museum/hall/status").Await("offline", func(m mqttlink.Message) bool { return string(m.Payload) == "offline" })
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
	file, _ := os.ReadFile(p.Path())
	if strings.Contains(log.String(), password) || bytes.Contains(file, []byte(password)) {
		t.Errorf("the password is in the project or the log:\n%s", log)
	}
}

func TestAPublicationFollowsTheRoomsSettings(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	p, _ := meshRoom(t)
	if err := SetSharing(p, "mqtt://ann:k9Zq7secret@"+broker.Address, " Hall "); err != nil {
		t.Fatal(err)
	}
	sharing, _ := Sharing(p)
	if sharing.Broker != "mqtt://ann@"+broker.Address {
		t.Errorf("stored %+v", sharing)
	}
	feed := broker.Subscribe("shadowfix/hall/room")
	startServing(t, p, Options{Readers: []string{"sim:mesh"}, Publish: sharing})
	feed.Await("the room", func(mqttlink.Message) bool { return true })
	if err := visits.SetSettings(p, visits.Settings{Capacity: 7}); err != nil {
		t.Fatal(err)
	}
	feed.Await("the new capacity", func(m mqttlink.Message) bool { return bytes.Contains(m.Payload, []byte(`"capacity":7`)) })
}

func TestServeWithNoReadingsIsDownAndCountsNothing(t *testing.T) {
	p, _ := meshRoom(t)
	empty := filepath.Join(t.TempDir(), "slow.csv")
	if err := os.WriteFile(empty, []byte("t,tx,rx,rssi\n0,1,2,-50\n1,1,2,-50\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	log, _ := startServing(t, p, Options{Readers: []string{(&url.URL{Scheme: "replay", Path: empty, RawQuery: "speed=0.01"}).String()}})
	if h := log.awaitHealth(t, "down", 503); h.People != nil || len(h.Problems) == 0 {
		t.Errorf("health: %+v", h)
	}
	if log.metric(t, "shadowfix_tracking") != 0 || site.Known(log.metric(t, "shadowfix_people")) {
		t.Error("an unknown count is given as a number")
	}
}

func TestServeRefusesMistakesAtOnce(t *testing.T) {
	p, _ := meshRoom(t)
	// With its context over, even a call that is wrongly let through connects to nothing.
	over, cancel := context.WithCancel(t.Context())
	cancel()
	for want, o := range map[string]Options{
		"give a port":  {Listen: "70000"},
		"mqtt://HOST":  {Publish: PublishOptions{Broker: "localhost"}},
		"leave out +":  {Publish: PublishOptions{Broker: "mqtt://127.0.0.1/a/+"}},
		"guess":        {Track: project.TrackOptions{Method: "guess"}},
		"no parameter": {Track: project.TrackOptions{Method: "vrti", Settings: []string{"x=1"}}},
	} {
		o.Readers, o.Log = []string{"sim:mesh"}, slog.New(slog.DiscardHandler)
		if err := Run(over, p, o); !app.IsMistake(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// relabelled is a source that claims another origin.
type relabelled struct {
	readers.Source
	origin site.Origin
}

func (r relabelled) Origin() site.Origin { return r.origin }

func TestASessionKeepsItsTracksUnderItsOrigin(t *testing.T) {
	for _, origin := range visits.TrackOrigins {
		p, scene := meshRoom(t)
		session := live.SessionOf(p, live.Reader{Name: "mesh", Source: relabelled{sim.NewSource(scene, 20, 1), origin}})
		session.Track(project.TrackOptions{})
		session.Start()
		expect.Eventually(t, "stored tracks", func() bool { known, _ := keptSeconds(t, p, origin); return known > 10 })
		if err := session.Close(); err != nil {
			t.Fatal(err)
		}
		stored, _ := visits.StoredDays(p)
		recordings, _ := p.Recordings()
		if r := countDays(t, p, origin, stored[0].Days); r.Zones[0].Visits == 0 || len(recordings) > 0 {
			t.Errorf("%s: %+v, with %d recordings", origin, r.Zones, len(recordings))
		}
	}
}

// serveDemo builds the headless program, and has it serve the demo gallery with a broker.
func serveDemo(b *testing.B, reader string) *serveLog {
	broker, dir := mqtttest.Start(b, mqtttest.Options{}), b.TempDir()
	program, project := filepath.Join(dir, "shadowfix"), filepath.Join(dir, "demo.shadowfix")
	if out, err := exec.Command("go", "build", "-tags", "nocv,nogui", "-ldflags", "-s -w", "-o", program, "shadowfix").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	p, err := demo.Create(b.Context(), project, nil)
	if err != nil || p.Close() != nil {
		b.Fatal(err)
	}
	log := &serveLog{}
	serve := exec.Command(program, "serve", project, "--reader", reader, "--broker", broker.URL, "--listen", "0")
	serve.Stderr, serve.Env = log, append(os.Environ(), "SHADOWFIX_TOKEN=")
	if err := serve.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _, _ = serve.Process.Kill(), serve.Wait() })
	return log
}

// BenchmarkServeMemory runs the headless program on the demo gallery, as fast
// as it can track, publishing and storing, and reports its highest resident memory.
func BenchmarkServeMemory(b *testing.B) {
	log := serveDemo(b, live.DemoReader+"?speed=max")
	peak := 0.0
	for began := time.Now(); time.Since(began) < 15*time.Second; time.Sleep(200 * time.Millisecond) {
		peak = max(peak, log.metric(b, "process_resident_memory_bytes"))
	}
	b.ReportMetric(peak/1e6, "MB-resident")
	b.ReportMetric(log.metric(b, "shadowfix_updates_total"), "updates")
}

func TestServingComputesNoImage(t *testing.T) {
	p, _ := meshRoom(t)
	session, err := live.NewSession(p, "sim:mesh?speed=20")
	expect.NoError(t, err)
	s := &service{session: session, options: Options{Log: slog.New(slog.DiscardHandler)}}
	session.Track(project.TrackOptions{Method: "vrti"})
	session.Start()
	ctx, stop := context.WithCancel(t.Context())
	var watching sync.WaitGroup
	watching.Go(func() { _ = s.watch(ctx) })
	defer watching.Wait()
	defer stop()
	expect.Eventually(t, "updates", func() bool {
		s.metrics().ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/metrics", nil))
		return healthOf(session.Status(), s.began).People != nil && session.Status().Tally.Updates > 100
	})
	if len(session.Status().Image.Values) > 0 {
		t.Error("an image was made that nobody sees")
	}
	expect.Eventually(t, "an image for a map", func() bool { return len(session.Snapshot().Image.Values) > 0 })
}
