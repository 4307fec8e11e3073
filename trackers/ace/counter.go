package ace

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
)

// Evidence for another person is in nats a second.
const (
	// The bonuses make up for a second or a later person's shadows often falling on links that
	// those before could have shadowed too. With little multipath they often fall on none.
	secondBonus, laterBonus = 1.8, 1.4
	// Among few links, silence says little against another person, and a bonus
	// must stay below these shares of that, or it would add people by itself.
	secondShare, laterShare = 0.31, 0.26
	// maxGain limits each second's evidence, and maxOdds the total, so that one
	// odd update never changes the count and a few seconds always can.
	maxGain, maxOdds = 3.0, 8.0
	// Among many links the first person's evidence is far beyond plain, and some
	// share of it is always left over from their not standing on a trained place.
	plain, misfitShare = 15.0, 0.035
	// priorOdds is the log-odds that each further person starts from.
	priorOdds = -2.0
	// strayShare is the weight of values that no place explains.
	strayShare = 0.05
)

// counter counts the people. The cut cannot: cross-calibration always has someone
// in the room, and one shadowed link lights up every place along it.
//
// A person at a place either leaves a stream as it is in the empty room, or
// disturbs it; several people leave it alone only if each does. That gives the
// likelihood of any set of places from fingerprints of one. Each further person
// must then explain, over some seconds, what those before leave unexplained.
type counter struct {
	points []site.Point
	// By stream: the histograms of the empty room and of anything else.
	empty, stray []fingerprint.Histogram
	// disturbed is, by stream, bin and place, what the active histogram has beyond
	// the empty one. disturbs is, by stream and place, its sum over the bins.
	disturbed, disturbs []float32
	apart, interval     float64
	// silence is the evidence against a person in an update in which nothing is disturbed.
	silence float64

	// odds[k] is the log-odds of there being more than k people.
	odds []float64
	// found is the likeliest place of each person.
	found []int
	// weights is, for each place, the chance that one of the people is there.
	weights []float64
	heard   []state
	gains   []float64
}

// state is one stream, given the people placed so far.
type state struct {
	stream, bin int
	// quiet is the chance that nobody disturbs it, and loud the likelihood of its value if somebody does.
	quiet, loud float64
}

func newCounter(model *fingerprint.Histograms, spacing, interval float64, most int) *counter {
	n := len(model.Points)
	c := &counter{
		points: model.Points, empty: model.Empty, apart: max(spacing, 0.7), interval: min(interval, 1),
		disturbed: make([]float32, len(model.Active)*fingerprint.Bins*n), disturbs: make([]float32, len(model.Active)*n),
		odds: make([]float64, most), gains: make([]float64, n), weights: make([]float64, n),
	}
	for stream, active := range model.Active {
		c.stray = append(c.stray, model.Pooled(stream))
		for place := range active {
			for bin, p := range active[place] {
				excess := max(p-model.Empty[stream][bin], 0)
				c.disturbed[(stream*fingerprint.Bins+bin)*n+place] = excess
				c.disturbs[stream*n+place] += excess
			}
		}
	}
	for k := range c.odds {
		c.odds[k] = priorOdds
	}
	c.silence = -math.Log(c.unseenShare())
	return c
}

// unseenShare returns the chance that a person, anywhere, disturbs no stream.
func (c *counter) unseenShare() float64 {
	n, share := len(c.points), 1e-9
	for place := range n {
		quiet := 1.0
		for stream := range c.empty {
			quiet *= 1 - float64(c.disturbs[stream*n+place])
		}
		share += quiet / float64(n)
	}
	return share
}

// update takes the streams' values, and returns the count.
func (c *counter) update(changes []float64) int {
	c.found = c.found[:0]
	c.condition(changes, -1)
	misfit := 0.0
	for k := range c.odds {
		gain, best := c.another(-1)
		switch k {
		case 0:
			misfit = misfitShare * max(gain-plain, 0)
		case 1:
			gain += min(secondBonus, secondShare*c.silence) - misfit
		default:
			gain += min(laterBonus, laterShare*c.silence)
		}
		c.odds[k] = min(max(c.odds[k]+c.interval*min(max(gain, -maxGain), maxGain), -maxOdds), maxOdds)
		if c.odds[k] <= 0 || best < 0 {
			for more := k + 1; more < len(c.odds); more++ {
				c.odds[more] = min(c.odds[more], priorOdds)
			}
			break
		}
		c.found = append(c.found, best)
		c.place(best)
	}
	c.weigh(changes)
	return len(c.found)
}

// weigh places each person again, given all the others, and fills weights.
func (c *counter) weigh(changes []float64) {
	clear(c.weights)
	for person := range c.found {
		c.condition(changes, person)
		if _, best := c.another(person); best >= 0 {
			c.found[person] = best
			floats.AddScaled(c.weights, 1/floats.Sum(c.gains), c.gains)
		}
	}
}

// condition sets the streams' states given everyone found but one.
func (c *counter) condition(changes []float64, except int) {
	c.heard = c.heard[:0]
	for stream, change := range changes {
		if site.Known(change) {
			c.heard = append(c.heard, state{stream: stream, bin: fingerprint.Bin(change), quiet: 1})
		}
	}
	for person, place := range c.found {
		if person != except {
			c.place(place)
		}
	}
}

func (c *counter) rows(s state) (disturbed, disturbs []float32) {
	n := len(c.points)
	return c.disturbed[(s.stream*fingerprint.Bins+s.bin)*n:][:n], c.disturbs[s.stream*n:][:n]
}

// with adds a person. Where two disturb a stream, either is as likely to decide its value.
func (s state) with(disturbed, disturbs float32) state {
	s.loud = s.loud*(1-float64(disturbs)/2) + float64(disturbed)*(1+s.quiet)/2
	s.quiet *= 1 - float64(disturbs)
	return s
}

func (c *counter) place(place int) {
	for i, s := range c.heard {
		disturbed, disturbs := c.rows(s)
		c.heard[i] = s.with(disturbed[place], disturbs[place])
	}
}

// another returns the log-likelihood ratio of one more person, anywhere but
// beside those found (less the one excepted), and their likeliest place.
func (c *counter) another(except int) (gain float64, best int) {
	for i := range c.gains {
		c.gains[i] = 1
	}
	shift := 0.0
	for k, s := range c.heard {
		disturbed, disturbs := c.rows(s)
		empty, stray := float64(c.empty[s.stream][s.bin]), strayShare*float64(c.stray[s.stream][s.bin])
		before := 1 / (s.quiet*empty + s.loud + stray)
		for i := range c.gains {
			after := s.with(disturbed[i], disturbs[i])
			c.gains[i] *= (after.quiet*empty + after.loud + stray) * before
		}
		if k%16 == 15 { // before the products overflow
			top := floats.Max(c.gains)
			floats.Scale(1/top, c.gains)
			shift += math.Log(top)
		}
	}
	for person, taken := range c.found {
		for i, p := range c.points {
			if person != except && p.Dist(c.points[taken]) < c.apart {
				c.gains[i] = 0
			}
		}
	}
	if best = floats.MaxIdx(c.gains); c.gains[best] < 1e-200 {
		return math.Inf(-1), -1
	}
	return shift + math.Log(floats.Sum(c.gains)/float64(len(c.gains))), best
}
