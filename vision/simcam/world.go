// Package simcam is a simulated camera. It renders a room with printed sheets
// and people in it, through a lens with distortion, vignetting, blur, gamma and
// noise, so that every camera task can be tried and tested with no camera.
package simcam

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// Shares of the light that things reflect.
const (
	ink, paper    = 0.03, 0.8
	wall, floor   = 0.45, 0.2
	clothes, skin = 0.07, 0.3
)

// Sheet is a print of square cells, with a white margin.
type Sheet struct {
	// ID is the marker on it.
	ID   int
	Pose geom.Pose
	// Curl is how far the top right corner of the pattern lifts off its plane, in metres.
	Curl float64
	// cell is the side of a cell in metres, and margin is in cells.
	cols, rows   int
	cell, margin float64
	white        func(col, row int) bool
}

// MarkerSheet returns a marker whose black square has the given side.
func MarkerSheet(id int, p marker.Pattern, size float64, pose geom.Pose) Sheet {
	return Sheet{id, pose, 0, p.Side, p.Side, size / float64(p.Side), 1.2, p.White}
}

// BoardSheet returns a chessboard with cols × rows inner corners.
func BoardSheet(cols, rows int, square float64, pose geom.Pose) Sheet {
	return Sheet{-1, pose, 0, cols + 1, rows + 1, square, 1, func(col, row int) bool {
		return col < 0 || row < 0 || col > cols || row > rows || (col+row)%2 == 1
	}}
}

func (s *Sheet) half() site.Point {
	return site.Point{X: float64(s.cols)/2 + s.margin, Y: float64(s.rows)/2 + s.margin}.Scale(s.cell)
}

// hit returns how far along the ray the sheet is, and its shade there.
func (s *Sheet) hit(eye, ray r3.Vec) (distance float64, shade float32, ok bool) {
	from, along := s.Pose.Undo(eye), s.Pose.R.Undo(ray)
	distance = -from.Z / along.Z
	p, half := r3.Add(from, r3.Scale(distance, along)), s.half()
	for i := 0; i < 3 && s.Curl != 0 && p.X*p.X+p.Y*p.Y < 2*half.Dot(half); i++ {
		distance = (s.Curl*geom.Square(max(p.X/float64(s.cols)+p.Y/float64(s.rows), 0)/s.cell) - from.Z) / along.Z
		p = r3.Add(from, r3.Scale(distance, along))
	}
	if !(distance > 0 && math.Abs(p.X) < half.X && math.Abs(p.Y) < half.Y) {
		return 0, 0, false
	}
	if from.Z < 0 || s.white(int(math.Floor(p.X/s.cell+float64(s.cols)/2)), int(math.Floor(float64(s.rows)/2-p.Y/s.cell))) {
		return distance, paper, true
	}
	return distance, ink, true
}

func (s *Sheet) outline() []r3.Vec {
	var points []r3.Vec
	half := s.half()
	for i := range 9 {
		points = append(points, s.Pose.Apply(r3.Vec{X: half.X * float64(i%3-1), Y: half.Y * float64(i/3-1)}))
	}
	if s.Curl != 0 {
		points = append(points, s.Pose.Apply(geom.Above(half, 2*s.Curl)))
	}
	return points
}

// Pillar is an upright cylinder: a body, a head, or something in the way.
type Pillar struct {
	At             site.Point
	Radius, Height float64
	Shade          float32
}

func (c *Pillar) hit(eye, ray r3.Vec) (distance float64, shade float32, ok bool) {
	from, along := geom.Below(eye).Sub(c.At), geom.Below(ray)
	a, b := along.Dot(along), from.Dot(along)
	discriminant := b*b - a*(from.Dot(from)-c.Radius*c.Radius)
	if !(discriminant > 0) {
		return 0, 0, false
	}
	root := math.Sqrt(discriminant)
	in, out := (-b-root)/a, (-b+root)/a
	if z := eye.Z + in*ray.Z; in > 0 && z >= 0 && z <= c.Height {
		return in, c.Shade * float32(0.5+0.5*root/math.Sqrt(a)/c.Radius), true
	}
	top := (c.Height - eye.Z) / ray.Z
	return top, 1.2 * c.Shade, top > max(in, 0) && top < out
}

func (c *Pillar) outline() []r3.Vec {
	var points []r3.Vec
	for i := range 8 * 5 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 4)
		points = append(points, geom.Above(c.At.Add(site.Point{X: cos, Y: sin}.Scale(1.1*c.Radius)), c.Height*float64(i/8)/4))
	}
	return points
}

