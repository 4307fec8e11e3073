// Package particles holds what the methods' weighted samples have in common.
package particles

import (
	"iter"

	"shadowfix/site"
)

// Resample yields, for each of n new particles, the index of the weight that it
// is drawn from. It is systematic resampling (Kitagawa 1996): the draws are evenly
// spaced along the summed weights, from one random start in [0, 1).
func Resample(weights []float64, n int, start float64) iter.Seq2[int, int] {
	return func(yield func(particle, from int) bool) {
		total := 0.0
		for _, w := range weights {
			total += w
		}
		step, from, reach := total/float64(n), 0, weights[0]
		for i := range n {
			for reach < (start+float64(i))*step && from < len(weights)-1 {
				from++
				reach += weights[from]
			}
			if !yield(i, from) {
				return
			}
		}
	}
}

// Centre returns the weighted mean of points, and their mean squared distance from it.
func Centre(weights []float64, point func(i int) site.Point) (centre site.Point, squares float64) {
	total := 0.0
	for i, w := range weights {
		centre, total = centre.Add(point(i).Scale(w)), total+w
	}
	centre = centre.Scale(1 / total)
	for i, w := range weights {
		off := point(i).Sub(centre)
		squares += w * off.Dot(off)
	}
	return centre, squares / total
}
