package truthfit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

// step is that of the evidence, in seconds.
const step = coarse * bin

// side is how many steps highPassed looks to either side.
const side = 40

// evidence is what the readings show of where people were: a series for each
// link, about its own mean and scaled to a variance of 1, that rises when
// someone is near.
type evidence struct {
	from  float64
	links []signal
	// carriers names the target whose device is at one end of each link, whose
	// other end is then its A. It is nil where people carry nothing.
	carriers []string
	// levels has what each of those links read, one mean for each step at most.
	levels [][]level
}

// gather prefers links between nodes, and failing those takes the links of the devices that truth follows.
func gather(ctx context.Context, truth *site.Truth, readings site.Stream, layout site.Layout, heard site.Span) (evidence, error) {
	e := evidence{from: heard.From}
	links, err := signals(ctx, readings, layout, heard)
	for _, link := range links {
		series := make([]float32, len(link.series)/coarse+1)
		for i, v := range link.series {
			series[(i+coarse/2)/coarse%len(series)] -= v
		}
		e.links = append(e.links, signal{link.Segment, highPassed(series)})
	}
	if err == nil && len(links) == 0 {
		err = e.gatherCarried(ctx, truth, readings, layout, heard)
	}
	for _, link := range e.links {
		var squares float64
		for _, v := range link.series {
			squares += float64(v * v)
		}
		for i := 0; squares > 0 && i < len(link.series); i++ {
			link.series[i] /= float32(math.Sqrt(squares / float64(len(link.series))))
		}
	}
	return e, err
}

// highPassed takes from a series, in place, its mean over some seconds to either side. What
// lasts longer says nothing of the clock, and misleads: someone who stands for most
// of a recording passes for the empty room, and a crowd dims all links at once.
func highPassed(series []float32) []float32 {
	sums := make([]float64, len(series)+1)
	for i, v := range series {
		sums[i+1] = sums[i] + float64(v)
	}
	for i := range series {
		from, to := max(i-side, 0), min(i+side+1, len(series))
		series[i] -= float32((sums[to] - sums[from]) / float64(to-from))
	}
	return series
}

// gatherCarried takes a device for the target of its name or, if none has such a name, for the only target.
func (e *evidence) gatherCarried(ctx context.Context, truth *site.Truth, readings site.Stream, layout site.Layout, heard site.Span) error {
	type ends struct {
		node   int
		device string
	}
	index, numbers := site.NewIndex(layout.Nodes), map[ends]int{}
	var devices []string
	var counts, times [][]float32
	err := readings.EachPossible(ctx, func(r site.Reading) {
		tx, rx := index.Find(r.Tx), index.Find(r.Rx)
		key := ends{tx, r.Rx}
		if tx < 0 {
			key = ends{rx, r.Tx}
		}
		if tx < 0 == (rx < 0) || !layout.Nodes[key.node].Placed() || !heard.Contains(r.T) || !site.Known(r.RSSI) {
			return
		}
		l, known := numbers[key]
		if n := int(heard.Duration()/step) + 2; !known && len(e.links) < maxLinks {
			l, known, numbers[key] = len(e.links), true, len(e.links)
			e.links = append(e.links, signal{site.Segment{A: layout.Nodes[key.node].Point()}, make([]float32, n)})
			devices, counts, times = append(devices, site.Key(key.device)), append(counts, make([]float32, n)), append(times, make([]float32, n))
		}
		if i := int((r.T-heard.From)/step + 0.5); known {
			e.links[l].series[i] += float32(r.RSSI)
			counts[l][i]++
			times[l][i] += float32(r.T - heard.From - float64(i)*step)
		}
	})
	paths := truth.Paths()
	named := slices.ContainsFunc(paths, func(path []site.TruthRow) bool { return slices.Contains(devices, site.Key(path[0].Target)) })
	all := e.links
	e.links, e.carriers = nil, []string{}
	for l, link := range all {
		i := slices.IndexFunc(paths, func(path []site.TruthRow) bool {
			return site.Key(path[0].Target) == devices[l] || !named && len(paths) == 1
		})
		if i >= 0 {
			var levels []level
			for k, n := range counts[l] {
				if n > 0 {
					levels = append(levels, level{heard.From + float64(k)*step + float64(times[l][k]/n), float64(link.series[k] / n)})
				}
			}
			e.levels = append(e.levels, levels)
			aboutMean(link.series, counts[l])
			e.links, e.carriers = append(e.links, link), append(e.carriers, paths[i][0].Target)
		}
	}
	return err
}

// aboutMean takes from sums of values what their mean accounts for.
func aboutMean(sums, counts []float32) {
	var sum, count float64
	for i := range sums {
		sum, count = sum+float64(sums[i]), count+float64(counts[i])
	}
	for i := range sums {
		sums[i] -= counts[i] * float32(sum/count)
	}
}

