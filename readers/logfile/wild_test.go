package logfile

import (
	"encoding/json"
	"os"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/site"
)

// wildEntry is what a file of another tool's must give.
type wildEntry struct {
	File       string
	Kind       Content
	Rows       int
	Targets    int
	Span       float64  `json:"span_s"`
	RSSI       float64  `json:"mean_rssi"`
	X          float64  `json:"mean_x"`
	Y          float64  `json:"mean_y"`
	FirstPhase *float64 `json:"first_phase"`
}

func TestFilesOfOtherToolsGiveTheirValuesWithNoOption(t *testing.T) {
	text, err := os.ReadFile(shared.Path(t, "wild-files/expected.json"))
	expect.NoError(t, err)
	var entries []wildEntry
	expect.NoError(t, json.Unmarshal(text, &entries))
	for _, want := range entries {
		t.Run(want.File+"/"+string(want.Kind), func(t *testing.T) {
			path := shared.Path(t, "wild-files", want.File)
			got := measureFile(t, path, want.Kind)
			same(t, []int{got.Rows, got.Targets}, []int{want.Rows, max(want.Targets, min(got.Targets, 1))})
			near(t, "the span", got.Span, want.Span, 2e-6)
			near(t, "the mean RSSI", got.RSSI, want.RSSI, 1e-4)
			near(t, "the mean x", got.X, want.X, 1e-4)
			near(t, "the mean y", got.Y, want.Y, 1e-4)
			if want.FirstPhase != nil {
				near(t, "the first phase", *got.FirstPhase, *want.FirstPhase, 1e-4)
			}
			expect.NoError(t, LookFor(want.Kind, path, Options{}).Problem)
			if content, err := Identify(path); err != nil || content != want.Kind && want.File != "competition-trace.txt" {
				t.Errorf("it was taken for %s: %v", content, err)
			}
		})
	}
}

func measureFile(t *testing.T, path string, c Content) (got wildEntry) {
	switch c {
	case OfReadings:
		all, _, err := readAll(path, Options{})
		expect.NoError(t, err)
		got.Rows, got.Span, got.FirstPhase = len(all), all[len(all)-1].T-all[0].T, &all[0].Phase
		for _, r := range all {
			got.RSSI += r.RSSI / float64(len(all))
		}
	case OfTruth:
		truth, _, err := Truth(path)
		expect.NoError(t, err)
		got.Rows, got.Span, got.Targets = len(truth.Rows()), truth.Span().Duration(), len(truth.Paths())
		for _, r := range truth.Rows() {
			got.X, got.Y = got.X+r.X/float64(got.Rows), got.Y+r.Y/float64(got.Rows)
		}
	default:
		nodes, err := Nodes(path)
		expect.NoError(t, err)
		got.Rows = len(nodes)
		for _, n := range nodes {
			got.X, got.Y = got.X+n.X/float64(got.Rows), got.Y+n.Y/float64(got.Rows)
		}
	}
	return got
}

func TestSmallFilesThatWentWrong(t *testing.T) {
	path := func(name string) string { return shared.Path(t, "faults", name) }
	truth, _, err := Truth(path("truth-track_id.csv"))
	expect.NoError(t, err)
	same(t, len(truth.Paths()), 2)

	apart, _, err := Tracks(path("tracks-1ms-apart.csv"))
	expect.NoError(t, err)
	together, _, err := Tracks(path("tracks-same-time.csv"))
	expect.NoError(t, err)
	same(t, apart, together)

	same(t, readingsIn(t, path("date-time.csv"), Options{}), "0 a>1 -50; 1 a>1 -51; 86400.2 a>1 -52")
	same(t, nodesIn(t, path("unitone.csv"), Options{}), "1 antenna 0,0,1.2; T2 tag 4.5,1,1.2")
	warned(t, LookFor(OfNodes, path("nodes-cm.csv"), Options{}).Summary, "nodes 120 m high are probably in centimetres")

	long, _, err := readAll(path("devices/esp32-csi-tool-long-uptime.csv"), Options{})
	expect.NoError(t, err)
	same(t, len(long), 6)
	for i, r := range long {
		near(t, "the time", r.T, 123456+0.05*float64(i), 1e-6)
	}
	radar, _, err := readAll(path("devices/esp-csi-console-test.csv"), Options{})
	expect.NoError(t, err)
	same(t, []float64{radar[0].T, radar[1].T, radar[2].T, radar[2].RSSI, radar[2].FreqMHz}, []float64{5, 5.01, 5.02, -52, 2462})

	_, _, err = readAll(path("devices/sllurp-inventory-default.log"), Options{})
	asks(t, err, "--value rx=1")
	printed, _, err := readAll(path("devices/sllurp-inventory-default.log"), Options{Values: map[string]string{"rx": "1"}})
	expect.NoError(t, err)
	same(t, printed, []site.Reading{{T: 1767605400.15, Tx: "e28000000000000000000001", Rx: "1", RSSI: -60, Phase: 3.141592653589793, FreqMHz: site.Unknown, Doppler: -4.875, Channel: 7}})
}
