package impinj

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
	"shadowfix/readers/internal/rfid"
	"shadowfix/site"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// r700 stands in for a reader, over HTTPS with a certificate of its own.
type r700 struct {
	*httptest.Server
	lines chan string

	mu        sync.Mutex
	running   bool
	preset    string
	requests  int
	inventory inventory
	// answers replace the usual ones to GET, by path, and lacks are words for which an inventory is refused.
	answers map[string]string
	lacks   []string
}

const hangUp = "hang up"

func newR700(t *testing.T) *r700 {
	r := &r700{lines: make(chan string, 100)}
	r.Server = httptest.NewUnstartedServer(r)
	r.Config.ErrorLog = log.New(io.Discard, "", 0)
	r.StartTLS()
	t.Cleanup(r.Close)
	return r
}

func (r *r700) with(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *r700) url(password, options string) string {
	return fmt.Sprintf("impinj://root:%s@%s?pin=%x%s", password, r.Listener.Addr(), sha256.Sum256(r.Certificate().Raw), options)
}

func (r *r700) ServeHTTP(w http.ResponseWriter, q *http.Request) {
	r.with(func() { r.requests++ })
	route := q.Method + " " + strings.TrimPrefix(q.URL.Path, "/api/v1/")
	switch user, password, _ := q.BasicAuth(); {
	case user != "root" || password != "sesame":
		w.WriteHeader(http.StatusUnauthorized)
	case route == "GET data/stream":
		r.stream(w, q)
	default:
		r.with(func() { r.answer(w, q, route) })
	}
}

func (r *r700) answer(w http.ResponseWriter, q *http.Request, route string) {
	body, _ := io.ReadAll(q.Body)
	lacking := slices.IndexFunc(r.lacks, func(word string) bool { return strings.Contains(string(body), word) })
	switch special := r.answers[strings.TrimPrefix(route, "GET ")]; {
	case special != "":
		fmt.Fprint(w, special)
	case lacking >= 0:
		http.Error(w, fmt.Sprintf(`{"message":%q}`, "no "+r.lacks[lacking]), http.StatusBadRequest)
	case route == "GET status":
		fmt.Fprintf(w, `{"interface":"IoT","status":%q,"serialNumber":"370","activePreset":{"id":%q}}`, map[bool]string{true: "running", false: "idle"}[r.running], r.preset)
	case route == "GET profiles/inventory/presets/default":
		fmt.Fprint(w, `{"antennaConfigs":[{"antennaPort":1,"rfMode":1210}]}`)
	case route == "POST profiles/stop":
		r.running, r.preset = false, ""
	case route != "POST profiles/inventory/start":
		http.Error(w, `{"message":"no such preset"}`, http.StatusNotFound)
	case r.running:
		w.WriteHeader(http.StatusConflict)
	default:
		r.running = json.Unmarshal(body, &r.inventory) == nil
	}
}

func (r *r700) stream(w http.ResponseWriter, q *http.Request) {
	for {
		_ = http.NewResponseController(w).Flush()
		select {
		case <-q.Context().Done():
			return
		case line := <-r.lines:
			if line == hangUp {
				return
			}
			fmt.Fprint(w, line, "\r\n")
		}
	}
}

const (
	read    = `{"timestamp":"2020-01-01T00:00:00.250000000Z","eventType":"tagInventory","tagInventoryEvent":{"epcHex":"E2801170","antennaPort":2,"peakRssiCdbm":-5850,"frequency":926750,"phaseAngle":90}}`
	asRead  = "E2801170 2 -58.5 1.571 926.75"
	read64  = `{"timestamp":"2020-01-01T00:00:00.240Z","tagInventoryEvent":{"epc":"-_8=","antennaPort":1,"peakRssiCdbm":-6000}}`
	asRead6 = "FBFF 1 -60 NaN NaN"
)

func TestReadsArriveAndMalformedEventsAreSkipped(t *testing.T) {
	reader := newR700(t)
	run := readertest.Start(t, Scheme, reader.url("sesame", "&antennas=1-2&power=27.5"))
	for _, line := range []string{read, "", "{", `{"tagInventoryEvent":{"antennaPort":1}}`, strings.Repeat("x", readers.MaxMessage+1), `{"antennaDisconnectedEvent":{"antennaPort":3}}`, read64} {
		reader.lines <- line
	}
	got := run.Expect(asRead, asRead6)
	if spacing := got[0].T - got[1].T; math.Abs(spacing-0.01) > 1e-4 {
		t.Errorf("reads 10 ms apart came %v s apart", spacing)
	}
	run.Skipped(3)
	run.Await(readers.Connected, "port 3")
	run.Stop()
	reader.with(func() {
		if want := "[{1 2750 201 0 dual-target 32} {2 2750 201 0 dual-target 32}]"; fmt.Sprint(reader.inventory.Antennas) != want || reader.running {
			t.Errorf("the reader was asked for %v, and running is %v", reader.inventory.Antennas, reader.running)
		}
	})
}

