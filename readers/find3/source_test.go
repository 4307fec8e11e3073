package find3

import (
	"encoding/json"
	"net"
	"net/http"
	"strings"
	"testing"

	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
	"shadowfix/readers/internal/message"
)

const phone = `{"d":"Pixel ","f":"Museum","t":1520424248897,"l":"hall","gps":{},
	"s":{"wifi":{"aa:01":-73,"aa:02":-81,"aa:03":-39},"bluetooth":{"bb:01":-72},"temperature":{"inside":"warm"}}}`

func start(t *testing.T, options string) (run *readertest.Run, server string) {
	t.Setenv("SHADOWFIX_TOKEN", "")
	run = readertest.Start(t, Scheme, "find3://localhost:0"+options)
	return run, "http://" + strings.TrimPrefix(run.Await(readers.Connected, "127.0.0.1").Detail, "listening on ")
}

func post(t *testing.T, url, body string, want bool) {
	t.Helper()
	answer, err := http.Post(url, "application/json", strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	var said struct{ Success bool }
	if err := json.NewDecoder(answer.Body).Decode(&said); said.Success != want || (answer.StatusCode == http.StatusOK) != want {
		t.Errorf("%.40s gave %s, %+v, %v", body, answer.Status, said, err)
	}
}

func TestScansBecomeReadingsAndCachedOnesDoNot(t *testing.T) {
	run, server := start(t, "")
	post(t, server+"/data", phone, true)
	post(t, server+"/data", phone, true)
	post(t, server+"/passive", `{"d":"pi","f":"museum","s":{"wifi":{"cc:01":-50}}}`, true)
	run.Expect("aa:01 pixel -73 NaN NaN", "aa:02 pixel -81 NaN NaN", "aa:03 pixel -39 NaN NaN", "bb:01 pixel -72 NaN NaN",
		"bb:01 pixel -72 NaN NaN", "cc:01 pi -50 NaN NaN")
	run.Await(readers.Connected, "throttling")
	run.Stop()
}

func TestMalformedScansAreCountedAndSkipped(t *testing.T) {
	run, server := start(t, "?family=museum")
	bad := []string{"{", `{"f":"museum"}`, `{"d":"a","f":"museum","s":{"wifi":{"aa":"loud"}}}`, strings.Replace(phone, "Museum", "zoo", 1), phone + strings.Repeat(" ", readers.MaxMessage)}
	for _, body := range bad {
		post(t, server+"/data", body, false)
	}
	post(t, server+"/data", phone, true)
	run.Take(4)
	run.Skipped(int64(len(bad)))
}

func TestTheTokenGoesInThePhonesServerAddress(t *testing.T) {
	run, server := start(t, "?token=twelve-letters")
	post(t, server+"/data", `{"d":"stranger","s":{"wifi":{"aa":-1}}}`, false)
	post(t, server+"/twelve-letters/data", phone, true)
	run.Expect("aa:01 pixel -73 NaN NaN")
	readertest.Refuses(t, Scheme, map[string]string{"find3://0.0.0.0:8005": "needs a token", "find3://localhost/data": "ADDRESS:PORT"})
}

// The Android app lowers the case of the whole address that it is given.
func TestATokenWithCapitalsArrivesInLowerCase(t *testing.T) {
	const scan = `{"f":"museum","d":"phone","l":"","t":1767605400000,"s":{"bluetooth":{},"wifi":{"02:01":-51,"02:02":-67}}}`
	run, server := start(t, "?token=MyRoomToken2026")
	for _, token := range []string{"myroomtoken2026", "MyRoomToken2026"} {
		post(t, server+"/"+token+"/data", scan, true)
		run.Expect("02:01 phone -51 NaN NaN", "02:02 phone -67 NaN NaN")
	}
	post(t, server+"/myroomtoken2025/data", scan, false)
	if h := run.Await(readers.Connected, "from 127.0.0.1 was turned away"); strings.Contains(h.Warnings[0], "myroom") {
		t.Errorf("the warning gives most of the token away: %s", h.Warnings[0])
	}
}

func TestOlderClientsLearnAndTrack(t *testing.T) {
	run, server := start(t, "?family=museum")
	for _, route := range []string{"/learn", "/track"} {
		post(t, server+route, `{"group":"Museum","username":"Ann","location":"hall","time":1767605400,"wifi-fingerprint":[{"mac":"aa:01","rssi":-45}]}`, true)
		run.Expect("aa:01 ann -45 NaN NaN")
	}
	post(t, server+"/track", `{"group":"museum","username":"ann","wifi-fingerprint":[{"mac":"aa:01"}]}`, false)
	post(t, server+"/track", phone, false)
	run.Skipped(2)
}

func TestItWaitsForItsPort(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	run := readertest.Start(t, Scheme, "find3://"+taken.Addr().String())
	run.Await(readers.Connecting, "another program")
	taken.Close()
	run.Await(readers.Connected, "")
}

func FuzzScan(f *testing.F) {
	f.Add([]byte(phone))
	f.Fuzz(func(t *testing.T, body []byte) {
		s, err := message.ParseScan(body)
		for _, r := range s.Readings(1) {
			if err == nil && (r.Tx == "" || r.Rx == "") {
				t.Errorf("accepted %+v", r)
			}
		}
	})
}
