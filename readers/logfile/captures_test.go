package logfile

import (
	"math"
	"slices"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/site"
)

func near(t testing.TB, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestCapturesGiveTheirPublishedValues(t *testing.T) {
	for _, c := range []struct {
		file, format, firstTx     string
		reads, ids, bands         int
		rssi, seconds, firstPhase float64
		receivers                 []string
	}{
		{"itemtest-phase-etsi.csv", "itemtest", "A70000000000000000000000", 2290, 9, 1, -65.445, 43.68, 4.1479, []string{"1"}},
		{"itemtest-semicolon.csv", "itemtest", "331A5952C3C1D75B3022D66B", 99, 19, 8, -51.879, 1.38, site.Unknown, []string{"3", "4"}},
		{"sllurp-r420-hopping.csv", "sllurp", "e2806995000050182224441d", 1190, 1, 48, -62.741, 19.38, 1.2701, []string{"1"}},
		{"esp32-csi.csv", "esp32-csi", "3C:71:BF:6D:2A:78", 13, 1, 1, -72.692, 0.08, site.Unknown, []string{"esp32"}},
	} {
		t.Run(c.file, func(t *testing.T) {
			all, summary, err := readAll(shared.Path(t, "captures/csv/"+c.file), Options{})
			expect.NoError(t, err)
			ids, bands, sum := map[string]bool{}, map[site.Band]bool{}, 0.0
			var receivers []string
			for _, r := range all {
				ids[r.Tx], bands[r.Band()], sum, receivers = true, true, sum+r.RSSI, append(receivers, r.Rx)
			}
			slices.Sort(receivers)
			same(t, []int{len(all), summary.Count, len(ids), len(bands)}, []int{c.reads, c.reads, c.ids, c.bands})
			same(t, []string{summary.Format, all[0].Tx}, []string{c.format, c.firstTx})
			same(t, slices.Compact(receivers), c.receivers)
			near(t, "mean RSSI", sum/float64(len(all)), c.rssi, 0.0005)
			near(t, "length", all[len(all)-1].T-all[0].T, c.seconds, 0.005)
			same(t, math.Round(all[0].Phase*1e4)/1e4, c.firstPhase)
		})
	}
}

func TestListenNodeLogGivesTheBasementsBaseline(t *testing.T) {
	got, summary, err := readAll(shared.Path(t, "basement/raw/basement_listenx_out_1-head.txt"),
		Options{Frequencies: []float64{2405, 2415, 2425, 2435, 2445, 2455, 2465, 2475}})
	expect.NoError(t, err)
	want, _, err := readAll(shared.Path(t, "basement/baseline.csv"), Options{})
	expect.NoError(t, err)
	same(t, summary.Format, "listen-node")
	same(t, got, slices.DeleteFunc(want, func(r site.Reading) bool { return r.T > 6.4 }))

	radios, err := Nodes(shared.Path(t, "basement/raw/sensor_coords_basement_m.txt"))
	expect.NoError(t, err)
	nodes, err := Nodes(shared.Path(t, "basement/nodes.csv"))
	expect.NoError(t, err)
	same(t, radios, nodes)
}

func TestBluetoothLogGivesReadingsTruthAndNodes(t *testing.T) {
	walk := shared.Path(t, "office-ble/raw/straight_04_all_sensors.mbd")
	got, summary, err := readAll(walk, Options{})
	expect.NoError(t, err)
	want, _, err := readAll(shared.Path(t, "office-ble/straight-04.csv"), Options{})
	expect.NoError(t, err)
	same(t, summary.Format, "ble")
	same(t, len(got), len(want))
	same(t, got[0], site.Reading{T: 1581249732.9415135, Tx: "e78f135624ce", Rx: "000000000101", RSSI: -81, Phase: site.Unknown, FreqMHz: site.Unknown, Doppler: site.Unknown})

	truth, _, err := Truth(walk)
	expect.NoError(t, err)
	same(t, truth.Rows()[0], site.TruthRow{T: got[0].T, Target: "e78f135624ce", Point: site.Point{X: 17.885, Y: 8.433}})

	nodes, err := Nodes(shared.Path(t, "office-ble/raw/tetam.dev"))
	expect.NoError(t, err)
	same(t, len(nodes), 12)
	same(t, nodes[0], site.Node{ID: got[0].Rx, Kind: site.Radio, X: 7.18, Y: 0.68, Z: 2.3})

	spot, _, err := readAll(shared.Path(t, "office-ble/raw/sensor10_0.16_15.33_1.85.mbd"), Options{})
	expect.NoError(t, err)
	same(t, len(spot), 200)
}

func TestIdentify(t *testing.T) {
	for name, want := range map[string]Content{
		"basement/nodes.csv": OfNodes, "basement/walk1.csv.gz": OfReadings, "basement/walk1-truth.csv": OfTruth,
		"basement/raw/basement_listenx_out_1-head.txt": OfReadings, "basement/raw/sensor_coords_basement_m.txt": OfNodes,
		"captures/csv/itemtest-semicolon.csv": OfReadings, "captures/csv/esp32-csi.csv": OfReadings,
		"office-ble/raw/straight_04_all_sensors.mbd": OfReadings, "office-ble/raw/tetam.dev": OfNodes,
		"office-ble/floor-plan.csv": OfOther, "basement/README.md": OfOther,
	} {
		if got, err := Identify(shared.Path(t, name)); got != want || err != nil {
			t.Errorf("%s holds %s (%v), want %s", name, got, err, want)
		}
	}
	for text, want := range map[string]Content{"t,distance,turn\n1,1,0\n": OfOdometry, "t,target,x,y,sigma\n1,,,,\n": OfTracks} {
		if got, err := Identify(save(t, "f.csv", text)); got != want || err != nil {
			t.Errorf("%q holds %s (%v), want %s", text, got, err, want)
		}
	}
	_, err := Identify(shared.Path(t, "office-ble/floor-plan.png"))
	refused(t, err, "neither text nor")
}
