package phase

import (
	"math"
	"math/rand/v2"

	"shadowfix/site"
	"shadowfix/trackers"
	"shadowfix/trackers/internal/particles"
)

const (
	// startingSpeed is the standard deviation, in m/s on each axis, of a new person's velocity.
	startingSpeed = 0.5
	// modelError is the error, in metres, that the particles' spread does not
	// show, since no body is the cylinder that it is taken for.
	modelError = 0.06
)

type particle struct{ place, velocity site.Point }

// filter is the particle filter of equations 5 to 9.
type filter struct {
	grid                    *cylinders
	random                  *rand.Rand
	acceleration, sharpness float64
	jitter, speedCap        float64
	backdate                bool
	particles, spare        []particle
	weights                 []float64
	// cellWeights is room for scatter.
	cellWeights []float64
}

func newFilter(grid *cylinders, setup trackers.Setup) *filter {
	p := setup.Params
	n := p.Whole("particles")
	return &filter{
		grid: grid, random: setup.Rand(), acceleration: p.Real("acceleration"), sharpness: p.Real("sharpness"),
		jitter: p.Real("jitter"), speedCap: p.Real("speed_cap"), backdate: p.On("backdate"),
		particles: make([]particle, n), spare: make([]particle, n), weights: make([]float64, n), cellWeights: make([]float64, grid.Len()),
	}
}

func (f *filter) normal(sigma float64) site.Point {
	return site.Point{X: sigma * f.random.NormFloat64(), Y: sigma * f.random.NormFloat64()}
}

// scatter draws the particles anew from the whole floor, by each cell's
// likelihood. It is the paper's uniform start and first update, with a particle
// in every cell.
func (f *filter) scatter(m *states) {
	for cell := range f.cellWeights {
		f.cellWeights[cell] = 0
		if hits, misses := m.compare(f.grid.expected(cell)); hits > 0 {
			f.cellWeights[cell] = math.Pow(float64(hits+1)/float64(misses+1), f.sharpness)
		}
	}
	for i, cell := range particles.Resample(f.cellWeights, len(f.particles), f.random.Float64()) {
		f.particles[i], f.weights[i] = particle{f.grid.Centre(cell), f.normal(startingSpeed)}, 1
	}
}

// predict is equation 6. The edge of the floor stops a particle.
func (f *filter) predict(dt float64) {
	for i := range f.particles {
		p, a := &f.particles[i], f.normal(f.acceleration)
		free := p.place.Add(p.velocity.Scale(dt)).Add(a.Scale(dt * dt / 2)).Add(f.normal(f.jitter * math.Sqrt(dt)))
		p.place, p.velocity = f.grid.Area.Clamp(free), p.velocity.Add(a.Scale(dt))
		if p.place.X != free.X {
			p.velocity.X = 0
		}
		if p.place.Y != free.Y {
			p.velocity.Y = 0
		}
		if speed := p.velocity.Norm(); f.speedCap > 0 && speed > f.speedCap {
			p.velocity = p.velocity.Scale(f.speedCap / speed)
		}
	}
}

// weigh is equation 7. It returns the highest similarity.
func (f *filter) weigh(m *states) (best float64) {
	age := 0.0
	if f.backdate {
		age = m.age
	}
	for i, p := range f.particles {
		g := m.similarity(f.grid.expected(f.grid.Cell(p.place.Sub(p.velocity.Scale(age)))))
		f.weights[i], best = math.Pow(g, f.sharpness), max(best, g)
	}
	return best
}

// coast is weigh for a moment that shows nothing: the particles slow down and spread.
func (f *filter) coast(dt float64) {
	const stoppingTime = 0.3
	slowing := math.Exp(-dt / stoppingTime)
	for i := range f.particles {
		f.particles[i].velocity, f.weights[i] = f.particles[i].velocity.Scale(slowing), 1
	}
}

// estimate is equations 8 and 9, and the radius that holds the person 68% of the time.
func (f *filter) estimate() (centre site.Point, sigma float64) {
	centre, squares := particles.Centre(f.weights, func(i int) site.Point { return f.particles[i].place })
	return centre, math.Sqrt(squares + modelError*modelError)
}

func (f *filter) resample() {
	for i, from := range particles.Resample(f.weights, len(f.particles), f.random.Float64()) {
		f.spare[i] = f.particles[from]
	}
	f.particles, f.spare = f.spare, f.particles
}