func TestItReconnectsAndStartsTheReaderAgain(t *testing.T) {
	reader := newR700(t)
	t.Setenv(passwordVariable, "sesame")
	run := readertest.Start(t, Scheme, reader.url("", ""))
	reader.lines <- hangUp
	reader.lines <- read
	run.Expect(asRead)

	reader.with(func() { reader.running = false })
	reader.lines <- `{"inventoryStatusEvent":{"status":"idle"}}`
	run.Await(readers.Reconnecting, "stopped reading")
	run.Await(readers.Connected, "370")
	reader.with(func() {
		if !reader.running {
			t.Error("the reader was not started again")
		}
	})
}

func TestASilentStreamIsGivenUp(t *testing.T) {
	s, err := readertest.Open(Scheme, newR700(t).url("sesame", ""))
	if err != nil {
		t.Fatal(err)
	}
	s.(*source).stall = 20 * time.Millisecond
	readertest.StartSource(t, s).Await(readers.Reconnecting, "sent nothing")
}

func TestSomeoneElsesPresetIsLeftRunning(t *testing.T) {
	reader := newR700(t)
	reader.running, reader.preset = true, "dock"
	run := readertest.Start(t, Scheme, reader.url("sesame", "&name=east"))
	reader.lines <- read
	run.Expect("E2801170 east:2 -58.5 1.571 926.75")
	run.Await(readers.Connected, `preset "dock"`)
	run.Stop()
	reader.with(func() {
		if !reader.running {
			t.Error("the preset was stopped")
		}
	})
}

func TestNoPasswordGoesToAReaderThatIsNotTrusted(t *testing.T) {
	reader := newR700(t)
	bare := "impinj://root:sesame@" + reader.Listener.Addr().String()
	readertest.Start(t, Scheme, bare).Fails(fmt.Sprintf("pin=%x", sha256.Sum256(reader.Certificate().Raw)))
	readertest.Start(t, Scheme, bare+"?pin="+strings.Repeat("00", 32)).Fails("not the pinned one")
	reader.with(func() {
		if reader.requests > 0 {
			t.Error("a request was sent")
		}
	})
}

func TestRefusalsEndTheSource(t *testing.T) {
	reader := newR700(t)
	if text := readertest.Start(t, Scheme, reader.url("hunter2", "")).Fails("refused the password"); strings.Contains(text, "hunter2") {
		t.Errorf("the password is in %q", text)
	}
	readertest.Start(t, Scheme, reader.url("sesame", "&preset=gone")).Fails("no such preset")
	readertest.Refuses(t, Scheme, map[string]string{
		"impinj://":                       "impinj://USER@HOST",
		"impinj://localhost?pin=12":       "64 hex digits",
		"impinj://localhost?power=90":     "10 to 33",
		"impinj://localhost?antennas=4-1": "such as 1,2,4",
	})
}

func readAt(clock, epc string) string {
	return fmt.Sprintf(`{"timestamp":"2026-01-05T%sZ","tagInventoryEvent":{"epcHex":%q,"antennaPort":1,"peakRssiCdbm":-5000,"frequency":915250,"phaseAngle":180}}`, clock, epc)
}

func TestOldEventsAreLeftOut(t *testing.T) {
	reader := newR700(t)
	reader.answers = map[string]string{"status": `{"status":"idle","time":"2026-01-05T09:30:00Z"}`}
	run := readertest.Start(t, Scheme, reader.url("sesame", ""))
	// The last is queued now, and was seen before the connection.
	queued := strings.Replace(readAt("09:30:00", "AA"), `"epcHex"`, `"lastSeenTime":"2026-01-05T09:29:59Z","epcHex"`, 1)
	reader.lines <- strings.Join([]string{readAt("09:10:00", "AA"), readAt("09:15:00", "AA"), queued, readAt("09:30:00", "01"), readAt("09:30:00.1", "01")}, "\r\n")
	got := run.Expect("01 1 -50 3.142 915.25", "01 1 -50 3.142 915.25")
	if spacing := got[1].T - got[0].T; math.Abs(spacing-0.1) > 1e-4 {
		t.Errorf("reads 0.1 s apart came %v s apart", spacing)
	}
	run.Await(readers.Connected, "left out: 3.")

	// A clock that is set back does not make everything history.
	reader.with(func() { reader.answers["status"] = `{"status":"running","time":"2026-01-05T08:00:00Z"}` })
	time.Sleep(askEvery + time.Millisecond)
	reader.lines <- readAt("08:00:00.5", "02")
	run.Expect("02 1 -50 3.142 915.25")
}

