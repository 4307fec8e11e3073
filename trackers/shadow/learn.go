package shadow

import (
	"math"

	"shadowfix/site"
)

// term says how one term of a body or a path is learned.
type term struct {
	// nudge is the step of the numerical derivative, and doubt the prior's standard deviation.
	nudge, doubt float64
	low, high    float64
	// murky is the weight of a lesson among reflections, where the tracker's own
	// places are biased and would teach the model to agree with them.
	murky float64
}

var termRules = [terms]term{
	radius:  {nudge: 0.012, doubt: 0.02, low: 0.08, high: 0.4},
	clarity: {nudge: 0.05, doubt: 0.1, low: 0, high: 1},
	shade:   {nudge: 0.2, doubt: 0.3, low: 0, high: 4.5},
	scatter: {nudge: 0.2, doubt: 0.2, low: -1.5, high: 3.5},
}

// The terms of a path.
const (
	// ownShade and ownScatter are added to the body's logarithms.
	ownShade = iota
	ownScatter
	// ownDepth is the share by which the path's shadow is deeper than usual.
	ownDepth
	// ownSkew is the angle, in radians, between the direct ray and the sum of all
	// rays, by which a delay of the one changes the strength of the other.
	ownSkew
	ownTerms
)

var ownRules = [ownTerms]term{
	ownShade:   {nudge: 0.2, doubt: 0.8, murky: 1, low: -2, high: 2},
	ownScatter: {nudge: 0.2, doubt: 0.4, murky: 0.04, low: -2, high: 2},
	ownDepth:   {nudge: 0.15, doubt: 0.1, murky: 0.35, low: -0.8, high: 3},
	ownSkew:    {nudge: 0.15, doubt: 0.2, murky: 0, low: -1, high: 1},
}

// recall is the time, in seconds, over which old lessons fade.
const recall = 120.0

// learner fits the model to a room by recursive maximum likelihood: each frame
// moves a term by its score over the information gathered so far. The places
// are the truth of a training walk, or the tracker's own.
type learner struct {
	*room
	// certain is true while the places are the truth.
	certain bool
	// were holds the places at the time lookedAt, and fresh how briskly people had come there.
	were            []site.Point
	lookedAt, fresh float64
	cloud           *cloud
	effects         []effect
}

// novelty returns how much a frame can teach, from 0 to 1. While nobody moves
// the same errors come again and again.
func (l *learner) novelty(places []site.Point, t float64) float64 {
	const window, stroll = 1.0, 0.15 // s, m/s
	if elapsed := t - l.lookedAt; math.Abs(elapsed) >= window {
		moved := 0.0
		for i := range min(len(places), len(l.were)) {
			moved = max(moved, places[i].Dist(l.were[i]))
		}
		l.fresh, l.were, l.lookedAt = min(moved/math.Abs(elapsed)/stroll, 1), append(l.were[:0], places...), t
	}
	return max(square(l.fresh), 0.05)
}

// place puts a person at each of the places.
func (l *learner) place(places []site.Point) {
	copy(l.cloud.reset(len(places)), places)
	l.effects = sized(l.effects, len(places))
}

// all returns the effect on a path of a person at each point of the cloud.
func (l *learner) all(r response) effect {
	r.effects(l.effects, l.cloud)
	sum := noEffect
	for _, e := range l.effects {
		sum = sum.and(e)
	}
	return sum
}

// learn takes a frame, dt seconds long, in which people stood at these places.
func (l *learner) learn(f *frame, places []site.Point, weight, dt float64) {
	weight *= l.novelty(places, f.t)
	l.place(places)
	for i := range l.media {
		if m := &l.media[i]; m.paths > 0 {
			l.learnBody(m, f, weight, dt)
		}
	}
	for i := range f.observations {
		if o := &f.observations[i]; o.missed == 0 {
			l.learnPath(o, weight, dt)
		}
	}
}

// faith returns the weight of a lesson about a medium, given that among reflections.
func (l *learner) faith(m *medium, murky float64) float64 {
	if l.certain {
		return 1
	}
	return lerp(murky, 1, square(m.prior[clarity]))
}

const (
	// lessonPaths is about how many of a frame's observations teach a body's terms.
	lessonPaths = 64
	// murkyBody is term.murky for all of those terms.
	murkyBody = 0.012
)

func (l *learner) learnBody(m *medium, f *frame, weight, dt float64) {
	weight *= l.faith(m, murkyBody)
	stride := 1 + len(f.observations)/lessonPaths
	// The frame's time picks which ones, so that all get their turn.
	first := int(math.Abs(math.Mod(f.t*997, float64(stride))))
	for k, rule := range termRules {
		if m.body[clarity] < faintestClarity && k != scatter && k != clarity {
			continue
		}
		less, more := m.body, m.body
		less[k], more[k] = less[k]-rule.nudge, more[k]+rule.nudge
		if k == clarity {
			more[k] = max(more[k], faintestClarity)
		}
		var score, information float64
		for i := first; i < len(f.observations); i += stride {
			if o := &f.observations[i]; o.path.medium == m && o.missed == 0 {
				slope := (o.likelihood(l.all(more.respond(o.path))) - o.likelihood(l.all(less.respond(o.path)))) / (more[k] - less[k])
				score, information = score+slope, information+slope*slope
			}
		}
		m.body[k] += climb(&m.information[k], m.body[k]-m.prior[k], weight*score, weight*information, rule.doubt, dt)
		m.body[k] = clamp(m.body[k], rule.low, rule.high)
	}
	if !l.certain {
		m.body[scatter] = min(m.body[scatter], m.prior[scatter]+scatterLeash.at(m.prior[clarity]))
	}
}

// climb returns the step of a term that lies this far from its prior. As old
// information fades the prior takes its place.
func climb(gathered *float64, offset, score, information, doubt, dt float64) float64 {
	fade, prior := min(dt/recall, 1), 1/(doubt*doubt)
	*gathered = *gathered*(1-fade) + information
	return clamp((score-fade*prior*offset)/(*gathered+prior), -doubt/2, doubt/2)
}

// learnPath learns a path's own terms, and the sense of its medium's phase.
func (l *learner) learnPath(o *observation, weight, dt float64) {
	p, e := o.path, l.all(o.response)
	if o.phaseWeight > 0 {
		m := p.medium
		// Half a period of delay looks the same in either sense, hence the sines.
		fold := 2 * math.Pi / m.period
		lesson := math.Sin(fold*float64(o.phase)) * math.Sin(fold*float64(e.phase)) * float64(e.gain)
		m.agreement = clamp(m.agreement+lesson, -20*convinced, 20*convinced)
	}
	nudged := *p
	for k, rule := range ownRules {
		w := weight * l.faith(p.medium, rule.murky)
		// Only the scatter reaches far from the link.
		if w == 0 || k != ownScatter && math.Abs(float64(e.gain-1)) < 0.002 {
			continue
		}
		nudged.own = p.own
		nudged.own[k] += rule.nudge
		more := l.all(p.medium.body.respond(&nudged))
		less := effect{2*e.gain - more.gain, e.phase, e.variance * e.variance / max(more.variance, 1e-9)}
		slope := (o.likelihood(more) - o.likelihood(less)) / (2 * rule.nudge)
		if k == ownDepth {
			rule.doubt *= lerp(5, 1, p.medium.body[clarity])
		}
		p.own[k] = clamp(p.own[k]+climb(&p.information[k], p.own[k]-p.taught[k], w*slope, w*slope*slope, rule.doubt, dt), rule.low, rule.high)
	}
}
