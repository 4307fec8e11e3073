package gp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/site"
)

// An access point's offset from its map has a spike-and-slab prior: most
// have drifted by a dB or two since the training, and a few are other hardware.
const (
	usualOffset = 1.5 // dB
	oddShare    = 0.1
)

const (
	// block is the time, in seconds, over which reads are averaged for one comparison with the maps.
	block = 2.0
	// leastPersistent is the least share of a read's variance that lasts through a block.
	leastPersistent = 0.4
	// offsetMemory is the time, in seconds, over which comparisons fade.
	offsetMemory = 600.0
	// fewestCompared is how many access points a comparison needs: three to settle
	// two coordinates and the device's offset, one to check them, and the one compared.
	fewestCompared = 5
	// A belief is kept on a grid of offsets, so many steps of binWidth dB either side of 0.
	sideBins, binWidth = 20, 1.5
)

// overOffsets holds a number for each offset of the grid.
type overOffsets [2*sideBins + 1]float64

func offsetOf(bin int) float64 { return float64(bin-sideBins) * binWidth }

// offsetPrior is the prior's two parts, which together sum to 1.
type offsetPrior struct{ usual, odd overOffsets }

func newOffsetPrior(oddOffset float64) *offsetPrior {
	var p offsetPrior
	for bin := range p.usual {
		b := offsetOf(bin)
		p.usual[bin], p.odd[bin] = math.Exp(-b*b/(2*usualOffset*usualOffset)), math.Exp(-b*b/(2*oddOffset*oddOffset))
	}
	floats.Scale((1-oddShare)/floats.Sum(p.usual[:]), p.usual[:])
	floats.Scale(oddShare/floats.Sum(p.odd[:]), p.odd[:])
	return &p
}

// belief is what is known of one access point's offset.
type belief struct {
	offset
	// odd is the chance that it is other hardware.
	odd float64
}

func (p *offsetPrior) given(logLikelihood *overOffsets) belief {
	best := floats.Max(logLikelihood[:])
	var total, odd, sum, squares float64
	for bin, l := range logLikelihood {
		likelihood, b := math.Exp(l-best), offsetOf(bin)
		w := likelihood*(p.usual[bin]+p.odd[bin]) + 1e-300
		total, odd, sum, squares = total+w, odd+likelihood*p.odd[bin], sum+w*b, squares+w*b*b
	}
	mean := sum / total
	return belief{offset{mean, max(squares/total-mean*mean, 0)}, odd / total}
}

// receivers estimates how far each access point reads from its map, for one device.
//
// The particles cannot tell: one that reads high draws them towards it until the
// error is explained. So each is compared with its map at the places that the
// other access points alone make likely, over the whole floor.
type receivers struct {
	beliefs []belief
	// logs adds up each access point's comparisons.
	logs []overOffsets

	reads reads
	began float64
	// visits counts the blocks spent in each coarse cell. A map's error at one place
	// stays the same, so a device that stays there soon tells nothing new.
	visits []float64
}

// comparison is one block's mean read of an access point.
type comparison struct {
	accessPoint int
	rssi, reads float64
	// logs is the access point's, with this comparison added.
	logs overOffsets
}

func newReceivers(s *settings) *receivers {
	n := len(s.AccessPoints)
	return &receivers{
		beliefs: slices.Repeat([]belief{s.offsetPrior.given(&overOffsets{})}, n), logs: make([]overOffsets, n),
		reads: newReads(n), began: site.Unknown, visits: make([]float64, s.coarse.Len()),
	}
}

// update learns from the block that has ended by t, if one has. The device is near at.
func (r *receivers) update(s *settings, t float64, at site.Point) {
	if !site.Known(r.began) {
		r.began = t - s.interval
	}
	if t-r.began < block-1e-6 {
		return
	}
	fade := math.Exp(-(t - r.began) / offsetMemory)
	r.began = t
	var heard []comparison
	for i, n := range r.reads.count {
		if n > 0 {
			heard = append(heard, comparison{accessPoint: i, rssi: r.reads.sum[i] / n, reads: n})
		}
		r.reads.sum[i], r.reads.count[i] = 0, 0
		floats.Scale(fade, r.logs[i][:])
	}
	floats.Scale(fade, r.visits)
	if len(heard) < fewestCompared {
		return
	}
	visits := &r.visits[s.coarse.Cell(at)]
	*visits++
	// Among few access points, a wrong place passes for a set of offsets. The weight is 1 for twelve and 0.2 for six.
	weight := min(math.Pow((1-3/float64(len(heard)))/0.75, 4), 1) / (*visits * *visits)

	// An odd one makes the others look odd too. So the worst is put right first, and they are compared again.
	r.compare(s, heard, weight)
	worst, most := -1, 0.05
	for k, c := range heard {
		if rise := s.offsetPrior.given(&c.logs).odd - r.beliefs[c.accessPoint].odd; rise > most {
			worst, most = k, rise
		}
	}
	if worst >= 0 {
		r.beliefs[heard[worst].accessPoint] = s.offsetPrior.given(&heard[worst].logs)
		r.compare(s, heard, weight)
	}
	for _, c := range heard {
		r.logs[c.accessPoint], r.beliefs[c.accessPoint] = c.logs, s.offsetPrior.given(&c.logs)
	}
}

