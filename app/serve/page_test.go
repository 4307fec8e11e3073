package serve

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/net/venue"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/site"
)

// light needs no baseline, and little time.
var light = project.TrackOptions{Method: "vrti"}

// follow passes each event of a room to take, until that returns false or the stream ends.
func follow(home string, take func(now) bool) error {
	response, err := http.Get(home + "/api/v1/events")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
			var n now
			if err := json.Unmarshal([]byte(data), &n); err != nil || !take(n) {
				return err
			}
		}
	}
	return io.ErrUnexpectedEOF
}

func TestAFaultShowsAlikeOnEveryRouteAndTopic(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	p, _ := meshRoom(t)
	log, _ := startServing(t, p, Options{Readers: []string{"sim:mesh"}, Track: light, Publish: PublishOptions{Broker: broker.URL, Room: "Hall"}})
	log.awaitHealth(t, live.OK, 200)
	expect.NoError(t, follow(log.home(t), func(n now) bool { return len(n.People) == 0 || n.Zones[`"All" of it`] == nil }))
	for method, want := range map[string]int{http.MethodGet: 200, http.MethodPost: 405, http.MethodDelete: 405} {
		request, _ := http.NewRequest(method, log.home(t)+"/api/v1/now", nil)
		response, err := http.DefaultClient.Do(request)
		expect.NoError(t, err)
		if response.Body.Close(); response.StatusCode != want {
			t.Errorf("%s answers %d", method, response.StatusCode)
		}
	}

	expect.NoError(t, os.Rename(p.Path(), p.Path()+".moved"))
	headline := log.awaitHealth(t, live.Down, 503).Headline
	expect.NoError(t, follow(log.home(t), func(n now) bool { return n.Health.Headline != headline || n.Banner.Headline != headline }))
	broker.Subscribe("shadowfix/hall/counts").Await("the same health", func(m mqttlink.Message) bool {
		return strings.Contains(string(m.Payload), fmt.Sprintf(`"health":{"status":"down","headline":%q`, headline))
	})
	if log.metric(t, "shadowfix_healthy") != 0 || log.metric(t, "shadowfix_storing") != 0 {
		t.Error("the metrics do not show the fault")
	}
	expect.NoError(t, os.Rename(p.Path()+".moved", p.Path()))
	log.awaitHealth(t, live.OK, 200)
}

func TestAlertsReachTheBrokerAndOutlastAnOutageOfTheWebhook(t *testing.T) {
	var status atomic.Int32
	taken := make(chan venue.Alert, 100)
	status.Store(http.StatusServiceUnavailable)
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var a venue.Alert
		code := int(status.Load())
		if w.WriteHeader(code); json.NewDecoder(r.Body).Decode(&a) == nil && code == http.StatusOK {
			taken <- a
		}
	}))
	defer hook.Close()
	broker, address := mqtttest.Start(t, mqtttest.Options{}), hook.URL+"/k9Zq7secret"
	feed := broker.Subscribe("shadowfix/hall/alerts")
	p, _ := meshRoom(t)
	expect.NoError(t, visits.SetSettings(p, visits.Settings{Hours: "closed"}))
	expect.NoError(t, visits.EditAlerts(p, visits.AlertsEdit{Add: []string{"after-hours"}, Webhook: &address}))
	log, stop := startServing(t, p, Options{Readers: []string{"sim:mesh"}, Track: light, Publish: PublishOptions{Broker: broker.URL, Room: "Hall"}})
	var raised venue.Alert
	expect.NoError(t, json.Unmarshal(feed.Await("the alert", func(mqttlink.Message) bool { return true }).Payload, &raised))
	failing := func(want bool) {
		expect.NoError(t, follow(log.home(t), func(n now) bool {
			return slices.ContainsFunc(n.Health.Faults, func(f live.Fault) bool { return f.Kind == "webhook" }) != want
		}))
	}
	failing(true)
	status.Store(http.StatusOK)
	failing(false)
	if posted := <-taken; posted != raised || posted.Event != venue.Raised || posted.Text != "Hall (Simulated): Someone is in the room after hours" {
		t.Errorf("posted %+v, published %+v", posted, raised)
	}

	status.Store(http.StatusNotFound)
	expect.NoError(t, visits.SetSettings(p, visits.Settings{}))
	expect.NoError(t, visits.EditAlerts(p, visits.AlertsEdit{Remove: []string{"after-hours"}}))
	feed.Await("its end", func(m mqttlink.Message) bool {
		return strings.Contains(string(m.Payload), `"id":"`+raised.ID+`","event":"ended"`)
	})
	failing(true)
	expect.NoError(t, visits.EditAlerts(p, visits.AlertsEdit{Webhook: new(string)}))
	failing(false)
	if stop(); strings.Contains(log.String(), "k9Zq7secret") || !strings.Contains(log.String(), "Alert: Someone is in") {
		t.Errorf("the log is:\n%s", log)
	}
}

