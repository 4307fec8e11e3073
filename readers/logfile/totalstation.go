package logfile

import (
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// pointColumns are a surveyor's: x is the easting and y the northing, whichever comes first.
var pointColumns = []Column{
	{Name: "id", Aliases: append(slices.Clone(nodeIDColumn.Aliases), "p", "no", "number", "station")},
	kindColumn,
	{Name: "x", Aliases: strings.Fields("easting east eastings e xeast eastingx xeasting"), Quantity: Length},
	{Name: "y", Aliases: strings.Fields("northing north northings n ynorth northingy ynorthing"), Quantity: Length},
	{Name: "z", Aliases: strings.Fields("elevation elev el height orthoheight level rl h"), Quantity: Length, Optional: true},
	sigmaColumn,
}

// totalStationFormat is a list of points with a header. One without has the same
// look whether its northing or its easting comes first, so that must be said.
var totalStationFormat = format{
	name: "total-station", title: "a total station's list of points",
	unsure: true,
	matches: func(f *file) bool {
		return !f.shape().Fits([]Column{xColumn, yColumn}) && table.FindShape(f.Head, pointColumns, nil).Fits(pointColumns[2:4]) || !f.mapped() && isBarePoints(f)
	},
	nodes: func(f *file) ([]site.Node, error) {
		s := table.FindShape(f.Head, pointColumns, f.o.Columns)
		if s.Header == nil && !f.mapped() {
			_, _ = f.bind(s, pointColumns) // A preview shows its columns.
			return nil, cell.Ambiguous("--format pnezd|penzd", "%s has no header to say whether the northing (y) or the easting (x) comes first", f.Name)
		}
		return tableNodes(f, s, pointColumns)
	},
}

var (
	pnezdFormat = format{name: "pnezd", title: "a list of point, northing, easting, height and description", nodes: barePoints("id", "y", "x", "z", "description")}
	penzdFormat = format{name: "penzd", title: "a list of point, easting, northing, height and description", nodes: barePoints("id", "x", "y", "z", "description")}
)

func barePoints(header ...string) func(*file) ([]site.Node, error) {
	return func(f *file) ([]site.Node, error) {
		return tableNodes(f, headed(f, table.FindShape(f.Head, pointColumns, nil), header...), pointColumns)
	}
}

// isBarePoints reports whether f starts with a name, three numbers and perhaps a description.
func isBarePoints(f *file) bool {
	s := f.shape()
	if s.Header != nil || s.Start >= len(f.Head) {
		return false
	}
	row := cell.Texts(f.Head[s.Start], s.Separator)
	return (len(row) == 4 || len(row) == 5) && !strings.ContainsAny(row[0], ".,:") && !slices.ContainsFunc(row[1:4], func(text string) bool { return !table.IsValue(text) })
}