// compare works out each read's likelihood under every offset. It sums over the
// floor, weighted by the other reads, with the device's offset integrated out.
func (r *receivers) compare(s *settings, heard []comparison, weight float64) {
	mixtures := make([]mixture, len(heard))
	residuals, noises, precisions := make([]float64, len(heard)), make([]float64, len(heard)), make([]float64, len(heard))
	for _, at := range s.open {
		maps := s.cell(at)
		curvature, slope, cost := 1/max(s.drift*s.drift, 1e-6), 0.0, 0.0
		for k, c := range heard {
			x, b, shared := maps[c.accessPoint], r.beliefs[c.accessPoint], max(s.Persistent[c.accessPoint], leastPersistent)
			residuals[k], noises[k] = c.rssi-float64(x.Mean)-b.mean, (shared+(1-shared)/c.reads)/float64(x.Precision)
			p := 1 / (noises[k] + b.variance)
			precisions[k], curvature, slope, cost = p, curvature+p, slope+p*residuals[k], cost+p*residuals[k]*residuals[k]+2*float64(x.LogSigma)
		}
		for k, c := range heard {
			p, residual := precisions[k], residuals[k]
			device := (slope - p*residual) / (curvature - p)
			fit := (device*(slope-p*residual) - cost + p*residual*residual) / 2
			mixtures[k].add(fit, residual+r.beliefs[c.accessPoint].mean-device, noises[k]+1/(curvature-p))
		}
	}
	for k, c := range heard {
		heard[k].logs = r.logs[c.accessPoint]
		mixtures[k].addLogs(&heard[k].logs, weight)
	}
}

// mixture is a weighted sum of Gaussians over the offset, which share their mean variance.
type mixture struct {
	weights overOffsets
	// best is the greatest log weight so far, to which the others are relative.
	best, total, variance float64
}

func (m *mixture) add(logWeight, mean, variance float64) {
	const negligible = 12
	switch {
	case m.total == 0:
		m.best = logWeight
	case logWeight < m.best-negligible:
		return
	case logWeight > m.best:
		scale := math.Exp(m.best - logWeight)
		floats.Scale(scale, m.weights[:])
		m.best, m.total, m.variance = logWeight, scale*m.total, scale*m.variance
	}
	w := math.Exp(logWeight - m.best)
	m.weights[int(min(max(math.Round(mean/binWidth), -sideBins), sideBins))+sideBins] += w
	m.total, m.variance = m.total+w, m.variance+w*variance
}

func (m *mixture) addLogs(logs *overOffsets, weight float64) {
	const stray = 0.003 // the likelihood left to any offset, as a fade may take any amount from a block
	var kernel overOffsets
	for gap := range kernel {
		d := float64(gap) * binWidth
		kernel[gap] = math.Exp(-d * d * m.total / (2 * m.variance))
	}
	for bin := range logs {
		sum := 0.0
		for from, w := range m.weights {
			sum += w * kernel[max(bin-from, from-bin)]
		}
		logs[bin] += weight * math.Log(sum/m.total+stray)
	}
}

// correct takes the offsets out of the evidence, and trusts it less where they are in doubt.
// Nil receivers leave it as it is.
func (r *receivers) correct(heard []evidence) {
	const usualVariance = 25 // dB², of a read about its map
	if r == nil {
		return
	}
	for k, e := range heard {
		b := r.beliefs[e.accessPoint]
		heard[k].rssi -= float32(b.mean)
		heard[k].weight /= float32(1 + max(b.variance-2*usualOffset*usualOffset, 0)/usualVariance)
	}
}
