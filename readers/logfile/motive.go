package logfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
)

// motiveFormat is the CSV of OptiTrack's Motive, from format 1.2 on. Its first
// line is pairs of keys and values. Above the header, "Frame, Time, X, Y, Z…",
// rows give each column's type, name, id, perhaps its parent, and what it
// measures. Y is up, so the floor seen from above is (X, -Z).
var motiveFormat = format{
	name: "motive", title: "an OptiTrack Motive export",
	matches: func(f *file) bool {
		first, _ := table.FindLine(f.Head, "formatversion")
		return first >= 0 || slices.ContainsFunc(f.Head[:min(len(f.Head), 10)], motiveTypeRow.Match)
	},
	paths: motivePaths,
}

// motiveTypeRow tells an export that has lost its first line.
var motiveTypeRow = regexp.MustCompile(`^(?:Type)?(?:[,;\t](?:Type)?){1,3}(?:(?:Rigid Body|Marker|Bone)(?:[,;\t]|$)){3}`)

var motiveTypes = []string{"rigidbody", "bone", "marker", "rigidbodymarker", "bonemarker"}

func motivePaths(f *file) (decoder[position], error) {
	header, separator := table.FindLine(f.Head, "frame", "time")
	if header < 0 {
		return nil, fmt.Errorf("%s has no line that starts with Frame and Time; export it with Motive's header", f.Name)
	}
	settings := map[string]string{}
	var above [][]string
	for _, line := range f.Head[:header] {
		row := cell.Texts(line, separator)
		if above != nil && strings.Join(row, "") != "" || slices.Contains(motiveTypes, cell.Fold(cellAt(row, 4))) {
			above = append(above, row)
			continue
		}
		for i := range row {
			settings[cell.Fold(row[i])] = cellAt(row, i+1)
		}
	}
	if len(above) < 3 {
		return nil, fmt.Errorf("%s lacks the rows of types and names above its line %d", f.Name, header+1)
	}
	axes := cell.Texts(f.Head[header], separator)
	types, names, measures := above[0], above[1], above[len(above)-1]
	c := capture{
		Shape: table.Shape{
			Header: slices.Clone(axes), Start: header + 1, Separator: separator,
			Places: map[string]int{"t": 1}, Units: map[string]string{"t": "s", "x": settings["lengthunits"], "y": settings["lengthunits"]},
		},
		against: func(at int) bool { return cell.Fold(cellAt(axes, at)) == "z" },
		start:   settings["capturestarttime"],
	}
	byType := map[string][]marker{}
	for i := 2; i < len(axes); i++ {
		c.Header[i] = strings.Join(strings.Fields(cellAt(names, i)+" "+cellAt(measures, i)+" "+axes[i]), " ")
		if cell.Fold(cellAt(measures, i)) != "position" || cell.Fold(axes[i]+cellAt(axes, i+1)+cellAt(axes, i+2)) != "xyz" {
			continue
		}
		m, kind := newMarker(cellAt(names, i), i, i+2, i+1), cell.Fold(cellAt(types, i))
		switch {
		case kind == "rigidbody":
			m.subject, m.name = m.label(), m.label()
		case kind == "bone" && slices.ContainsFunc(byType[kind], func(root marker) bool { return root.subject == m.subject }):
			continue // A skeleton's first bone is its hip, and the others may be measured from it.
		case strings.HasPrefix(cell.Fold(m.name), "unlabeled"):
			kind = "unlabeled"
		}
		byType[kind] = append(byType[kind], m)
	}
	// Markers repeat what rigid bodies and skeletons say.
	solved := slices.Concat(byType["rigidbody"], byType["bone"])
	for _, markers := range [][]marker{solved, byType["marker"], byType["rigidbodymarker"], byType["unlabeled"]} {
		if len(c.markers) == 0 || len(f.o.Only) > 0 && !slices.ContainsFunc(c.markers, func(m marker) bool { return m.is(f.o.Only[0]) }) {
			c.markers = append(c.markers, markers...)
		}
	}
	decode, err := c.paths(f)
	if err == nil && !c.mapped(f) {
		checkYIsUp(f.table, c.markers[0])
	}
	return decode, err
}

// checkYIsUp warns where Motive was told to export other axes, which its file does not record.
func checkYIsUp(t *table.Table, m marker) {
	if x := t.Field("x"); !isHeight(valuesOf(t, x.In(m.height))) && isHeight(valuesOf(t, x.In(m.y))) {
		t.Warn("Y was taken as up, as is Motive's way, but Z looks more like a height; if Z is up, take y from column %d", m.height+1)
	}
}
