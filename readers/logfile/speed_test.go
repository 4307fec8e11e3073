package logfile

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func epcOf(i int) string { return fmt.Sprintf("E28011700000020D17D434%02X", i%50) }
func macOf(i int) string { return fmt.Sprintf("02:00:00:00:00:%02x", i%50) }
func stampOf(i int, layout string) string {
	return site.Time(1.7e9 + float64(i)/400).UTC().Format(layout)
}

// repeated joins the texts for 0 to n-1 with commas.
func repeated(n int, text func(int) string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = text(i)
	}
	return strings.Join(parts, ",")
}

// longFiles are files of each format, with lines as long as the real tools write them.
var longFiles = []struct {
	name    string
	content Content
	// each is how many readings or positions a line gives.
	each   int
	header string
	line   func(i int) string
}{
	{"r700", OfReadings, 1, "", func(i int) string {
		return fmt.Sprintf(`{"timestamp":%q,"hostname":"impinj-00-00-01","eventType":"tagInventory","tagInventoryEvent":{"epc":"4oARkT0oiqbpMeOs","epcHex":%q,"antennaPort":%d,"peakRssiCdbm":-5650,"frequency":903250,"transmitPowerCdbm":3000,"phaseAngle":192.42}}`,
			stampOf(i, "2006-01-02T15:04:05.000000000Z"), epcOf(i), i%4+1)
	}},
	{"zebra", OfReadings, 1, "", func(i int) string {
		return fmt.Sprintf(`{"data":{"antenna":%d,"channel":904.25,"eventNum":%d,"format":"epc","idHex":%q,"peakRssi":-70,"phase":125.739,"reads":1},"timestamp":%q,"type":"CUSTOM"}`,
			i%4+1, i, strings.ToLower(epcOf(i)), stampOf(i, "2006-01-02T15:04:05.000-0700"))
	}},
	{"json", OfReadings, 1, "", func(i int) string {
		return fmt.Sprintf(`{"t":%d.25,"tx":%q,"rx":"1","rssi":-61.5,"phase":1.234,"freq_mhz":865.7}`, i, epcOf(i))
	}},
	{"find3", OfReadings, 7, "", func(i int) string {
		return fmt.Sprintf(`{"t":%d,"f":"demo","d":"phone","l":"hall","s":{"wifi":{%s}}}`, 1_700_000_000_000+i, repeated(7, func(j int) string { return fmt.Sprintf(`%q:-6%d`, macOf(i+j), j) }))
	}},
	{"wide", OfReadings, 20, repeated(520, func(j int) string { return fmt.Sprintf("WAP%03d", j) }) + ",PHONEID,TIMESTAMP\n", func(i int) string {
		return fmt.Sprintf("%s%s7,%d", strings.Repeat("100,", i%25*20), strings.Repeat("-67,", 20)+strings.Repeat("100,", 500-i%25*20), 1_700_000_000+i)
	}},
	{"wigle", OfReadings, 1, wigleTitle, func(i int) string {
		return fmt.Sprintf("%s,net,[WPA2-PSK-CCMP][ESS],%s,6,2437,-70,10.000010,20.000010,31.5,6.0,,,WIFI", macOf(i), stampOf(i, "2006-01-02 15:04:05"))
	}},
	{"trace", OfReadings, 1, "", func(i int) string {
		ms := 1_700_000_000_000 + i
		return strings.Repeat(fmt.Sprintf("%d\tTYPE_ACCELEROMETER\t-2.81723\t-8.62920\t2.48699\t3\n", ms), 4) + fmt.Sprintf("%d\tTYPE_WIFI\tnet\t%s\t-81\t2412\t%[1]d", ms, macOf(i))
	}},
	{"esp-radar", OfReadings, 1, "", func(i int) string {
		return strings.TrimSpace(radarLine(fmt.Sprint(i), i*1000%(1<<32), "28,9,", strings.Repeat("5QQK6OcK", 18)))
	}},
	{"date-and-time", OfReadings, 1, "Date,Time,EPC,Antenna,RSSI\n", func(i int) string {
		return stampOf(i, "02.01.2006,15:04:05.000,") + epcOf(i) + ",4,-57"
	}},
	{"tum", OfTruth, 1, "", func(i int) string {
		return fmt.Sprintf("%.18e %.18e 3.344000000000000083e+00 1.7 0 0 0 1", 1.7e9+float64(i)/100, float64(i)/1e5)
	}},
	{"euroc", OfTruth, 1, "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []\n", func(i int) string {
		return fmt.Sprintf("%d000000,2.007,2.622,1.72,0.895030,0,0,0.446006", 1_700_000_000_000+i)
	}},
	{"rostopic", OfTruth, 1, "%time,field.header.seq,field.header.stamp,field.header.frame_id,field.pose.position.x,field.pose.position.y,field.pose.position.z\n", func(i int) string {
		return fmt.Sprintf("%d300000,%d,%[1]d000000,world,2.192,3.141,1.72", 1_700_000_000_000+i, i)
	}},
	{"motive", OfTruth, 1, motiveTitle + ",Type,Marker,Marker,Marker\n,Name,m,m,m\n,,Position,Position,Position\nFrame,Time,X,Y,Z\n", func(i int) string {
		return fmt.Sprintf("%d,%[1]d.000000,228.800000,172.000000,-295.700000", i)
	}},
	{"vicon", OfTruth, 1, "Trajectories\n100\n,,a:HEAD,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n", func(i int) string { return fmt.Sprintf("%d,0,1871.0,3650.0,1720.0", i+1) }},
	{"qualisys", OfTruth, 1, tabs(qtmTitle + "MARKER_NAMES|head\n"), func(i int) string { return fmt.Sprintf("%d\t%[1]d.01000\t2836.000\t2850.000\t1720.000", i) }},
}

func saveLong(t testing.TB, header string, lines int, line func(int) string) string {
	path := filepath.Join(t.TempDir(), "long")
	file, err := os.Create(path)
	expect.NoError(t, err)
	defer file.Close()
	w := bufio.NewWriter(file)
	fmt.Fprint(w, header)
	for i := range lines {
		fmt.Fprintln(w, line(i))
	}
	expect.NoError(t, w.Flush())
	return path
}

func heldBytes() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

func TestEveryFormatOfReadingsIsStreamed(t *testing.T) {
	const n = 10 * batchSize
	for _, f := range longFiles {
		if f.content != OfReadings {
			continue
		}
		var held []float64
		seen := 0
		s, err := Readings(saveLong(t, f.header, n/f.each, f.line), Options{}, func(batch []site.Reading) error {
			if seen++; seen == 2 || seen == 9 {
				held = append(held, heldBytes())
			}
			return nil
		})
		expect.NoError(t, err)
		same(t, s.Count, n/f.each*f.each)
		if grown := held[1] - held[0]; grown > 7*batchSize*4 {
			t.Errorf("%s holds %.0f bytes more after %d more readings", f.name, grown, 7*batchSize)
		}
	}
}
