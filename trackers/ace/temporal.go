package ace

import (
	"math"

	"shadowfix/site"
)

// maxOrder is the longest past of the Markov chain.
const maxOrder = 3

// pushed returns a past, whose bit 0 is the last label, one update later.
func pushed(past uint8, active bool) uint8 { return (past<<1 | bit(active)) & (1<<maxOrder - 1) }

// walk is a person who follows the training's route at a steady pace. The
// recording's own timing would teach that people stand for twenty seconds and then jump.
type walk struct {
	route     []site.Point
	footprint float64
	// steps is where they are at each update.
	steps []site.Point
}

func newWalk(route []site.Point, footprint, stride float64) walk {
	const maxSteps = 4000
	w := walk{route: route, footprint: footprint}
	at, next := route[0], 1
	for len(w.steps) < maxSteps && next < len(route) {
		w.steps = append(w.steps, at)
		for left := stride; left > 0 && next < len(route); {
			gap := at.Dist(route[next])
			if gap > left {
				at = at.Lerp(route[next], left/gap)
				break
			}
			at, next, left = route[next], next+1, left-gap
		}
	}
	return w
}

// active is a place's true label at a step.
func (w walk) active(step, place int) bool { return w.route[place].Dist(w.steps[step]) <= w.footprint }

// transitions is equation 7: log P(inactive | past) - log P(active | past), for each past.
type transitions [1 << maxOrder]float64

// learnTransitions counts how labels change along the walk. A chain forgets the
// labels that are older than its order.
func learnTransitions(w walk, order int) transitions {
	var counts [len(transitions{})][2]float64
	past, remembered := make([]uint8, len(w.route)), uint8(1<<order-1)
	for step := range w.steps {
		for i := range w.route {
			active := w.active(step, i)
			counts[past[i]&remembered][bit(active)]++
			past[i] = pushed(past[i], active)
		}
	}
	var t transitions
	for past := range t {
		c := counts[uint8(past)&remembered]
		t[past] = math.Log((c[0] + 1) / (c[1] + 1))
	}
	return t
}
