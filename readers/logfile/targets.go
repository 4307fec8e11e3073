package logfile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// findTarget checks a column that only an alias made the target's, and failing
// one looks for any that says who is who: loggers have no end of names for it.
func findTarget(t *table.Table, target *table.Field) {
	if ids := t.SampleAt(target.At); len(ids) > 2 && distinct(ids) == len(ids) && (len(ids) > 8 || distinct(t.SampleAt(t.Field("t").At)) == len(ids)) {
		t.Warn("%s differs in every row, and was not taken for the target", t.Title(target))
		target.At = -1
	}
	// One value in every row may be a class, such as "person", beside the column that counts.
	if distinct(t.SampleAt(target.At)) > 1 {
		if target.At < len(t.Header) && slices.Contains([]string{"id", "name"}, cell.Fold(t.Header[target.At])) {
			t.Warn(tellsWho, t.Title(target))
		}
		return
	}
	x, y := t.Field("x"), t.Field("y")
	var rows []site.TruthRow
	var cells [][]string
	for _, row := range t.Sample {
		if p := (site.Point{X: t.Glance(row, x), Y: t.Glance(row, y)}); p.Known() {
			rows, cells = append(rows, site.TruthRow{Point: p}), append(cells, row)
		}
	}
	// Telling people apart shortens the steps between one row and the next by far.
	merged := meanStep(rows)
	stepBy := func(at int) float64 {
		for i, row := range cells {
			rows[i].Target = cellAt(row, at)
		}
		return meanStep(rows)
	}
	best, shortest := -1, merged/3
	for at := range min(t.Width, 100) {
		if step := stepBy(at); step < shortest && alternate(rows) && !t.Uses(at) && !slices.ContainsFunc(rows, unfitTarget) {
			best, shortest = at, step
		}
	}
	if best < 0 && target.At >= 0 {
		return
	}
	if best < 0 {
		// People who keep close or come one after the other show only by a heading. The second may be below the head.
		best = slices.IndexFunc(t.Header, func(h string) bool { return idHeading.MatchString(h) && !otherID.MatchString(cell.Fold(h)) })
		ids := t.SampleAt(best)
		if len(ids) == 0 || len(ids) < len(t.Sample) || distinct(ids) == 1 && t.AllInHead() {
			return
		}
		if inRuns := len(slices.Compact(ids))*3 <= len(t.Sample); !inRuns && !(stepBy(best) < merged) {
			return
		}
	}
	target.At = best
	t.Warn(tellsWho, t.Title(target))
}

const tellsWho = "%s was taken to say who is who"

var (
	idHeading = regexp.MustCompile(`(?:[^A-Za-z](?i:id)|[a-z]I[Dd])$`)
	otherID   = regexp.MustCompile(`frame|seq|row|msg|message|sample|floor|building|space|room|zone|map|anchor|camera|session|segment|point|spot|place|loc|pos|cell|grid|lap|step`)
)

func distinct(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }

// alternate reports whether the target changes at a third of the rows or more,
// as the label of a spot that one person stands on does not.
func alternate(rows []site.TruthRow) bool {
	runs := slices.CompactFunc(slices.Clone(rows), func(a, b site.TruthRow) bool { return a.Target == b.Target })
	return len(runs)*3 > len(rows)+3
}

// unfitTarget is true of what names nobody: nothing, or a measurement such as a height.
func unfitTarget(r site.TruthRow) bool {
	v, number := cell.PlainNumber([]byte(strings.Replace(r.Target, ",", ".", 1)), '.')
	return r.Target == "" || number && v != math.Trunc(v)
}

// meanStep returns the mean distance from a row to its target's row before, or
// unknown if a third of the rows are their target's first.
func meanStep(rows []site.TruthRow) float64 {
	last := map[string]site.Point{}
	sum := 0.0
	for _, r := range rows {
		if before, ok := last[r.Target]; ok {
			sum += before.Dist(r.Point)
		}
		last[r.Target] = r.Point
	}
	if len(last)*3 > len(rows) {
		return site.Unknown
	}
	return sum / float64(len(rows)-len(last))
}

const ofSeveral = "jumps to and fro as if its rows were of several people; a target column must say who is who"

// areOfSeveral reports whether people take turns at the start of rows, or where
// time first goes back, as it does in a file that has one person below another.
func areOfSeveral(rows []site.TruthRow) bool {
	const most = 10_000
	if takeTurns(rows[:min(len(rows), most)]) {
		return true
	}
	for i := 1; i < len(rows); i++ {
		if rows[i].T < rows[i-1].T-1 {
			from := max(rows[i].T, rows[0].T)
			var both []site.TruthRow
			for _, r := range rows {
				if r.T >= from && r.T <= min(from+10, rows[i-1].T) && len(both) < most {
					both = append(both, r)
				}
			}
			return takeTurns(both)
		}
	}
	return false
}

// takeTurns reports whether rows are of several people in turn: in time order,
// most steps are faster than anyone runs, and a few rows on the path is back where it was.
func takeTurns(rows []site.TruthRow) bool {
	const fastest, mostPeople = 10, 16
	rows = slices.DeleteFunc(slices.Clone(rows), func(r site.TruthRow) bool { return !r.Known() })
	slices.SortStableFunc(rows, func(a, b site.TruthRow) int { return cmp.Compare(a.T, b.T) })
	returns := 0
	for i := 0; i+2 < len(rows); i++ {
		step := rows[i].Dist(rows[i+1].Point)
		if step > 0.5 && step > fastest*(rows[i+1].T-rows[i].T) &&
			slices.ContainsFunc(rows[i+2:min(i+1+mostPeople, len(rows))], func(r site.TruthRow) bool { return rows[i].Dist(r.Point) < step/3 }) {
			returns++
		}
	}
	return returns >= 4 && returns*3 > len(rows)
}
