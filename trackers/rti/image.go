package rti

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"shadowfix/site"
	"shadowfix/trackers"
)

const maxPixels = 20_000

// imager solves y = Wx + n for the image x, under a prior x ~ N(0, C):
//
//	x = C Wᵀ (W C Wᵀ + αI)⁻¹ y
//
// A row of W is even over the pixels in a link's ellipse and sums to one. C
// falls off as exp(-(|Δx| + |Δy|)/δ), so that multiplying by it is four passes
// over the image, and only a matrix of links by links is ever stored.
type imager struct {
	grid                    site.Grid
	ellipse, regularisation float64
	decay                   site.Point // of C from one pixel to the next

	weights [][]int32         // the pixels of each link
	factor  blas64.Triangular // Cholesky's, of W C Wᵀ + αI
	dual    []float64
	image   []float64
	line    []float64
}

func newImager(floor site.Rect, params trackers.Values) *imager {
	grid := site.NewGrid(floor, params.Real("pixel"), maxPixels)
	size, correlation := grid.CellSize(), params.Real("correlation")
	return &imager{
		grid: grid, ellipse: params.Real("ellipse"), regularisation: params.Real("regularisation"),
		decay: site.Point{X: math.Exp(-size.X / correlation), Y: math.Exp(-size.Y / correlation)},
		image: make([]float64, grid.Len()), line: make([]float64, max(grid.Cols, grid.Rows)),
	}
}

// build readies the imager for these links, of which it may already know the first.
func (m *imager) build(links []site.Segment) {
	for _, link := range links[len(m.weights):] {
		m.weights = append(m.weights, m.pixelsOf(link))
	}
	n := len(links)
	k := blas64.Symmetric{N: n, Stride: n, Data: make([]float64, n*n), Uplo: blas.Upper}
	trace := 0.0
	for i := range n {
		clear(m.image)
		m.spread(i, 1)
		m.blur()
		for j := i; j < n; j++ {
			k.Data[i*n+j] = m.gather(j)
		}
		trace += k.Data[i*n+i]
	}
	for i := range n {
		k.Data[i*n+i] += m.regularisation * max(trace/float64(n), 1e-6)
	}
	m.factor, _ = lapack64.Potrf(k) // positive definite, as α > 0
	m.dual = make([]float64, n)
}

// pixelsOf returns the pixels in a link's ellipse or, if that is thinner than they are, on its line.
func (m *imager) pixelsOf(link site.Segment) (pixels []int32) {
	half := m.grid.CellSize().Norm() / 2
	for i := range m.grid.Len() {
		if p := m.grid.Centre(i); link.ExcessPath(p) < m.ellipse || link.Dist(p) < half {
			pixels = append(pixels, int32(i))
		}
	}
	return pixels
}

// spread adds a link's row of W, times v, to the image.
func (m *imager) spread(link int, v float64) {
	v /= float64(len(m.weights[link]))
	for _, pixel := range m.weights[link] {
		m.image[pixel] += v
	}
}

// gather returns a link's row of W times the image.
func (m *imager) gather(link int) (sum float64) {
	for _, pixel := range m.weights[link] {
		sum += m.image[pixel]
	}
	return sum / float64(max(len(m.weights[link]), 1))
}

// blur multiplies the image by C.
func (m *imager) blur() {
	cols, rows := m.grid.Cols, m.grid.Rows
	for row := range rows {
		m.blurLine(row*cols, 1, cols, m.decay.X)
	}
	for col := range cols {
		m.blurLine(col, cols, rows, m.decay.Y)
	}
}

func (m *imager) blurLine(first, stride, n int, decay float64) {
	sum := 0.0
	for i := range n {
		m.line[i] = sum * decay
		sum = m.line[i] + m.image[first+i*stride]
	}
	sum = 0
	for i := n - 1; i >= 0; i-- {
		sum = sum*decay + m.image[first+i*stride]
		m.image[first+i*stride] = sum + m.line[i]
	}
}

// solve makes the image of the links' values.
func (m *imager) solve(values []float64) {
	clear(m.image)
	if len(m.dual) == 0 {
		return
	}
	copy(m.dual, values)
	y := blas64.Vector{N: len(m.dual), Inc: 1, Data: m.dual}
	blas64.Trsv(blas.Trans, m.factor, y)
	blas64.Trsv(blas.NoTrans, m.factor, y)
	for link, v := range m.dual {
		m.spread(link, v)
	}
	m.blur()
}

// peak returns the pixel whose value is the highest once weighed by closeness
// to a place: by a quarter at the given reach, and never below a half.
func (m *imager) peak(near site.Point, reach float64) site.Point {
	best, highest := 0, math.Inf(-1)
	for i, v := range m.image {
		if v <= highest && highest > 0 {
			continue
		}
		d := m.grid.Centre(i).Dist(near) / reach
		if v *= 0.5 + 0.5/(1+d*d); v > highest {
			best, highest = i, v
		}
	}
	return m.grid.Centre(best)
}
