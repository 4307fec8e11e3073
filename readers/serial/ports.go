package serial

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"go.bug.st/serial"
)

// Port is one of this computer's serial ports.
type Port struct {
	// Device is its short name, such as COM3 or /dev/ttyUSB0.
	Device string
	// URL is the reader URL, under a name that outlasts unplugging where the system has one.
	URL string
}

// Ports lists the serial ports, those on USB first.
func Ports() ([]Port, error) {
	devices, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("listing the serial ports: %w", err)
	}
	links, _ := filepath.Glob("/dev/serial/by-id/*") // The pattern is sound.
	return portsOf(devices, links), nil
}

func portsOf(devices, links []string) []Port {
	lasting := map[string]string{}
	for _, link := range links {
		if device, err := filepath.EvalSymlinks(link); err == nil {
			lasting[device] = link
		}
	}
	var usb, rest []Port
	for _, device := range slices.Sorted(slices.Values(devices)) {
		p := Port{device, Scheme.Name + "://" + device}
		switch name := strings.ToLower(filepath.Base(device)); {
		// macOS lists each port twice, and its tty. form waits for a modem's carrier.
		case strings.HasPrefix(name, "tty."):
		case lasting[device] != "":
			p.URL = Scheme.Name + "://" + lasting[device]
			fallthrough
		case strings.Contains(name, "usb"), strings.Contains(name, "acm"):
			usb = append(usb, p)
		default:
			rest = append(rest, p)
		}
	}
	return append(usb, rest...)
}
