package sim

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
)

const (
	truthPerSecond = 10
	batchSeconds   = 1.0
)

// Take is one recording of a scene, from t = 0. Takes of one scene share its
// room, so an empty one is a baseline for the others.
type Take struct {
	scene   Scene
	layout  site.Layout
	seed    uint64
	walkers []*walker
}

// Take returns a recording of a valid scene that lasts the given seconds. Its
// seed decides the noise and where wanderers go.
func (s Scene) Take(seconds float64, seed uint64) Take {
	s.Duration = seconds
	layout := s.Layout()
	return Take{s, layout, seed, newWalkers(s.People, layout, seed)}
}

// Readings returns the take's readings in time order, the same each time it is run.
func (k Take) Readings() site.Stream {
	return func(each func([]site.Reading) error) error {
		r := k.generator()
		var batch []site.Reading
		for t := 0.0; t < k.scene.Duration; t += batchSeconds {
			batch = r.until(batch[:0], min(t+batchSeconds, k.scene.Duration), k.walkers)
			if err := each(batch); err != nil {
				return err
			}
		}
		return nil
	}
}

// Truth returns where people were, ten times a second, or nil for an empty room.
func (k Take) Truth() *site.Truth {
	var rows []site.TruthRow
	for i := 0; float64(i)/truthPerSecond <= k.scene.Duration; i++ {
		rows = truthAt(rows, k.walkers, float64(i)/truthPerSecond)
	}
	return site.NewTruth(rows)
}

func truthAt(dst []site.TruthRow, walkers []*walker, t float64) []site.TruthRow {
	for _, b := range bodiesAt(nil, walkers, t) {
		if b.outside() {
			continue
		}
		dst = append(dst, site.TruthRow{T: t, Target: b.target(), Point: site.Point{X: roundTo(b.X, 1e-4), Y: roundTo(b.Y, 1e-4)}})
	}
	return dst
}

// Odometry returns the steps of the first person who carries a device, twice a
// second, with 5% of error in distance and 0.03 rad in each turn. A step turns
// first and then goes straight.
func (k Take) Odometry() []site.Odometry {
	for _, w := range k.walkers {
		if w.Device != "" {
			return k.odometryOf(w)
		}
	}
	return nil
}

func (k Take) odometryOf(w *walker) []site.Odometry {
	const period = 0.5
	noise := rand.New(rand.NewPCG(k.seed, 3))
	var steps []site.Odometry
	heading := site.Unknown
	for t := period; t <= k.scene.Duration; t += period {
		before, after := w.bodies(nil, t-period), w.bodies(nil, t)
		if len(before) == 0 || len(after) == 0 {
			continue
		}
		move, turn := after[0].Sub(before[0].Point), 0.0
		if move.Norm() > 1e-6 {
			direction := math.Atan2(move.Y, move.X)
			if site.Known(heading) {
				turn = math.Remainder(direction-heading, 2*math.Pi) + 0.03*noise.NormFloat64()
			}
			heading = direction
		}
		steps = append(steps, site.Odometry{T: t, Distance: roundTo(move.Norm()*(1+0.05*noise.NormFloat64()), 1e-4), Turn: roundTo(turn, 1e-4)})
	}
	return steps
}

// generator is a take in progress.
type generator struct {
	emitters []emitter
	attempts []int
	noise    *rand.Rand
	things   []*walker
	bodies   []body
}

func (k Take) generator() *generator {
	emitters := newEmitters(k.scene, k.layout)
	var things []Person
	for _, thing := range k.scene.Things {
		things = append(things, thing.person())
	}
	return &generator{things: newWalkers(things, k.layout, k.seed), emitters: emitters, attempts: make([]int, len(emitters)), noise: rand.New(rand.NewPCG(k.seed, 2))}
}

// until appends the readings from where the generator stopped to just before end.
func (r *generator) until(dst []site.Reading, end float64, walkers []*walker) []site.Reading {
	for {
		next, t := -1, end
		for i, e := range r.emitters {
			if due := roundTo((float64(r.attempts[i])+0.5)*e.period(), 1e-6); due < t {
				next, t = i, due
			}
		}
		if next < 0 {
			return dst
		}
		r.bodies = bodiesAt(r.bodies[:0], walkers, t)
		for i := range r.bodies {
			// Even a person who stands still sways by a centimetre.
			r.bodies[i].X += 0.01 * math.Sin(1.7*t+float64(i))
			r.bodies[i].Y += 0.01 * math.Sin(1.1*t+float64(2*i))
		}
		r.bodies = bodiesAt(r.bodies, r.things, t)
		dst = r.emitters[next].attempt(dst, r.attempts[next], t, r.bodies, r.noise)
		r.attempts[next]++
	}
}
