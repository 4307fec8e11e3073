package logfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// same compares by spelling, under which unknown equals unknown.
func same[T any](t testing.TB, got, want T) {
	t.Helper()
	if g, w := fmt.Sprint(got), fmt.Sprint(want); g != w {
		t.Errorf("got  %.600s\nwant %.600s", g, w)
	}
}

func readAll(path string, o Options) ([]site.Reading, Summary, error) {
	var all []site.Reading
	s, err := Readings(path, o, func(batch []site.Reading) error {
		all = append(all, batch...)
		return nil
	})
	return all, s, err
}

func TestReadingsComeBackAsWritten(t *testing.T) {
	want := []site.Reading{
		{T: 1700000000.25, Tx: "=1+1", Rx: `a,"b"`, RSSI: -60.5, Phase: 1.25, FreqMHz: 865.7, Doppler: -2, Channel: 3},
		site.NewReading(1700000001, "'-x", "1"),
	}
	for _, clock := range []site.Clock{{}, {Calendar: true, Offset: 7200}} {
		var file bytes.Buffer
		w := NewReadingWriter(&file, clock, NeedsExtraColumns(want))
		expect.NoError(t, w.Write(want))
		expect.NoError(t, w.Flush())
		if bytes.Contains(file.Bytes(), []byte(",=")) {
			t.Errorf("a spreadsheet would run a cell of\n%s", &file)
		}
		got, summary, err := readAll(save(t, "r.csv", file.String()), Options{})
		expect.NoError(t, err)
		same(t, got, want)
		same(t, summary.Clock, clock)
	}
}

func TestSmallFilesComeBackAsWritten(t *testing.T) {
	nowhere := site.Point{X: site.Unknown, Y: site.Unknown}
	var file bytes.Buffer
	written := func() string { defer file.Reset(); return save(t, "f.csv", file.String()) }

	nodes := []site.Node{{ID: "#1", Kind: site.Tag, X: 1, Y: 2, Z: 3, Sigma: 0.01}, {ID: "b", Kind: site.Radio, X: nowhere.X, Y: nowhere.Y, Z: site.Unknown}}
	expect.NoError(t, WriteNodes(&file, nodes))
	gotNodes, err := Nodes(written())
	expect.NoError(t, err)
	same(t, gotNodes, nodes)

	rows := []site.TruthRow{{T: 1, Target: "Ann", Point: site.Point{X: 1, Y: 2}}, {T: 2, Target: "Ann", Point: nowhere}}
	expect.NoError(t, WriteTruth(&file, site.NewTruth(rows), site.Clock{}))
	truth, _, err := Truth(written())
	expect.NoError(t, err)
	same(t, truth.Rows(), rows)

	steps := []site.Odometry{{T: 1, Distance: 0.5, Turn: -0.1}}
	expect.NoError(t, WriteOdometry(&file, steps, site.Clock{}))
	gotSteps, err := Options{}.Odometry(written())
	expect.NoError(t, err)
	same(t, gotSteps, steps)

	track := []site.Update{{T: 1}, {T: 2, People: []site.Estimate{{Target: "1", Sigma: 0.5}, {Target: "2", Sigma: 1}}}}
	w := NewTrackWriter(&file, site.Clock{})
	for _, u := range track {
		expect.NoError(t, w.Write(u))
	}
	expect.NoError(t, w.Flush())
	gotTrack, _, err := Tracks(written())
	expect.NoError(t, err)
	same(t, gotTrack, track)
}

func refused(t testing.TB, err error, because string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), because) {
		t.Errorf("got the error %v, want one with %q", err, because)
	}
}
