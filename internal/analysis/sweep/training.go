package sweep

import (
	"math"
	"math/rand/v2"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// placeRadius, in metres, is how far a person may move and be at the same place.
	placeRadius = 0.3
	// A walk is cut into steps of this many metres, so that it can be kept in part.
	stepLength = 0.2
)

// thinned keeps a share of the places at which training was done. Everywhere
// else the truth becomes unknown, which is how trackers are told not to learn.
func thinned(training []trackers.Training, share float64, random *rand.Rand) []trackers.Training {
	paths := make([][][]site.TruthRow, len(training))
	for i, t := range training {
		for _, path := range t.Truth.Paths() {
			paths[i] = append(paths[i], inSteps(path))
		}
	}
	places := trainedPlaces(slices.Concat(paths...))
	if len(places) == 0 {
		return training
	}
	kept := spreadOut(places, part(share, len(places)), random)
	training = slices.Clone(training)
	for i := range training {
		rows := slices.Concat(paths[i]...)
		for j, row := range rows {
			if row.Known() && !kept[nearest(places, row.Point)] {
				rows[j].Point = site.Point{X: site.Unknown, Y: site.Unknown}
			}
		}
		training[i].Truth = site.NewTruth(rows)
	}
	return training
}

// inSteps adds rows along each long straight stretch of a path.
func inSteps(path []site.TruthRow) []site.TruthRow {
	rows := []site.TruthRow{path[0]}
	for i, to := range path[1:] {
		from := path[i]
		steps := math.Min(math.Ceil(from.Dist(to.Point)/stepLength), site.MaxSide/stepLength)
		for step := 1.0; step < steps; step++ {
			rows = append(rows, site.TruthRow{T: from.T + step/steps*(to.T-from.T), Target: to.Target, Point: from.Lerp(to.Point, step/steps)})
		}
		rows = append(rows, to)
	}
	return rows
}

// trainedPlaces returns the spots at which the trainer stood or, for a walk,
// places all along it. The way from one spot to the next is no place, since
// far less time was spent there than is usual.
func trainedPlaces(paths [][]site.TruthRow) []site.Point {
	var places []site.Point
	var seconds []float64
	for _, path := range paths {
		for i, row := range path[:len(path)-1] {
			if !row.Known() || !path[i+1].Known() {
				continue
			}
			j := nearest(places, row.Point)
			if j < 0 || places[j].Dist(row.Point) > placeRadius {
				j, places, seconds = len(places), append(places, row.Point), append(seconds, 0)
			}
			// A place lies at the mean of the time spent there.
			if stay := path[i+1].T - row.T; stay > 0 {
				seconds[j] += stay
				places[j] = places[j].Lerp(row.Point, stay/seconds[j])
			}
		}
	}
	var total, squares float64
	for _, s := range seconds {
		total, squares = total+s, squares+s*s
	}
	var stayed []site.Point
	for j, p := range places {
		if seconds[j] >= squares/total/5 {
			stayed = append(stayed, p)
		}
	}
	return stayed
}

func nearest(places []site.Point, p site.Point) int {
	best, least := -1, 0.0
	for i, place := range places {
		if d := place.Dist(p); best < 0 || d < least {
			best, least = i, d
		}
	}
	return best
}
