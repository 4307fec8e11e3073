package find3

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/site"
)

// scan is one submission. Its time and location are not used: readings are
// stamped on arrival, and a location is a name with no place on the map.
type scan struct {
	Family string `json:"f"`
	Device string `json:"d"`
	// Sensors of other kinds, such as temperature, are no signal strengths.
	Sensors struct {
		WiFi      map[string]float64 `json:"wifi"`
		Bluetooth map[string]float64 `json:"bluetooth"`
	} `json:"s"`
}

// plainName is how FIND3 compares families and devices.
func plainName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

func parseScan(body []byte) (scan, error) {
	var s scan
	if json.Unmarshal(body, &s) != nil {
		return s, errors.New(`it is not FIND3's JSON, with "d" and a map "s" of signal strengths`)
	}
	s.Family, s.Device = plainName(s.Family), plainName(s.Device)
	for _, id := range slices.Concat([]string{s.Device}, slices.Collect(maps.Keys(s.Sensors.WiFi)), slices.Collect(maps.Keys(s.Sensors.Bluetooth))) {
		if strings.TrimSpace(id) == "" || len(id) > site.MaxIDLength {
			return s, fmt.Errorf("the device and each address must have from 1 to %d bytes", site.MaxIDLength)
		}
	}
	return s, nil
}

// readings has the scanning device receive, whether it is carried or, in a passive scan, fixed.
func (s scan) readings(now float64) []site.Reading {
	var batch []site.Reading
	for _, heard := range []map[string]float64{s.Sensors.WiFi, s.Sensors.Bluetooth} {
		for _, address := range slices.Sorted(maps.Keys(heard)) {
			r := site.NewReading(now, address, s.Device)
			r.RSSI = heard[address]
			batch = append(batch, r)
		}
	}
	return batch
}
