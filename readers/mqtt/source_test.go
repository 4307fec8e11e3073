package mqtt

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
	"shadowfix/site"
)

const (
	own        = `{"t":12.5,"tx":"a","rx":2,"rssi":-61.5,"phase":1.25,"freq_mhz":865.7}`
	asOwn      = "a 2 -61.5 1.25 865.7"
	fromImpinj = `{"timestamp":"2020-01-01T00:00:00Z","hostname":"r1","eventType":"tagInventory","tagInventoryEvent":{"epcHex":"E280","antennaPort":1,"peakRssiCdbm":-5800,"frequency":926750,"phaseAngle":180}}`
	fromZebra  = `[{"data":{"idHex":"e281","antenna":3,"peakRssi":-54,"phase":-90,"channel":922.25},"timestamp":"2022-03-22T19:00:00.100+0000","type":"CUSTOM"},
		{"data":{"idHex":"e282","antenna":3,"peakRssi":-55},"timestamp":"2022-03-22T19:00:00.350+0000","type":"SIMPLE"}]`
)

func on(topic, payload string) mqttlink.Message {
	return mqttlink.Message{Topic: topic, Payload: []byte(payload)}
}

func TestEveryKindOfMessage(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	broker.Publish(mqttlink.Message{Topic: "old", Payload: []byte(`{"tx":"stale","rx":"b","rssi":-1}`), Retained: true})
	run := readertest.Start(t, Scheme, broker.URL+"?name={topic}")
	run.Await(readers.Connected, "")
	broker.Publish(
		on("room", own),
		on("room", `{"t":"2024-03-01T10:00:00Z","tx":"a","rx":"b","rssi":-1,"timestamp":5}`+"\n"+`{"t":null,"tx":"a","rx":"b","rssi":-2,"phase":null}`),
		on("rfid/east", fromImpinj),
		on("rfid/east", `{"eventType":"inventoryStatus","inventoryStatusEvent":{"status":"running"}}`),
		on("rfid/west", fromZebra),
		on("rfid/west", `{"type":"heartbeat","data":{"system":{}}}`),
		on("espresense/rooms/hall", `{"id":"watch","rssi":-70}`),
		on("espresense/rooms/hall/status", "online"),
		on("espresense/devices/irk:01/hall", `{"id":"irk:01","rssi@1m":-59,"rssi":-91.5,"rxAdj":20,"distance":2.1}`),
		on("espresense/rooms/hall", `{"id":"irk:01","rssi":-51.5}`),
		on("room", own),
	)
	got := run.Expect(asOwn, "a b -1 NaN NaN", "a b -2 NaN NaN", "E280 east:1 -58 3.142 926.75", "E281 west:3 -54 -1.571 922.25",
		"E282 west:3 -55 NaN NaN", "watch hall -70 NaN NaN", "irk:01 hall -71.5 NaN NaN", asOwn)
	if spacing := got[5].T - got[4].T; math.Abs(spacing-0.25) > 1e-4 {
		t.Errorf("reads 250 ms apart came %v s apart", spacing)
	}
	run.Skipped(0)
}

