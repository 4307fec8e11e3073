package fingerprint

import (
	"fmt"
	"math"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/internal/analysis/radiomap"
	"shadowfix/site"
)

// MaxRegressed is the most places that a set should have for a Regression, whose cost grows with their cube.
const MaxRegressed = 400

// Regression fits Gaussian processes to a set's streams. It is safe for use by several goroutines.
type Regression struct {
	set      Set
	floor    site.Rect
	pathLoss bool
	level    func(p Place, stream int) float64
	// typical is the kernel that suits the streams together. They share a
	// building, and each alone has too few places to settle three numbers.
	typical radiomap.Kernel
	// exponent is their mean path-loss exponent, likewise, and 0 until it is known.
	exponent float64
}

// Regression prepares to fit each place's level, such as Place.Mean. An access
// point is fitted over the log-distance model if pathLoss is set.
func (s Set) Regression(floor site.Rect, pathLoss bool, level func(p Place, stream int) float64) *Regression {
	const pooled, broad = 12, 0.7 // streams; a factor of two
	r := &Regression{set: s, floor: floor, pathLoss: pathLoss, level: level}
	var series []radiomap.Series
	for stream := 0; stream < len(s.Streams); stream += (len(s.Streams) + pooled - 1) / pooled {
		if one := r.series(stream); len(one.Samples) > 0 {
			series = append(series, one)
		}
	}
	for _, one := range series {
		r.exponent += one.Trend.Exponent / float64(len(series))
	}
	guess := radiomap.Kernel{Length: 3, Signal: 3, Nugget: 2.5}
	if pathLoss {
		guess.Bearing = 0.4
	}
	if !s.Carried {
		guess = radiomap.Kernel{Length: 0.6, Signal: 2, Nugget: 0.7}
	}
	r.typical = radiomap.Fit(guess, broad, series...)
	return r
}

// Process returns one stream's process, with a kernel of its own near the typical one.
func (r *Regression) Process(stream int) (*radiomap.Process, error) {
	const narrow = 0.15
	series := r.series(stream)
	process, err := radiomap.New(series.Samples, series.Trend, radiomap.Fit(r.typical, narrow, series))
	if err != nil {
		return nil, fmt.Errorf("fitting the fingerprints of %s: %w", r.set.Streams[stream].Name, err)
	}
	return process, nil
}

func (r *Regression) series(stream int) radiomap.Series {
	var s radiomap.Series
	noise := r.set.Noise(stream)
	for _, p := range r.set.Places {
		if n := len(p.Values[stream]); n > 0 {
			s.Samples = append(s.Samples, radiomap.Sample{Point: p.Point, Value: r.level(p, stream), Variance: noise * noise / float64(n)})
		}
	}
	switch {
	case r.set.Carried && r.pathLoss:
		s.Trend = radiomap.PathLoss(s.Samples, r.set.Streams[stream].A, r.floor)
		if r.exponent > 0 {
			s.Trend = s.Trend.Near(r.exponent, s.Samples)
		}
	case r.set.Carried:
		s.Trend = radiomap.Constant(s.Samples)
	}
	return s
}

// Noise returns the standard deviation, in dB, of a stream's reads within a place.
func (s Set) Noise(stream int) float64 {
	// A few imagined reads of 3 dB stand in where no place has two.
	noise := linkstat.Pooled{Freedom: 4, Squares: 4 * 9}
	for _, p := range s.Places {
		noise.Add(linkstat.MomentsOf(p.Values[stream]))
	}
	return math.Sqrt(noise.Variance())
}
