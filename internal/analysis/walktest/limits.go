package walktest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// Limits are what a room must meet to pass.
type Limits struct {
	// Median and P90 are the most error, in metres.
	Median float64 `json:"median"`
	P90    float64 `json:"p90"`
	// Counted is the least share of the time with exactly one person.
	Counted     float64 `json:"counted"`
	FalseAlarms int     `json:"false_alarms"`
	MissedSpots int     `json:"missed_spots"`
}

// UsualLimits suit counting visitors by zone.
var UsualLimits = Limits{Median: 0.5, P90: 1, Counted: 0.9}

// Validate returns the first reason why no test could be held to the limits.
func (l Limits) Validate() error {
	switch {
	case !(l.Median > 0 && l.Median <= 10 && l.P90 > 0 && l.P90 <= 10):
		return errors.New("a limit of error must be above 0 and at most 10 m")
	case !(l.Counted >= 0 && l.Counted <= 1):
		return errors.New("the least time with the right count must be from 0 to 100%")
	case l.FalseAlarms < 0 || l.MissedSpots < 0:
		return errors.New("a limit of false alarms or of missed spots cannot be below 0")
	}
	return nil
}

// leastWitnessed is the share of the loop that a camera must have seen.
const leastWitnessed = 0.5

// Check is one figure against its limit. What was not measured does not pass.
type Check struct {
	Key, Name                  string
	Measured, Predicted, Limit float64
	// Unit is "m", "%" for a share, or empty for a count. AtLeast is true of a lower limit.
	Unit    string
	AtLeast bool
}

// Passed reports whether the limit is met.
func (c Check) Passed() bool {
	return c.Measured == c.Limit || site.Known(c.Measured) && c.Measured > c.Limit == c.AtLeast
}

// Spell writes one of the check's numbers with its unit.
func (c Check) Spell(v float64) string {
	switch {
	case !site.Known(v):
		return "–"
	case c.Unit == "m" && (c.Limit < 0.05 || c.Measured != c.Limit && math.Abs(c.Measured-c.Limit) < 0.01):
		return fmt.Sprintf("%.3f m", v) // or two that differ would look alike
	case c.Unit == "m":
		return fmt.Sprintf("%.2f m", v)
	case c.Unit == "%":
		return fmt.Sprintf("%.0f%%", math.Floor(100*v+1e-9))
	}
	return fmt.Sprintf("%.0f", v)
}

// Bound writes the limit, as in "≤ 0.50 m".
func (c Check) Bound() string {
	if c.AtLeast {
		return "≥ " + c.Spell(c.Limit)
	}
	return "≤ " + c.Spell(c.Limit)
}

// Result is "pass" or "FAIL".
func (c Check) Result() string {
	if c.Passed() {
		return "pass"
	}
	return "FAIL"
}

// Checks holds the figures against the limits.
func (m Measured) Checks(l Limits) []Check {
	missed := slices.DeleteFunc(slices.Clone(m.Spots), func(s Spot) bool { return !s.Missed() })
	checks := []Check{
		{"median", "Median error", float64(m.All.Median), float64(m.All.Predicted), l.Median, "m", false},
		{"p90", "90th percentile", float64(m.All.P90), site.Unknown, l.P90, "m", false},
		{"counted", "Right count", float64(m.All.Counted), site.Unknown, l.Counted, "%", true},
		{"missed_spots", "Spots missed", float64(len(missed)), site.Unknown, float64(l.MissedSpots), "", false},
		{"false_alarms", "False alarms", float64(m.FalseAlarms), site.Unknown, float64(l.FalseAlarms), "", false},
	}
	if m.Source == Camera || !(m.Witnessed >= leastWitnessed) {
		checks = append(checks, Check{"witnessed", "Loop with truth", float64(m.Witnessed), site.Unknown, leastWitnessed, "%", true})
	}
	return checks
}

// Failed returns the checks that are not met.
func (m Measured) Failed(l Limits) []Check { return slices.DeleteFunc(m.Checks(l), Check.Passed) }

