package fingerprint

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"shadowfix/internal/analysis/radiomap"
	"shadowfix/site"
)

// Review says how good a site's fingerprints are, and draws them. It is
// read-only once made, and safe for use by several goroutines.
type Review struct {
	Set
	// Errors is each place's leave-one-out error in metres: how far off its
	// fingerprint is put by the nearest neighbours among the others. Median is theirs.
	Errors []float64
	Median float64
	// Need is, over the floor, how much one more spot would help, from 0 to 1.
	// Next is where it would help most, and unknown if there is no room for one.
	Need site.Field
	Next site.Point

	grid       site.Grid
	regression *Regression
}

// NewReview judges a set.
func NewReview(ctx context.Context, set Set, layout site.Layout, progress site.Progress) (*Review, error) {
	floor := set.Floor(layout)
	r := &Review{Set: set.Coarsened(MaxRegressed), grid: site.NewGrid(floor, 0.05, 12_000)}
	r.leaveOneOut()
	progress.Report("Fitting the fingerprints", 0)
	r.regression = r.Regression(floor, true, Place.Mean)

	const sampled = 8 // streams are mostly heard at the same places, so a few speak for all
	coarse := site.NewGrid(floor, 0.2, 1500)
	uncertainty := make([]float64, coarse.Len())
	for stream := 0; stream < len(r.Streams); stream += (len(r.Streams) + sampled - 1) / sampled {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		progress.Report("Fitting the fingerprints", float64(stream)/float64(len(r.Streams)))
		if series := r.regression.series(stream); len(series.Samples) > 0 {
			process, err := radiomap.New(series.Samples, series.Trend, r.regression.typical)
			if err != nil {
				return nil, err
			}
			_, variance := process.Render(coarse)
			floats.Add(uncertainty, variance)
		}
	}
	r.findNeed(coarse, uncertainty, layout)
	return r, nil
}

// leaveOneOut also leaves out places so close that, on a walk, they are the same moment.
func (r *Review) leaveOneOut() {
	const neighbours = 4
	table := r.Table()
	if !r.Carried {
		for _, means := range table.Means {
			toPattern(means)
		}
	}
	for i, p := range table.Points {
		at, _ := table.Locate(table.Means[i], neighbours, func(j int) bool { return p.Dist(table.Points[j]) < 1.5*placeRadius })
		if !at.Known() {
			at, _ = table.Locate(table.Means[i], neighbours, func(j int) bool { return i == j })
		}
		r.Errors = append(r.Errors, at.Dist(p))
	}
	r.Median = slices.Sorted(slices.Values(r.Errors))[len(r.Errors)/2]
}

// toPattern turns links' changes into which of them are disturbed, as a unit
// vector. By dB alone, the places that disturb least are everyone's neighbours.
func toPattern(changes []float64) {
	const noise = 0.3 // dB
	for i, change := range changes {
		changes[i] = math.Sqrt(max(math.Abs(change)-noise, 0))
	}
	floats.Scale(1/max(floats.Norm(changes, 2), 1e-9), changes)
}

// findNeed multiplies what the maps do not know by the error made thereabouts,
// and sums that over the floor that a new spot would inform. The sum keeps the
// answer out of corners, where uncertainty is greatest but a spot informs least.
func (r *Review) findNeed(grid site.Grid, uncertainty []float64, layout site.Layout) {
	points := r.Points()
	reach := max(Spacing(points), r.regression.typical.Length) / 2
	bell := func(p, q site.Point) float64 { return math.Exp(-p.Sub(q).Dot(p.Sub(q)) / (2 * reach * reach)) }
	for cell := range uncertainty {
		errors, weights := 0.5*r.Median, 0.5
		for i, p := range points {
			w := bell(p, grid.Centre(cell))
			errors, weights = errors+w*r.Errors[i], weights+w
		}
		uncertainty[cell] *= errors/weights + r.Median
	}
	need := make([]float64, len(uncertainty))
	r.Next = site.Point{X: site.Unknown, Y: site.Unknown}
	best := 0.0
	for cell := range need {
		at := grid.Centre(cell)
		for other, d := range uncertainty {
			if q := grid.Centre(other); at.Dist(q) < 3*reach {
				need[cell] += d * bell(at, q)
			}
		}
		need[cell] = math.Sqrt(need[cell] * uncertainty[cell])
		taken := slices.ContainsFunc(points, func(p site.Point) bool { return p.Dist(at) < 1.25*placeRadius })
		if need[cell] > best && !taken && Clear(layout, at) {
			best, r.Next = need[cell], site.Point{X: math.Round(at.X*100) / 100, Y: math.Round(at.Y*100) / 100}
		}
	}
	floats.Scale(1/max(floats.Max(need), 1e-12), need)
	r.Need = site.Field{Grid: grid, Values: need, Name: "Gain from one more spot", High: 1}
}

// Maps returns a stream's fingerprint over the floor, and its standard deviation.
func (r *Review) Maps(stream int) (mean, uncertainty site.Field, err error) {
	process, err := r.regression.Process(stream)
	if err != nil {
		return mean, uncertainty, err
	}
	means, spread := process.Render(r.grid)
	for cell, variance := range spread {
		spread[cell] = math.Sqrt(variance + process.Nugget*process.Nugget)
	}
	mean = site.Field{Grid: r.grid, Values: means, Name: "Change from the empty room", Unit: "dB"}
	if r.Carried {
		mean.Name, mean.Unit = "RSSI", "dBm"
	}
	return mean, site.Field{Grid: r.grid, Values: spread, Name: "Uncertainty", Unit: "dB"}, nil
}

// ErrorField returns, in each cell, the leave-one-out error of the nearest
// place. It is unknown far from any.
func (r *Review) ErrorField() site.Field {
	field := site.Field{Grid: r.grid, Values: make([]float64, r.grid.Len()), Name: "Leave-one-out error", Unit: "m"}
	// A few wild places would otherwise take the whole colour scale.
	field.High = slices.Sorted(slices.Values(r.Errors))[len(r.Errors)*95/100]
	reach := 1.5 * Spacing(r.Points())
	for cell := range field.Values {
		at, nearest := r.grid.Centre(cell), reach
		field.Values[cell] = site.Unknown
		for i := range r.Places {
			if d := r.Places[i].Dist(at); d < nearest {
				field.Values[cell], nearest = r.Errors[i], d
			}
		}
	}
	return field
}
