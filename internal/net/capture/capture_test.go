package capture

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestSecretsAreLeftOutHoweverAStreamIsCut(t *testing.T) {
	const stream = `{"mqttPassword": "a \"b\" c","accessPassword":4711,"rssi":-61,"url":"mqtt://ann:pw@host/"}` + "\r\n" +
		"wifi password: letmein\nechoed OpenSesame and opensesame\n\xff\xfe\nirk:000102030405060708090a0b0c0d0e0f"
	const want = `{"mqttPassword": "HIDDEN","accessPassword":0,"rssi":-61,"url":"mqtt://ann:HIDDEN@host/"}` + "\r\n" +
		"wifi password: HIDDEN\nechoed HIDDEN and HIDDEN\n\xff\xfe\nirk:HIDDEN-"
	log := New("1")
	passed, err := io.ReadAll(log.Tap("serial://a", "OpenSesame", "1").Lines("", io.NopCloser(iotest.OneByteReader(strings.NewReader(stream)))))
	if err != nil || string(passed) != stream {
		t.Fatalf("the source read %q, %v", passed, err)
	}
	var file bytes.Buffer
	var kept []byte
	_ = log.Write(&file)
	for in := json.NewDecoder(&file); in.More(); {
		var r Record
		if err := in.Decode(&r); err != nil {
			t.Fatal(err)
		}
		data, _ := r.Bytes()
		kept = append(kept, data...)
	}
	if !strings.HasPrefix(string(kept), want) || len(kept) != len(want)+8 {
		t.Errorf("it kept %q", kept)
	}
}

func TestASecretIsKnownByItsNameInAnySpelling(t *testing.T) {
	for text, want := range map[string]string{
		`ap SSID:hall password:open sesame, friend` + "\r\nnext": "ap SSID:hall password:HIDDEN\r\nnext",
		`Authorization: Bearer abc`:                              `Authorization: HIDDEN`,
		`password="a b" rssi=-61`:                                `password="HIDDEN" rssi=-61`,
		`{'mqtt_pass': 'a', 'rssi': -61}`:                        `{'mqtt_pass': 'HIDDEN', 'rssi': -61}`,
		`{"config":"{\"token\":\"a\",\"rssi\":-61}"}`:            `{"config":"{\"token\":\"HIDDEN\",\"rssi\":-61}"}`,
		`{"known_irks":["0a","0b"],"rssi":-61}`:                  `{"known_irks":[],"rssi":-61}`,
		`{"url":"http://h/?token=abc","rssi":-61}`:               `{"url":"http://h/?token=HIDDEN","rssi":-61}`,
		`{"tx":"token:","bypass":"on"}`:                          `{"tx":"token:","bypass":"on"}`,
		"SFK1 oApSkAAA==\r\n":                                    "SFK1 oApSkAAA==\r\n",
	} {
		if got := string(new(Tap).hide([]byte(text))); got != want {
			t.Errorf("%q was kept as %q", text, got)
		}
	}
	log := New("1")
	for _, topic := range []string{"home/wifi/password", "espresense/rooms/hall/known_irks/set"} {
		log.Tap("mqtt://a").Text(Received, topic, []byte("sesame"))
	}
	if kept := log.lines.String(); strings.Contains(kept, "sesame") {
		t.Errorf("it kept %s", kept)
	}
}

func TestACaptureStopsAtItsLimit(t *testing.T) {
	log := New("1")
	log.lines.Write(make([]byte, MaxSize))
	tap := log.Tap("llrp://a")
	tap.Binary(Received, []byte{1})
	tap.Binary(Received, []byte{2})
	tap.Add(Record{Event: Result})
	if end := log.lines.String()[MaxSize:]; strings.Count(end, `"full"`) != 1 || strings.Contains(end, `"hex"`) || !strings.Contains(end, `"result"`) {
		t.Errorf("it ends in %q", end[max(len(end)-300, 0):])
	}
}
