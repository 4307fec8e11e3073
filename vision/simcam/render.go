package simcam

import (
	"image"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

// Optics is a camera with its flaws.
type Optics struct {
	Camera lens.Camera
	// Blur is in pixels and Noise in grey levels, both standard deviations.
	Blur, Noise float64
	// Gamma is 1 for a linear sensor, and about 2.2 for any webcam.
	Gamma float64
}

// Webcam returns an ordinary wide webcam at 1280 x 720.
func Webcam() Optics {
	return Optics{Blur: 0.7, Noise: 2, Gamma: 2.2, Camera: lens.Camera{
		Name: "Simulated camera", Width: 1280, Height: 720, Fx: 852, Fy: 851, Cx: 646.2, Cy: 354.7,
		Distortion: [8]float64{-0.12, 0.04, 0.0005, -0.0003},
	}}
}

// Shake is how a hand-held camera departs from its optics in one picture.
type Shake struct {
	// Zoom is the relative change of the focal length, as focusing makes it.
	Zoom float64
	// Turn is how far it turns about its own axes from the first row to the last, in radians.
	Turn r3.Vec
}

// solid is anything that a ray can meet.
type solid interface {
	hit(eye, ray r3.Vec) (distance float64, shade float32, ok bool)
	// outline returns points whose pixels bound it.
	outline() []r3.Vec
}

// placed is a solid with its place in the picture.
type placed struct {
	solid
	box image.Rectangle
}

// Renderer draws one room. While the camera stands still it redraws only what
// moves. It is not safe for use by several goroutines.
type Renderer struct {
	optics Optics
	room   Room
	// ideal is the ray of each pixel, and vignette its share of the light.
	ideal    [][2]float32
	vignette []float32
	tone     [toneSteps + 1]float32
	noise    []float32
	kernel   []float32
	random   *rand.Rand

	pose  geom.Pose
	shake Shake
	fixed []placed
	// still is the light from what stays, and light that of the frame.
	still, light []float32
}

const toneSteps = 4095

// NewRenderer prepares to film a room.
func NewRenderer(o Optics, room Room, seed uint64) *Renderer {
	n := o.Camera.Width * o.Camera.Height
	r := &Renderer{optics: o, room: room, random: rand.New(rand.NewPCG(seed, 3)),
		ideal: make([][2]float32, n), vignette: make([]float32, n), still: make([]float32, n), light: make([]float32, n),
		noise: make([]float32, 1<<16+o.Camera.Width)}
	for i := range r.ideal {
		p := o.Camera.Ideal(site.Point{X: float64(i % o.Camera.Width), Y: float64(i / o.Camera.Width)})
		r.ideal[i], r.vignette[i] = [2]float32{float32(p.X), float32(p.Y)}, float32(1/(1+0.5*p.Dot(p)))
	}
	for i := range r.tone {
		r.tone[i] = float32(255 * math.Pow(float64(i)/toneSteps, 1/o.Gamma))
	}
	for i := range r.noise {
		r.noise[i] = float32(o.Noise * r.random.NormFloat64())
	}
	var sum float32
	for reach, d := math.Ceil(3*o.Blur), 0.0; d <= 2*reach; d++ {
		r.kernel = append(r.kernel, float32(math.Exp(-(d-reach)*(d-reach)/(2*o.Blur*o.Blur+1e-9))))
		sum += r.kernel[int(d)]
	}
	for i := range r.kernel {
		r.kernel[i] /= sum
	}
	return r
}

// Render returns the picture from a pose, with moving in the room too.
func (r *Renderer) Render(pose geom.Pose, moving Things) *image.Gray {
	if pose != r.pose {
		r.pose = pose
		for i := range r.still {
			r.still[i] = r.room.shade(pose.At, r.ray(i))
		}
		r.fixed = r.place(r.room.Things)
		r.draw(r.still, r.fixed, r.fixed)
	}
	copy(r.light, r.still)
	now := r.place(moving)
	r.draw(r.light, now, append(now[:len(now):len(now)], r.fixed...))
	return r.expose()
}

func (r *Renderer) bounds() image.Rectangle {
	return image.Rect(0, 0, r.optics.Camera.Width, r.optics.Camera.Height)
}

func (r *Renderer) ray(pixel int) r3.Vec {
	ray := r3.Vec{X: float64(r.ideal[pixel][0]), Y: float64(r.ideal[pixel][1]), Z: 1 + r.shake.Zoom}
	if r.shake.Turn != (r3.Vec{}) {
		when := float64(pixel/r.optics.Camera.Width)/float64(r.optics.Camera.Height) - 0.5
		ray = r3.Add(ray, r3.Scale(when, r3.Cross(r.shake.Turn, ray)))
	}
	return r.pose.R.Apply(ray)
}

// SetShake holds for the pictures from now on.
func (r *Renderer) SetShake(s Shake) {
	if s != r.shake {
		r.shake, r.pose = s, geom.Pose{}
	}
}

// place returns what is in the picture, pillars before sheets.
func (r *Renderer) place(t Things) (all []placed) {
	add := func(s solid) {
		var pixels []site.Point
		for _, p := range s.outline() {
			if pixel, ok := r.optics.Camera.Project(r.pose.Undo(p)); ok {
				pixels = append(pixels, pixel)
			}
		}
		b := site.Bounds(pixels...).Grow(2 + r.optics.Camera.Fx*(math.Abs(r.shake.Zoom)+r3.Norm(r.shake.Turn)))
		if box := image.Rect(int(b.Min.X), int(b.Min.Y), int(b.Max.X), int(b.Max.Y)).Intersect(r.bounds()); pixels != nil && !box.Empty() {
			all = append(all, placed{s, box})
		}
	}
	for i := range t.Pillars {
		add(&t.Pillars[i])
	}
	for i := range t.Sheets {
		add(&t.Sheets[i])
	}
	return all
}

// draw redraws the boxes of these solids, with all that may hide them. Only
// sheets are measured, so only they are sampled finely and blurred.
func (r *Renderer) draw(light []float32, these, all []placed) {
	for _, p := range these {
		_, fine := p.solid.(*Sheet)
		box := p.box
		if fine {
			box = box.Inset(-len(r.kernel) / 2).Intersect(r.bounds())
		}
		var near []solid
		for _, other := range all {
			if other.box.Overlaps(box) {
				near = append(near, other.solid)
			}
		}
		for y := box.Min.Y; y < box.Max.Y; y++ {
			for x := box.Min.X; x < box.Max.X; x++ {
				i := y*r.optics.Camera.Width + x
				if fine {
					light[i] = r.average(x, y, near)
				} else if shade, by := r.trace(r.ray(i), near); by == p.solid {
					light[i] = shade
				}
			}
		}
		if fine {
			r.blur(light, box)
		}
	}
}

func (r *Renderer) trace(ray r3.Vec, solids []solid) (shade float32, by solid) {
	nearest := math.Inf(1)
	for _, s := range solids {
		if d, there, ok := s.hit(r.pose.At, ray); ok && d < nearest {
			nearest, shade, by = d, there, s
		}
	}
	if by == nil {
		shade = r.room.shade(r.pose.At, ray)
	}
	return shade, by
}

// average returns the mean shade over a pixel. Its samples form a Fibonacci
// lattice, so an edge at any angle is placed to a thirteenth of a pixel.
func (r *Renderer) average(x, y int, solids []solid) float32 {
	const samples, skip = 13, 8
	w := r.optics.Camera.Width
	inner := min(y, r.optics.Camera.Height-2)*w + min(x, w-2)
	ray, base := r.ray(y*w+x), r.ray(inner)
	right, down := r3.Sub(r.ray(inner+1), base), r3.Sub(r.ray(inner+w), base)
	a, _ := r.trace(r3.Add(ray, r3.Scale(0.5, r3.Add(right, down))), solids)
	flat := true
	for _, corner := range [3]r3.Vec{r3.Sub(right, down), r3.Sub(down, right), r3.Scale(-1, r3.Add(right, down))} {
		b, _ := r.trace(r3.Add(ray, r3.Scale(0.5, corner)), solids)
		flat = flat && a == b
	}
	if flat {
		return a
	}
	var sum float32
	for k := range samples {
		shade, _ := r.trace(r3.Add(r3.Add(ray, r3.Scale((float64(k)+0.5)/samples-0.5, right)), r3.Scale((float64(k*skip%samples)+0.5)/samples-0.5, down)), solids)
		sum += shade
	}
	return sum / samples
}

// blur smooths a box along rows and then columns. It acts on light, before
// the gamma, which is what moves a real camera's edges into the black.
func (r *Renderer) blur(light []float32, box image.Rectangle) {
	w, reach := r.optics.Camera.Width, len(r.kernel)/2
	line := make([]float32, max(box.Dx(), box.Dy()))
	smooth := func(start, stride, n int) {
		for i := range n {
			line[i] = light[start+i*stride]
		}
		for i := range n {
			var sum float32
			for k, weight := range r.kernel {
				sum += weight * line[min(max(i+k-reach, 0), n-1)]
			}
			light[start+i*stride] = sum
		}
	}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		smooth(y*w+box.Min.X, 1, box.Dx())
	}
	for x := box.Min.X; x < box.Max.X; x++ {
		smooth(box.Min.Y*w+x, w, box.Dy())
	}
}

func (r *Renderer) expose() *image.Gray {
	picture, w := image.NewGray(r.bounds()), r.optics.Camera.Width
	for start := 0; start < len(r.light); start += w {
		noise, vignette, row := r.noise[r.random.IntN(1<<16):][:w], r.vignette[start:][:w], picture.Pix[start:][:w]
		for x, light := range r.light[start:][:w] {
			grey := int32(r.tone[min(uint32(light*vignette[x]*toneSteps), toneSteps)] + noise[x] + 0.5)
			row[x] = uint8(min(max(grey, 0), 255))
		}
	}
	return picture
}
