package shadow

import "math"

// phases is what has been seen of how a reader reports phase.
type phases struct {
	// Running counts of the steps between a channel's reads that were near 0, near π, and neither.
	level, flipped, stray float64
	// repeats is how many readings in a row, on any link, had the phase last.
	repeats int
	last    float64
	// agreement is the evidence that reported phase falls with delay, as it does
	// with some readers, and does not grow, as with others.
	agreement float64
}

const (
	// phaseMemory is in readings.
	phaseMemory = 5000
	// stuckPhase is how many equal phases in a row show that the reader measures none.
	stuckPhase = 25
)

// note takes a phase, and the one before on its channel, which may be unknown.
func (p *phases) note(phase, before float64) {
	if p.repeats++; phase != p.last {
		p.repeats, p.last = 0, phase
	}
	const keep, near = 1 - 1.0/phaseMemory, 0.5
	step := math.Abs(phase - before)
	step = math.Abs(step - 2*math.Pi*math.Round(step/(2*math.Pi)))
	if math.IsNaN(step) || p.stuck() {
		return
	}
	p.level, p.flipped, p.stray = keep*p.level, keep*p.flipped, keep*p.stray
	switch {
	case step < near:
		p.level++
	case step > math.Pi-near:
		p.flipped++
	default:
		p.stray++
	}
}

func (p *phases) stuck() bool { return p.repeats >= stuckPhase }

// phased reports whether phase is steady enough to use. Of random steps two thirds are stray.
func (p *phases) phased() bool { return !p.stuck() && p.level+p.flipped > p.stray+20 }

// folds returns 2 for a reader that adds π at random, or may, and 1 for one that does not.
func (p *phases) folds() float64 {
	if p.flipped+2 > p.stray/3+p.level/100 {
		return 2
	}
	return 1
}

// sense returns the expected sign of reported phase, from -1 to 1.
func (p *phases) sense() float64 { return math.Tanh(p.agreement / 2) }
