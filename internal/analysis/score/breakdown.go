package score

import "shadowfix/site"

// MeanError returns the mean distance of the frame's pairs, or unknown if it has none.
func (f Frame) MeanError() float64 {
	sum := 0.0
	for _, p := range f.Pairs {
		sum += p.Distance()
	}
	return sum / float64(len(f.Pairs))
}

// Moment is the error at one time.
type Moment struct {
	T float64
	// Error is the mean over the frame's pairs, and unknown where it has none.
	Error float64
}

// OverTime returns the error of each frame. A moment of unknown error is put in
// wherever frames are missing, so that no line is drawn across the gap.
func (a Alignment) OverTime() []Moment {
	moments := make([]Moment, 0, len(a.Frames))
	for i, f := range a.Frames {
		if i > 0 && f.T-a.Frames[i-1].T > 2*a.Interval+1e-6 {
			moments = append(moments, Moment{a.Frames[i-1].T + a.Interval, site.Unknown})
		}
		moments = append(moments, Moment{f.T, f.MeanError()})
	}
	return moments
}

// OverFloor returns the mean error by the cell in which the person really was.
// It is unknown in cells where nobody was paired.
func (a Alignment) OverFloor(grid site.Grid) site.Field {
	values, pairs := make([]float64, grid.Len()), make([]float64, grid.Len())
	for _, f := range a.Frames {
		for _, p := range f.Pairs {
			cell := grid.Cell(p.Truth.Point)
			values[cell] += p.Distance()
			pairs[cell]++
		}
	}
	for i := range values {
		values[i] /= pairs[i]
	}
	return site.Field{Grid: grid, Values: values, Name: "Mean error", Unit: "m"}
}

// Confusion returns a square table of how many frames had each true count (the
// first index) and each estimated count. Counts past most are taken as most.
func (a Alignment) Confusion(most int) [][]int {
	size := 2
	for _, f := range a.Frames {
		size = max(size, min(max(len(f.Truth), len(f.People)), most)+1)
	}
	counts := make([][]int, size)
	for i := range counts {
		counts[i] = make([]int, size)
	}
	for _, f := range a.Frames {
		counts[min(len(f.Truth), most)][min(len(f.People), most)]++
	}
	return counts
}