func TestMakersValues(t *testing.T) {
	for want, m := range map[string]mqttlink.Message{
		// An ESP32-S3 takes 20 dB off by default.
		"badge hall -61.5 NaN NaN": on("espresense/devices/badge/hall", `{"id":"badge","rssi@1m":-65,"rssi":-81.50,"rxAdj":20,"rssiVar":1.2}`),
		// In version 3, raw is a distance.
		"badge hall -70 NaN NaN": on("espresense/devices/badge/hall", `{"id":"badge","rssi":-70,"raw":2.4}`),
		"E2 1 -41 0 911.75":      on("sled", `{"type":"BALANCED_PERFORMANCE","data":{"tagData":[{"EPCid":"e2","channel":911.75,"peakRssi":-41,"phase":0}]}}`),
		"E3 2 -50 2.584 866.3":   on("dock", `[{"data":{"idHex":"e3","antenna":2,"peakRssi":-50,"phase":148.039794921875,"channel":866.3},"timestamp":"2026-01-05T09:30:00.000+0000"}]`),
	} {
		got, err := newDecoder("").decode(nil, m.Topic, m.Payload, 100)
		if err != nil || len(got) != 1 || fmt.Sprintf("%s %s %v %.4g %v", got[0].Tx, got[0].Rx, got[0].RSSI, got[0].Phase, got[0].FreqMHz) != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
	if _, err := newDecoder("").decode(nil, "sled", []byte(`{"type":"X","data":{"tagData":[{"peakRssi":-41}]}}`), 100); err == nil {
		t.Error("a handheld's tag with no EPC is dropped in silence")
	}
}

func TestAReadersBacklogIsLeftOutWhateverItsClockSays(t *testing.T) {
	checkBacklog(t, `{"timestamp":%q,"tagInventoryEvent":{"epcHex":%q,"antennaPort":1,"peakRssiCdbm":-5000}}`)
	checkBacklog(t, `{"timestamp":%q,"data":{"idHex":%q,"antenna":1,"peakRssi":-50}}`)
}

func checkBacklog(t *testing.T, event string) {
	t.Helper()
	const start = 1767605400.0
	for _, wrong := range []float64{0, -3e8, 3600} {
		d, b, got := newDecoder(""), backlog{}, ""
		release := func(now float64) { b.release(start+now, func(batch []site.Reading) { got += batch[0].Tx + " " }) }
		send := func(epc string, made, arrived float64) {
			stamp := time.UnixMilli(int64(1000 * (start + wrong + made))).UTC().Format(time.RFC3339Nano)
			batch, _ := d.decode(nil, "in", fmt.Appendf(nil, event, stamp, epc), start+arrived)
			b.add(batch, d.last, start+arrived)
			release(arrived)
		}
		// The second backlog is that of an outage.
		for _, now := range []float64{0, 7200} {
			for i := range 6 {
				send("AA", now-4800+60*float64(i), now+0.001*float64(i))
			}
			send("01", now, now+0.01)
			send("02", now+0.1, now+0.11)
			release(now + 1)
			if send("03", now+1, now+1.01); got != "01 02 03 " {
				t.Errorf("with a clock %g s ahead, at %g s, it gave %s", wrong, now, got)
			}
			got = ""
		}
	}
}

var malformed = []string{
	"hello", "{", "7", "{}", "[[1]]", `{"tx":"a","rssi":-1}`, `{"tx":"a","rx":"b"}`, `{"tx":"a","rx":"b","rssi":"loud"}`,
	`{"tx":"a","rx":"b","rssi":1e999}`, `{"t":"noon","tx":"a","rx":"b","rssi":-1}`, `{"data":{"idHex":"e2"}}`, `{"tagInventoryEvent":{}}`,
	`{"tx":"` + strings.Repeat("a", 300) + `","rx":"b","rssi":-1}`,
}

func TestMalformedMessagesAreCountedAndSkipped(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	run := readertest.Start(t, Scheme, broker.URL+"/in")
	run.Await(readers.Connected, "")
	for _, payload := range malformed {
		broker.Publish(on("in", payload))
	}
	broker.Publish(on("in", "[{},"+own+"]"))
	run.Expect(asOwn)
	run.Skipped(int64(len(malformed)) + 1)
}

func TestReadingsResumeOverTLSAfterTheBrokerRestarts(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{TLS: true, Username: "ann", Password: "sesame"})
	readertest.Start(t, SecureScheme, "mqtts://ann:wrong@"+broker.Address+"/in?pin="+broker.Pin).Fails("password")

	run := readertest.Start(t, SecureScheme, "mqtts://ann:sesame@"+broker.Address+"/in?pin="+broker.Pin)
	run.Await(readers.Connected, "")
	broker.Kill()
	run.Await(readers.Reconnecting, "")
	broker.Restart()
	run.Await(readers.Connected, "")
	broker.Publish(on("in", own))
	run.Expect(asOwn)
	run.Stop()
}

func FuzzDecode(f *testing.F) {
	for _, payload := range append(malformed, own, fromImpinj, fromZebra) {
		f.Add("in", []byte(payload))
	}
	f.Add("espresense/devices/a/b", []byte(`{"id":"a","rssi":-1}`))
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		batch, _ := newDecoder("").decode(nil, topic, payload, 100)
		for _, r := range batch {
			if !site.Known(r.T) || r.T > 100 || r.Tx == "" || r.Rx == "" {
				t.Errorf("accepted %+v", r)
			}
		}
	})
}
