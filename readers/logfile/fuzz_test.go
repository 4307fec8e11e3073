package logfile

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

var seeds = []string{
	", !",
	clean, packed(clean), edit(clean, ",", ";", ".", ","),
	"// Timestamp, EPC, TID, Antenna, RSSI, Frequency, Hostname\n2025-10-20T14:25:39.24-03:00;33;;3;-53;918,75;r\n",
	"CSI_DATA,AP,3C:71:BF:00:00:01,-73,11,1,0,1,1,1,0,0,0,0,-93,0,1,1,80272146,0,101,0,0,80.36,384,[1 2 ],17.5\n",
	"-60 -61 -60 -70 127 -70 631\n",
	"1.5,b827eb000001,e78f13000001,-70,1,2,3\n",
	"[{'AntennaID': 1, 'EPC-96': b'aa', 'LastSeenTimestampUTC': 17, 'PeakRSSI': -50}]\n",
	"id,kind,x (cm),y\n-,,cm,m\na,tag,\"1,234.5\",(2)\n", "1 2\n3 4\n", `Dongles:{"a": [[1, 2, 3], 0, "s"]}`,
	"t,target,x,y,sigma,distance,turn\n1 Mar 2024 2:00:01 PM,a,1,2,3,4,5\n",
}

func checkReadings(t *testing.T, all []site.Reading, timed bool) {
	for _, r := range all {
		if timed && !site.Known(r.T) || r.Tx == "" || r.Rx == "" {
			t.Fatalf("accepted %+v", r)
		}
	}
}

func FuzzFile(f *testing.F) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	for _, s := range samples {
		f.Add(s.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path := save(t, "f", text)
		all, _, _ := readAll(path, Options{})
		checkReadings(t, all, true)
		Look(path, Options{})
		_, _ = Identify(path)
		_, _ = Nodes(path)
		_, _ = Options{}.Odometry(path)
		_, _, _ = Truth(path)
		_, _, _ = Tracks(path)
	})
}

// FuzzFormat names the format, so that each reader meets files that it would not have recognised.
func FuzzFormat(f *testing.F) {
	for _, s := range samples {
		f.Add(uint8(slices.IndexFunc(formats, func(m *format) bool { return m.name == s.format })), s.text)
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		checkFile(t, formats[int(which)%len(formats)].name, text)
	})
}

// checkFile reads text for every content, and checks whatever is accepted.
func checkFile(t *testing.T, format, text string) {
	path, o := save(t, "f", text), Options{Format: format}
	all, _, _ := readAll(path, o)
	checkReadings(t, all, true)
	truth, _, _ := ReadTruth(path, o)
	for _, r := range truth.Rows() {
		if !site.Known(r.T) || r.Target == "" || site.Known(r.X) != site.Known(r.Y) {
			t.Fatalf("accepted %+v", r)
		}
	}
	nodes, _, _ := ReadNodes(path, o)
	for _, n := range nodes {
		if n.ID == "" || !slices.Contains(site.Kinds, n.Kind) {
			t.Fatalf("accepted %+v", n)
		}
	}
}

// The fuzzer spends long on each file, so this covers more of them in a short run.
func TestDamagedSamplesAreReadOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"", "\n", ",", "\t", `"`, "{", "}", ":", "-", "e9", "1e999", "NaN", " X", "#", "0", "\xff", "(", "null"}
	for range *damagedFiles {
		s := samples[random.IntN(len(samples))]
		text := s.text[max(len(s.text)-1500, 0):]
		for range 1 + random.IntN(4) {
			from := random.IntN(len(text) + 1)
			to := min(from+random.IntN(1+random.IntN(40)), len(text))
			text = text[:from] + pieces[random.IntN(len(pieces))] + text[to:]
		}
		checkFile(t, []string{"", s.format}[random.IntN(2)], text)
		checkLines(t, []byte(text))
	}
}

var damagedFiles = flag.Int("damaged", 300, "how many damaged samples to try")

func TestEveryFormatTakesEveryFileWithoutPanic(t *testing.T) {
	for _, s := range samples {
		path := save(t, "f", s.text[:min(len(s.text), 2000)])
		for _, c := range []Content{OfReadings, OfTruth, OfNodes} {
			for _, name := range FormatsOf(c) {
				if p := LookFor(c, path, Options{Format: name}); p.Problem == nil && p.Count == 0 {
					t.Errorf("%s as %s gave neither %s nor an error", s.name, name, c)
				}
			}
		}
	}
}

func FuzzLines(f *testing.F) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkLines)
}

func checkLines(t *testing.T, text []byte) {
	d := NewLines(Options{})
	for line := range bytes.SplitSeq(text, []byte("\n")) {
		all, _ := d.Decode(nil, line)
		checkReadings(t, all, false)
	}
}

func manyReadings(t testing.TB, n int, clock site.Clock) string {
	var file bytes.Buffer
	w := NewReadingWriter(&file, clock, false)
	for i := range n {
		expect.NoError(t, w.Write([]site.Reading{{T: 1.7e9 + float64(i)/400, Tx: fmt.Sprintf("E28011700000020D17D434%02X", i%50), Rx: strconv.Itoa(i%4 + 1),
			RSSI: -40 - float64(i%70)/2, Phase: float64(i%6283) / 1000, FreqMHz: 865.7}}))
	}
	expect.NoError(t, w.Flush())
	return file.String()
}

func TestRowsCostNoAllocation(t *testing.T) {
	allocations := func(n int) float64 {
		path := save(t, "many.csv", manyReadings(t, n, site.Clock{Calendar: true}))
		return testing.AllocsPerRun(1, func() {
			_, err := Readings(path, Options{}, func([]site.Reading) error { return nil })
			expect.NoError(t, err)
		})
	}
	if few, many := allocations(1000), allocations(51_000); many-few > 5000 {
		t.Errorf("50,000 more rows took %.0f more allocations", many-few)
	}
}

func BenchmarkReadings(b *testing.B) {
	const n = 500_000
	seconds := manyReadings(b, n, site.Clock{})
	for name, text := range map[string]string{
		"seconds": seconds, "gzip": packed(seconds), "decimal-commas": edit(seconds, ",", ";", ".", ","),
		"iso": manyReadings(b, n, site.Clock{Calendar: true, Offset: 3600}),
	} {
		b.Run(name, func(b *testing.B) {
			path := save(b, "many.csv", text)
			for b.Loop() {
				_, err := Readings(path, Options{}, func([]site.Reading) error { return nil })
				expect.NoError(b, err)
			}
			b.ReportMetric(float64(n*b.N)/b.Elapsed().Seconds(), "readings/s")
		})
	}
}
