package shadow

import (
	"math"
	"slices"

	"shadowfix/site"
)

// Errors of the model look a little like people. So a person must explain the
// readings better than three rivals: nobody, a faint copy of themself, and
// everyone else being somewhat bigger.
const rivals = 3

// person is someone who is followed, or who is on trial.
type person struct {
	// target is empty during the trial.
	target    string
	particles []particle
	// at and velocity sum up the particles. spread is their mean squared distance from at.
	at, velocity site.Point
	spread       float64
	// radius is the distance from at that holds 68% of them.
	radius float64
	// stretch is a running mean of how elongated they lie.
	stretch site.Point
	// leads are the log odds of the person against each rival, evidence is the
	// least of them, and needed is what ends the trial.
	leads            [rivals]float64
	evidence, needed float64
	born             float64
	// effects has one for each observation of the frame.
	effects []effect
	// diary is kept only for smoothing.
	diary *diary
}

func (p *person) confirmed() bool { return p.target != "" }

// weigh turns log-likelihoods into weights that add up to 1, and returns the
// logarithm of the mean likelihood and the effective share of particles.
func weigh(weights []float64, sums []float32, temper float64) (logMean, effective float64) {
	best := sums[0]
	for _, s := range sums {
		if s > best {
			best = s
		}
	}
	var total, squares float64
	for i, s := range sums {
		w := 0.0
		if x := temper * float64(s-best); x > -20 {
			w = math.Exp(x)
		}
		weights[i], total, squares = w, total+w, squares+w*w
	}
	for i := range weights {
		weights[i] /= total
	}
	n := float64(len(sums))
	return temper*float64(best) + math.Log(total/n), total * total / squares / n
}

// locate sums up the particles. Where they have split into groups the mean may
// lie where nobody could be, so it moves to their geometric median.
func (p *person) locate() {
	per := 1 / float64(len(p.particles))
	var at, velocity site.Point
	for _, q := range p.particles {
		at, velocity = at.Add(q.at), velocity.Add(q.velocity)
	}
	at, p.velocity = at.Scale(per), velocity.Scale(per)
	for range 3 {
		var sum site.Point
		total, spread := 0.0, 0.0
		for _, q := range p.particles {
			d := q.at.Sub(at)
			w := 1 / math.Sqrt(d.Dot(d)+0.04)
			sum, total, spread = sum.Add(d.Scale(w)), total+w, spread+d.Dot(d)
		}
		at, p.spread = at.Add(sum.Scale(1/total)), spread*per
		if p.spread < 0.01 {
			break
		}
	}
	var distances [100]float64
	for i := range distances {
		distances[i] = p.particles[i*len(p.particles)/len(distances)].at.Dist(at)
	}
	slices.Sort(distances[:])
	p.at, p.radius = at, distances[68]
	p.stretch = p.stretch.Lerp(stretchOf(p.particles, at), 0.1)
}

// stretchOf returns how elongated particles lie about a point, as a vector whose
// length runs from 0 for a disc to 1 for a line, at twice the line's angle.
func stretchOf(particles []particle, at site.Point) site.Point {
	var sum site.Point
	total := 1e-12
	for i := 0; i < len(particles); i += 4 {
		d := particles[i].at.Sub(at)
		sum, total = sum.Add(site.Point{X: d.X*d.X - d.Y*d.Y, Y: 2 * d.X * d.Y}), total+d.Dot(d)
	}
	return sum.Scale(1 / total)
}