// Things is what stands in a room.
type Things struct {
	Sheets  []Sheet
	Pillars []Pillar
}

// AddPerson adds someone who wears a marker flat on the head.
func (t *Things) AddPerson(hat Sheet) {
	at, height := geom.Below(hat.Pose.At), hat.Pose.At.Z
	t.Sheets = append(t.Sheets, hat)
	t.Pillars = append(t.Pillars, Pillar{at, 0.2, height - 0.3, clothes}, Pillar{at, 0.09, height - 0.04, skin})
}

// Room is a floor with four walls and no ceiling, and what stays in it.
type Room struct {
	Floor site.Rect
	Things
}

// shade returns the bare room's shade along a ray from inside it.
func (r *Room) shade(eye, ray r3.Vec) float32 {
	toX := (max(r.Floor.Min.X*ray.X, r.Floor.Max.X*ray.X) - eye.X*ray.X) / (ray.X * ray.X)
	toY := (max(r.Floor.Min.Y*ray.Y, r.Floor.Max.Y*ray.Y) - eye.Y*ray.Y) / (ray.Y * ray.Y)
	if toFloor := -eye.Z / ray.Z; toFloor > 0 && !(toFloor > min(toX, toY)) {
		// Half-metre tiles give the eye a scale.
		p := geom.Below(r3.Add(eye, r3.Scale(toFloor, ray))).Sub(r.Floor.Min)
		return floor + 0.015*float32((int(2*p.X)+int(2*p.Y))%2)
	}
	if toX < toY {
		return 0.85 * wall
	}
	return wall
}

// OnWall returns the pose of an upright sheet at p that faces away from the nearest wall.
func OnWall(room site.Rect, p r3.Vec) geom.Pose {
	out, nearest := r3.Vec{}, math.Inf(1)
	for i, d := range []float64{p.X - room.Min.X, room.Max.X - p.X, p.Y - room.Min.Y, room.Max.Y - p.Y} {
		if d < nearest {
			out, nearest = []r3.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}}[i], d
		}
	}
	up := r3.Vec{Z: 1}
	return geom.Pose{R: geom.Rotation{r3.Cross(up, out), up, out}, At: p}
}

// Tour returns the standpoints of somebody who films a room by hand: once
// round facing the walls, and once looking across the floor to the walls beyond.
func Tour(room site.Rect, views int, seed uint64) []geom.Pose {
	random := rand.New(rand.NewPCG(seed, 1))
	centre, half := room.Centre(), room.Max.Sub(room.Min).Scale(0.5)
	around := func(angle, share float64) site.Point {
		return centre.Add(site.Point{X: half.X * math.Cos(angle), Y: half.Y * math.Sin(angle)}.Scale(share))
	}
	poses := make([]geom.Pose, views)
	for i := range poses {
		angle := 4 * math.Pi * float64(i) / float64(views)
		eye, target := geom.Above(around(angle, -0.55), 1.55), geom.Above(around(angle+0.2, 0.15), 0.6)
		if 2*i >= views {
			eye, target = geom.Above(around(angle+0.8, 0.3), 1.5), geom.Above(around(angle, 1), 1.1)
		}
		poses[i] = shaken(geom.LookAt(eye, target), 0.03, 0.05, random)
	}
	return poses
}

// BoardTour returns standpoints from which to calibrate on a board of the
// given width: tilted every way, and with the board in every part of the picture.
func BoardTour(board geom.Pose, width float64, views int, seed uint64) []geom.Pose {
	random := rand.New(rand.NewPCG(seed, 2))
	poses := make([]geom.Pose, views)
	for i := range poses {
		sin, cos := math.Sincos(2.4 * float64(i))
		eye := board.Apply(r3.Scale(width, r3.Vec{X: cos, Y: sin, Z: 1.9}))
		aside := []float64{0.17 * float64(i/3%3-1), 0.38 * float64(i%3-1), 0, 0, 0, 0}
		poses[i] = shaken(geom.LookAt(eye, board.At).Mul(geom.Identity.Step(aside)), 0.02, 0.01, random)
	}
	return poses
}

func shaken(p geom.Pose, radians, metres float64, random *rand.Rand) geom.Pose {
	step := make([]float64, 6)
	for i := range 3 {
		step[i], step[i+3] = radians*random.NormFloat64(), metres*random.NormFloat64()
	}
	return p.Step(step)
}
