package message

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/site"
)

// Scan is one submission of a FIND3 scanner. Its location is not used, being a
// name with no place on the map.
type Scan struct {
	// Time is in ms since 1970. Only files need it, so a live scan may have anything there.
	Time   json.RawMessage `json:"t"`
	Family string          `json:"f"`
	Device string          `json:"d"`
	// Sensors of other kinds, such as temperature, are no signal strengths.
	Sensors struct {
		WiFi      map[string]float64 `json:"wifi"`
		Bluetooth map[string]float64 `json:"bluetooth"`
	} `json:"s"`
}

// PlainName is how FIND3 compares families and devices.
func PlainName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// ParseScan reads a scan, and checks its ids.
func ParseScan(body []byte) (Scan, error) {
	var s Scan
	if Unmarshal(body, &s) != nil {
		return s, errors.New(`it is not FIND3's JSON, with "d" and a map "s" of signal strengths`)
	}
	return s.checked()
}

// ParseFingerprint reads a scan as the clients of FIND, FIND3's forerunner, spell it.
func ParseFingerprint(body []byte) (Scan, error) {
	var old struct {
		Group, Username string
		Time, Timestamp json.RawMessage
		Heard           []struct {
			MAC  string
			RSSI *float64
		} `json:"wifi-fingerprint"`
	}
	wrong := errors.New(`it is not FIND's JSON, with "username" and a list "wifi-fingerprint" of "mac" and "rssi"`)
	if json.Unmarshal(body, &old) != nil || old.Heard == nil {
		return Scan{}, wrong
	}
	s := Scan{Family: old.Group, Device: old.Username, Time: old.Time}
	if s.Time == nil {
		s.Time = old.Timestamp
	}
	s.Sensors.WiFi = map[string]float64{}
	for _, a := range old.Heard {
		if a.RSSI == nil {
			return Scan{}, wrong
		}
		s.Sensors.WiFi[a.MAC] = *a.RSSI
	}
	return s.checked()
}

func (s Scan) checked() (Scan, error) {
	s.Family, s.Device = PlainName(s.Family), PlainName(s.Device)
	for _, id := range slices.Concat([]string{s.Device}, slices.Collect(maps.Keys(s.Sensors.WiFi)), slices.Collect(maps.Keys(s.Sensors.Bluetooth))) {
		if strings.TrimSpace(id) == "" || len(id) > site.MaxIDLength {
			return s, fmt.Errorf("the device and each address must have from 1 to %d bytes", site.MaxIDLength)
		}
	}
	return s, nil
}

// Readings has the scanning device receive, whether it is carried or, in a passive scan, fixed.
func (s Scan) Readings(now float64) []site.Reading {
	var batch []site.Reading
	for _, heard := range []map[string]float64{s.Sensors.WiFi, s.Sensors.Bluetooth} {
		for _, address := range slices.Sorted(maps.Keys(heard)) {
			r := site.NewReading(now, address, s.Device)
			// A null is decoded as 0, and scanners write that too for no signal.
			if r.RSSI = heard[address]; r.RSSI != 0 {
				batch = append(batch, r)
			}
		}
	}
	return batch
}
