package logfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// bluetoothFormat is rows of "time, receiver's MAC, beacon's MAC, RSSI" with no
// header. A walk adds the position and a rotation.
var bluetoothFormat = format{
	name: "ble", title: "a Bluetooth log",
	matches: func(f *file) bool {
		s := f.shape()
		return s.Header == nil && slices.ContainsFunc(f.Head, func(line []byte) bool {
			row := cell.Texts(line[:min(len(line), 200)], s.Separator)
			return len(row) >= 4 && macAddress.MatchString(row[1]) && macAddress.MatchString(row[2]) && table.IsValue(row[3])
		})
	},
	readings: func(f *file) (decoder[site.Reading], error) {
		return tableReadings(f, headed(f, f.shape(), "t", "rx", "tx", "rssi", "x", "y", "z"), map[string]string{"t": "s"})
	},
	paths: func(f *file) (decoder[position], error) {
		return tablePaths(f, headed(f, f.shape(), "t", "rx", "target", "rssi", "x", "y", "z"), f.columns())
	},
}

var macAddress = regexp.MustCompile(`^[[:xdigit:]]{2}(?:[:-]?[[:xdigit:]]{2}){5}$`)

// dongleFormat is the list of receivers that goes with a Bluetooth log.
var dongleFormat = format{
	name: "dongles", title: "a Bluetooth log's list of dongles",
	matches: func(f *file) bool { return dongleList(f.Head) != nil },
	nodes:   dongleNodes,
}

func dongleList(head [][]byte) []byte {
	for _, line := range head {
		if list, ok := bytes.CutPrefix(cell.Trim(line), []byte("Dongles:")); ok {
			return list
		}
	}
	return nil
}

// dongleNodes reads {"MAC": [[x, y, z], colour, "name"], ...}. The logs name
// receivers by their MAC addresses, so those are the ids.
func dongleNodes(f *file) ([]site.Node, error) {
	var devices map[string][]json.RawMessage
	if err := json.Unmarshal(dongleList(f.Head), &devices); err != nil || len(devices) == 0 {
		return nil, fmt.Errorf("%s: the list of dongles cannot be read: %w", f.Name, cmp.Or(err, errors.New("it is empty")))
	}
	var nodes []site.Node
	for _, id := range slices.Sorted(maps.Keys(devices)) {
		var at []float64
		if entry := devices[id]; len(entry) == 0 || json.Unmarshal(entry[0], &at) != nil || len(at) != 3 {
			return nil, fmt.Errorf("%s: dongle %q has no position [x, y, z]", f.Name, id)
		}
		nodes = append(nodes, site.Node{ID: id, Kind: site.Radio, X: at[0], Y: at[1], Z: at[2]})
	}
	return nodes, nil
}
