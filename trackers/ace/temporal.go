package ace

import (
	"math"

	"shadowfix/site"
)

// transitions is equation 7: log P(inactive | past) - log P(active | past), for
// each past, whose bit 0 is the last label and bit 1 the one before.
type transitions [4]float64

// learnTransitions counts how labels change as a person follows the training's
// route at stride metres an update. The recording's own timing would teach
// that people stand for twenty seconds and then jump. A chain of order 1
// forgets the older label, and one of order 0 both.
func learnTransitions(route []site.Point, footprint, stride float64, order int) transitions {
	const maxSteps = 4000
	var counts [4][2]float64
	past, remembered := make([]uint8, len(route)), uint8(1<<order-1)
	at, next := route[0], 1
	for step := 0; step < maxSteps && next < len(route); step++ {
		for i, p := range route {
			label := bit(p.Dist(at) <= footprint)
			counts[past[i]&remembered][label]++
			past[i] = past[i]<<1&2 | label
		}
		for left := stride; left > 0 && next < len(route); {
			gap := at.Dist(route[next])
			if gap > left {
				at = at.Lerp(route[next], left/gap)
				break
			}
			at, next, left = route[next], next+1, left-gap
		}
	}
	var t transitions
	for past := range t {
		c := counts[uint8(past)&remembered]
		t[past] = math.Log((c[0] + 1) / (c[1] + 1))
	}
	return t
}
