package logfile

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
)

// qualisysFormat is the TSV of Qualisys Track Manager, of markers (3D) or rigid
// bodies (6D). Lines of a key and its values come first. The header, and the
// columns of frames and times, are each optional. Lengths are in mm and Z is up.
var qualisysFormat = format{
	name: "qualisys", title: "a Qualisys export",
	matches: func(f *file) bool {
		first, _ := table.FindLine(f.Head, "noofframes")
		return first >= 0
	},
	paths: qualisysPaths,
}

func qualisysPaths(f *file) (decoder[position], error) {
	first, separator := table.FindLine(f.Head, "noofframes")
	if first < 0 {
		return nil, fmt.Errorf("%s has no line NO_OF_FRAMES; export it with QTM's TSV header", f.Name)
	}
	c := capture{Shape: table.Shape{Separator: separator, Places: map[string]int{}, Units: map[string]string{"t": "s", "x": "mm", "y": "mm"}}}
	settings := map[string][]string{}
	var row []string
	for c.Start = first; c.Start < len(f.Head); c.Start++ {
		row = cell.Texts(f.Head[c.Start], separator)
		row = row[:len(row)-trailingEmpty(row)]
		if len(row) > 0 && (table.IsValue(row[0]) || cell.Fold(row[0]) == "null") || len(row) > 0 && row[0] == "" {
			break
		}
		if len(row) > 2 && slices.ContainsFunc(row, func(h string) bool { return strings.HasSuffix(strings.ToUpper(h), " X") }) && !strings.HasSuffix(cell.Fold(row[0]), "names") {
			c.Header = row
		} else if len(row) > 0 {
			settings[cell.Fold(row[0])] = row[1:]
		}
	}
	if kind := cell.Fold(cellAt(settings["dataincluded"], 0)); kind != "" && kind != "3d" && kind != "6d" {
		return nil, fmt.Errorf("%s holds %.20s data; export 3D or 6D", f.Name, settings["dataincluded"][0])
	}
	bodies := settings["bodynames"]
	if max(len(c.Header), len(row), len(settings["markernames"]), len(bodies)) > table.MaxColumns {
		return nil, tooManyColumns(f)
	}
	names := slices.Concat(settings["markernames"], bodies)
	if c.Header == nil {
		c.Header = qualisysHeader(names, bodies != nil, row)
	}
	for i, heading := range c.Header {
		switch folded := cell.Fold(heading); {
		case folded == "time", folded == "frame" && !c.Has("time"):
			c.Places["t"] = i
		case strings.HasSuffix(strings.ToUpper(heading), " X"):
			m := marker{name: strings.TrimSpace(heading[:len(heading)-2]), x: i}
			if m.y, m.height = axisOf(c.Header, i, "Y"), axisOf(c.Header, i, "Z"); m.y < 0 {
				return nil, fmt.Errorf("%s has a column %.60q and no Y to go with it", f.Name, heading)
			}
			if at := slices.IndexFunc(names, m.is); at >= 0 {
				m.name = names[at]
			}
			if bodies != nil {
				m.subject = m.name
			}
			c.markers = append(c.markers, m)
		}
	}
	if at, ok := c.Places["t"]; !ok || cell.Fold(c.Header[at]) == "frame" {
		if c.rate = cell.LooseNumber([]byte(cellAt(settings["frequency"], 0))); !(c.rate > 0.01) {
			return nil, fmt.Errorf("%s has neither a FREQUENCY nor a column of times; export it with time data for every frame", f.Name)
		}
	}
	c.start = cellAt(settings["timestamp"], 0)
	return c.paths(f)
}

// axisOf returns the place of another axis of the X at x, or -1. It has the same
// name before it, or follows under its bare letter.
func axisOf(header []string, x int, axis string) int {
	named := header[x][:len(header[x])-1] + axis
	for i := x + 1; i <= x+2; i++ {
		if heading := cellAt(header, i); strings.EqualFold(heading, axis) || strings.EqualFold(heading, named) {
			return i
		}
	}
	return slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(heading, named) })
}

func trailingEmpty(row []string) (n int) {
	for n < len(row) && row[len(row)-1-n] == "" {
		n++
	}
	return n
}

// qualisysHeader makes up the header that the first row would have, or returns
// nil if its width fits no layout.
func qualisysHeader(names []string, rigid bool, row []string) []string {
	// A marker may be followed by its type. A body has 16 cells, and may have an empty one before the next.
	widths := [][2]int{{3, 0}, {4, 0}}
	if rigid {
		widths = [][2]int{{17, 1}, {16, 0}}
	} else if slices.ContainsFunc(row, func(text string) bool { return cell.Fold(text) == "measured" || cell.Fold(text) == "gapfilled" }) {
		widths = widths[1:]
	}
	for _, w := range widths {
		each, spare := w[0], w[1]
		lead := len(row) + spare - each*len(names)
		if len(names) == 0 || lead != 0 && lead != 2 && lead != 3 || spare > 0 && len(names) > 1 && row[lead+each-1] != "" {
			continue
		}
		header := make([]string, lead+each*len(names))
		copy(header[:lead], []string{"Frame", "Time"})
		for i, name := range names {
			copy(header[lead+i*each:], []string{name + " X", name + " Y", name + " Z"})
		}
		return header
	}
	return nil
}
