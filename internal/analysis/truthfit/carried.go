package truthfit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"shadowfix/site"
)

// level is the RSSI of a carried device at a time.
type level struct{ t, dBm float64 }

const (
	// carriedSteps is how many steps to either side of a rough shift are tried.
	carriedSteps = 5
	// roughSigma is how well that shift is taken to be known, in seconds. It holds
	// the answer where a slow walk leaves the levels with little to say.
	roughSigma = 0.25
)

// passage is one level of a link, and where truth has the device at each shift that is tried.
type passage struct {
	dBm float64
	at  [2*carriedSteps + 1]site.Point
}

// sharpenCarried returns the shift near a rough one at which each link's level is
// best told from the device's place. Every shift is judged on the same readings,
// since those that came and went at the ends of the walk would outweigh the rest.
func (w window) sharpenCarried(ctx context.Context, truth *site.Truth, rough float64) float64 {
	var squares, costs [2*carriedSteps + 1]float64
	total := 0
	for l, link := range w.links {
		passages := w.passages(truth, l, rough)
		if len(passages) < 2 || ctx.Err() != nil {
			continue
		}
		total += len(passages)
		m := newLevelMap(link.A, passages)
		for k := range costs {
			left, logDet := m.fit(passages, k)
			squares[k], costs[k] = squares[k]+left, costs[k]+logDet
		}
	}
	// The noise is not known, so it is what each fit leaves.
	for k := range costs {
		moved := float64(k-carriedSteps) * step / roughSigma
		costs[k] += float64(total)*math.Log(squares[k]) + moved*moved
	}
	k := floats.MinIdx(costs[:])
	if k == 0 || k == len(costs)-1 || floats.HasNaN(costs[:]) {
		return rough
	}
	return rough + step*(float64(k-carriedSteps)+(costs[k-1]-costs[k+1])/(2*(costs[k-1]-2*costs[k]+costs[k+1])))
}

// passages returns those of link l at which the carrier's place is known at every shift.
func (w window) passages(truth *site.Truth, l int, rough float64) (all []passage) {
	for _, v := range w.levels[l] {
		p, known := passage{dBm: v.dBm}, w.walk.Contains(v.t-rough)
		for k := 0; known && k < len(p.at); k++ {
			p.at[k], known = placeOf(truth, w.carriers[l], v.t-rough-float64(k-carriedSteps)*step)
		}
		if known {
			all = append(all, p)
		}
	}
	return all
}

// placeOf returns where truth has a target at t, if it knows.
func placeOf(truth *site.Truth, target string, t float64) (site.Point, bool) {
	people, _ := truth.At(nil, t)
	if i := slices.IndexFunc(people, func(r site.TruthRow) bool { return r.Target == target }); i >= 0 {
		return people[i].Point, true
	}
	return site.Point{}, false
}

// levelMap is a linear model of a link's level: an offset, a loss with distance
// from its node, and smooth bumps on a grid for what the building adds.
type levelMap struct {
	node    site.Point
	centres []site.Point
	width   float64
}

func newLevelMap(node site.Point, passages []passage) levelMap {
	const leastWidth, mostAlong = 2.0, 8 // m, and bumps
	places := make([]site.Point, len(passages))
	for i, p := range passages {
		places[i] = p.at[carriedSteps]
	}
	area := site.Bounds(places...)
	m := levelMap{node: node, width: max(leastWidth, max(area.Width(), area.Height())/(mostAlong-1))}
	for i := range int(area.Width()/m.width) + 2 {
		for j := range int(area.Height()/m.width) + 2 {
			m.centres = append(m.centres, area.Min.Add(site.Point{X: float64(i), Y: float64(j)}.Scale(m.width)))
		}
	}
	return m
}

// fit is Bayesian least squares at shift k. It returns the two terms of the
// marginal likelihood: the squares that are left, and the log determinant.
func (m levelMap) fit(passages []passage, k int) (left, logDet float64) {
	// The usual loss is in dB for each tenfold of distance. The rest are spreads before the fit, as multiples of the noise.
	const usualLoss, offsetSpread, lossSpread, bumpSpread = 20, 100, 2, 0.6
	n := 2 + len(m.centres)
	x, y := mat.NewDense(len(passages), n, nil), mat.NewVecDense(len(passages), nil)
	for i, p := range passages {
		row, decades := x.RawRowView(i), math.Log10(math.Hypot(p.at[k].Dist(m.node), 1))
		row[0], row[1] = offsetSpread, lossSpread*decades
		for j, c := range m.centres {
			off := p.at[k].Sub(c)
			row[2+j] = bumpSpread * math.Exp(-off.Dot(off)/(m.width*m.width))
		}
		y.SetVec(i, p.dBm+usualLoss*decades)
	}
	var normal mat.SymDense
	normal.SymOuterK(1, x.T())
	for i := range n {
		normal.SetSym(i, i, normal.At(i, i)+1)
	}
	var factor mat.Cholesky
	var moments, weights mat.VecDense
	moments.MulVec(x.T(), y)
	if !factor.Factorize(&normal) || factor.SolveVecTo(&weights, &moments) != nil {
		return site.Unknown, site.Unknown
	}
	return mat.Dot(y, y) - mat.Dot(&weights, &moments), factor.LogDet()
}
