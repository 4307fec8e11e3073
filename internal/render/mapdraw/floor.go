package mapdraw

import (
	"image/color"
	"math"
	"strconv"

	"shadowfix/site"
)

// backdrop is all that the background depends on.
type backdrop struct {
	view    View
	palette *Palette
	plan    *Plan
	floor   site.Rect
	shape   uint64
	numbers bool
	links   uint64
}

func (r *Renderer) drawBackground(s *Scene) {
	clearLinks, hash := s.clearLinks()
	wanted := backdrop{r.view, r.palette, s.Plan, r.floorOf(s.Layout), shapeHash(s.Layout), !s.HideNodes, hash}
	if wanted == r.drawnFor {
		copy(r.img.Pix, r.background)
		return
	}
	if len(r.background) != len(r.img.Pix) {
		r.background, r.offFloor, r.planInk = make([]uint8, len(r.img.Pix)), make([]uint8, r.w*r.h), make([]uint8, r.w*r.h)
	}
	clear(r.offFloor)
	clear(r.planInk)
	r.clear(r.palette.outside)
	r.drawFloor(s.Layout, wanted.floor)
	if s.Plan != nil {
		r.drawPlan(s.Plan)
	}
	r.drawGrid(wanted.numbers)
	r.drawClearLinks(clearLinks)
	copy(r.background, r.img.Pix)
	r.drawnFor = wanted
}

func shapeHash(l site.Layout) uint64 {
	hash := hashed(0, l.Outline...)
	for _, obstacle := range l.Obstacles {
		hash = hashed(hash+1, obstacle...)
	}
	return hash
}

// drawFloor paints where people can be, and notes where they cannot.
func (r *Renderer) drawFloor(l site.Layout, bounds site.Rect) {
	if len(l.Outline) > 2 {
		for i := range r.offFloor {
			r.offFloor[i] = 255
		}
		r.within(r.inPixels(l.Outline), func(i int, share float32) {
			r.blend(i, r.palette.floor, uint8(255*share))
			r.offFloor[i] = 255 - uint8(255*share)
		})
	} else if floor := r.pixelRect(bounds); !floor.Empty() {
		floor = site.Rect{Min: pt(math.Round(floor.Min.X), math.Round(floor.Min.Y)), Max: pt(math.Round(floor.Max.X), math.Round(floor.Max.Y))}
		r.rounded(floor.Grow(math.Round(r.point)), 0, r.palette.border, 1)
		r.rounded(floor, 0, r.palette.floor, 1)
	}
	for _, obstacle := range l.Obstacles {
		r.within(r.inPixels(obstacle), func(i int, share float32) { r.offFloor[i] = max(r.offFloor[i], uint8(255*share)) })
	}
}

// inPixels returns g as it lies in the picture, valid until the next call.
func (r *Renderer) inPixels(g site.Polygon) site.Polygon {
	r.corners = r.corners[:0]
	for _, p := range g {
		r.corners = append(r.corners, r.view.Pixel(p))
	}
	return r.corners
}

// floorOf is Layout.Floor without its allocation, and empty for a bare site.
func (r *Renderer) floorOf(l site.Layout) site.Rect {
	if l.HasFloor() {
		return l.Floor()
	}
	var nodes extent
	for _, n := range l.Nodes {
		nodes.add(n.Point())
	}
	if !nodes.any {
		return site.Rect{}
	}
	if nodes != r.nodeBounds {
		r.nodeBounds, r.floor = nodes, l.Floor()
	}
	return r.floor
}

// roundUp returns the least of 1, 2 and 5 times a power of ten that reaches v.
func roundUp(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, k := range [...]float64{1, 2, 5} {
		if k*power >= v {
			return k * power
		}
	}
	return 10 * power
}

// appendNumber spells v to so many significant digits, with no exponent.
func appendNumber(dst []byte, v float64, digits int) []byte {
	var scratch [32]byte
	v, _ = strconv.ParseFloat(string(strconv.AppendFloat(scratch[:0], v, 'e', digits-1, 64)), 64)
	return strconv.AppendFloat(dst, v+0, 'f', -1, 64)
}

func (r *Renderer) drawGrid(numbers bool) {
	step := roundUp(44 * r.point / r.view.PixelsPerMetre)
	visible, muted := r.view.Visible(), r.palette.Colour(Muted)
	w, h := float64(r.w), float64(r.h)
	var digits [32]byte
	for i := range int(visible.Width()/step) + 1 {
		metres := (math.Ceil(visible.Min.X/step) + float64(i)) * step
		x := math.Floor(r.view.Pixel(pt(metres, 0)).X)
		r.rounded(box(x, 0, 1, h), 0, muted, 0.11)
		if numbers && x > 24*r.point {
			r.text(r.small, pt(x+3*r.point, h-8*r.point), string(appendNumber(digits[:0], metres, 8)), muted)
		}
	}
	for i := range int(visible.Height()/step) + 1 {
		metres := (math.Ceil(visible.Min.Y/step) + float64(i)) * step
		y := math.Floor(r.view.Pixel(pt(0, metres)).Y)
		r.rounded(box(0, y, w, 1), 0, muted, 0.11)
		if numbers && y < h-44*r.point && y > 56*r.point {
			r.text(r.small, pt(4*r.point, y-7*r.point), string(appendNumber(digits[:0], metres, 8)), muted)
		}
	}
}

func (r *Renderer) drawZones(s *Scene) {
	tint := 0.06
	if len(s.Field.Values) > 0 && s.FieldStyle == Solid {
		tint = 0
	}
	for _, zone := range s.Layout.Zones {
		r.outline(zone.Outline, r.palette.zone, tint, dashes{5 * r.point, 5 * r.point})
	}
}

// outline draws a tinted polygon that is given in metres.
func (r *Renderer) outline(g site.Polygon, col color.RGBA, tint float64, pattern dashes) {
	if r.inPixels(g); len(g) > 2 && tint > 0 {
		r.polygon(r.corners, col, tint)
	}
	for i := range r.corners {
		edge := r.corners.Edge(i)
		r.dash(edge.A, edge.B, 1.3*r.point, 0.8, pattern, 0)
	}
	r.ink(col)
}

// drawWalls also draws the outline and the obstacles, and each door as a dashed opening between two posts.
func (r *Renderer) drawWalls(l site.Layout) {
	for _, obstacle := range l.Obstacles {
		r.outline(obstacle, r.palette.wall, 0.35, dashes{})
	}
	for i := range r.inPixels(l.Outline) {
		r.stroke(r.corners.Edge(i).A, r.corners.Edge(i).B, 2.2*r.point, 1)
	}
	for _, wall := range l.Walls {
		r.stroke(r.view.Pixel(wall.A), r.view.Pixel(wall.B), 3.5*r.point, 1)
	}
	r.ink(r.palette.wall)
	for _, door := range l.Doors {
		r.stroke(r.view.Pixel(door.A), r.view.Pixel(door.B), 4.5*r.point, 1)
	}
	r.ink(r.palette.floor)
	for _, door := range l.Doors {
		a, b := r.view.Pixel(door.A), r.view.Pixel(door.B)
		along := b.Sub(a).Scale(5 * r.point / max(a.Dist(b), 1))
		across := site.Point{X: -along.Y, Y: along.X}
		r.dash(a, b, 1.2*r.point, 1, dashes{3 * r.point, 4 * r.point}, 0)
		r.stroke(a.Sub(across), a.Add(across), 2*r.point, 1)
		r.stroke(b.Sub(across), b.Add(across), 2*r.point, 1)
	}
	r.ink(r.palette.wall)
}
