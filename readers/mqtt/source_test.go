package mqtt

import (
	"math"
	"strings"
	"testing"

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
		on("espresense/devices/irk:01/hall", `{"id":"irk:01","rssi@1m":-59,"rssi":-51.5,"rawRssi":-71.5,"distance":2.1}`),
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
