package shadow

import "math"

// The bounds of a body's terms, and the steps of their numerical derivatives.
var (
	lowest  = body{direct: 0, loss: 0, core: -9, shade: -7, scatter: -8}
	highest = body{direct: 1.1, keen: 1.2, loss: 0.3, core: -1.5, shade: -1.5, scatter: -1}
	nudges  = body{direct: 0.05, keen: 0.1, loss: 0.02, core: 0.2, shade: 0.2, scatter: 0.2}
)

const (
	// lessonPaths is about how many of a frame's observations teach.
	lessonPaths = 48
)

// learner fits the body's terms to a room by recursive maximum likelihood: each
// frame moves a term by its score over the information gathered so far. The
// bodies in its cloud are the truth of a training walk, or a draw from the tracker's belief.
type learner struct {
	*room
	cloud   *cloud
	effects []effect
	turn    int
	// taught is the weighted time of the lessons so far.
	taught float64
}

// all returns the effect on a path of all the bodies.
func (l *learner) all(r response) effect {
	l.effects = sized(l.effects, len(l.cloud.points))
	r.effects(l.effects, l.cloud)
	sum := noEffect
	for _, e := range l.effects {
		sum = sum.and(e)
	}
	return sum
}

// learn takes a frame, dt seconds long. A lesson about the direct ray gets the
// weight, and one about the rest a share of it where reflections rule.
func (l *learner) learn(f *frame, weight, diffuse, dt float64) {
	l.turn++
	// The first lessons come from places that were found with the wrong terms, so they fade sooner.
	l.taught += weight * max(dt, 0.1)
	early := 1 - min(l.youth*weight*max(dt, 0.1)/(l.taught+1), 0.5)
	stride := 1 + len(f.observations)/lessonPaths
	for i := range l.media {
		m := &l.media[i]
		if m.paths == 0 {
			continue
		}
		for k := range terms {
			less, more := m.body, m.body
			less[k], more[k] = less[k]-nudges[k], more[k]+nudges[k]
			below, above := less.strengths(), more.strengths()
			var score, information float64
			for i := l.turn % stride; i < len(f.observations); i += stride {
				if o := &f.observations[i]; o.path.medium == m && o.count > 0 {
					slope := (l.likelihood(o, l.all(above.respond(o.path))) - l.likelihood(o, l.all(below.respond(o.path)))) / (2 * nudges[k])
					score, information = score+slope, information+slope*slope
				}
			}
			w := weight
			if k != direct && k != keen {
				w *= lerp(diffuse, 1, square(m.clarity()))
			}
			m.information[k] *= early
			step := climb(&m.information[k], m.body[k]-m.prior[k], w*score, w*information, l.doubt[k], dt/l.recall)
			m.body[k] = clamp(m.body[k]+step, lowest[k], highest[k])
		}
		m.strengths = m.body.strengths()
	}
}

// climb returns the step of a term that lies this far from its prior. As a share
// of the old information fades, the prior takes its place.
func climb(gathered *float64, offset, score, information, doubt, fade float64) float64 {
	prior := 1 / (doubt * doubt)
	*gathered = *gathered*(1-fade) + information
	return clamp((score-fade*prior*offset)/(*gathered+prior), -doubt/2, doubt/2)
}

// learnSense weighs the two signs that a reader may give to phase.
func (l *learner) learnSense(f *frame, weight float64) {
	var lessons [2]float64
	for i := range f.observations[:min(len(f.observations), 4*lessonPaths)] {
		if o := f.observations[i]; o.phased {
			e, m := l.all(o.response), o.path.medium
			// The bodies' places are uncertain, and a wrong phase must not cost much.
			e.doubt = e.change() / 2
			o.sense = 1
			lesson := l.likelihood(&o, e)
			o.sense = -1
			lessons[int(m.passes)-1] += math.Tanh(lesson - l.likelihood(&o, e))
		}
	}
	for i, lesson := range lessons {
		m := &l.media[i]
		m.agreement = clamp(m.agreement+weight*clamp(lesson, -5, 5)*l.senseLesson, -l.convinced, l.convinced)
	}
}

// The bounds of a path's own terms.
var (
	lowestQuirk  = quirk{ownDepth: -0.8, ownSkew: -1, ownShade: -2, ownScatter: -2}
	highestQuirk = quirk{ownDepth: 3, ownSkew: 1, ownShade: 2, ownScatter: 2}
)

// learnPaths fits each path's own terms. Where reflections rule, lessons get the diffuse shares of the weight.
func (l *learner) learnPaths(f *frame, weight float64, diffuse quirk, dt float64) {
	const nudge, mostEffects = 0.15, 2500
	stride := 1 + len(f.observations)*len(l.cloud.points)/mostEffects
	for i := l.turn % stride; i < len(f.observations); i += stride {
		o := &f.observations[i]
		if o.count == 0 {
			continue
		}
		p, e := o.path, l.all(o.response)
		clarity := p.medium.clarity()
		for k := range quirks {
			// Only the scatter reaches far from the link.
			w := weight * lerp(diffuse[k], 1, square(clarity))
			if w == 0 || k != ownScatter && e.change() < 2e-5 {
				continue
			}
			p.own[k] += nudge
			more := l.all(p.medium.strengths.respond(p))
			p.own[k] -= nudge
			less := effect{re: 2*e.re - more.re, im: 2*e.im - more.im, variance: e.variance * e.variance / max(more.variance, 1e-12)}
			slope, doubt := (l.likelihood(o, more)-l.likelihood(o, less))/(2*nudge), l.quirkDoubt[k]
			if k == ownDepth {
				doubt *= lerp(4, 1, clarity)
			}
			step := climb(&p.information[k], p.own[k]-p.taught[k], w*slope, w*slope*slope, doubt, dt/l.recall)
			p.own[k] = clamp(p.own[k]+step, lowestQuirk[k], highestQuirk[k])
		}
	}
}

// learn fits the model to the frame, with a draw of everyone's place. It learns
// most from a few people who walk and whose places are well known.
func (t *tracker) learn(f *frame, dt float64) {
	cloud, n := t.learner.cloud, 0
	trusted := false
	var spread, novelty, crowding float64
	cloud.reset(len(t.crowd.people))
	for _, p := range t.crowd.people {
		if p.weight > 0.5 {
			trusted = trusted || p.entered
			q := p.particles[t.crowd.random.IntN(len(p.particles))]
			cloud.points[n], cloud.figures[n] = q.at, q.figure
			n, spread, novelty, crowding = n+1, spread+min(p.spread, 1), novelty+p.novelty(), crowding+p.crowding
		}
	}
	// What happens at a door may be no person at all.
	if !trusted {
		return
	}
	cloud.points = cloud.points[:n]
	per := 1 / float64(n)
	weight := t.crowd.temper * max(novelty*per, 0.02) / (1 + spread*per/0.1)
	t.learner.learnSense(f, math.Sqrt(weight))
	// Unless links are very many, a crowd may hold more than are counted, and the terms would grow to explain them.
	weight /= 1 + t.crowdLesson*square(crowding*per/0.03/t.vastness())
	if t.learning {
		t.learner.learn(f, weight, t.diffuseLesson, dt)
		t.learner.learnPaths(f, weight, t.diffuseQuirk, dt)
	}
}
