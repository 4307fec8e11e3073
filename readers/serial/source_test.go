//go:build unix

package serial

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"
	"go.uber.org/goleak"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/readertest"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// plugIn makes path a pseudo-terminal, and returns the device's end of it.
func plugIn(t *testing.T, path string) *os.File {
	device, port, err := pty.Open()
	expect.NoError(t, err)
	t.Cleanup(func() { device.Close() })
	expect.NoError(t, os.Symlink(port.Name(), path))
	expect.NoError(t, port.Close())
	return device
}

func connect(t *testing.T, options string) (*readertest.Run, *os.File) {
	path := filepath.Join(t.TempDir(), "tty")
	device := plugIn(t, path)
	run := readertest.Start(t, Scheme, "serial://"+path+options)
	run.Await(readers.Connected, "baud")
	return run, device
}

func TestRecordedDevicesGiveWhatTheirLogsDo(t *testing.T) {
	for _, name := range []string{"basement/raw/basement_listenx_out_1-head.txt", "captures/csv/esp32-csi.csv"} {
		path := shared.Path(t, name)
		var want []site.Reading
		_, err := logfile.Readings(path, logfile.Options{Values: map[string]string{"rx": "hall"}}, func(batch []site.Reading) error {
			want = append(want, batch...)
			return nil
		})
		expect.NoError(t, err)
		text, err := os.ReadFile(path)
		expect.NoError(t, err)

		run, device := connect(t, "?rx=hall")
		// A port is opened in the middle of a line as often as not.
		first, _, _ := strings.Cut(string(text), "\n")
		fmt.Fprintf(device, "%s\n%s\n", first[len(first)/2:], text)
		for i, got := range run.Take(len(want)) {
			if got.T = want[i].T; fmt.Sprint(got) != fmt.Sprint(want[i]) {
				t.Fatalf("%s: reading %d is %v, want %v", name, i, got, want[i])
			}
		}
		run.Skipped(1)
		run.Stop()
	}
}

func TestExchangeLinesWithMalformedOnesAmongThem(t *testing.T) {
	run, device := connect(t, "")
	fmt.Fprint(device, "1.5,a,b,-60,1.25,865.7\r\n\xff\xfe\x00 boot\n2,a,b,loud\n# note\n,a,b,-61\r", strings.Repeat("x", readers.MaxMessage+1), "\n")
	fmt.Fprint(device, "RSSI;rx;tx;t (ms)\n-62,5;b;a;3000\n")
	run.Expect("a b -60 1.25 865.7", "a b -61 NaN NaN", "a b -62.5 NaN NaN")
	run.Skipped(3)

	fmt.Fprint(device, strings.Repeat("\xf0\x0f\n", garbled))
	run.Await(readers.Connected, "Does the device send at 115200 baud?")
}

func TestAnESP32sTimesStayFineAndOutlastAReboot(t *testing.T) {
	const (
		tool  = "CSI_DATA,AP,02:00:00:00:00:01,-50,11,1,7,1,1,1,0,0,0,1,-93,0,6,1,%d,0,80,0,0,%.6g,8,[1 2 3 4 5 6 7 8 ]\n"
		radar = "CSI_DATA,0,%d,0,unknown,02:00:00:00:00:02,-51,11,1,7,1,1,1,0,0,0,0,-93,0,11,2,%d,0,47,0,20,8,8,0,\"[1,2,3,4,5,6,7,8]\"\n"
	)
	csi := func(uptime float64) string { return fmt.Sprintf(tool, uint32(int64(math.Round(uptime*1e6))), uptime) }
	for name, c := range map[string]struct {
		lines []string
		// made is when each was, and late how long it then took to arrive.
		made, late []float64
	}{
		"after 34 hours": {[]string{csi(123456.1), csi(123456.15), csi(123456.2)}, []float64{0, 0.05, 0.1}, []float64{0, 0.06, 0.02}},
		"over a reboot":  {[]string{csi(4000), csi(1), csi(1.05)}, []float64{0, 3, 3.05}, []float64{0, 0, 0.03}},
		"esp-radar":      {[]string{fmt.Sprintf(radar, 5000, 5000000), fmt.Sprintf(radar, 5010, 5010000)}, []float64{0, 0.01}, []float64{0, 0.03}},
	} {
		path := filepath.Join(t.TempDir(), "tty")
		device, began, line := plugIn(t, path), readers.Now(), -1
		s, err := readertest.Open(Scheme, "serial://"+path)
		expect.NoError(t, err)
		SetClock(s, func() float64 { line++; return began + c.made[line] + c.late[line] })
		run := readertest.StartSource(t, s)
		run.Await(readers.Connected, "")
		fmt.Fprint(device, strings.Join(c.lines, ""))
		for i, r := range run.Take(len(c.lines)) {
			if math.Abs(r.T-began-c.made[i]) > 1e-3 {
				t.Errorf("%s, reading %d is at %.4f s, want %g", name, i, r.T-began, c.made[i])
			}
		}
	}
}

func TestItWaitsForTheDeviceAndOutlastsUnplugging(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tty")
	run := readertest.Start(t, Scheme, "serial://"+path)
	run.Await(readers.Connecting, "is the device plugged in?")
	for range 2 {
		device := plugIn(t, path)
		run.Await(readers.Connected, "")
		fmt.Fprint(device, "1,a,b,-60\n")
		run.Expect("a b -60 NaN NaN")
		expect.NoError(t, os.Remove(path))
		expect.NoError(t, device.Close())
		run.Await(readers.Reconnecting, "")
	}
	run.Stop()
}

func TestRefusals(t *testing.T) {
	file := filepath.Join(t.TempDir(), "walk.csv")
	expect.NoError(t, os.WriteFile(file, nil, 0o600))
	readertest.Start(t, Scheme, "serial://"+file).Fails("cannot be used as a serial port")
	readertest.Refuses(t, Scheme, map[string]string{
		"serial://":                    "names no port",
		"serial://tty?baud=fast":       "such as 115200",
		"serial://tty?radios=1":        "from 2 to",
		"serial://tty?frequencies=2.4": "must be in MHz",
	})
}
