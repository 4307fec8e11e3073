package venue

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/net/retry"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/site"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	corner = site.Polygon{{X: 0, Y: 0}, {X: 2, Y: 0}, {X: 2, Y: 2}}
	layout = site.Layout{Area: site.Rect{Max: site.Point{X: 6, Y: 4}}, Zones: []site.Zone{{Name: "Old coins", Outline: corner}}}
	couple = []site.Estimate{{Target: "1", Point: site.Point{X: 1.23456, Y: 1}, Sigma: 0.3}, {Target: "2", Point: site.Point{X: 4, Y: 3}, Sigma: 0.5}}
)

// background runs work until the returned function is called, or the test ends.
func background(tb testing.TB, work func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- work(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			tb.Error(err)
		}
	})
	tb.Cleanup(stop)
	return stop
}

// testRoom publishes a couple ten times a second, unless silent.
type testRoom struct {
	*Publisher
	silent  atomic.Bool
	problem atomic.Value
	stop    func()
}

func startRoom(tb testing.TB, link *mqttlink.Broker, name string) *testRoom {
	r := &testRoom{}
	var err error
	r.Publisher, err = NewPublisher(link, PublisherOptions{
		Room: Describe(name, site.Simulated, 5, layout), Discovery: "homeassistant",
		Fresh:   func() bool { return !r.silent.Load() },
		Changed: func(cause error) { r.problem.Store(fmt.Sprint(cause)) },
	})
	if err != nil {
		tb.Fatal(err)
	}
	r.stop = background(tb, r.Run)
	background(tb, func(ctx context.Context) error {
		for ticks := time.Tick(100 * time.Millisecond); ctx.Err() == nil; <-ticks {
			if !r.silent.Load() {
				r.Publish(site.Update{T: site.Seconds(time.Now()), People: couple}, []int{1})
			}
		}
		return nil
	})
	return r
}

func subscriber(tb testing.TB, link *mqttlink.Broker) *Subscriber {
	s, err := NewSubscriber(link)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func awaitRoom(t *testing.T, s *Subscriber, state State) (room Room) {
	t.Helper()
	expect.Eventually(t, "a room that is "+string(state), func() bool {
		if view := s.View(time.Now()); len(view.Rooms) == 1 {
			room = view.Rooms[0]
		}
		return room.State == state && (state != Current || room.InZones != nil && room.People != nil)
	})
	if state != Current && (room.People != nil || room.Count != 0) {
		t.Errorf("a room that is %s shows %v", state, room.People)
	}
	return room
}

func TestTopicsAndPayloadsAreAsDocumented(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	feed := broker.Subscribe("#")
	room := startRoom(t, broker.Link(), "Main hall")
	expect := func(topic, want string) {
		t.Helper()
		feed.Await(topic+" "+want, func(m mqttlink.Message) bool {
			return m.Topic == "shadowfix/main-hall/"+topic && regexp.MustCompile(`"t":[0-9.]+`).ReplaceAllString(string(m.Payload), `"t":T`) == want
		})
	}
	expect("room", `{"name":"Main hall","origin":"Simulated","capacity":5,"area":{"min":{"x":0,"y":0},"max":{"x":6,"y":4}},"walls":[],`+
		`"zones":[{"id":"old-coins","name":"Old coins","outline":[{"x":0,"y":0},{"x":2,"y":0},{"x":2,"y":2}]}]}`)
	feed.Await("discovery", func(m mqttlink.Message) bool {
		return m.Topic == "homeassistant/device/shadowfix_main-hall_simulated/config"
	})
	expect("status", "online")
	expect("positions", `{"t":T,"origin":"Simulated","people":[{"target":"1","x":1.235,"y":1,"sigma":0.3},{"target":"2","x":4,"y":3,"sigma":0.5}]}`)
	expect("counts", `{"t":T,"origin":"Simulated","people":2,"zones":{"old-coins":1}}`)
	room.silent.Store(true)
	expect("counts", `{"t":T,"origin":"Simulated","people":null,"zones":{}}`)
	room.stop()
	expect("status", "offline")
}

func TestARoomThroughEveryStateAndABrokerRestart(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{Username: "ann", Password: "secret", TLS: true})
	room, s := startRoom(t, broker.Link(), "Hall"), subscriber(t, broker.Link())
	background(t, s.Run)
	if r := awaitRoom(t, s, Current); r.Count != 2 || r.People[1] != couple[1] || r.InZones["old-coins"] != 1 || r.Origin != site.Simulated {
		t.Errorf("got %+v", r)
	}
	room.silent.Store(true)
	awaitRoom(t, s, NoData)
	room.silent.Store(false)
	awaitRoom(t, s, Current)

	broker.Kill()
	expect.Eventually(t, "the loss to be told", func() bool { return s.View(time.Now()).Problem != nil && !room.Connected() })
	if r := s.View(time.Now().Add(3 * time.Second)).Rooms[0]; r.State != Stale || r.People != nil {
		t.Errorf("3 s after the broker died: %+v", r)
	}
	broker.Restart()
	late := subscriber(t, broker.Link())
	background(t, late.Run)
	if r := awaitRoom(t, late, Current); r.Name != "Hall" || r.Capacity != 5 {
		t.Errorf("the room did not describe itself again: %+v", r)
	}
	expect.Eventually(t, "the first subscriber", func() bool { return s.View(time.Now()).Connected })
	room.stop()
	awaitRoom(t, s, Offline)
}

