package survey

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// Priors on a marker's shape, as shares of its size.
const (
	// openSize holds while its size is in question, and printedSize once it is
	// taken to be the stated one.
	openSize, printedSize = 0.1, 0.002
	twistSigma            = 0.005
	// leastResize is the smallest difference that counts as another size, and
	// maxResize the largest factor that is looked for.
	leastResize, maxResize = 0.015, 6
)

// settleSizes finds the markers that have their stated size, which alone set
// the scale from here on. The others keep the size that the views give them.
func (g *graph) settleSizes(fixed, origin *vertex) {
	s := g.newSystem(fixed)
	factored := s.factor(fineScale*g.noise, 1e-12)
	// Only ratios of sizes can be seen, so each is judged against the fixed marker's.
	sigma := map[*vertex]float64{}
	var clear []*vertex
	for _, m := range g.order {
		if !factored {
			sigma[m] = math.Inf(1)
		} else if m != fixed {
			sigma[m] = math.Sqrt(s.variance(map[int]float64{m.column + 6 + growth: 1, fixed.column + 6 + growth: -1}))
		}
		if sigma[m] < 0.03 && !m.twice {
			clear = append(clear, m)
		}
	}
	differs := func(m *vertex, from float64) bool {
		return math.Abs(m.more[growth]-from) > max(leastResize, 4*sigma[m])
	}
	// like returns the growths of the clearly measured markers that agree with m.
	like := func(m *vertex) (all []float64) {
		for _, other := range clear {
			if math.Abs(other.more[growth]-m.more[growth]) < max(leastResize, 2*sigma[other]) {
				all = append(all, other.more[growth])
			}
		}
		return all
	}
	most := []float64{fixed.more[growth]}
	for _, m := range clear {
		if group := like(m); len(group) > len(most) {
			most = group
		}
	}
	// The stated size is that of the origin and of most markers. It is the origin's
	// unless that stands alone, or few agree with it and most of all are seen to differ.
	group := like(origin)
	backed := 2*len(group) >= len(most) || len(group) > 1 && 2*len(most) <= len(g.order)
	if backed && slices.Contains(clear, origin) && differs(origin, median(most)) {
		most = group
	}
	usual, mixed := median(most), false
	for _, m := range g.order {
		m.resized = differs(m, usual)
		mixed = mixed || m.resized && !m.twice
	}
	for _, v := range slices.Concat(g.order, g.views) {
		v.pose.At = r3.Scale(math.Exp(-usual), v.pose.At)
	}
	for _, m := range g.order {
		switch m.more[growth] -= usual; {
		case m.resized:
			m.sigma[growth] = 1
		// Where sizes are mixed, one that the views leave open stays open.
		case !mixed || sigma[m] < leastResize:
			m.sigma[growth] = printedSize
		}
	}
}

// reviewSizes judges each size again, now that most are held. While all were
// open, a long chain of views could drift in scale and so make sizes seem to
// differ, or hide one that does. It reports whether anything changed.
func (g *graph) reviewSizes(fixed *vertex) (changed bool) {
	s := g.newSystem(fixed)
	if !s.factor(fineScale*g.noise, 1e-12) {
		return false
	}
	var oddest *vertex
	most, held := 4.0, 0
	for _, m := range g.order {
		// What the views alone say is the posterior without the marker's own prior.
		variance := s.variance(map[int]float64{m.column + 6 + growth: 1})
		information := max(1/variance-1/geom.Square(m.sigma[growth]), 1e-9)
		off := math.Abs(m.more[growth]) / variance / information
		sigmas := off * math.Sqrt(information)
		switch {
		case m.resized && (off < leastResize || sigmas < 3):
			m.resized, m.sigma[growth], changed = false, printedSize, true
		case !m.resized && off > leastResize && sigmas > most:
			oddest, most = m, sigmas
		}
		if !m.resized {
			held++
		}
	}
	if oddest != nil && held > 2 && !changed {
		oddest.resized, oddest.sigma[growth] = true, 1
		return true
	}
	return changed
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// maxID is above every dictionary's last id.
const maxID = 9999

// ParseIDs reads ids and ranges of them, such as 7,30-44.
func ParseIDs(text string) (map[int]bool, error) {
	ids := map[int]bool{}
	for _, part := range strings.FieldsFunc(text, isSeparator) {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(from)
		last, errLast := strconv.Atoi(to)
		if errFirst != nil || errLast != nil || first > last || last > maxID {
			return nil, fmt.Errorf("markers are named by ids and ranges, such as 7,30-44, not %q", part)
		}
		for id := first; id <= last; id++ {
			ids[id] = true
		}
	}
	return ids, nil
}

func isSeparator(r rune) bool { return r == ',' || r == ';' || r == ' ' }

// ParseSizes reads sizes by id, such as "29=0.076 7,30-44=0.1175".
func ParseSizes(text string) (map[int]float64, error) {
	sizes := map[int]float64{}
	for rest := strings.TrimFunc(text, isSeparator); rest != ""; {
		names, after, _ := strings.Cut(rest, "=")
		after = strings.TrimSpace(after)
		end := strings.IndexFunc(after+" ", isSeparator)
		size, errSize := strconv.ParseFloat(after[:end], 64)
		ids, err := ParseIDs(names)
		if err != nil || errSize != nil || len(ids) == 0 {
			return nil, fmt.Errorf("a size by id is IDS=METRES, such as 30-44=0.1175, not %q", rest)
		}
		if err := marker.CheckSize(size); err != nil {
			return nil, err
		}
		for id := range ids {
			if old, twice := sizes[id]; twice && old != size {
				return nil, fmt.Errorf("%q gives a marker two sizes, %g and %g", text, old, size)
			}
			sizes[id] = size
		}
		rest = strings.TrimFunc(after[end:], isSeparator)
	}
	return sizes, nil
}
