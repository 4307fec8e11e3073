//go:build unix

package serial

import (
	"fmt"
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
