package wifi

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"shadowfix/internal/net/capture"
	"shadowfix/readers"
)

// tool is one way to scan.
type tool struct {
	name string
	// trigger starts a scan and waits for it, where list does not.
	trigger func(context.Context, runner) error
	list    []string
	parse   func(output string) ([]accessPoint, error)
	// mayBeOld says that the first list can be of a scan made long ago.
	mayBeOld bool
	// caveat is shown while the tool is in use.
	caveat string
}

const airport = "/System/Library/PrivateFrameworks/Apple80211.framework/Versions/Current/Resources/airport"

// toolsFor lists a system's tools, best first.
func toolsFor(system, adapter string) ([]tool, error) {
	switch system {
	case "darwin":
		return []tool{
			{name: "airport", list: []string{airport, "-s"}, parse: parseAirport},
			{name: "system_profiler", list: []string{"system_profiler", "-json", "SPAirPortDataType"}, parse: parseProfiler, mayBeOld: true,
				caveat: "macOS hides the addresses of access points, so they are told apart by name and channel alone."},
		}, nil
	case "windows":
		list := []string{"netsh", "wlan", "show", "networks", "mode=bssid"}
		if adapter != "" {
			list = append(list, "interface="+adapter)
		}
		return []tool{{name: "netsh", trigger: askWindowsToScan, list: list, parse: parseNetsh, mayBeOld: true,
			caveat: "Windows gives signal as a percentage, so everything above -50 dBm reads as -50."}}, nil
	}
	if adapter == "" {
		found, _ := filepath.Glob("/sys/class/net/*/wireless") // The pattern is sound.
		if len(found) == 0 {
			return nil, errors.New("this computer has no Wi-Fi adapter")
		}
		adapter = filepath.Base(filepath.Dir(found[0]))
	}
	nmcli := []string{"nmcli", "--terse", "--fields", "BSSID,FREQ,SIGNAL", "device", "wifi", "list", "ifname", adapter, "--rescan", "yes"}
	return []tool{
		{name: "iw", list: []string{"iw", "dev", adapter, "scan"}, parse: parseIW},
		// Only root may start a scan with iw, but anyone may read the result of NetworkManager's.
		{name: "nmcli and iw", list: []string{"iw", "dev", adapter, "scan", "dump"}, parse: parseIW,
			trigger: func(ctx context.Context, run runner) error {
				_, err := run(ctx, nmcli)
				return err
			}},
		{name: "nmcli", list: nmcli, parse: parseNmcli, mayBeOld: true,
			caveat: "nmcli gives signal as a percentage, so everything above -40 dBm reads as -40. Install iw for exact values."},
	}, nil
}

const scanTimeout = 45 * time.Second

func (t tool) scan(ctx context.Context, run runner) (scan, error) {
	ctx, cancel := context.WithTimeout(ctx, scanTimeout)
	defer cancel()
	s := scan{began: readers.Now(), mayBeOld: t.mayBeOld}
	if t.trigger != nil {
		if err := t.trigger(ctx, run); err != nil {
			return scan{}, err
		}
	}
	output, err := run(ctx, t.list)
	if err != nil {
		return scan{}, err
	}
	s.ended = readers.Now()
	capture.From(ctx).Text(capture.Received, strings.Join(t.list, " "), []byte(output))
	all, err := t.parse(output)
	for _, a := range all {
		if a.sound() {
			s.heard = append(s.heard, a)
		} else {
			s.malformed++
		}
	}
	return s, err
}

// runner runs a command and returns what it printed.
type runner func(ctx context.Context, command []string) (string, error)

var errNotInstalled = errors.New("is not installed")

func runCommand(ctx context.Context, command []string) (string, error) {
	path, err := exec.LookPath(command[0])
	if err != nil {
		// Debian keeps iw off an ordinary user's path.
		if path, err = exec.LookPath("/usr/sbin/" + command[0]); err != nil {
			return "", fmt.Errorf("%s %w", command[0], errNotInstalled)
		}
	}
	var output, complaint bytes.Buffer
	c := exec.CommandContext(ctx, path, command[1:]...)
	c.Env, c.Stdout, c.Stderr, c.WaitDelay = append(os.Environ(), "LC_ALL=C"), &output, &complaint, time.Second
	hideWindow(c)
	if err := c.Run(); err != nil {
		said := strings.Join(strings.Fields(cmp.Or(complaint.String(), output.String(), err.Error())), " ")
		return "", fmt.Errorf("%s: %.300s", filepath.Base(command[0]), said)
	}
	return output.String(), nil
}
