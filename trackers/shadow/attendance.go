package shadow

import "math"

// attendance is how regularly a path is read. It counts in reads of the path's
// antenna and not in seconds, because a reader visits its antennas in turn.
type attendance struct {
	// round is the antenna's reads for each of the path's, and rate the path's reads a second.
	round, rate float64
	// heardAt is the time of the last read, and readAt the antenna's count then.
	// dueAt is its count at which the path is missed.
	heardAt, readAt, dueAt float64
}

const (
	// overdue is how many rounds pass before a tag counts as missed.
	overdue = 1.6
	// usualMiss is the chance of that with nobody in the way.
	usualMiss = 0.12
	// missPatience is the time, in seconds, for which a tag that no antenna hears may be behind someone.
	missPatience = 2.0
	// roundMemory is in reads.
	roundMemory = 200
)

// attend notes a read at t, the antenna's served-th.
func (a *attendance) attend(t, served float64) {
	if gap := t - a.heardAt; a.readAt > 0 && gap < longestGap {
		if a.round == 0 {
			a.round, a.rate = 2*(served-a.readAt), 0.5/max(gap, 0.1)
		}
		a.round += (served - a.readAt - a.round) / roundMemory
		a.rate += a.rate * (1 - min(gap*a.rate, 10)) / roundMemory
	}
	a.heardAt, a.readAt, a.dueAt = t, served, served+overdue*a.round
}

// startRoll prepares attendance for a run that begins at t.
func (l *listener) startRoll(t float64) {
	clear(l.served)
	for _, p := range l.paths {
		p.heardAt, p.readAt, p.dueAt = t, 0, overdue*p.round
	}
	for i := range l.channels {
		l.channels[i].lastUsed = math.Inf(-1)
	}
}

// callRoll adds an observation for each tag that its antenna should have read by now.
func (l *listener) callRoll() {
	if l.media[1].paths == 0 {
		return
	}
	f := &l.frame
	for _, p := range l.paths {
		if !p.medium.backscatter() || p.round == 0 || l.served[p.b] < p.dueAt {
			continue
		}
		p.dueAt += p.round
		if p.slot == 0 && f.t-p.heardAt < missPatience {
			// A weak tag drops out in a shadow that a strong one is read through.
			margin := 2 * neper * (p.level - p.medium.weakest)
			f.observations = append(f.observations, observation{path: p, noise: 1, missed: float32(0.1 + 0.6*sigmoid((6-margin)/3))})
		}
	}
}