func TestTheBrokerSendsTheWillWhenAConnectionBreaks(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	relay, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	link, _ := mqttlink.Parse("mqtt://" + relay.Addr().String())
	feed := broker.Subscribe("shadowfix/hall/status")
	startRoom(t, link, "Hall")
	near, err := relay.Accept()
	relay.Close()
	if err != nil {
		t.Fatal(err)
	}
	defer near.Close()
	far, err := net.Dial("tcp", broker.Address)
	if err != nil {
		t.Fatal(err)
	}
	go func() { _, _ = io.Copy(far, near) }()
	go func() { _, _ = io.Copy(near, far) }()
	feed.Await("online", func(m mqttlink.Message) bool { return string(m.Payload) == "online" })
	far.Close()
	feed.Await("the will", func(m mqttlink.Message) bool { return string(m.Payload) == "offline" })
}

func TestARoomThatStopsSendsItsLastAlert(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	feed := broker.Subscribe("shadowfix/hall/alerts")
	var alerts retry.Queue[Alert]
	p, err := NewPublisher(broker.Link(), PublisherOptions{Room: Describe("Hall", site.Live, 0, layout), Alerts: &alerts, Changed: func(error) {}})
	expect.NoError(t, err)
	stop := background(t, p.Run)
	expect.Eventually(t, "a connection", p.Connected)
	alerts.Put(Alert{Message: "No signal"})
	stop()
	feed.Await("the alert", func(m mqttlink.Message) bool { return strings.Contains(string(m.Payload), "No signal") })
}

func TestTwoRoomsOfOneNameAreTold(t *testing.T) {
	link := mqtttest.Start(t, mqtttest.Options{}).Link()
	room := startRoom(t, link, "Hall")
	startRoom(t, link, "hall")
	expect.Eventually(t, "the hint", func() bool { return strings.Contains(fmt.Sprint(room.problem.Load()), "another room") })
}

func TestNamesStayTextInTopicsAndTemplates(t *testing.T) {
	names := []string{"<script>", "=SUM(A1)", "a/b", "a+b", "#", "$SYS", "') }}{{ 1", "A", "a", "展厅", "大厅", strings.Repeat("x", 300)}
	var l site.Layout
	for _, name := range names {
		l.Zones = append(l.Zones, site.Zone{Name: name, Outline: corner})
	}
	safe, template := regexp.MustCompile(`^[a-z0-9_-]{1,64}$`), regexp.MustCompile(`^\{\{ value_json\.zones\.get\('[a-z0-9_-]+'\) \}\}$`)
	room := Describe("a/#", site.Live, 0, l)
	id, config := discover("museum/east/"+ID(room.Name), room)
	if !safe.MatchString(id) || len(config.Components) != 4+len(names) {
		t.Errorf("device %q has %d components", id, len(config.Components))
	}
	for i, z := range room.Zones {
		if c := config.Components["zone_"+z.ID]; !safe.MatchString(z.ID) || c.Name != names[i] || !template.MatchString(c.Template) {
			t.Errorf("%q has id %q and %+v", names[i], z.ID, c)
		}
	}
}

func TestDiscoveryHasWhatHomeAssistantRequires(t *testing.T) {
	liveID, live := discover("shadowfix/hall", Describe("Hall", site.Live, 5, layout))
	simulatedID, simulated := discover("shadowfix/hall", Describe("Hall", site.Simulated, 5, layout))
	if liveID == simulatedID || simulated.Device.Name != "Hall (Simulated)" || !strings.Contains(live.Availability[1].Template, "== 'Live'") {
		t.Errorf("a simulated room passes for the live one: %+v", simulated)
	}
	var got struct {
		Device struct{ Identifiers []string }
		Origin struct{ Name string }
		State  string `json:"state_topic"`
		Parts  map[string]struct {
			Platform string
			ID       string `json:"unique_id"`
		} `json:"components"`
	}
	if err := json.Unmarshal(encode("", live, true).Payload, &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Device.Identifiers) != 1 || got.Origin.Name == "" || got.State != "shadowfix/hall/counts" || len(got.Parts) != 6 {
		t.Errorf("got %+v", got)
	}
	for key, part := range got.Parts {
		if !strings.HasSuffix(part.Platform, "sensor") || part.ID != "shadowfix_hall_"+key {
			t.Errorf("%s: %+v", key, part)
		}
	}
}