func TestAStalledPageHoldsUpNoOther(t *testing.T) {
	sent := 0.0
	e := newEvents(func() now { sent++; return now{T: sent} })
	stalled, reading := e.join(), e.join()
	for range 100 {
		e.broadcast()
		<-reading
	}
	if event := string(<-stalled); !strings.HasPrefix(event, `data: {"t":100,`) {
		t.Errorf("a page that wakes gets %s", event)
	}
}

// BenchmarkHundredPages opens 100 pages and 10 that never read on the headless
// program. It reports how long after its own time a position has reached a page,
// the tracker's work included, and the program's highest resident memory.
func BenchmarkHundredPages(b *testing.B) {
	log := serveDemo(b, live.DemoReader+"?people=3")
	home, until := log.home(b), time.Now().Add(30*time.Second)
	for range 10 {
		conn, err := net.Dial("tcp", strings.TrimPrefix(home, "http://"))
		expect.NoError(b, err)
		defer conn.Close()
		expect.NoError(b, conn.(*net.TCPConn).SetReadBuffer(1))
		fmt.Fprint(conn, "GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
	}
	// A tracker starts on the readings of the 0.7 s in which it was chosen, so its first positions are that old.
	started := site.Seconds(time.Now()) + 2
	expect.NoError(b, follow(home, func(n now) bool { return n.Health.Status != live.OK || n.T < started }))
	delays := make([][]float64, 100)
	var pages sync.WaitGroup
	for i := range delays {
		pages.Go(func() {
			last := 0.0
			if err := follow(home, func(n now) bool {
				if n.People != nil && n.T > last && last > 0 {
					delays[i] = append(delays[i], 1000*(site.Seconds(time.Now())-n.T))
				}
				last = n.T
				return time.Now().Before(until)
			}); err != nil {
				b.Error(err)
			}
		})
	}
	// A machine that is busy with other work holds everything up, which this shows.
	var overslept time.Duration
	pages.Go(func() {
		for last := time.Now(); last.Before(until); last = time.Now() {
			time.Sleep(10 * time.Millisecond)
			overslept = max(overslept, time.Since(last)-10*time.Millisecond)
		}
	})
	peak := 0.0
	// Between them, the pages ask for the rest about as often as this.
	for ; time.Now().Before(until); time.Sleep(200 * time.Millisecond) {
		for _, route := range []string{"/", "/api/v1/room", "/api/v1/days", "/api/v1/incidents", "/api/v1/venue"} {
			log.get(b, route)
		}
		peak = max(peak, log.metric(b, "process_resident_memory_bytes"))
	}
	pages.Wait()
	all := slices.Sorted(slices.Values(slices.Concat(delays...)))
	b.ReportMetric(all[len(all)/2], "ms-median")
	b.ReportMetric(all[len(all)*99/100], "ms-p99")
	b.ReportMetric(all[len(all)-1], "ms-worst")
	b.ReportMetric(float64(len(all))/float64(len(delays)), "positions/page")
	b.ReportMetric(float64(overslept.Milliseconds()), "ms-machine-stalled")
	b.ReportMetric(peak/1e6, "MB-resident")
}
