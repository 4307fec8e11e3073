package shadow

import (
	"cmp"
	"math"
	"slices"
)

// health is what has become of a path since the baseline.
type health struct {
	// levelShift and phaseShift are added to the baseline of all its channels after a knock.
	levelShift, phaseShift float32
	// doubt is the variance of those shifts while they are being learned, in dB².
	doubt float32
	// Running means, over about steadiness, of what people do not explain (both
	// in dB), of its square, and of the variance that was expected.
	levelError, phaseError, squaredError, expected float32
	checkedAt                                      float64
	// stuckFor is how long that error has been large and steady, in seconds.
	stuckFor float64
	// depth is how shadowed the path looks, from 0 to 1.
	depth float32
}

const (
	// steadiness and proof are in seconds.
	steadiness = 1.5
	proof      = 3.0
	// settled is the number of readings past which a channel's baseline only drifts.
	settled = 4
)

// healer keeps the baseline true. It learns only what the people who are
// followed do not explain, and only where they have little effect, so that one
// who stands still is never learned away.
type healer struct {
	*room
	// drift is the time, in seconds, in which slow change is followed.
	drift float64
	// knocked says which nodes were found moved.
	knocked []bool
	// busiest lists the nodes by their number of paths, most first.
	busiest   []int
	inspected float64
}

func newHealer(r *room, drift float64) *healer {
	h := &healer{room: r, drift: drift, knocked: make([]bool, len(r.nodes)), inspected: math.Inf(-1)}
	for node, paths := range r.pathsAt {
		if len(paths) > 0 {
			h.busiest = append(h.busiest, node)
		}
	}
	slices.SortStableFunc(h.busiest, func(a, b int) int { return cmp.Compare(len(r.pathsAt[b]), len(r.pathsAt[a])) })
	return h
}

// heal takes a frame and everyone's effect on each of its observations.
func (h *healer) heal(f *frame, people []effect, crowd []*person) {
	for _, heard := range f.heard {
		h.follow(heard, &f.observations[heard.observation], people[heard.observation])
	}
	for i := range f.observations {
		if o := &f.observations[i]; o.missed == 0 {
			o.path.check(o, people[i], f.t, lingers(crowd, o.path))
		}
	}
	if f.t-h.inspected >= 0.5 {
		h.inspected = f.t
		h.inspect(f.t)
	}
}

// lingers reports whether someone stands near a path. The model's error is then
// steady too, and says nothing of a knock.
func lingers(crowd []*person, p *path) bool {
	return slices.ContainsFunc(crowd, func(q *person) bool {
		return q.confirmed() && q.velocity.Norm() < 0.2 && p.Dist(q.at) < 2
	})
}

// disturbance returns the mean square, in dB², by which people move an observation.
func (e effect) disturbance() float32 {
	level, phase := gainUnit*(e.gain-1), neper*e.phase
	return e.variance + level*level + phase*phase
}

// follow moves a channel's baseline towards what was heard.
func (h *healer) follow(heard heardChannel, o *observation, people effect) {
	ch := &h.channels[heard.channel]
	calm := o.noise / (o.noise + people.disturbance())
	rate, limit := calm*calm*min(heard.gap/float32(h.drift), 0.2), 2*sqrt32(ch.noise)
	// A channel that the baseline missed is learned as soon as nobody is near.
	fresh := people.disturbance() < 3
	if ch.reads < settled && fresh {
		ch.reads++
		ch.level += heard.level / ch.reads
	} else {
		ch.level += rate * min(max(heard.level, -limit), limit)
	}
	switch {
	case math.IsNaN(float64(heard.phase)):
	case ch.phaseReads < settled && fresh:
		ch.phaseReads++
		ch.phase += heard.phase / ch.phaseReads
	default:
		ch.phase += rate * min(max(heard.phase, -limit/neper), limit/neper)
	}
}

// check updates the path's running errors, and its shifts if they are in doubt.
func (p *path) check(o *observation, people effect, t float64, lingering bool) {
	gap := clamp(t-p.checkedAt, 0, steadiness)
	p.checkedAt = t
	level, phase := o.ay/max(o.aa, 1e-6)-gainUnit*(people.gain-1), float32(0)
	period := float32(p.medium.period)
	if o.phaseWeight > 0 {
		phase = neper * wrap(o.phase-p.medium.sense()*people.phase, period, 1/period)
	}
	seen := (o.yy + o.phaseWeight*o.phase*o.phase) / o.count
	p.depth += float32(1-math.Exp(-gap/0.15)) * (seen/(seen+30+10*o.noise) - p.depth)

	expected := (o.noise + people.variance) * o.levelCount / o.weight
	if p.doubt > 0 {
		// A Kalman update of the shifts; expected includes the doubt.
		share := min(p.doubt/(o.noise+people.disturbance()), 1)
		p.levelShift += share * level
		p.phaseShift += share * phase / neper
		if p.doubt *= 1 - share; p.doubt < 0.03 {
			p.doubt = 0
		}
		return
	}
	f := float32(1 - math.Exp(-gap/steadiness))
	p.levelError += f * (level - p.levelError)
	p.phaseError += f * (neper * wrap((phase-p.phaseError)/neper, period, 1/period))
	p.squaredError += f * (level*level + phase*phase - p.squaredError)
	p.expected += f * (expected - p.expected)
	if bias := p.levelError*p.levelError + p.phaseError*p.phaseError; bias < 6+6*min(p.expected, 5) || bias < 0.6*p.squaredError {
		p.stuckFor = 0
	} else if !lingering {
		p.stuckFor += gap
	}
}

// inspect finds the nodes of which half the paths are stuck, and has their
// baselines learned anew. Busy nodes go first, so that a knocked antenna is not
// blamed on its tags.
func (h *healer) inspect(t float64) {
	for _, node := range h.busiest {
		var live, stuck, proven int
		for _, i := range h.pathsAt[node] {
			p := &h.paths[i]
			if t-p.heardAt < silence {
				live++
			}
			if p.stuckFor > 0 {
				stuck++
			}
			if p.stuckFor >= proof {
				proven++
			}
		}
		if proven == 0 || 2*proven < live || h.blamesOtherEnd(node, stuck) {
			continue
		}
		h.knocked[node] = true
		for _, i := range h.pathsAt[node] {
			p := &h.paths[i]
			p.health = health{levelShift: p.levelShift, phaseShift: p.phaseShift, doubt: 100, checkedAt: p.checkedAt}
		}
	}
}

// blamesOtherEnd reports whether a busier node at the far end of a stuck path
// is about to be found knocked itself.
func (h *healer) blamesOtherEnd(node, stuck int) bool {
	for _, i := range h.pathsAt[node] {
		if h.paths[i].stuckFor < proof {
			continue
		}
		other, count := h.paths[i].a+h.paths[i].b-node, 0
		for _, j := range h.pathsAt[other] {
			if h.paths[j].stuckFor > 0 {
				count++
			}
		}
		if count > stuck && 2*count >= len(h.pathsAt[other]) {
			return true
		}
	}
	return false
}
