// Package radiomap is Gaussian process regression of RSSI over a floor
// (Rasmussen and Williams, Gaussian Processes for Machine Learning, chapters 2
// and 5). It gives a mean and a variance everywhere from samples at some places.
package radiomap

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"shadowfix/site"
)

// Sample is the mean of the reads at one place.
type Sample struct {
	site.Point
	Value float64
	// Variance is that of Value as an estimate of the place's true mean, in dB².
	Variance float64
}

// Kernel is the covariance of RSSI at two places d metres apart:
// Signal²·exp(-d² / 2·Length²), and Nugget² more at the same place.
type Kernel struct {
	// Length is in metres.
	Length float64
	// Signal is the part that varies smoothly, in dB. Nugget is multipath, which
	// changes within a wavelength and which no neighbour can foretell.
	Signal, Nugget float64
	// Bearing is the share of Signal² that goes by bearing from the trend's source, and not
	// by distance apart: an antenna has a pattern, and a wall shadows all that lies behind it.
	Bearing float64
}

func (k Kernel) between(p, q site.Point) float64 {
	d := p.Sub(q)
	x := d.Dot(d) / (2 * k.Length * k.Length)
	if x > 20 {
		return 0
	}
	return k.Signal * k.Signal * math.Exp(-x)
}

// alongBearing is the covariance of two places by their bearings from the source, as unit vectors.
func (k Kernel) alongBearing(u, v site.Point) float64 {
	const width = 0.3 // radians
	x := (1 - u.Dot(v)) / (width * width)
	if x > 12 {
		return 0
	}
	return k.Signal * k.Signal * math.Exp(-x)
}

// covariance is that of the smooth part.
func (k Kernel) covariance(p, q, bearingP, bearingQ site.Point) float64 {
	if k.Bearing == 0 {
		return k.between(p, q)
	}
	return (1-k.Bearing)*k.between(p, q) + k.Bearing*k.alongBearing(bearingP, bearingQ)
}

// factor returns U with UᵀU = K + noise, using buffer if it is large enough.
func (k Kernel) factor(samples []Sample, trend Trend, buffer []float64) (blas64.Triangular, bool) {
	n, bearings := len(samples), trend.bearings(samples)
	if len(buffer) < n*n {
		buffer = make([]float64, n*n)
	}
	for i, a := range samples {
		buffer[i*n+i] = k.Signal*k.Signal + k.Nugget*k.Nugget + a.Variance
		for j := i + 1; j < n; j++ {
			buffer[i*n+j] = k.covariance(a.Point, samples[j].Point, bearings[i], bearings[j])
		}
	}
	return lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: buffer})
}

func vector(data []float64) blas64.Vector { return blas64.Vector{N: len(data), Inc: 1, Data: data} }

// Process is the posterior of one stream. It is not safe for use by several goroutines.
type Process struct {
	Kernel
	Trend    Trend
	samples  []Sample
	bearings []site.Point
	factor   blas64.Triangular
	weights  []float64 // K⁻¹(y - trend)
	scratch  []float64
}

// New conditions the process with that trend and kernel on samples (algorithm 2.1).
func New(samples []Sample, trend Trend, kernel Kernel) (*Process, error) {
	if len(samples) == 0 {
		return nil, errors.New("there is no sample")
	}
	factor, ok := kernel.factor(samples, trend, nil)
	if !ok {
		return nil, errors.New("the samples' covariance is singular")
	}
	p := &Process{kernel, trend, samples, trend.bearings(samples), factor, make([]float64, len(samples)), make([]float64, len(samples))}
	for i, s := range samples {
		p.weights[i] = s.Value - trend.At(s.Point)
	}
	blas64.Trsv(blas.Trans, factor, vector(p.weights))
	blas64.Trsv(blas.NoTrans, factor, vector(p.weights))
	return p, nil
}

// At returns the mean at a place, in the samples' unit, and the variance of the
// smooth part about it, which leaves out the nugget.
func (p *Process) At(at site.Point) (mean, variance float64) {
	bearing := p.Trend.bearing(at)
	for i, s := range p.samples {
		p.scratch[i] = p.covariance(at, s.Point, bearing, p.bearings[i])
	}
	mean = p.Trend.At(at) + floats.Dot(p.scratch, p.weights)
	// Forward substitution by rows of U, which skips the many samples too far to matter.
	n, u := len(p.samples), p.factor.Data
	variance = p.Signal * p.Signal
	for i := range n {
		if v := p.scratch[i] / u[i*n+i]; math.Abs(v) > 1e-4 {
			variance -= v * v
			floats.AddScaled(p.scratch[i+1:], -v, u[i*n+i+1:(i+1)*n])
		}
	}
	return mean, max(variance, 0)
}