func unconnected(tb testing.TB) *Subscriber {
	link, _ := mqttlink.Parse("mqtt://127.0.0.1")
	return subscriber(tb, link)
}

func TestMalformedMessagesAreCountedAndSkipped(t *testing.T) {
	s, now := unconnected(t), time.Now()
	send := func(topic, payload string, retained bool) {
		s.receive(mqttlink.Message{Topic: "shadowfix/" + topic, Payload: []byte(payload), Retained: retained}, now)
	}
	send("hall/counts", `{"origin":"Live","people":3,"later":"fields are fine"}`, false)
	send("demo/counts", `{"origin":"Simulated","people":40}`, false)
	send("attic/status", "online", true)
	send("attic/counts", `{"origin":"Live","people":9}`, true)
	bad := [][2]string{
		{"hall/counts", "{"}, {"hall/counts", `{"origin":"Live","people":-1}`}, {"hall/counts", `{"people":1}`}, {"ghost/status", "maybe"},
		{"hall/positions", `{"origin":"Live"}`}, {"hall/positions", `{"origin":"Live","people":[{"x":1e300}]}`},
		{"hall/room", `{"name":"Hall","origin":"Live","zones":[{"name":"no outline"}]}`}, {"hall/counts", strings.Repeat(" ", maxPayload) + `{"origin":"Live"}`},
	}
	for _, m := range bad {
		send(m[0], m[1], false)
	}
	view := s.View(now)
	if people, counted, unknown := view.Total(site.Live); people != 3 || counted != 1 || unknown != 1 || view.Skipped != len(bad) {
		t.Errorf("got %+v", view)
	}
	if send("attic/room", "", false); len(s.View(now).Rooms) != 2 {
		t.Error("a cleared room is still shown")
	}
}

func FuzzReceive(f *testing.F) {
	f.Add("a/room", encode("", Describe("Hall", site.Live, 5, layout), false).Payload)
	f.Add("a/positions", []byte(`{"t":1,"origin":"Live","people":[{"target":"1","x":1,"y":2,"sigma":0.3}]}`))
	f.Add("a/counts", []byte(`{"t":1,"origin":"Live","people":2,"zones":{"a":1}}`))
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		s, now := unconnected(t), time.Now()
		s.receive(mqttlink.Message{Topic: "shadowfix/" + topic, Payload: payload}, now)
		for _, r := range s.View(now).Rooms {
			if r.Layout().Validate() != nil || r.Count < 0 || slices.ContainsFunc(r.People, func(e site.Estimate) bool { return !e.Known() }) {
				t.Errorf("took %+v", r)
			}
		}
	})
}

// fiftyRooms returns the seconds that each of some positions took from a room to the subscriber.
func fiftyRooms(tb testing.TB, positions int) (s *Subscriber, delays []float64, dropped int64) {
	link := mqtttest.Start(tb, mqtttest.Options{}).Link()
	s = subscriber(tb, link)
	var measuring atomic.Bool
	arrivals := make(chan float64, positions)
	s.arrived = func(t float64) {
		if measuring.Load() {
			select {
			case arrivals <- site.Seconds(time.Now()) - t:
			default:
			}
		}
	}
	background(tb, s.Run)
	rooms := make([]*testRoom, 50)
	for i := range rooms {
		rooms[i] = startRoom(tb, link, fmt.Sprint("Room ", i+1))
	}
	expect.Eventually(tb, "a hundred people", func() bool { people, _, _ := s.View(time.Now()).Total(site.Simulated); return people == 100 })
	lost := func() (n int64) {
		for _, r := range rooms {
			n += r.dropped.Load()
		}
		return n
	}
	before := lost()
	measuring.Store(true)
	expect.Eventually(tb, "the positions", func() bool { return len(arrivals) == positions })
	for range positions {
		delays = append(delays, <-arrivals)
	}
	return s, delays, lost() - before
}

func TestFiftyRoomsMakeOneVenue(t *testing.T) {
	s, _, _ := fiftyRooms(t, 100)
	view := s.View(time.Now())
	if len(view.Rooms) != 50 || view.Skipped != 0 || view.Rooms[1].Name != "Room 2" || view.Rooms[49].Name != "Room 50" {
		t.Errorf("got %d rooms, with %d messages skipped", len(view.Rooms), view.Skipped)
	}
}

func BenchmarkFiftyRooms(b *testing.B) {
	_, delays, dropped := fiftyRooms(b, 2500)
	slices.Sort(delays)
	timely, _ := slices.BinarySearch(delays, 0.25)
	b.ReportMetric(1000*delays[len(delays)*99/100], "p99-ms")
	b.ReportMetric(100*float64(timely)/float64(len(delays)+int(dropped)), "%-within-250ms")
}
