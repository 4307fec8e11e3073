package logfile

import (
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
)

// rosFormat is what `rostopic echo -p` prints of a message with one position in
// it: a pose, an odometry, a transform or a point. Its headings are the paths
// of the message's fields, and tools that unpack bags keep those.
var rosFormat = format{
	name: "rostopic", title: "a ROS topic's table",
	matches: func(f *file) bool {
		return !f.shape().Fits(truthColumns) && slices.ContainsFunc(patternShape(f, rosX, rosY).Header, func(h string) bool {
			return rosX.MatchString(cell.Fold(h)) && len(cell.Fold(h)) > len("positionx") || cell.Fold(h) == "fieldx"
		})
	},
	paths: rosPaths,
}

var (
	rosX     = regexp.MustCompile(`(?:^field|pose|position|translation|point)x$`)
	rosY     = regexp.MustCompile(`(?:^field|pose|position|translation|point)y$`)
	rosStamp = Column{Name: "field.header.stamp", Pattern: regexp.MustCompile(`^field.*headerstamp$`)}
	rosChild = regexp.MustCompile(`childframeid$`)
)

func rosPaths(f *file) (decoder[position], error) {
	s, columns := patternShape(f, rosX, rosY), patternColumns(f, rosX, rosY)
	// A stream of transforms says whose each is.
	columns[table.IndexOf(columns, "target")].Pattern = rosChild
	if !slices.ContainsFunc(s.Header, func(h string) bool { return strings.HasPrefix(cell.Fold(h), "field") }) || s.Start >= len(f.Head) {
		return tablePaths(f, s, columns)
	}
	// The stamp is when the position held, and %time when the message arrived. A sender may leave the stamp 0.
	time := &columns[table.IndexOf(columns, "t")]
	row := cell.Texts(f.Head[s.Start], s.Separator)
	if at := s.Place(rosStamp); at >= 0 && (at >= len(row) || cell.LooseNumber([]byte(row[at])) != 0) {
		time.Aliases = []string{cell.Fold(s.Header[at])}
	}
	// Simulated time starts at 0, so the size says nothing.
	if at := s.Place(*time); at >= 0 && (at >= len(row) || !strings.Contains(row[at], ".") || cell.LooseNumber([]byte(row[at])) > 1e11) {
		s.Units = map[string]string{"t": "ns"}
	}
	return tablePaths(f, s, columns)
}
