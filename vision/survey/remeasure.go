package survey

import (
	"shadowfix/site"
	"shadowfix/vision/geom"
)

// remeasure corrects the corners for the lens that they were measured through.
// A sighting is a homography fitted to the whole pattern. Where that lens bends
// otherwise than the true one, the fit takes the difference for perspective,
// which tilts the marker by a degree or so. The pictures are gone by now, so the
// fit is repeated on a grid of points as the estimated lens would show them.
func (g *graph) remeasure() {
	for _, v := range g.views {
		for _, e := range v.used() {
			bias, ok := e.bias()
			for i := 0; ok && i < len(bias); i++ {
				e.pixels[i] = v.inPicture(v.optic.Pixel(e.Ideal[i]).Sub(bias[i]))
			}
		}
	}
}

// bias returns how far a measurement puts each corner from its true pixel.
func (e *edge) bias() (bias [4]site.Point, ok bool) {
	const side = 5
	v, o := e.view, e.view.optic
	toIdeal := geom.SquareTo(e.through(&o.camera).Ideal)
	middle, radius := e.Ideal[0].Lerp(e.Ideal[2], 0.5), e.Ideal[0].Dist(e.Ideal[2])
	pixel := func(onSheet site.Point) site.Point { return v.inPicture(o.camera.Pixel(toIdeal.Apply(onSheet))) }
	var grid, seen [side * side]site.Point
	for i := range grid {
		grid[i] = site.Point{X: float64(i % side), Y: float64(i / side)}.Scale(1.0 / (side - 1))
		seen[i] = o.Ideal(pixel(grid[i])).Sub(middle).Scale(1 / radius)
	}
	fit, ok := geom.FitHomography(grid[:], seen[:])
	for i, corner := range [4]site.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}} {
		bias[i] = o.Pixel(fit.Apply(corner).Scale(radius).Add(middle)).Sub(pixel(corner))
		ok = ok && bias[i].Known()
	}
	return bias, ok
}
