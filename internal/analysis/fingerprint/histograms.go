package fingerprint

import (
	"context"
	"fmt"
	"math"
	"sync"

	"shadowfix/site"
	"shadowfix/trackers"
)

// A histogram's bins cover the dB that a body can take from a link, or add to
// it. They widen away from zero, where a dB more or less means less.
const (
	// Bins is the length of a histogram.
	Bins     = 40
	zeroBin  = 24
	binScale = 1.5 // dB at which the bins start to widen
	binStep  = 0.15
)

// Bin returns the bin of a change in dB from the empty room.
func Bin(change float64) int {
	return int(min(max(math.Round(math.Asinh(change/binScale)/binStep)+zeroBin, 0), Bins-1))
}

const (
	// maxHistograms bounds places times streams, and maxHistogramPlaces the places alone.
	maxHistograms, maxHistogramPlaces = 200_000, 2000
	// stray is the share of samples that may fall anywhere at all.
	stray = 0.002
)

// Histogram is the probability of each bin.
type Histogram [Bins]float32

// Histograms is the distribution of every stream with one person at each place.
type Histograms struct {
	Points []site.Point
	// Active is indexed by stream, then place.
	Active [][]Histogram
	// Empty is each stream in the empty room.
	Empty []Histogram
	// Shadowed marks, by stream and then place, where a person disturbs the stream.
	Shadowed [][]bool
	Notices  []site.Notice
}

// HistogramParams declares what TrainHistograms reads from a setup.
func HistogramParams() []trackers.Param {
	return []trackers.Param{
		{Name: "trim", Help: "filter RSSI by the α-trimmed mean", Kind: trackers.Switch, Default: 1},
		{Name: "alpha", Help: "share of the filter's samples discarded at each end", Min: 0, Max: 0.49, Default: 0.2},
		{Name: "trim_window", Help: "length of the filter's window", Unit: "s", Min: 0.1, Max: 30, Default: 0.7},
		{Name: "smoothing", Help: "width of the Gaussian kernel that smooths histograms along RSSI", Unit: "dB", Min: 0.05, Max: 6, Default: 0.4},
		{Name: "blend", Help: "width of the kernel that smooths them over the floor, as a share of the spots' spacing", Min: 0, Max: 2, Default: 0.45},
		{Name: "line_of_sight", Help: "how far a link that passes beside a spot is expected to be cut there", Min: 0, Max: 1, Default: 0.35},
	}
}

// Trained is a setup's streams and their histograms.
type Trained struct {
	Links      *Links
	Histograms *Histograms
	// Samples returns the fingerprints behind the histograms. The training is read at most once for both.
	Samples func() (Set, error)
}

// TrainHistograms takes the histograms from the cache if it has them.
func TrainHistograms(ctx context.Context, setup trackers.Setup) (Trained, error) {
	p := setup.Params
	var filter Trim
	if p.On("trim") {
		filter = Trim{p.Real("trim_window"), p.Real("alpha")}
	}
	links, err := NewLinks(ctx, setup, filter)
	if err != nil {
		return Trained{}, err
	}
	samples := sync.OnceValues(func() (Set, error) { return links.Gather(ctx, setup) })
	key := fmt.Sprint("histograms 1 ", len(links.Streams), filter, p.Real("smoothing"), p.Real("blend"), p.Real("line_of_sight"))
	h, err := Cached(setup.Models, key, func() (*Histograms, error) {
		set, err := samples()
		if err != nil {
			return nil, err
		}
		set = set.Coarsened(min(maxHistogramPlaces, maxHistograms/len(set.Streams)))
		return newHistograms(set, links.Rest, setup.Layout, p), nil
	})
	return Trained{links, h, samples}, err
}

func newHistograms(set Set, rest [][]float32, layout site.Layout, p trackers.Values) *Histograms {
	h := &Histograms{Points: set.Points(), Notices: set.Notices}
	near, kernel := nearby(h.Points, layout, p.Real("blend")), newSmoother(p.Real("smoothing"))
	sight := newSight(set, kernel, p.Real("line_of_sight"))
	own := make([]Histogram, len(set.Places))
	for stream := range set.Streams {
		for i, place := range set.Places {
			own[i] = kernel.histogram(place.Values[stream])
		}
		empty := kernel.histogram(rest[stream])
		active, shadowed := make([]Histogram, len(own)), make([]bool, len(own))
		for i := range active {
			// Where a stream was never read, the empty room's histogram stands in.
			total := 1e-3
			active[i].Add(&empty, total)
			for _, n := range near[i] {
				values := set.Places[n.place].Values[stream]
				weight := n.weight * min(float64(len(values))/10, 1)
				active[i].Add(&own[n.place], weight)
				total += weight
			}
			active[i].Add(&active[i], 1/total-1)
			sight.mix(&active[i], set.Streams[stream].Dist(h.Points[i]))
			shadowed[i] = active[i].overlap(&empty) < 0.75
		}
		h.Active, h.Empty, h.Shadowed = append(h.Active, active), append(h.Empty, empty), append(h.Shadowed, shadowed)
	}
	return h
}

// Add adds weight times other.
func (h *Histogram) Add(other *Histogram, weight float64) {
	for bin, p := range other {
		h[bin] += float32(weight) * p
	}
}

func (h *Histogram) overlap(other *Histogram) (shared float32) {
	for bin, p := range other {
		shared += min(h[bin], p)
	}
	return shared
}

// Pooled returns a stream's histogram over all places.
func (h *Histograms) Pooled(stream int) Histogram {
	var pooled Histogram
	for i := range h.Points {
		pooled.Add(&h.Active[stream][i], 1/float64(len(h.Points)))
	}
	return pooled
}

// smoother holds, for each bin, the Gaussian kernel about it.
type smoother [Bins]Histogram

// newSmoother makes kernels of the same width in bins, which is that many dB near zero.
func newSmoother(width float64) *smoother {
	var s smoother
	sigma := width / (binScale * binStep)
	for centre := range s {
		var bell Histogram
		total := 0.0
		for bin := range bell {
			z := float64(bin-centre) / sigma
			bell[bin] = float32(math.Exp(-z * z / 2))
			total += float64(bell[bin])
			s[centre][bin] = stray / Bins
		}
		s[centre].Add(&bell, (1-stray)/total)
	}
	return &s
}

func (s *smoother) histogram(values []float32) Histogram {
	var counts [Bins]int
	for _, v := range values {
		counts[Bin(float64(v))]++
	}
	var h Histogram
	for bin, n := range counts {
		if n > 0 {
			h.Add(&s[bin], float64(n)/float64(len(values)))
		}
	}
	return h
}

type weighted struct {
	place  int
	weight float64
}

// nearby returns, for each point, itself and the points about it on its side of the walls.
func nearby(points []site.Point, layout site.Layout, blend float64) [][]weighted {
	// However dense the training, a body is no narrower.
	sigma := blend * max(Spacing(points), 2*placeRadius)
	near := make([][]weighted, len(points))
	for i, p := range points {
		near[i] = []weighted{{i, 1}}
		for j, q := range points {
			if z := p.Dist(q) / sigma; i != j && z < 3.5 && !layout.Blocked(p, q) {
				near[i] = append(near[i], weighted{j, math.Exp(-z * z / 2)})
			}
		}
	}
	return near
}
