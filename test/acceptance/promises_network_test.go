package acceptance

import (
	"encoding/csv"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
)

// start runs a command until it ends or stop is called.
func (o *offer) start(args ...string) (ended func() bool, stop func()) {
	var messages strings.Builder
	cmd, exited := o.program(args...), make(chan struct{})
	cmd.Stderr = &messages
	check(o.t, cmd.Start())
	go func() {
		_ = cmd.Wait() // what it failed to do is missed by the caller
		close(exited)
	}()
	stop = func() {
		_ = cmd.Process.Kill() // it may have ended
		<-exited
	}
	o.t.Cleanup(func() {
		if stop(); o.t.Failed() {
			o.t.Logf("shadowfix %s wrote:\n%s", args[0], &messages)
		}
	})
	return func() bool {
		select {
		case <-exited:
			return true
		default:
			return false
		}
	}, stop
}

func (o *offer) freeAddress() string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	check(o.t, err)
	defer l.Close()
	return l.Addr().String()
}

// request adds a route, such as "GET /health", if it answers with 200.
func (o *offer) request(server, address, route, body string) (answer []byte, ok bool) {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(o.t.Context(), method, "http://"+address+path, strings.NewReader(body))
	check(o.t, err)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, false
	}
	defer response.Body.Close()
	if answer, err = io.ReadAll(response.Body); err != nil || response.StatusCode != http.StatusOK {
		return nil, false
	}
	o.add("route %s %s", server, route)
	o.keys(server+" "+route+":", answer)
	return answer, true
}

var (
	metricLine  = regexp.MustCompile(`(?m)^(shadowfix_\w+)\{(.*)\}`)
	metricLabel = regexp.MustCompile(`(\w+)="`)
)

// served finds the topics, routes and metrics of a room with somebody in it.
func (o *offer) served() {
	broker, address := mqtttest.Start(o.t, mqtttest.Options{}), o.freeAddress()
	feed := broker.Subscribe("#")
	_, stop := o.start("serve", o.project, "--reader", "sim:sparse", "--method", "rti", "--broker", broker.URL, "--room", "Main hall", "--listen", address)
	defer stop()
	placed, counted := false, false
	feed.Await("a person's position and a count", func(m mqttlink.Message) bool {
		o.add("topic %s", m.Topic)
		o.keys(m.Topic+":", m.Payload)
		placed = placed || strings.HasSuffix(m.Topic, "/positions") && strings.Contains(string(m.Payload), `"people":[{`)
		counted = counted || strings.HasSuffix(m.Topic, "/counts") && !strings.Contains(string(m.Payload), `"people":null`)
		return placed && counted
	})
	expect.Eventually(o.t, "GET /health, and a count in GET /metrics", func() bool {
		_, healthy := o.request("serve", address, "GET /health", "")
		metrics, _ := o.request("serve", address, "GET /metrics", "")
		for _, m := range metricLine.FindAllStringSubmatch(string(metrics), -1) {
			for _, label := range metricLabel.FindAllStringSubmatch(m[2], -1) {
				o.add("metric %s %s", m[1], label[1])
			}
		}
		return healthy && o.found["metric shadowfix_people origin"]
	})
}

// recorded sends to a reader until a short recording of it is made, and returns its rows.
func (o *offer) recorded(name, reader string, send func()) [][]string {
	ended, _ := o.start("record", o.project, name, "--reader", reader, "--role", "run", "--for", "0.3s")
	expect.Eventually(o.t, "a recording of "+reader, func() bool {
		send()
		return ended()
	})
	rows, err := csv.NewReader(strings.NewReader(o.output("export", o.project, name))).ReadAll()
	check(o.t, err)
	return rows
}

// taken adds each key of a message whose value has reached the readings.
func (o *offer) taken(reader string, rows [][]string, keyOfValue map[string]string) {
	for _, row := range rows {
		for _, cell := range row {
			if key, ok := keyOfValue[cell]; ok {
				o.add("key read by %s: %s", reader, key)
			}
		}
	}
}

// mqttReader sends our own JSON. Other makers' messages are theirs to define, and are tested with the reader.
func (o *offer) mqttReader() {
	const readings = `[{"tx":"a","rx":"b","rssi":-61.5,"phase":1.25,"freq_mhz":2405,"doppler_hz":-3.5}, {"tx":"a","rx":"b","rssi":-61.5,"channel":17}]`
	broker := mqtttest.Start(o.t, mqtttest.Options{})
	rows := o.recorded("mqtt", broker.URL+"/readers/", func() {
		broker.Publish(mqttlink.Message{Topic: "readers/hall", Payload: []byte(readings)})
	})
	o.taken("mqtt", rows, map[string]string{"a": ".tx", "b": ".rx", "-61.5": ".rssi", "1.25": ".phase", "2405": ".freq_mhz", "-3.5": ".doppler_hz", "17": ".channel"})
}

func (o *offer) find3Reader() {
	const scan = `{"f":"staff","d":"phone","s":{"wifi":{"aa:bb:cc:00:00:01":-51},"bluetooth":{"aa:bb:cc:00:00:02":-72}}}`
	address := o.freeAddress()
	reader := "find3://" + address + "?family=staff"
	rows := o.recorded("find3", reader, func() { o.request("find3", address, "POST /data", scan) })
	o.taken("find3", rows, map[string]string{"phone": ".d", "-51": ".s.wifi", "-72": ".s.bluetooth"})

	_, stop := o.start("record", o.project, "routes", "--reader", reader, "--role", "run")
	defer stop()
	for _, route := range []string{"GET /ping", "GET /now", "POST /data", "POST /passive"} {
		expect.Eventually(o.t, route, func() bool {
			_, ok := o.request("find3", address, route, scan)
			return ok
		})
	}
}
