package shadow

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"shadowfix/site"
)

// state is x, y and their rates.
type state [4]float64

func (p particle) state() state { return state{p.at.X, p.at.Y, p.velocity.X, p.velocity.Y} }

// entry is what a Rauch–Tung–Striebel smoother needs of one frame. The moments
// are the particles' own, so gaits and walls are in them.
type entry struct {
	t                   float64
	predicted, filtered state
	// gain carries a correction of predicted back to the entry before.
	gain            [16]float32
	sigma, evidence float64
}

// diary is one person's past. A nil diary keeps nothing.
type diary struct {
	person  *person
	entries []entry
	earlier []particle
}

func meanState(particles []particle) (mean state) {
	for _, p := range particles {
		for k, v := range p.state() {
			mean[k] += v / float64(len(particles))
		}
	}
	return mean
}

func (d *diary) before(particles []particle) {
	if d != nil {
		d.earlier = append(d.earlier[:0], particles...)
	}
}

// moved starts an entry. Its gain is the regression of the states before the move on those after.
func (d *diary) moved(particles []particle) {
	if d == nil {
		return
	}
	e, was := entry{predicted: meanState(particles)}, meanState(d.earlier)
	var cross, own [16]float64
	for n, p := range particles {
		a, b := d.earlier[n].state(), p.state()
		for i := range 4 {
			for j := range 4 {
				cross[4*i+j] += (b[i] - e.predicted[i]) * (a[j] - was[j])
				own[4*i+j] += (b[i] - e.predicted[i]) * (b[j] - e.predicted[j])
			}
		}
	}
	for i := range 4 {
		own[5*i] += 1e-5 * float64(len(particles))
	}
	var transposed mat.Dense
	if transposed.Solve(mat.NewDense(4, 4, own[:]), mat.NewDense(4, 4, cross[:])) == nil {
		for k := range e.gain {
			e.gain[k] = float32(transposed.At(k%4, k/4))
		}
	}
	d.entries = append(d.entries, e)
}

// corrected ends the entry.
func (d *diary) corrected(t, sigma float64) {
	if d == nil {
		return
	}
	e := &d.entries[len(d.entries)-1]
	e.t, e.filtered, e.sigma, e.evidence = t, meanState(d.person.particles), sigma, d.person.odds
}

// exchangePast swaps two diaries' entries up to a time.
func (d *diary) exchangePast(o *diary, t float64) {
	if d == nil {
		return
	}
	split := func(entries []entry) (past, rest []entry) {
		i := sort.Search(len(entries), func(i int) bool { return entries[i].t > t })
		if i < len(entries) {
			entries[i].gain = [16]float32{}
		}
		return entries[:i], entries[i:]
	}
	ours, ourRest := split(d.entries)
	theirs, theirRest := split(o.entries)
	d.entries, o.entries = slices.Concat(theirs, ourRest), slices.Concat(ours, theirRest)
}

// smooth cuts off the end, in which a person who had left was still believed
// in, and passes what was learned later back through the entries.
func (d *diary) smooth(lost bool) {
	for n := len(d.entries); lost && n > 1 && d.entries[n-1].evidence < min(d.entries[n-2].evidence, defaults.certainty); n-- {
		d.entries = d.entries[:n-1]
	}
	for k := len(d.entries) - 2; k >= 0; k-- {
		e, next := &d.entries[k], &d.entries[k+1]
		for i, g := range next.gain {
			e.filtered[i/4] += float64(g) * (next.filtered[i%4] - next.predicted[i%4])
		}
	}
}

const (
	// shortestVisit is the time, in seconds, below which someone who came and went was never there.
	shortestVisit = 2.0
	// longestBridge is the longest gap, in seconds, through which someone is taken to have stayed.
	longestBridge = 3.5
	// hindsight is the share of sigma that is left after smoothing.
	hindsight = 0.75
)

// Smooth replaces the people of every update. Each is counted from their first
// trace to their last, and through the gaps in which they were lost.
func (t *tracker) Smooth(track []site.Update) []site.Update {
	var targets []string
	paths := map[string][]entry{}
	for _, d := range t.diaries {
		p := d.person
		if !p.confirmed() || len(d.entries) == 0 {
			continue
		}
		lost := !slices.Contains(t.crowd.people, p)
		d.smooth(lost)
		if lost && d.entries[len(d.entries)-1].t-d.entries[0].t < shortestVisit {
			continue
		}
		path := paths[p.target]
		if path == nil {
			targets = append(targets, p.target)
		}
		keep := sort.Search(len(path), func(i int) bool { return path[i].t >= d.entries[0].t })
		paths[p.target] = append(path[:keep], d.entries...)
	}
	for i := range track {
		track[i].People = nil
	}
	for _, target := range targets {
		t.retrace(track, target, paths[target])
	}
	return track
}

// retrace adds one target to the updates that its path spans. It goes by the
// tracker's own times, which differ from the track's after the clock was set back.
func (t *tracker) retrace(track []site.Update, target string, path []entry) {
	// A trial opens a frame or two after the person came.
	from, to := path[0].t-3*t.step, path[len(path)-1].t+max(2*t.step, t.gap+t.step)
	k := 0
	for i := sort.SearchFloat64s(t.updates, from); i < min(len(track), len(t.updates)) && t.updates[i] <= to; i++ {
		now := t.updates[i]
		for k+2 < len(path) && path[k+1].t < now {
			k++
		}
		a, b := path[k], path[min(k+1, len(path)-1)]
		if b.t-a.t > longestBridge && now > a.t+t.step && now < b.t {
			continue
		}
		f := clamp((now-a.t)/max(b.t-a.t, 1e-9), 0, 1)
		at := site.Point{X: lerp(a.filtered[0], b.filtered[0], f), Y: lerp(a.filtered[1], b.filtered[1], f)}
		sigma := hindsight * lerp(a.sigma, b.sigma, f)
		track[i].People = append(track[i].People, site.Estimate{Target: target, Point: t.crowd.floor.bounds.Clamp(at), Sigma: sigma})
	}
}
