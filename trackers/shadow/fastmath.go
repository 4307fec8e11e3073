package shadow

import (
	"math"
	"sync"
)

// The inner loops run in float32 and look up whatever is dearer than a root.

// logShift leaves the exponent and nine bits of a float32's mantissa.
const logShift = 14

var logs = sync.OnceValue(func() *logTable {
	table := new(logTable)
	for i := math.Float32bits(1e-6) >> logShift; i < math.Float32bits(1e12)>>logShift; i++ {
		table[i] = float32(math.Log(float64(math.Float32frombits(i<<logShift | 1<<(logShift-1)))))
	}
	return table
})

// logTable holds ln x, to a thousandth, for x from 1e-6 to 1e12.
type logTable [1 << (31 - logShift)]float32

func (t *logTable) of(x float32) float32 {
	return t[math.Float32bits(x)>>logShift&(1<<(31-logShift)-1)]
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// positive returns x, or 0 if it is negative.
func positive(x float32) float32 { return (x + abs32(x)) / 2 }

func sigmoid(odds float64) float64 { return 1 / (1 + math.Exp(-odds)) }

// fading returns the weight of the newest dt seconds in a running mean with that memory.
func fading(dt, memory float64) float64 { return dt / (dt + memory) }

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

func lerp(a, b, f float64) float64 { return a + (b-a)*f }

func square(x float64) float64 { return x * x }

// sized returns s with length n, reusing its memory if it can. The contents are arbitrary.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// softly is close to ln(1 + exp(-x)), for x from 0 up.
func softly(x float32) float32 {
	t := positive(1 - x*(1/5.4))
	t *= t
	return math.Ln2 * t * t
}

// roughExp is close to exp(x), for x of a few units.
func roughExp(x float64) float64 {
	y := 1 + x/16 + x*x/512
	y *= y
	y *= y
	y *= y
	return y * y
}
