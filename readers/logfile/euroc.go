package logfile

import (
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
)

// eurocFormat is the data.csv of the EuRoC MAV data set and of those that follow
// it: times in ns, and positions under headings such as "p_RS_R_x [m]".
var eurocFormat = format{
	name: "euroc", title: "EuRoC ground truth",
	matches: func(f *file) bool {
		return slices.ContainsFunc(patternShape(f, eurocX, eurocY).Header, eurocHeading.MatchString)
	},
	paths: func(f *file) (decoder[position], error) {
		s := headed(f, patternShape(f, eurocX, eurocY), "timestamp", "x", "y", "z")
		// Converters keep the headings and write seconds, which have a fraction or the size of a Unix time.
		if at := s.Place(table.TimeColumn); at >= 0 && s.Start < len(f.Head) && cell.Fold(s.Header[at]) == "timestamp" {
			row := cell.Texts(f.Head[s.Start], s.Separator)
			if at < len(row) && wholeNumber.MatchString(row[at]) && cell.UnixPerSecond(cell.LooseNumber([]byte(row[at]))) == 0 {
				s.Units = map[string]string{"t": "ns"}
			}
		}
		return tablePaths(f, s, patternColumns(f, eurocX, eurocY))
	},
}

var (
	eurocX, eurocY = regexp.MustCompile(`^p[a-z]{1,5}x$`), regexp.MustCompile(`^p[a-z]{1,5}y$`)
	eurocHeading   = regexp.MustCompile(`(?i)^p[_ ]\w+[_ ]x\b`)
	wholeNumber    = regexp.MustCompile(`^\d+$`)
)

// patternColumns returns the content's columns, with x and y also under the headings that match.
func patternColumns(f *file, x, y *regexp.Regexp) []Column {
	columns := slices.Clone(f.columns())
	columns[table.IndexOf(columns, "x")].Pattern, columns[table.IndexOf(columns, "y")].Pattern = x, y
	return columns
}

func patternShape(f *file, x, y *regexp.Regexp) table.Shape {
	return table.FindShape(f.Head, patternColumns(f, x, y), f.o.Columns)
}
