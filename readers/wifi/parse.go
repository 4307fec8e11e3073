package wifi

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"shadowfix/readers/logfile"
	"shadowfix/site"
)

const mac = `((?:[[:xdigit:]]{2}:){5}[[:xdigit:]]{2})`

// number reads the number that text starts with, or gives unknown.
func number(text string) float64 {
	if v, err := strconv.ParseFloat(leadingNumber.FindString(strings.TrimSpace(text)), 64); err == nil {
		return v
	}
	return site.Unknown
}

var (
	leadingNumber = regexp.MustCompile(`^-?\d{1,12}(\.\d+)?`)
	iwStart       = regexp.MustCompile(`^BSS ` + mac)
)

// parseIW reads `iw dev X scan`: a line "BSS address", then indented facts about it.
func parseIW(output string) ([]accessPoint, error) {
	var all []accessPoint
	for line := range strings.Lines(output) {
		if m := iwStart.FindStringSubmatch(line); m != nil {
			all = append(all, newAccessPoint(strings.ToLower(m[1])))
			continue
		}
		if len(all) == 0 {
			continue
		}
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), ": "); {
		case key == "freq":
			all[len(all)-1].mhz = number(value)
		case key == "signal" && strings.HasSuffix(value, "dBm"):
			all[len(all)-1].dBm = number(value)
		case key == "last seen" && strings.HasSuffix(value, "ms ago"):
			all[len(all)-1].age = max(number(value), 0) / 1000
		}
	}
	return all, nil
}

var nmcliLine = regexp.MustCompile(`^` + mac + `:(\d+) MHz:(\d+)$`)

// parseNmcli reads BSSID:FREQ:SIGNAL. NetworkManager maps -100 to -40 dBm onto 0 to 100.
func parseNmcli(output string) ([]accessPoint, error) {
	var all []accessPoint
	for line := range strings.Lines(output) {
		line = strings.ReplaceAll(strings.TrimSpace(line), `\:`, ":")
		if m := nmcliLine.FindStringSubmatch(line); m != nil {
			all = append(all, accessPoint{strings.ToLower(m[1]), (number(m[3])*6 - 1000) / 10, number(m[2]), site.Unknown})
		} else if line != "" {
			all = append(all, newAccessPoint(""))
		}
	}
	return all, nil
}

var (
	netshStart   = regexp.MustCompile(`^\s+BSSID \d+\W*: ` + mac)
	netshPercent = regexp.MustCompile(`^[^:]*: (\d+) ?%\s*$`)
	netshWhole   = regexp.MustCompile(`^[^:]*: (\d+)\s*$`)
	netshSixGHz  = regexp.MustCompile(`^[^:]*: 6 GHz\s*$`)
)

// parseNetsh reads `netsh wlan show networks mode=bssid`. Its labels are in the
// user's language, so values are known by their form: below an address, the
// first percentage is the signal and the first whole number the channel.
// Windows maps -100 to -50 dBm onto 0 to 100.
func parseNetsh(output string) ([]accessPoint, error) {
	var all []accessPoint
	var open, sixGHz bool
	for line := range strings.Lines(output) {
		if m := netshStart.FindStringSubmatch(line); m != nil {
			all, open, sixGHz = append(all, newAccessPoint(strings.ToLower(m[1]))), true, false
			continue
		}
		if open = open && !strings.HasPrefix(line, "SSID"); !open {
			continue
		}
		a := &all[len(all)-1]
		sixGHz = sixGHz || netshSixGHz.MatchString(line)
		if m := netshPercent.FindStringSubmatch(line); m != nil && !site.Known(a.dBm) {
			a.dBm = number(m[1])/2 - 100
		} else if m := netshWhole.FindStringSubmatch(line); m != nil {
			a.mhz, open = channelMHz(number(m[1]), sixGHz), false
		}
	}
	return all, nil
}

func channelMHz(channel float64, sixGHz bool) float64 {
	if sixGHz || !site.Known(channel) {
		return 5950 + 5*channel
	}
	return logfile.WiFiFrequency(int(channel))
}

var airportLine = regexp.MustCompile(`^.*\s` + mac + `\s+(-\d+)\s+(\d+)`)

// parseAirport reads `airport -s`: name, address, dBm, channel and more.
func parseAirport(output string) ([]accessPoint, error) {
	var all []accessPoint
	for line := range strings.Lines(output) {
		if m := airportLine.FindStringSubmatch(line); m != nil {
			all = append(all, accessPoint{strings.ToLower(m[1]), number(m[2]), channelMHz(number(m[3]), false), site.Unknown})
		}
	}
	if len(all) == 0 {
		return nil, errors.New("airport lists no addresses")
	}
	return all, nil
}

type profilerNetwork struct {
	Name    string `json:"_name"`
	Channel string `json:"spairport_network_channel"`
	Signal  string `json:"spairport_signal_noise"`
}

// parseProfiler reads `system_profiler -json SPAirPortDataType`. It has no
// addresses, so an id is "name@channel", and of several such the strongest counts.
func parseProfiler(output string) ([]accessPoint, error) {
	var report struct {
		SPAirPortDataType []struct {
			Adapters []struct {
				Joined profilerNetwork   `json:"spairport_current_network_information"`
				Others []profilerNetwork `json:"spairport_airport_other_local_wireless_networks"`
				All    []profilerNetwork `json:"spairport_airport_local_wireless_networks"`
			} `json:"spairport_airport_interfaces"`
		}
	}
	if json.Unmarshal([]byte(output), &report) != nil || len(report.SPAirPortDataType) == 0 || len(report.SPAirPortDataType[0].Adapters) == 0 {
		return nil, errors.New("system_profiler reports no Wi-Fi adapter")
	}
	adapter := report.SPAirPortDataType[0].Adapters[0]
	var all []accessPoint
	for _, n := range slices.Concat([]profilerNetwork{adapter.Joined}, adapter.Others, adapter.All) {
		if n.Name == "<redacted>" {
			return nil, errors.New("macOS hides the networks' names; allow Shadowfix, or your terminal, to use Location Services")
		}
		if n.Signal == "" {
			continue
		}
		channel := number(n.Channel)
		a := accessPoint{fmt.Sprintf("%s@%v", n.Name, channel), number(n.Signal), channelMHz(channel, strings.Contains(n.Channel, "6GHz")), site.Unknown}
		if i := slices.IndexFunc(all, func(b accessPoint) bool { return b.id == a.id }); i >= 0 {
			all[i].dBm = max(all[i].dBm, a.dBm)
		} else {
			all = append(all, a)
		}
	}
	return all, nil
}
