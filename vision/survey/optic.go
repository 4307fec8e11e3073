package survey

import (
	"cmp"
	"context"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// Source says where a lens's numbers come from.
type Source string

// The sources of a lens.
const (
	Calibrated Source = "calibration"
	// Stated is a focal length alone, such as a photo's EXIF gives.
	Stated  Source = "focal length"
	Guessed Source = "guess"
)

// Lens is what is known of a camera before the survey.
type Lens struct {
	lens.Camera
	Source Source `json:"source"`
	// Equivalent is the 35 mm equivalent focal length that its photos state, or 0.
	Equivalent float64 `json:"equivalent,omitempty"`
	// Turned is true if pictures were turned by a quarter to suit the lens. That
	// may have been the wrong way, which leaves them upside down.
	Turned bool `json:"turned,omitempty"`
}

// Same reports whether two are one camera at one resolution and zoom.
func (l Lens) Same(other Lens) bool {
	l.Focus, l.Turned = other.Focus, other.Turned
	return l == other
}

// Guess returns a lens for pictures of which only the size is known, and
// perhaps the focal length in its 35 mm equivalent; otherwise that is 0.
func Guess(width, height int, equivalent float64) Lens {
	const diagonal, usual = 43.27, 28 // millimetres
	l := Lens{Camera: lens.Pinhole(width, height, cmp.Or(equivalent, usual)/diagonal*math.Hypot(float64(width), float64(height))), Source: Guessed}
	if equivalent > 0 {
		l.Source, l.Equivalent = Stated, equivalent
	}
	return l
}

// optic is a lens in the adjustment.
type optic struct {
	Lens
	views []*vertex
	// camera is the estimate, and mean and sigma its prior.
	camera, mean lens.Camera
	sigma        lens.Step
	// overruled is true if the pictures contradict the calibration.
	overruled bool
	// stretched is true if they contradict the prior of square pixels.
	stretched bool
	// shake is the prior of its views' further unknowns, and calm the least that
	// a few views may make of it.
	shake, calm extras
	// readout gives the moment of a pixel, from 0 to 1. A sensor's rows run along
	// its longer side.
	readout site.Point
	column  int
}

func newOptic(l Lens, markerSize float64) *optic {
	o := &optic{Lens: l, camera: l.Camera, mean: l.Camera}
	// A camera stands some twenty marker sizes away.
	const turned, zoomed = 0.004, 0.003
	slid := 10 * markerSize * turned
	o.shake = extras{turned, turned, turned, slid, slid, slid, zoomed, turned, turned}
	for i, sigma := range o.shake {
		o.calm[i] = sigma / 15
	}
	if size := l.Size(); size.X >= size.Y {
		o.readout.Y = 1 / size.Y
	} else {
		o.readout.X = 1 / size.X
	}
	o.loosen()
	return o
}

// loosen sets the prior to what holds for cameras at large.
func (o *optic) loosen() {
	focal, centre := 0.3, 0.015*o.Size().Norm()
	if o.Source == Stated {
		focal = 0.05
	}
	aspect := 0.001
	if o.stretched {
		aspect = 0.2
	}
	o.sigma = lens.Step{focal, aspect, centre, centre, 0.1, 0.15, 0.002, 0.002, 0.15}
	if o.camera.Fisheye {
		copy(o.sigma[lens.K1:], []float64{0.1, 0.05, 0.02, 0.01})
	}
	if o.Source != Calibrated {
		return
	}
	// Pixels are square and distortion is small, unless the calibration says very
	// much otherwise. Its coefficients may be as wrong as they are large.
	var plain lens.Step
	if aspect := math.Log(o.Fx/o.Fy) / 2; math.Abs(aspect) < 0.005 {
		plain[lens.Aspect] = -aspect
	}
	for i, k := range o.Distortion[:5] {
		if o.sigma[lens.K1+i] = math.Hypot(o.sigma[lens.K1+i], k); o.Distortion[5] == 0 {
			plain[lens.K1+i] = -k
		}
	}
	o.mean = o.Plus(plain)
}

// tighten sets the prior to what a calibration leaves open. None is exact.
func (o *optic) tighten() {
	focal := max(o.FocalSigma/o.Fx, 0.003)
	o.mean, o.sigma = o.Camera, lens.Step{focal, 0.0005, focal * o.Fx, focal * o.Fx, 0.005, 0.005, 0.0005, 0.0005, 0.005}
}

// findFocal starts a guessed lens at the focal length under which the largest
// sightings look most like squares.
func (o *optic) findFocal() {
	var edges []*edge
	for _, v := range o.views {
		edges = append(edges, v.edges...)
	}
	if o.Source != Guessed || len(edges) < 8 {
		return
	}
	across := func(e *edge) float64 { return e.pixels[0].Dist(e.pixels[2]) + e.pixels[1].Dist(e.pixels[3]) }
	slices.SortStableFunc(edges, func(a, b *edge) int { return cmp.Compare(across(b), across(a)) })
	least := math.Inf(1)
	for _, fisheye := range []bool{false, true} {
		for step := -5.0; step <= 7 && !(fisheye && step > 0); step++ {
			camera, cost := o.Plus(lens.Step{lens.Focal: step / 5}), geom.Square(step/4)
			if camera.Fisheye = fisheye; fisheye {
				cost += 3 // they are rare
			}
			for _, e := range edges[:min(len(edges), 60)] {
				s := e.through(&camera)
				// Errors count in pixels, however the lens magnifies them.
				gain := s.Ideal[0].Dist(s.Ideal[2]) * s.Ideal[1].Dist(s.Ideal[3]) / (e.Ideal[0].Dist(e.Ideal[2]) * e.Ideal[1].Dist(e.Ideal[3]))
				cost += math.Log1p(s.Poses(1)[0].Cost / gain / (roughNoise * roughNoise))
			}
			if cost < least {
				o.camera, o.mean, least = camera, camera, cost
			}
		}
	}
	o.loosen()
}

// startWide starts an uncalibrated lens as an action camera's or an ultra-wide one.
func (o *optic) startWide(fisheye bool) {
	if o.Source == Calibrated {
		return
	}
	if o.Source == Guessed {
		o.camera = o.Plus(lens.Step{lens.Focal: math.Log(0.42 * o.Size().Norm() / o.Fx)})
	}
	o.camera.Fisheye = fisheye
	o.mean = o.camera
	o.loosen()
}

// learnShake sets the priors of the shutter, zoom and sway to the spread that the
// views show, by MacKay's evidence update: the sum of the squares over the
// number of unknowns that the data determine. A still camera loses nothing to them.
func (g *graph) learnShake(fixed *vertex) {
	s := g.newSystem(fixed)
	if !s.factor(fineScale*g.noise, 1e-10) {
		return
	}
	g.absorbed = 0
	for _, o := range g.optics {
		for _, group := range [][2]int{{turn, slide}, {slide, zoom}, {zoom, sway}, {sway, len(o.shake)}} {
			squares, determined := geom.Square(o.calm[group[0]]), 1.0
			for _, v := range s.views {
				for i := group[0]; i < group[1] && v.view.optic == o; i++ {
					var unit viewRow
					unit[6+i] = 1
					squares += geom.Square(v.view.more[i])
					determined += 1 - v.factor.Variance(unit[:])*geom.Square(g.noise/o.shake[i])
				}
			}
			for i := group[0]; i < group[1]; i++ {
				o.shake[i] = math.Sqrt(squares / determined)
			}
			g.absorbed += determined - 1
		}
	}
}

// opposite returns the pixel that half a turn of the picture takes p to.
func (o *optic) opposite(p site.Point) site.Point { return o.Size().Sub(site.Point{X: 1, Y: 1}).Sub(p) }

// inPicture takes a pixel of the lens to the picture as it was measured, or back.
func (v *vertex) inPicture(p site.Point) site.Point {
	if v.over {
		return v.optic.opposite(p)
	}
	return p
}

// turnOver turns a view's pixels by half a turn. Errors change only their sign.
func (v *vertex) turnOver() {
	for _, e := range v.edges {
		for i, p := range e.pixels {
			e.pixels[i] = v.optic.opposite(p)
		}
		e.solved = nil
	}
	v.over = !v.over
	v.pose, v.more = v.pose.Mul(geom.Identity.Step([]float64{0, 0, math.Pi, 0, 0, 0})), extras{}
}

// rightViews turns over the views that fit their lens much better that way.
func (g *graph) rightViews(scale float64) {
	for _, v := range g.views {
		if !v.placed || !v.optic.Turned {
			continue
		}
		before, edges := v.state, v.neighbours()
		v.more = extras{}
		_, upright := v.objective(edges, scale).Minimise(v.pose)
		v.turnOver()
		if pose, cost := v.objective(edges, scale).Minimise(v.pose); cost < 0.7*upright {
			v.pose = pose
			continue
		}
		v.turnOver()
		v.state = before
	}
}

// leastStretch is how far the views must pull lens.Aspect from its prior to overrule that.
const leastStretch = 0.005

// freeAspects lets the views set the aspect of a lens whose pixels are plainly not
// square, as in anamorphic video or photos that were resized to another shape.
func (g *graph) freeAspects(ctx context.Context, fixed *vertex, scale float64) {
	for _, o := range g.optics {
		if !o.stretched && math.Abs(o.camera.Minus(&o.mean)[lens.Aspect]) > leastStretch {
			o.stretched = true
			o.loosen()
			g.adjust(ctx, fixed, scale, 15)
		}
	}
}

// tryOtherModel changes an uncalibrated pinhole with a strong barrel to the
// fisheye model, or a fisheye with little barrel back, if that fits better.
func (g *graph) tryOtherModel(ctx context.Context, fixed *vertex, scale float64) {
	for _, o := range g.optics {
		// θ = r - r³/3 + r⁵/5 - …, and r = θ + θ³/3 + 2θ⁵/15 + …
		k1 := o.camera.Distortion[0]
		other, allowed := [8]float64{max(k1+1.0/3, 0)}, 0.9
		if o.camera.Fisheye {
			other, allowed = [8]float64{k1 - 1.0/3}, 1.1
		}
		if o.Source == Calibrated || o.camera.Fisheye && k1 < 0.13 || !o.camera.Fisheye && k1 > -0.2 {
			continue
		}
		undo, before := g.save(), g.cost(scale)
		o.camera.Fisheye, o.mean.Fisheye, o.camera.Distortion = !o.camera.Fisheye, !o.camera.Fisheye, other
		o.loosen()
		if g.adjust(ctx, fixed, scale, 15); !(g.cost(scale) < allowed*before) {
			undo()
		}
	}
}

// checkCalibrations holds each calibrated lens to its calibration. If the views
// then fit worse than chance explains, the hold slackens, towards the prior of
// a camera with no calibration.
func (g *graph) checkCalibrations(ctx context.Context, fixed *vertex) {
	// Both are rises of χ², of which chance gives about one for each unknown.
	const chance, limit = 12, 50
	scale := fineScale * g.noise
	for _, o := range g.optics {
		if o.Source != Calibrated {
			continue
		}
		undo, free := g.save(), g.cost(scale)
		o.tighten()
		g.adjust(ctx, fixed, scale, 15)
		rise, tight := (g.cost(scale)-free)/(g.noise*g.noise), o.sigma
		if rise > chance {
			undo()
			step := o.Minus(&o.mean)
			for i, sigma := range tight {
				share := 1 / (1 + geom.Square(sigma*geom.Square(rise/chance)/o.sigma[i]))
				step[i], o.sigma[i] = share*step[i], o.sigma[i]*math.Sqrt(1-share)
			}
			o.mean = o.mean.Plus(step)
			o.overruled = rise > limit
		}
	}
}

// departure returns the RMS distance, in pixels, between where the calibration
// and the estimate put the rays that were seen, but for a shift of them all.
func (o *optic) departure() float64 {
	var sum site.Point
	var squares, count float64
	for _, v := range o.views {
		for _, e := range v.used() {
			if d := o.Pixel(o.camera.Ideal(e.pixels[0])).Sub(e.pixels[0]); d.Known() {
				sum, squares, count = sum.Add(d), squares+d.Dot(d), count+1
			}
		}
	}
	count = max(count, 1)
	return math.Sqrt(max(squares/count-sum.Dot(sum)/(count*count), 0))
}

// FittedLens is a lens as the survey found it.
type FittedLens struct {
	lens.Camera
	Source Source `json:"source"`
	Views  int    `json:"views"`
	// Given is the focal length that it started from.
	Given float64 `json:"given"`
	// Departure is how many pixels the pictures are from a calibration that they
	// contradict, and otherwise 0.
	Departure float64 `json:"departure,omitempty"`
	// Shutter is the camera's RMS turn while a picture is read out, in radians,
	// Breathing the RMS relative change of the focal length, and Sway the RMS
	// shift of the principal point in pixels.
	Shutter   float64 `json:"shutter"`
	Breathing float64 `json:"breathing"`
	Sway      float64 `json:"sway"`
}

func (s *system) fitted(o *optic) FittedLens {
	f := FittedLens{Camera: o.camera, Source: o.Source, Given: o.Fx, Shutter: math.Sqrt(3) * o.shake[turn], Breathing: o.shake[zoom], Sway: math.Sqrt2 * o.shake[sway] * o.Fx}
	f.FocalSigma = o.camera.Fx * math.Sqrt(s.variance(map[int]float64{o.column + lens.Focal: 1}))
	f.Error = pixelError(o.views)
	for _, v := range o.views {
		if v.placed {
			f.Views++
		}
	}
	if o.overruled {
		f.Departure = o.departure()
	}
	return f
}
