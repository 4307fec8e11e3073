package logfile

import (
	"math"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
)

// tumFormat is rows of "time x y z" and a quaternion, as the TUM RGB-D benchmark,
// evo and our own evaluate write them. A header is a comment, if there is one.
var tumFormat = format{
	name: "tum", title: "a TUM trajectory",
	matches: func(f *file) bool {
		s := tumShape(f)
		return !f.shape().Fits(truthColumns) && (s.Has("tx", "ty") && s.Fits(tumColumns(f)) || s.Found == 0 && isPose(f, s))
	},
	paths: func(f *file) (decoder[position], error) {
		s := tumShape(f)
		if s.Found == 0 {
			s.Header = nil
		}
		return tablePaths(f, headed(f, s, "timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"), tumColumns(f))
	},
}

func tumColumns(f *file) []Column {
	columns := slices.Clone(f.columns())
	for _, name := range []string{"x", "y"} {
		columns[table.IndexOf(columns, name)].Aliases = []string{"t" + name}
	}
	return columns
}

// tumShape takes no comment for the header unless it names the columns.
func tumShape(f *file) table.Shape {
	if s := table.FindShape(f.Head, tumColumns(f), f.o.Columns); s.Fits(tumColumns(f)) {
		return s
	}
	return table.GuessShape(f.Head)
}

// isPose reports whether the first row has a rotation in its fifth to eighth
// cells: a quaternion of unit length, or zeros for none. So may a pose's matrix,
// as KITTI has it, whose three rows each start with a unit vector.
func isPose(f *file, s table.Shape) bool {
	if s.Header != nil || s.Start >= len(f.Head) {
		return false
	}
	row := cell.Texts(f.Head[s.Start], s.Separator)
	if len(row) < 8 {
		return false
	}
	square := func(from, to int) (sum float64) {
		for _, text := range row[from:to] {
			sum += math.Pow(cell.LooseNumber([]byte(text)), 2)
		}
		return sum
	}
	unit := func(from, to int) bool { return math.Abs(square(from, to)-1) < 0.05 }
	if lead := len(row) % 4; len(row) >= 12 && unit(lead, lead+3) && unit(lead+4, lead+7) && unit(lead+8, lead+11) {
		return false
	}
	return unit(4, 8) || square(4, 8) == 0 && len(row) == 8
}
