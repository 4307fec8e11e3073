package rti

import (
	"context"
	"errors"
	"math"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

// forgetAfter is the silence, in seconds, after which a pair's value says nothing.
const forgetAfter = 3.0

// fading is a mean whose samples lose weight by e with each window of age.
type fading struct{ sum, weight, t float64 }

func (f *fading) add(t, v, window float64) {
	if f.weight > 0 && t > f.t {
		decay := math.Exp((f.t - t) / window)
		f.sum, f.weight = f.sum*decay, f.weight*decay
	}
	f.sum, f.weight, f.t = f.sum+v, f.weight+1, t
}

// mean returns zero if there are no fresh samples.
func (f *fading) mean(now float64) float64 {
	if f.weight == 0 || now-f.t > forgetAfter {
		return 0
	}
	return f.sum / f.weight
}

// change measures |RSSI - empty room|, over all of a pair's channels. A body
// raises a channel in a deep fade as it lowers the others, so the sign is dropped.
type change struct {
	window float64
	empty  []linkstat.Channel
	noise  []float64 // each pair's mean absolute change in the empty room
	pairs  []fading
	// seldom says which pairs the baseline read less than once a second.
	seldom []bool
	// last is each channel's last change.
	last []float64
	// shift is the change that all links share, as the median of the latest changes.
	shift          float64
	latest, sorted []float64
	count          int
}

// shiftReads is how many changes the shift rests on.
const shiftReads = 1000

func learnChange(ctx context.Context, baseline site.Stream, p *pairs, window float64) (*change, error) {
	var stats linkstat.Table
	span := site.NoSpan()
	widen := func(_ int, r site.Reading) { span = span.Including(r.T) }
	if err := stats.Gather(ctx, baseline, p.add, widen); err != nil {
		return nil, err
	}
	if len(stats.Channels) == 0 {
		return nil, errors.New("the baseline has no RSSI from a link between two placed nodes of this site; record the empty room again")
	}
	c := &change{window: window, empty: stats.Channels, noise: make([]float64, len(stats.Links)), last: make([]float64, len(stats.Channels))}
	for i, pair := range stats.Links {
		c.seldom = append(c.seldom, float64(pair.Reads) < span.Duration())
		// One made-up sample of 1 dB keeps a barely heard pair from seeming noiseless.
		scatter := linkstat.Pooled{Squares: 1, Freedom: 1}
		for _, channel := range pair.Channels {
			m := stats.Channels[channel].RSSI
			m.Squares *= 1 + 1/m.N // A new reading differs from a mean of n by (1 + 1/n) of the variance.
			scatter.Add(m)
		}
		c.noise[i] = math.Sqrt(2 / math.Pi * scatter.Variance())
	}
	return c, nil
}

// sluggish reports whether nearly all pairs are seldom read.
func (c *change) sluggish() bool {
	often := slices.DeleteFunc(slices.Clone(c.seldom), func(seldom bool) bool { return seldom })
	return len(often) < len(c.seldom)/10
}

func (c *change) observe(pair, channel int, t, rssi float64) {
	if channel >= len(c.empty) || c.empty[channel].Reads == 0 {
		return
	}
	change := rssi - c.empty[channel].RSSI.Mean
	last := c.last[channel]
	c.last[channel] = change
	// Where readings are too few to be averaged, a change is believed when the next bears it out.
	if c.seldom[pair] && math.Abs(last-c.shift) < math.Abs(change-c.shift) {
		change = last
	}
	*linkstat.At(&c.latest, c.count%shiftReads) = change
	c.count++
	linkstat.At(&c.pairs, pair).add(t, math.Abs(change-c.shift), c.window)
}

func (c *change) values(t float64, value, excess []float64) {
	// A body shadows some of the links, and drift moves them all. So a shift counts only if six in seven share its sign.
	c.sorted = append(c.sorted[:0], c.latest...)
	if slices.Sort(c.sorted); len(c.sorted) > 0 {
		n := len(c.sorted)
		low, median, high := c.sorted[n/7], c.sorted[n/2], c.sorted[6*n/7]
		if c.shift = 0; low > 0 || high < 0 {
			c.shift = median
		}
	}
	for i := range c.pairs {
		if f := &c.pairs[i]; f.weight > 0 {
			value[i] = max(f.mean(t)-c.noise[i], 0)
			excess[i] = value[i] - noiseBound(c.noise[i], f.weight)
		}
	}
}

// noiseBound is how far the mean of n samples of noise of this size seldom strays above it.
func noiseBound(noise, n float64) float64 { return 2.5 * noise / math.Sqrt(n) }

// variation measures how far RSSI strays from each channel's own recent mean,
// as a standard deviation over all of a pair's channels. It is estimated from
// the mean absolute deviation, since real radios give lone spikes of 10 dB.
type variation struct {
	window   float64
	channels []fading
	pairs    []fading
	// quiet is each pair's deviation when nobody is near, or zero until it is known.
	quiet     []float64
	sorted    []float64
	last, age float64
}

// quietMemory is the time, in seconds, in which a pair's quiet level moves by 1 dB.
const quietMemory = 15.0

func (v *variation) observe(pair, channel int, t, rssi float64) {
	c := linkstat.At(&v.channels, channel)
	if c.weight > 1 {
		deviation := math.Abs(rssi - c.sum/c.weight)
		linkstat.At(&v.pairs, pair).add(t, deviation*math.Sqrt(math.Pi/2*c.weight/(c.weight+1)), v.window/2)
	}
	// A channel that is seldom visited, as in hopping, still needs a few samples in its mean.
	c.add(t, rssi, max(v.window, 3*(t-c.t)))
}

func (v *variation) values(t float64, value, excess []float64) {
	v.sorted = v.sorted[:0]
	for i := range v.pairs {
		if value[i] = v.pairs[i].mean(t); value[i] > 0 {
			v.sorted = append(v.sorted, value[i])
		}
	}
	// One person disturbs a minority of links, so the lower ones show the noise.
	usual := 0.0
	if slices.Sort(v.sorted); len(v.sorted) > 0 {
		usual = v.sorted[len(v.sorted)/3]
	}
	dt := 0.0
	if t > v.last {
		dt = min(t-v.last, forgetAfter)
	}
	v.last, v.age = t, v.age+dt
	step := dt / min(1+v.age/2, quietMemory) // quick at first, when nothing is known
	for i := range v.pairs {
		quiet := linkstat.At(&v.quiet, i)
		// A link that is always restless, such as one in a deep fade, earns a higher floor.
		*quiet = max(*quiet+math.Copysign(step, value[i]-*quiet), 0)
		noise := max(usual, *quiet)
		value[i] = max(value[i]-noise, 0)
		excess[i] = value[i] - noiseBound(noise+1/(1+v.age), max(v.pairs[i].weight, 1))
	}
}
