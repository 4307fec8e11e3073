package wifi

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
	"shadowfix/site"
)

// These follow the layouts that the tools print. The networks are made up.
const (
	fromIW = "BSS 02:00:00:00:00:01(on wlan0) -- associated\n\tlast seen: 90.1s [boottime]\n\tfreq: 2412.0\n\tsignal: -48.00 dBm\n\tlast seen: 0 ms ago\n\tSSID: signal: -1 dBm\n" +
		"BSS 02:00:00:00:00:02(on wlan0)\n\tfreq: 5180\n\tsignal: -70.00 dBm\n\tlast seen: 900000 ms ago\n" +
		"BSS 02:00:00:00:00:03(on wlan0)\n\tfreq: 5180\n\tsignal: 40/100\n"
	fromNmcli = `02\:00\:00\:00\:00\:0A:2437 MHz:75` + "\n"
	fromNetsh = "Schnittstellenname : WLAN\r\n\r\nSSID 1 : 12\r\n    Netzwerktyp             : Infrastruktur\r\n" +
		"    BSSID 1                 : 02:00:00:00:00:01\r\n         Signal             : 86%  \r\n         Funktyp         : 802.11n\r\n         Kanal            : 11 \r\n" +
		"         Verbundene Stationen: 3\r\n" +
		"    BSSID 2                 : 02:00:00:00:00:02\r\n         Signal             : 40%\r\n         Band   : 6 GHz\r\n         Kanal            : 37\r\n"
	fromAirport = "                            SSID BSSID             RSSI CHANNEL HT CC SECURITY (auth/unicast/group)\n" +
		"                      Guest wing 02:00:00:00:00:01 -55  36,+1   Y  -- WPA2(PSK/AES/AES)\n"
	fromProfiler = `{"SPAirPortDataType":[{"spairport_airport_interfaces":[{"_name":"en0",
		"spairport_current_network_information":{"_name":"Guest","spairport_network_channel":"6 (2GHz, 20MHz)","spairport_signal_noise":"-67 dBm / -94 dBm"},
		"spairport_airport_other_local_wireless_networks":[{"_name":"Guest","spairport_network_channel":"6 (2GHz, 20MHz)","spairport_signal_noise":"-47 dBm / -94 dBm"},{"_name":"Far"}]}]}]}`
)

var parsers = []struct {
	parse        func(string) ([]accessPoint, error)
	output, want string
}{
	{parseIW, fromIW, "[{02:00:00:00:00:01 -48 2412 0} {02:00:00:00:00:02 -70 5180 900} {02:00:00:00:00:03 NaN 5180 NaN}]"},
	{parseNmcli, fromNmcli, "[{02:00:00:00:00:0a -55 2437 NaN}]"},
	{parseNetsh, fromNetsh, "[{02:00:00:00:00:01 -57 2462 NaN} {02:00:00:00:00:02 -80 6135 NaN}]"},
	// Windows 11 adds the band, and a load whose percentage is not the signal's.
	{parseNetsh, "SSID 1 : Hall\r\n    BSSID 1   : 02:00:00:00:00:01\r\n         Signal  : 80%\r\n         Radio type : 802.11ax\r\n         Band  : 5 GHz\r\n         Channel : 44\r\n" +
		"         Bss Load:\r\n             Connected Stations:  3\r\n             Channel Utilization:  20 (7 %)\r\n", "[{02:00:00:00:00:01 -60 5220 NaN}]"},
	{parseAirport, fromAirport, "[{02:00:00:00:00:01 -55 5180 NaN}]"},
	{parseProfiler, fromProfiler, "[{Guest@6 -47 2437 NaN}]"},
}

func TestEachToolsOutput(t *testing.T) {
	for _, p := range parsers {
		if got, err := p.parse(p.output); err != nil || fmt.Sprint(got) != p.want {
			t.Errorf("got %v, %v\nwant %s", got, err, p.want)
		}
	}
}

func FuzzOutput(f *testing.F) {
	for _, p := range parsers {
		f.Add(p.output)
	}
	f.Fuzz(func(t *testing.T, output string) {
		for _, p := range parsers {
			s, _ := tool{parse: p.parse}.scan(t.Context(), func(context.Context, []string) (string, error) { return output, nil })
			for _, r := range new(staleFilter).readings(s, "me") {
				if !r.Possible() || !site.Known(r.RSSI) || r.Tx == "" {
					t.Errorf("accepted %+v", r)
				}
			}
		}
	})
}

func TestACachedScanIsNotCountedAgain(t *testing.T) {
	var v staleFilter
	count := func(dBm ...float64) int {
		s := scan{began: 1, ended: 2, mayBeOld: true}
		for i, value := range dBm {
			s.heard = append(s.heard, accessPoint{fmt.Sprint(i), value, site.Unknown, site.Unknown})
		}
		return len(v.readings(s, "me"))
	}
	got := []int{
		count(-50, -60, -70, -80), // The first may be of any age.
		count(-51, -61, -70, -80),
		count(-51, -61, -70, -80), // The same again.
		count(-55, -61, -70, -80), // Only the joined one moved.
		count(-52, -62, -71, -80),
		count(-53, -63, -72, -80),
		count(-54, -64, -73, -80),
		count(-55, -65, -74, -80), // The last has not been heard for a while.
	}
	if want := "[0 4 0 1 4 4 4 3]"; fmt.Sprint(got) != want {
		t.Errorf("got %v readings, want %s", got, want)
	}
}

func TestAnOrdinaryUserScansThroughNetworkManager(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the commands are Linux's")
	}
	commands := t.TempDir()
	for name, script := range map[string]string{
		"nmcli": ":",
		"iw":    `[ "$*" = "dev wlan0 scan dump" ] || { echo "command failed: Operation not permitted (-1)" >&2; exit 255; }; printf %s '` + fromIW + "'",
	} {
		if err := os.WriteFile(filepath.Join(commands, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", commands)
	run := readertest.Start(t, Scheme, "wifi://wlan0?pause=0.1&device=cart")
	run.Expect("02:00:00:00:00:01 cart -48 NaN 2412", "02:00:00:00:00:01 cart -48 NaN 2412")
	run.Await(readers.Connected, "nmcli and iw")
	run.Await(readers.Connected, "no signal strength")
	run.Stop()
}

func TestItOutlastsAnAdapterThatIsSwitchedOff(t *testing.T) {
	outputs := make(chan string, 10)
	run := readertest.StartSource(t, &source{device: "me", system: "windows", pause: time.Millisecond,
		run: func(context.Context, []string) (string, error) {
			select {
			case output := <-outputs:
				return output, nil
			default:
				return "", errors.New("the radio is off")
			}
		}})
	run.Await(readers.Connecting, "the radio is off")
	outputs <- fromNetsh
	run.Await(readers.Reconnecting, "the radio is off")
	outputs <- fromNetsh
	outputs <- strings.ReplaceAll(fromNetsh, "86%", "90%")
	run.Expect("02:00:00:00:00:01 me -55 NaN 2462")
}

func TestRefusals(t *testing.T) {
	readertest.StartSource(t, &source{adapter: "wlan0", system: "linux", run: func(context.Context, []string) (string, error) {
		return "", errNotInstalled
	}}).Fails("needs iw or nmcli")
	readertest.Refuses(t, Scheme, map[string]string{"wifi://--help": "no name of an adapter", "wifi://wlan0?pause=0": "from 0.1"})
}