// expectation is how truth says that each link should rise, in each step of a walk.
type expectation struct {
	evidence
	walk   site.Span
	shades [][]shade
	// norm is the length of all the shades together, filtered as the evidence is.
	norm float64
}

func (e evidence) expect(truth *site.Truth, walk site.Span) expectation {
	x := expectation{evidence: e, walk: walk, shades: make([][]shade, len(e.links))}
	var people []site.TruthRow
	for i := range int32(walk.Duration()/step) + 1 {
		people, _ = truth.At(people[:0], walk.From+float64(i)*step)
		for l := range e.links {
			if depth, ok := e.nearness(l, people); ok {
				x.shades[l] = append(x.shades[l], shade{i, float32(depth)})
			}
		}
	}
	dense := make([]float32, int(walk.Duration()/step)+1+2*side)
	for _, shades := range x.shades {
		var mean float32
		for i := 0; e.carriers != nil && i < len(shades); i++ {
			mean += shades[i].depth / float32(len(shades))
		}
		clear(dense)
		for i := range shades {
			shades[i].depth -= mean
			dense[side+shades[i].bin] = shades[i].depth
		}
		if e.carriers == nil {
			highPassed(dense)
		}
		for _, depth := range dense {
			x.norm += float64(depth * depth)
		}
	}
	x.norm = math.Sqrt(x.norm)
	return x
}

// nearness is a body's shadow on a link, or the path gain of a carried device.
func (e evidence) nearness(l int, people []site.TruthRow) (depth float64, ok bool) {
	for _, p := range people {
		if e.carriers == nil {
			d := e.links[l].Dist(p.Point) / shadowWidth
			if d < 2 {
				depth, ok = max(depth, math.Exp(-d*d)), true
			}
		} else if p.Target == e.carriers[l] {
			return -math.Log(math.Hypot(p.Dist(e.links[l].A), 1)), true
		}
	}
	return depth, ok
}

// agreement is how well link l bears out the shades of link from, when shift is added to truth's times.
func (x expectation) agreement(l, from int, shift float64) float64 {
	lag, series := int(math.Round((x.walk.From+shift-x.from)/step)), x.links[l].series
	if lag >= len(series) || float64(-lag) > x.walk.Duration()/step {
		return 0
	}
	var sum float32
	for _, s := range x.shades[from] {
		if i := int(s.bin) + lag; i >= 0 && i < len(series) {
			sum += s.depth * series[i]
		}
	}
	return float64(sum) / max(x.norm, 1)
}

// fit is the agreement over all links. If each step of each link were noise of its own, it would be a z-score.
func (x expectation) fit(shift float64) (sum float64) {
	for l := range x.links {
		sum += x.agreement(l, l, shift)
	}
	return sum
}

// peak is the best of a range of shifts.
type peak struct {
	shift, fit float64
	// unshifted is the fit with no shift, and rival the best of another peak.
	unshifted, rival float64
	// heard is true of a fit that chance would not give, and strong of one twice as good.
	heard, strong bool
}

// clear reports whether the peak is the only one of its height. A faint one must stand well above the rest.
func (p peak) clear() bool { return p.heard && p.rival < 0.6*p.fit || p.strong && p.rival < 0.9*p.fit }

// search tries the shifts within reach of a guess, on the grid of the evidence.
func (x expectation) search(guess float64) peak {
	zero := x.from - x.walk.From
	first := zero + step*math.Ceil((guess-reach-zero)/step)
	fits := make([]float64, int(math.Round(2*reach/step))+1)
	for i := range fits {
		fits[i] = x.fit(first + float64(i)*step)
	}
	top := floats.MaxIdx(fits)
	p := peak{shift: first + float64(top)*step, fit: fits[top], unshifted: x.fit(0)}
	if top == 0 || top == len(fits)-1 {
		return p
	}
	if bend := fits[top-1] - 2*fits[top] + fits[top+1]; bend < 0 {
		p.shift += step * (fits[top-1] - fits[top+1]) / (2 * bend)
	}
	for _, way := range []int{-1, 1} {
		valley := p.fit
		for i := top; i >= 0 && i < len(fits); i += way {
			if valley = min(valley, fits[i]); fits[i]-valley > 0.2*p.fit {
				p.rival = max(p.rival, fits[i])
			}
		}
	}
	z := p.fit / x.chance(p.shift)
	p.heard, p.strong = z >= convincing, z >= 2*convincing
	return p
}

// chance returns the spread of fits that mean nothing: those of each link with another's shades.
func (x expectation) chance(shift float64) float64 {
	const draws = 40
	squares, n := 0.0, len(x.links)
	for k := range draws {
		sum := 0.0
		for l := range x.links {
			// Multiplying by a large prime scatters the pairs.
			other := (l + 1 + int(int64(l+k*n)*7919%104729)%max(n-1, 1)) % n
			sum += x.agreement(l, other, shift+float64(k%5-2)*x.walk.Duration()/20)
		}
		squares += sum * sum / draws
	}
	return max(math.Sqrt(squares), 1)
}