// Figures is the checks for programs, with shares from 0 to 1.
func (m Measured) Figures(l Limits) table.Table {
	t := table.Table{Columns: []table.Column{{Key: "figure"}, {Key: "measured"}, {Key: "predicted"}, {Key: "limit"}, {Key: "result"}}}
	for _, c := range m.Checks(l) {
		t.Rows = append(t.Rows, slices.Concat([]table.Cell{table.Text(c.Key)}, table.Numbers(c.Measured, c.Predicted, c.Limit), []table.Cell{table.Text(c.Result())}))
	}
	return t
}

// Summary is the checks for people.
func (m Measured) Summary(l Limits) table.Table {
	t := table.Table{
		Title:   fmt.Sprintf("One person on %d spots and round a loop, after %.0f s of empty room", len(m.Spots), m.EmptySeconds),
		Columns: []table.Column{{Title: "Figure"}, {Title: "Measured"}, {Title: "Predicted"}, {Title: "Limit"}, {Title: "Result"}},
	}
	for _, c := range m.Checks(l) {
		t.Rows = append(t.Rows, []table.Cell{table.Text(c.Name), table.Text(c.Spell(c.Measured)), table.Text(c.Spell(c.Predicted)), table.Text(c.Bound()), table.Text(c.Result())})
	}
	return t
}

// Parts has a row for each spot, and one for the loop.
func (m Measured) Parts() table.Table {
	t := table.Table{Title: "Spot by spot", Columns: []table.Column{
		{Title: "Where"}, {Title: "x (m)", Digits: 2}, {Title: "y (m)", Digits: 2}, {Title: "Median (m)", Digits: 2}, {Title: "Predicted (m)", Digits: 2},
		{Title: "90% (m)", Digits: 2}, {Title: "Found", Percent: true}, {Title: "Right count", Percent: true},
	}}
	row := func(name string, at site.Point, p Part) {
		t.Rows = append(t.Rows, append([]table.Cell{table.Text(name)},
			table.Numbers(at.X, at.Y, float64(p.Median), float64(p.Predicted), float64(p.P90), float64(p.Found), float64(p.Counted))...))
	}
	for i, s := range m.Spots {
		row("Spot "+strconv.Itoa(i+1), s.Point, s.Part)
	}
	row("Loop", site.Point{X: site.Unknown, Y: site.Unknown}, m.Loop)
	return t
}

// Draw adds the spots and the loop to a map, as they were walked and as they were tracked.
func (m Measured) Draw(scene *mapdraw.Scene) {
	var tracked []site.Point
	for _, line := range m.Tracked {
		tracked = append(append(tracked, line...), site.Point{X: site.Unknown, Y: site.Unknown})
	}
	scene.Paths = append(scene.Paths, mapdraw.Path{Name: "Walked", Points: m.Walked, Ink: mapdraw.Muted}, mapdraw.Path{Name: "Tracked", Points: tracked, Ink: mapdraw.Accent})
	for i, s := range m.Spots {
		mark := mapdraw.Mark{Point: s.Point, Label: fmt.Sprintf("%d: %.2f m", i+1, s.Median), Ink: mapdraw.Good}
		if s.Missed() {
			mark.Label, mark.Shape, mark.Ink = fmt.Sprintf("%d: missed", i+1), mapdraw.Cross, mapdraw.Bad
		}
		scene.Marks = append(scene.Marks, mark)
	}
}

// Draw adds the numbered spots and the loop to a map.
func (r Route) Draw(scene *mapdraw.Scene) {
	scene.Paths = append(scene.Paths, mapdraw.Path{Points: r.Loop(), Ink: mapdraw.Muted, Dashed: true})
	for i, spot := range r.Spots {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: spot, Label: strconv.Itoa(i + 1), Shape: mapdraw.Ring, Ink: mapdraw.Plain, Size: 7})
	}
}

// Table lists the spots.
func (r Route) Table() table.Table {
	t := table.Table{Title: fmt.Sprintf("Spots, on a loop of %.0f m", Length(r.Loop())), Columns: []table.Column{
		{Key: "spot", Title: "Spot"}, {Key: "x", Title: "x (m)", Digits: 2}, {Key: "y", Title: "y (m)", Digits: 2},
	}}
	for i, spot := range r.Spots {
		t.Rows = append(t.Rows, table.Numbers(float64(i+1), spot.X, spot.Y))
	}
	return t
}
