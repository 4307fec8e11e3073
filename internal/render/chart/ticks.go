package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

const mostTicks = 7

// roundTicks marks an axis at multiples of 1, 2 or 5 times a power of ten.
// gonum's own marker often labels only three.
func roundTicks(low, high float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > mostTicks {
			step *= factor
		}
	}
	digits := max(int(math.Ceil(-math.Log10(step)-1e-9)), 0)
	var ticks []plot.Tick
	first := math.Ceil(low/step - 1e-9)
	for i := 0.0; i <= mostTicks && (first+i)*step <= high+step*1e-9; i++ {
		v := (first+i)*step + 0
		ticks = append(ticks, plot.Tick{Value: min(max(v, low), high), Label: strconv.FormatFloat(v, 'f', digits, 64)})
	}
	return ticks
}

// namedTicks marks 0, 1, 2 and so on with names.
func namedTicks(names []string) plot.ConstantTicks {
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	return ticks
}
