package follow

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

const (
	// usualHead is the height, in metres, at which a hat is expected.
	usualHead = 1.75
	// A hat is read while it is leastWide pixels along its longer side, and leastDeep along its shorter.
	leastWide, leastDeep = 25, 12
)

// View is a camera that has found its place.
type View struct {
	Camera lens.Camera
	Pose   geom.Pose
}

// Sees reports whether the hat of someone at p would be whole in the picture and large enough to read.
func (v View) Sees(p site.Point, hatSize float64) bool {
	ahead := p.Sub(geom.Below(v.Pose.At))
	sin, cos := math.Sincos(math.Atan2(ahead.Y, ahead.X))
	// The paper round the black square must show too.
	const margin = 1.3
	half := margin * hatSize / 2
	var corners [4]site.Point
	for i, c := range [4]site.Point{{X: -half, Y: -half}, {X: half, Y: -half}, {X: half, Y: half}, {X: -half, Y: half}} {
		pixel, ok := v.Camera.Project(v.Pose.Undo(r3.Vec{X: p.X + c.X*cos - c.Y*sin, Y: p.Y + c.X*sin + c.Y*cos, Z: usualHead}))
		if !ok || !(site.Rect{Max: v.Camera.Size()}).Contains(pixel) {
			return false
		}
		corners[i] = pixel
	}
	return v.Pose.At.Z > usualHead && corners[0].Dist(corners[1]) >= margin*leastDeep && corners[1].Dist(corners[2]) >= margin*leastWide
}

// Available returns how many of the cameras would see a hat in each cell of the
// floor, and the share of the floor that any does. Walls hide a hat; obstacles may be low.
func Available(views []View, layout site.Layout, hatSize float64) (cameras site.Field, share float64) {
	grid := site.NewGrid(layout.Floor(), 0.1, 20_000)
	cameras = site.Field{Grid: grid, Values: make([]float64, grid.Len()), Name: "Cameras that see a hat", High: float64(len(views))}
	walls, floor := site.Layout{Walls: layout.Walls, Doors: layout.Doors}, 0.0
	for cell := range cameras.Values {
		p := grid.Centre(cell)
		if !layout.OnFloor(p) {
			cameras.Values[cell] = site.Unknown
			continue
		}
		for _, v := range views {
			// A camera on a wall may be surveyed a little behind it.
			if eye := geom.Below(v.Pose.At); v.Sees(p, hatSize) && !walls.Blocked(eye.Lerp(p, min(0.3/eye.Dist(p), 1)), p) {
				cameras.Values[cell]++
			}
		}
		floor, share = floor+1, share+min(cameras.Values[cell], 1)
	}
	return cameras, share / max(floor, 1)
}
