package shadow

import "math"

// attendance is how regularly a path is read. It counts in reads of the path's
// antenna and not in seconds, because a reader visits its antennas in turn.
type attendance struct {
	// reads is how many the baseline had, and round the antenna's reads for each of them.
	reads, round float64
	// heardAt is the time of the last read, and servedAt the antenna's count at
	// that read or at the last miss.
	heardAt, servedAt float64
}

const (
	// overdue is how many rounds pass before a tag counts as missed.
	overdue = 1.6
	// usualMiss is the chance of that with nobody in the way.
	usualMiss = 0.12
	// missPatience is the time, in seconds, for which a tag that no antenna hears may be behind someone.
	missPatience = 2.0
)

// startRoll prepares attendance for a run that begins at t.
func (l *listener) startRoll(t float64) {
	clear(l.served)
	for i := range l.paths {
		l.served[l.paths[i].b] += l.paths[i].reads
	}
	for i := range l.paths {
		p := &l.paths[i]
		p.round, p.heardAt, p.servedAt = l.served[p.b]/p.reads, t, 0
	}
	clear(l.served)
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
	for i := range l.paths {
		p := &l.paths[i]
		if !p.medium.backscatter || l.served[p.b]-p.servedAt < overdue*p.round {
			continue
		}
		p.servedAt += p.round
		if p.slot == 0 && f.t-p.heardAt < missPatience {
			// A weak tag drops out in a shadow that a strong one is read through.
			margin := p.level - p.medium.weakest
			f.observations = append(f.observations, observation{path: p, missed: float32(0.1 + 0.6/(1+math.Exp((margin-6)/3)))})
		}
	}
}
