package gp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers/internal/particles"
)

// offsetWander is the variance, in dB² a second, that a device's offset gains
// as it is turned, pocketed and taken out.
const offsetWander = 0.01

// filter follows one device.
type filter struct {
	*settings
	rand         *rand.Rand
	cloud, spare []particle
	weights      []float64 // sum to 1
	logs         []float64
	parents      []int32
	reads        reads
	evidence     []evidence
	offset       offset
	receivers    *receivers // nil if they are taken as they were trained
	backlog      backlog
	relocaliser  relocaliser
	history      *history // nil unless smoothing
	odometer     odometer
	last         float64 // time of the last update
}

func newFilter(s *settings, r *rand.Rand) *filter {
	n := s.particles
	f := &filter{
		settings: s, rand: r, cloud: make([]particle, n), spare: make([]particle, n),
		weights: make([]float64, n), logs: make([]float64, n), parents: make([]int32, n),
		reads: newReads(len(s.AccessPoints)), offset: offset{variance: s.drift * s.drift},
		relocaliser: newRelocaliser(s), last: site.Unknown, odometer: odometer{Span: site.Span{To: math.Inf(-1)}},
	}
	f.spread()
	if s.offsetPrior != nil {
		f.receivers = newReceivers(s)
	}
	if s.smooth {
		f.history, f.backlog.whole = newHistory(s), true
	}
	return f
}

// spread puts the particles anywhere on the floor.
func (f *filter) spread() {
	for i := range f.cloud {
		f.cloud[i], f.weights[i] = f.born(f.within(f.Grid.Area)), 1/float64(len(f.cloud))
	}
	clear(f.relocaliser.scores)
}

// within draws a place in the part of an area that is on the floor.
func (f *filter) within(area site.Rect) (p site.Point) {
	for range 50 {
		if p = area.Min.Add(site.Point{X: f.rand.Float64() * area.Width(), Y: f.rand.Float64() * area.Height()}); f.walls.floor.OnFloor(p) {
			return p
		}
	}
	return f.walls.floor.NearestOnFloor(p)
}

func (f *filter) hear(accessPoint int, rssi float64) {
	f.reads.add(accessPoint, rssi)
	if f.receivers != nil {
		f.receivers.reads.add(accessPoint, rssi)
	}
}

// update runs one round of equation 1, and returns the estimate.
func (f *filter) update(t float64, number int) (at site.Point, sigma float64) {
	dt := t - f.last
	// After a silence the device may be anywhere, unless odometry has followed it all the way.
	if dt > fingerprint.Absence+f.interval && (!f.driven(t) || f.odometer.From > f.last) {
		f.spread()
		dt = site.Unknown
	}
	if !site.Known(dt) {
		dt = f.interval
	}
	f.last = t
	f.predict(t, dt)
	if f.drift > 0 {
		f.offset.variance += offsetWander * dt
	}
	if f.evidence = f.reads.drain(f.evidence[:0], t, f.settings); len(f.evidence) > 0 {
		f.backlog.add(number, t, f.evidence)
		f.receivers.correct(f.evidence)
		f.likelihood.choose(f.driven(t))
		for k := 0; f.driven(t) && f.correlation > 0 && k < len(f.evidence); k++ {
			f.evidence[k].weight *= f.odometer.novelty()
		}
		if f.relocalise {
			f.relocaliser.watch(f.settings, f.evidence, f.offset, dt)
		}
		f.correct()
	}
	at, sigma = f.walls.centre(f.weights, func(i int) site.Point { return f.cloud[i].Point })
	if f.history != nil {
		f.history.record(number, f.cloud, f.weights, sigma)
	}
	if f.receivers != nil {
		if f.receivers.update(f.settings, t, at); f.backlog.spoilt(f.receivers.beliefs) {
			f.replay()
			return at, sigma
		}
	}
	if f.relocalise && f.relocaliser.lost(at, f.walls) {
		f.resample()
		f.scatter()
	} else if f.effective() < float64(len(f.cloud))/2 {
		f.resample()
	}
	return at, sigma
}

// correct weighs the particles by the evidence, and learns the device's offset.
func (f *filter) correct() {
	f.likelihood.begin(f.evidence, f.offset)
	best := math.Inf(-1)
	for i := range f.cloud {
		f.logs[i] = f.likelihood.at(f.cloud[i].Point).logLikelihood
		best = max(best, f.logs[i])
	}
	var total, mean, square float64
	for i := range f.cloud {
		// The floor keeps the total above zero whatever the evidence.
		w := (f.weights[i] + 1e-30) * math.Exp(f.logs[i]-best)
		o := f.likelihood.at(f.cloud[i].Point).offset
		f.weights[i], total = w, total+w
		mean, square = mean+w*o.mean, square+w*(o.variance+o.mean*o.mean)
	}
	for i := range f.weights {
		f.weights[i] /= total
	}
	mean /= total
	f.offset = offset{mean, max(square/total-mean*mean, 0)}
}

// effective returns the number of particles that the weights amount to.
func (f *filter) effective() float64 { return 1 / floats.Dot(f.weights, f.weights) }

// resample draws the particles anew, systematically, in proportion to their weights.
func (f *filter) resample() {
	for i, from := range particles.Resample(f.weights, len(f.spare), f.rand.Float64()) {
		f.spare[i], f.parents[i] = f.cloud[from], int32(from)
	}
	f.cloud, f.spare = f.spare, f.cloud
	for i := range f.weights {
		f.weights[i] = 1 / float64(len(f.cloud))
	}
	if f.history != nil {
		f.history.descend(f.parents)
	}
}

// scatter moves every fourth particle to where the relocaliser would have the device.
func (f *filter) scatter() {
	for i := f.rand.IntN(4); i < len(f.cloud); i += 4 {
		f.cloud[i] = f.born(f.within(f.relocaliser.suggest(f.rand)))
	}
	if f.drift > 0 {
		f.offset.variance++ // it was learnt in the wrong place
	}
}
