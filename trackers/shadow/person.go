package shadow

import (
	"math"
	"slices"

	"shadowfix/site"
)

// person is one labelled Bernoulli component: someone who may be there, and where if so.
type person struct {
	// target is empty while they are on trial.
	target string
	motion
	particles []particle
	// at, velocity and figure sum up the particles. spread is their mean squared distance from at.
	at, velocity site.Point
	// heading is a running mean of the velocity.
	heading site.Point
	figure  figure
	spread  float64
	// radius is the distance from at that holds 68% of them, and farthest that which holds all.
	radius, farthest float64

	// glimpse is the error that one reading of each path would leave, as of the time glanced.
	glimpse, glanced float64

	existence
	liveliness
	// born is when the trial began, and origin where.
	born   float64
	origin site.Point
	// leaving is true while they are back at a door.
	leaving bool

	// near lists the frame's observations on which their exact place matters.
	// far has some of the others.
	near, far []int32
	// crowding is how much others' shadows overlap theirs.
	crowding float64
	// effects has what they do to each observation if they are there, and weight is the chance given to that.
	effects, next []effect
	weight        float32
	// diary is kept only for smoothing.
	diary *diary
}

func (p *person) confirmed() bool { return p.target != "" }

// weigh turns log-likelihoods into weights that add up to 1, and returns the
// logarithm of the mean likelihood and the effective share of particles.
// Those that have left get no weight.
func weigh(weights []float64, particles []particle, sums []float32, temper float64) (logMean, effective float64) {
	best, inside := float32(math.Inf(-1)), 0.0
	for i, s := range sums {
		if !particles[i].left {
			if inside++; s > best {
				best = s
			}
		}
	}
	var total, squares float64
	for i, s := range sums {
		w := 0.0
		if x := temper * float64(s-best); x > -20 && !particles[i].left {
			w = math.Exp(x)
		}
		weights[i], total, squares = w, total+w, squares+w*w
	}
	for i := range weights {
		weights[i] /= total
	}
	return temper*float64(best) + math.Log(total/inside), total * total / squares / inside
}

// locate sums up the particles. Where they have split into groups the mean may
// lie where nobody could be, so it moves to their geometric median.
func (p *person) locate() {
	per := 1 / float64(len(p.particles))
	var at, velocity site.Point
	var height, radius float64
	for i := range p.particles {
		q := &p.particles[i]
		at, velocity, height, radius = at.Add(q.at), velocity.Add(q.velocity), height+float64(q.height), radius+float64(q.radius)
	}
	at, p.velocity, p.figure = at.Scale(per), velocity.Scale(per), figureOf(height*per, radius*per)
	for range 3 {
		var sum site.Point
		var total, spread, farthest float64
		for i := range p.particles {
			d := p.particles[i].at.Sub(at)
			squared := d.Dot(d)
			w := 1 / math.Sqrt(squared+0.04)
			sum, total, spread = sum.Add(d.Scale(w)), total+w, spread+squared
			if squared > farthest {
				farthest = squared
			}
		}
		step := sum.Scale(1 / total)
		at, p.spread, p.farthest = at.Add(step), spread*per, math.Sqrt(farthest)+step.Norm()
		if p.spread < 0.01 {
			break
		}
	}
	var distances [50]float64
	for i := range distances {
		d := p.particles[i*len(p.particles)/len(distances)].at.Sub(at)
		distances[i] = d.Dot(d)
	}
	slices.Sort(distances[:])
	p.at, p.radius = at, math.Sqrt(distances[len(distances)*68/100])
}
