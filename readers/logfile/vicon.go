package logfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// viconFormat is the CSV of Vicon's Nexus and Tracker. It has sections, each of
// which starts with five lines: its name, its frames a second, the labels,
// "Frame, Sub Frame, X, Y, Z…", and the units. Z is up.
var viconFormat = format{
	name: "vicon", title: "a Vicon export",
	matches: func(f *file) bool {
		header, _ := table.FindLine(f.Head, "frame", "subframe")
		return header >= 0
	},
	paths: viconPaths,
}

var (
	// viconPlaces are the sections that have positions, and viconOthers the rest.
	viconPlaces = []string{"trajectories", "objects", "segments"}
	viconOthers = []string{"devices", "joints", "modeloutputs", "events", "trajectorycount"}
)

// viconSection returns the name of the section that line starts, or "".
func viconSection(line []byte) string {
	if line = bytes.Trim(line, " \t,;|\""); len(line) == 0 || len(line) > 20 || line[0] <= '9' {
		return ""
	}
	if name := cell.Fold(string(line)); slices.Contains(viconPlaces, name) || slices.Contains(viconOthers, name) {
		return name
	}
	return ""
}

func viconPaths(f *file) (decoder[position], error) {
	// A force plate's section comes first, and may be long.
	for line, ok := f.Next(); !slices.Contains(viconPlaces, viconSection(line)); line, ok = f.Next() {
		if !ok && f.Err != nil {
			return nil, f.Err
		} else if !ok {
			return nil, fmt.Errorf("%s has no section of Trajectories, Objects or Segments", f.Name)
		}
	}
	section := f.Number
	f.Advance()
	header, separator := table.FindLine(f.Head, "frame", "subframe")
	var above [][]string
	for _, line := range f.Head[:max(header, 0)] {
		if row := cell.Texts(line, separator); strings.Join(row, "") != "" {
			above = append(above, row)
		}
	}
	rate := site.Unknown
	if len(above) >= 2 {
		rate = cell.LooseNumber([]byte(above[0][0]))
	}
	if !(rate > 0.01 && rate < 1e6) {
		return nil, fmt.Errorf("%s line %d is not followed by a frame rate, labels and a line that starts with Frame and Sub Frame", f.Name, section)
	}
	labelled := slices.IndexFunc(above, func(row []string) bool { return row[0] == "" && strings.Contains(cellAt(row, 2), ":") })
	labels, axes := above[max(labelled, 1)], cell.Texts(f.Head[header], separator)
	c := capture{rate: rate, Shape: table.Shape{Header: slices.Clone(axes), Start: header + 1, Separator: separator, Places: map[string]int{"t": 0}}}
	var unlabelled []marker
	label := ""
	for i := 2; i < len(axes); i++ {
		if next := cellAt(labels, i); next != "" {
			label = strings.TrimPrefix(next, "Global Angle (Quaternion) ")
			label = strings.TrimPrefix(label, "Global Angle ")
		}
		c.Header[i] = label + " " + axes[i]
		// X' and X'' are speed and acceleration.
		if three := strings.ToUpper(axes[i] + cellAt(axes, i+1) + cellAt(axes, i+2)); three != "XYZ" && three != "TXTYTZ" {
			continue
		}
		if m := newMarker(label, i, i+1, i+2); strings.HasPrefix(m.name, "*") {
			unlabelled = append(unlabelled, m)
		} else {
			c.markers = append(c.markers, m)
		}
	}
	if c.markers == nil {
		c.markers = unlabelled
	}
	c.End = func(line []byte) bool { return viconSection(line) != "" }
	return c.paths(f)
}
