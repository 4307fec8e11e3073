package geom

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Normal is a symmetric positive definite matrix, as the normal equations of a
// least-squares problem have. Each row is kept from its first entry that is not
// zero to the diagonal. Cholesky's factor fills nothing outside that skyline,
// so a long chain of markers costs far less than a dense matrix would.
type Normal struct{ rows [][]float64 }

// NewNormal returns a full n × n matrix of zeros.
func NewNormal(n int) Normal { return NewSkyline(make([]int, n)) }

// NewSkyline returns a matrix of zeros whose row i starts at column first[i].
func NewSkyline(first []int) Normal {
	size := 0
	for i, f := range first {
		size += i - f + 1
	}
	cells, rows := make([]float64, size), make([][]float64, len(first))
	for i, f := range first {
		rows[i], cells = cells[:i-f+1], cells[i-f+1:]
	}
	return Normal{rows}
}

// From returns row i from column j to the diagonal.
func (m Normal) From(i, j int) []float64 { return m.rows[i][len(m.rows[i])-1-(i-j):] }

// Clear sets every entry to zero.
func (m Normal) Clear() {
	for _, row := range m.rows {
		clear(row)
	}
}

// AddOuter adds weight·j·jᵀ to a full matrix.
func (m Normal) AddOuter(j []float64, weight float64) {
	for i, row := range m.rows {
		k, j := weight*j[i], j[:len(row)]
		for c := range row {
			row[c] += k * j[c]
		}
	}
}

// Damp multiplies the diagonal by 1 + lambda, as Marquardt does.
func (m Normal) Damp(lambda float64) {
	for _, row := range m.rows {
		row[len(row)-1] *= 1 + lambda
	}
}

// Factor replaces m by L, where L·Lᵀ = m, and reports whether m was positive definite.
func (m Normal) Factor() bool {
	for i, row := range m.rows {
		first, last := i+1-len(row), len(row)-1
		for c := range last {
			above := m.rows[first+c]
			n := min(c, len(above)-1)
			row[c] = (row[c] - floats.Dot(row[c-n:c], above[len(above)-1-n:len(above)-1])) / above[len(above)-1]
		}
		pivot := row[last] - floats.Dot(row[:last], row[:last])
		if !(pivot > 0) || math.IsInf(pivot, 0) {
			return false
		}
		row[last] = math.Sqrt(pivot)
	}
	return true
}

// Forward replaces b by L⁻¹·b, after Factor. The squared length of the result
// is bᵀ·m⁻¹·b: the variance of b·x when m is the information on x.
func (m Normal) Forward(b []float64) {
	start := 0
	for start < len(m.rows) && b[start] == 0 {
		start++
	}
	for i := start; i < len(m.rows); i++ {
		row := m.rows[i]
		last := len(row) - 1
		n := min(last, i-start)
		b[i] = (b[i] - floats.Dot(row[last-n:last], b[i-n:i])) / row[last]
	}
}

// Solve replaces b by m⁻¹·b, after Factor.
func (m Normal) Solve(b []float64) {
	m.Forward(b)
	m.Backward(b)
}

// Backward replaces b by L⁻ᵀ·b, after Factor.
func (m Normal) Backward(b []float64) {
	for i := len(m.rows) - 1; i >= 0; i-- {
		row := m.rows[i]
		last := len(row) - 1
		b[i] /= row[last]
		floats.AddScaled(b[i-last:i], -b[i], row[:last])
	}
}

// Variance returns bᵀ·m⁻¹·b, after Factor. It overwrites b.
func (m Normal) Variance(b []float64) float64 {
	m.Forward(b)
	return floats.Dot(b, b)
}