func TestAThrottledStreamIsToldOfAndASlowKeepAliveWaitedFor(t *testing.T) {
	reader := newR700(t)
	reader.answers = map[string]string{"http-stream": `{"eventBufferSize":0,"eventPerSecondLimit":50,"eventAgeLimitMinutes":1,"keepAliveIntervalSeconds":300}`}
	s, err := readertest.Open(Scheme, reader.url("sesame", ""))
	if err != nil {
		t.Fatal(err)
	}
	readertest.StartSource(t, s).Await(readers.Connected, "at most 50 reads a second")
	if patience := s.(*source).patience(streamSettings{KeepAlive: 300}); patience <= 300*time.Second {
		t.Errorf("it waits %v", patience)
	}
}

func TestTheModeIsAFixedOne(t *testing.T) {
	const preset = "profiles/inventory/presets/default"
	with := func(mode int) string { return fmt.Sprintf(`{"antennaConfigs":[{"rfMode":%d}]}`, mode) }
	const described = `{"definitions":{"RfMode":{"description":"one of {these}","type":"integer","enum":[185, 1110]}}}`
	for _, c := range []struct {
		answers map[string]string
		lacks   []string
		want    int
	}{
		{map[string]string{preset: with(1110)}, nil, 100},
		{map[string]string{preset: with(1312)}, []string{`:301`}, 322},
		{map[string]string{preset: with(1002)}, nil, 0},
		{map[string]string{preset: with(142)}, nil, 142},
		{map[string]string{preset: "{}"}, []string{`"rfMode":0`, `"rfMode":1`, `"rfMode":2,`}, 201},
		{map[string]string{preset: with(1110), "openapi.json": described}, nil, 185},
		{map[string]string{preset: with(1110), "openapi.json": described}, []string{":185", "lastSeenTime"}, 1110},
	} {
		reader := newR700(t)
		reader.answers, reader.lacks = c.answers, c.lacks
		run := readertest.Start(t, Scheme, reader.url("sesame", ""))
		reader.lines <- read
		run.Take(1)
		warned := len(run.Await(readers.Connected, "").Warnings) > 0
		run.Stop()
		reader.with(func() {
			if got := reader.inventory.Antennas[0].Mode; got != c.want || warned != (c.want == 1110) {
				t.Errorf("%v gives mode %d, want %d; a warning: %v", c.answers, got, c.want, warned)
			}
		})
	}
}

func TestItAsksForTheTimeSeenAndTheFrequency(t *testing.T) {
	reader := newR700(t)
	readertest.Start(t, Scheme, reader.url("sesame", "&frequency=865.7,866.9")).Await(readers.Connected, "")
	reader.with(func() {
		if got := reader.inventory; !strings.Contains(string(got.Events), `"lastSeenTime":"enabled"`) || !slices.Equal(got.KHz, []int{865700, 866900}) {
			t.Errorf("it asked for %s on %v", got.Events, got.KHz)
		}
	})
	readertest.Refuses(t, Scheme, map[string]string{"impinj://localhost?frequency=866,3": "such as 866.3"})
}

func TestAReaderSetToLLRPOrArmedSaysSo(t *testing.T) {
	reader := newR700(t)
	reader.answers = map[string]string{"system/rfid/interface": `{"rfidInterface":"llrp"}`}
	readertest.Start(t, Scheme, reader.url("sesame", "")).Fails("set to LLRP")
	reader.with(func() {
		reader.answers = map[string]string{"system/rfid/interface": `{"rfidInterface":"rest"}`, "status": `{"status":"armed","activePreset":{"id":"dock"}}`}
	})
	readertest.Start(t, Scheme, reader.url("sesame", "")).Await(readers.Connected, "only when that is triggered")
}

func FuzzEvent(f *testing.F) {
	f.Add([]byte(read))
	f.Add([]byte(read64))
	f.Fuzz(func(t *testing.T, line []byte) {
		var e rfid.Event
		if json.Unmarshal(line, &e) != nil || e.Tag == nil {
			return
		}
		if r, err := e.Reading(""); err == nil && (r.Tx == "" || !site.Known(r.RSSI) && !site.Known(r.Phase)) {
			t.Errorf("accepted %+v", r)
		}
	})
}
