package site

import (
	"cmp"
	"slices"
	"sort"
)

// TruthRow says where a target was. A row whose position is unknown opens a
// gap: the target is there but unseen, from the row before it to the row after.
type TruthRow struct {
	T      float64
	Target string
	Point
}

// Truth is where people really were. A path is linear between the rows of one
// target, and nobody is there before a target's first row or after its last.
// A nil Truth is a recording that has none. It is read-only once made.
type Truth struct {
	rows  []TruthRow
	paths [][]TruthRow
}

// NewTruth gathers rows, in any order. It returns nil if there are none.
func NewTruth(rows []TruthRow) *Truth {
	if len(rows) == 0 {
		return nil
	}
	t := &Truth{rows: slices.Clone(rows)}
	slices.SortStableFunc(t.rows, func(a, b TruthRow) int { return cmp.Compare(a.T, b.T) })
	path := map[string]int{}
	for _, r := range t.rows {
		i, ok := path[r.Target]
		if !ok {
			i = len(t.paths)
			path[r.Target] = i
			t.paths = append(t.paths, nil)
		}
		t.paths[i] = append(t.paths[i], r)
	}
	return t
}

// Rows returns every row in time order.
func (t *Truth) Rows() []TruthRow {
	if t == nil {
		return nil
	}
	return t.rows
}

// Paths returns each target's rows, in order of first appearance.
func (t *Truth) Paths() [][]TruthRow {
	if t == nil {
		return nil
	}
	return t.paths
}

// Span returns the time from the first row to the last, which is what gets scored.
func (t *Truth) Span() Span {
	if t == nil {
		return Span{Unknown, Unknown}
	}
	return Span{t.rows[0].T, t.rows[len(t.rows)-1].T}
}

// At appends to dst those who were seen at time. Complete is false outside
// the span, and when someone who was there was unseen.
func (t *Truth) At(dst []TruthRow, time float64) (people []TruthRow, complete bool) {
	all := t.Present(dst, time)
	seen := slices.DeleteFunc(all[len(dst):], func(r TruthRow) bool { return !r.Known() })
	people = all[:len(dst)+len(seen)]
	return people, len(people) == len(all) && t.Span().Contains(time)
}

// Present appends to dst everyone who was there at time, with an unknown
// position if they were unseen.
func (t *Truth) Present(dst []TruthRow, time float64) []TruthRow {
	for _, path := range t.Paths() {
		if !(time >= path[0].T && time <= path[len(path)-1].T) {
			continue
		}
		i := sort.Search(len(path), func(i int) bool { return path[i].T >= time })
		p := path[i].Point
		if path[i].T > time {
			p = between(path[i-1], path[i], time)
		}
		dst = append(dst, TruthRow{time, path[i].Target, p})
	}
	return dst
}

// Clip returns the truth within span. A path that crosses an end of the span
// gets a row there, so that every place inside it stays as it was.
func (t *Truth) Clip(span Span) *Truth {
	var rows []TruthRow
	for _, path := range t.Paths() {
		for i, r := range path {
			for _, edge := range []float64{span.From, span.To} {
				if i > 0 && path[i-1].T < edge && edge < r.T {
					rows = append(rows, TruthRow{edge, r.Target, between(path[i-1], r, edge)})
				}
			}
			if span.Contains(r.T) {
				rows = append(rows, r)
			}
		}
	}
	return NewTruth(rows)
}

func between(a, b TruthRow, time float64) Point { return a.Lerp(b.Point, (time-a.T)/(b.T-a.T)) }
