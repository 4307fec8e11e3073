package fingerprint

import "math"

// bodyWidth is the standard deviation, in metres, of a body's shadow across a link.
const bodyWidth = 0.2

// sight fills in what spots miss. A shadow is narrower than their spacing, so a
// link can pass between two spots and be shadowed from neither, though anyone
// who walks from one to the other cuts it.
type sight struct {
	// cut is what links read, in this training, with someone standing in them.
	cut   Histogram
	share float64
	// width is that of the shadow, blurred by where about a spot a person may be.
	width float64
}

func newSight(set Set, kernel *smoother, share float64) sight {
	var values []float32
	for stream, link := range set.Streams {
		for _, p := range set.Places {
			if link.Dist(p.Point) < bodyWidth {
				values = append(values, p.Values[stream][:min(len(p.Values[stream]), 50)]...)
			}
		}
	}
	if len(values) == 0 {
		return sight{width: 1}
	}
	return sight{kernel.histogram(values), share, math.Hypot(bodyWidth, 0.35*Spacing(set.Points()))}
}

// mix adds to a place's histogram what is to be expected of a link that passes at that distance.
func (s *sight) mix(active *Histogram, distance float64) {
	z := distance / s.width
	chance := min(1.3*bodyWidth/s.width, 1) * math.Exp(-z*z/2)
	active.Add(active, -s.share*chance)
	active.Add(&s.cut, s.share*chance)
}
