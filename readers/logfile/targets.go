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
	if ids := t.SampleAt(target.At); len(ids) > 8 && len(slices.Compact(slices.Sorted(slices.Values(ids)))) == len(ids) {
		t.Warn("%s differs in every row, and was not taken for the target", t.Title(target))
		target.At = -1
	}
	// One value in every row may be a class, such as "person", beside the column that counts.
	if len(slices.Compact(t.SampleAt(target.At))) > 1 {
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
	best, shortest := -1, meanStep(rows)/3
	for at := range min(t.Width, 100) {
		for i, row := range cells {
			rows[i].Target = strings.Join(row[min(at, len(row)):min(at+1, len(row))], "")
		}
		if step := meanStep(rows); step < shortest && alternate(rows) && !t.Uses(at) && !slices.ContainsFunc(rows, unfitTarget) {
			best, shortest = at, step
		}
	}
	if best < 0 && target.At >= 0 {
		return
	}
	if best < 0 {
		// People who come one after the other show only by a heading.
		best = slices.IndexFunc(t.Header, func(h string) bool { return idHeading.MatchString(h) && !otherID.MatchString(cell.Fold(h)) })
		if ids := t.SampleAt(best); len(ids) < len(t.Sample) || !fewRuns(ids) {
			return
		}
	}
	target.At = best
	t.Warn("%s was taken to say who is who", t.Title(target))
}

var (
	idHeading = regexp.MustCompile(`(?:[^A-Za-z](?i:id)|[a-z]I[Dd])$`)
	otherID   = regexp.MustCompile(`frame|seq|row|msg|message|sample|floor|building|space|room|zone|map|anchor|camera|session|segment|point|spot|place|loc|pos|cell|grid|lap|step`)
)

// fewRuns reports whether ids has several values, each for some rows running.
func fewRuns(ids []string) bool {
	runs := len(slices.Compact(slices.Clone(ids)))
	return runs > 1 && runs*3 <= len(ids)
}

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
