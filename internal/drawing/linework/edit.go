package linework

import (
	"cmp"
	"math"
	"slices"

	"shadowfix/site"
)

// Clipped returns the parts of the lines that lie in a rectangle.
func Clipped(lines []Line, to site.Rect) (kept []Line) {
	for _, l := range lines {
		if b := site.Bounds(l.Points...); to.Contains(b.Min) && to.Contains(b.Max) {
			kept = append(kept, l)
			continue
		}
		joins := false
		for i := range len(l.Points) - 1 {
			s := l.piece(i)
			from, until := shareWithin(s, to)
			if from >= until {
				joins = false
				continue
			}
			if !joins || from > 0 {
				kept = append(kept, Line{l.Layer, []site.Point{to.Clamp(s.At(from))}})
			}
			last := &kept[len(kept)-1]
			last.Points, joins = append(last.Points, to.Clamp(s.At(until))), until == 1
		}
	}
	return kept
}

// shareWithin returns the stretch of s that lies in r, by Liang and Barsky's method.
func shareWithin(s site.Segment, r site.Rect) (from, until float64) {
	from, until = 0, 1
	axis := func(start, end, low, high float64) {
		switch {
		case start != end:
			a, b := (low-start)/(end-start), (high-start)/(end-start)
			from, until = max(from, min(a, b)), min(until, max(a, b))
		case start < low || start > high:
			until = 0
		}
	}
	axis(s.A.X, s.B.X, r.Min.X, r.Max.X)
	axis(s.A.Y, s.B.Y, r.Min.Y, r.Max.Y)
	return from, until
}

// simplified leaves out the points that the line passes within tolerance of
// anyway, by Douglas and Peucker's method.
func simplified(points []site.Point, tolerance float64) []site.Point {
	if len(points) < 3 {
		return points
	}
	kept, start := []site.Point{points[0]}, 0
	for ends := []int{len(points) - 1}; len(ends) > 0; {
		end := ends[len(ends)-1]
		chord, farthest, most := site.Segment{A: points[start], B: points[end]}, 0, tolerance
		for i := start + 1; i < end; i++ {
			if d := chord.Dist(points[i]); d > most {
				farthest, most = i, d
			}
		}
		if farthest > 0 {
			ends = append(ends, farthest)
			continue
		}
		kept, start, ends = append(kept, points[end]), end, ends[:len(ends)-1]
	}
	return kept
}

// Joined chains lines of one layer wherever exactly two end at one point, to
// within tolerance. A room drawn as separate lines and arcs so becomes a closed line.
func Joined(lines []Line, tolerance float64) []Line {
	// End 2i is the first point of line i, and end 2i+1 its last.
	partner := partners(lines, tolerance)
	joined, used := make([]Line, 0, len(lines)), make([]bool, len(lines))
	follow := func(start int) {
		chain, end := lines[start/2], start
		if used[start/2] = true; partner[start] < 0 && partner[start^1] < 0 {
			joined = append(joined, chain)
			return
		}
		chain.Points = nil
		for more := true; more; more = end >= 0 && end != start {
			chain.Points = chain.Points[:max(len(chain.Points)-1, 0)]
			from := len(chain.Points)
			if chain.Points = append(chain.Points, lines[end/2].Points...); end%2 == 1 {
				slices.Reverse(chain.Points[from:])
			}
			used[end/2], end = true, int(partner[end^1])
		}
		if end == start {
			chain.Points[len(chain.Points)-1] = chain.Points[0]
		}
		joined = append(joined, chain)
	}
	for end, other := range partner {
		if other < 0 && !used[end/2] {
			follow(end)
		}
	}
	for i := range lines {
		if !used[i] {
			follow(2 * i)
		}
	}
	return joined
}

// partners returns for each end the one other end that it meets, or -1.
func partners(lines []Line, tolerance float64) []int32 {
	type place struct {
		x, y  float64
		layer int32
	}
	type end struct {
		place
		number int32
	}
	// The grid is set off, so that round coordinates do not lie on the edges of its cells.
	cell := func(v float64) float64 { return math.Floor(v/tolerance + 0.382) }
	ends, layers := make([]end, 0, 2*len(lines)), map[string]int32{}
	for i, l := range lines {
		if l.Closed() {
			continue
		}
		layer, known := layers[l.Layer]
		if !known {
			layer = int32(len(layers))
			layers[l.Layer] = layer
		}
		for k, p := range [...]site.Point{l.Points[0], l.Points[len(l.Points)-1]} {
			ends = append(ends, end{place{cell(p.X), cell(p.Y), layer}, int32(2*i + k)})
		}
	}
	slices.SortFunc(ends, func(a, b end) int {
		if a.x != b.x {
			return cmp.Compare(a.x, b.x)
		}
		return cmp.Or(cmp.Compare(a.y, b.y), cmp.Compare(a.layer, b.layer))
	})
	partner := slices.Repeat([]int32{-1}, 2*len(lines))
	for from, to := 0, 0; from < len(ends); from = to {
		for to++; to < len(ends) && ends[to].place == ends[from].place; {
			to++
		}
		if to-from == 2 {
			a, b := ends[from].number, ends[from+1].number
			partner[a], partner[b] = b, a
		}
	}
	return partner
}
