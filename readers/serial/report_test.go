//go:build unix

package serial

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
)

// Board a1b2c3 of kit 5 reports, 20 ms into frame 8, that it heard 000102 at -61 dBm in frame 7.
const oneReport = "obLDAAUAAAAIFAABAj1E1w=="

func TestAReportAndWhatABoardMaySayInstead(t *testing.T) {
	run, device := connect(t, "")
	fmt.Fprint(device, kitPrefix, oneReport[:8], "B", oneReport[9:], "\r\n", kitPrefix, oneReport, "\r\n")
	run.Expect("esp-000102 esp-a1b2c3 -61 NaN 2437")
	run.Skipped(1)
	fmt.Fprint(device, "MicroPython v1.24.1 on 2024-11-29; Generic ESP32 module with ESP32\r\n")
	run.Await(readers.Connected, "Copy main.py")
	fmt.Fprint(device, faultPrefix, "OSError(12,)\r\n")
	run.Await(readers.Connected, "OSError")
}

func TestPortsOnUSBComeFirstUnderLastingNames(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	expect.NoError(t, err)
	device, link := filepath.Join(dir, "ttyUSB0"), filepath.Join(dir, "usb-CP2102-port0")
	expect.NoError(t, os.WriteFile(device, nil, 0o600))
	expect.NoError(t, os.Symlink(device, link))
	got := portsOf([]string{"COM3", "/dev/tty.usbserial-1", device}, []string{link})
	if len(got) != 2 || got[0] != (Port{device, "serial://" + link}) || got[1] != (Port{"COM3", "serial://COM3"}) {
		t.Errorf("the ports are %v", got)
	}
}

func FuzzReport(f *testing.F) {
	f.Add([]byte(oneReport))
	f.Fuzz(func(t *testing.T, text []byte) {
		r, _ := parseReport(text)
		for _, reading := range r.heard {
			if _, ok := BoardID(reading.Tx); !ok || reading.RSSI > 0 || reading.T > r.sent {
				t.Errorf("accepted %+v", reading)
			}
		}
	})
}
