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

// wrap returns angle less the nearest multiple of period.
func wrap(angle, period, perPeriod float32) float32 {
	const round = 3 << 22 // adding it pushes the fraction out of the mantissa
	return angle - period*(float32(angle*perPeriod+round)-round)
}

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
