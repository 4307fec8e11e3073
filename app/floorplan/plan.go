package floorplan

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"shadowfix/app/project"
	"shadowfix/internal/drawing/linework"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

const (
	// linesPixels is the longer side of the picture that is stored with a DXF's lines.
	linesPixels = 2000
	// smallest is the least that a plan can cover, in metres.
	smallest = 0.5
)

// Plan is a floor plan as it is stored and as it is drawn. Both are nil if there
// is none, and neither is changed once made.
type Plan struct {
	Stored  *site.FloorPlan
	Picture *mapdraw.Plan
}

// Of returns a project's plan.
func Of(p *project.Project) (plan Plan, err error) {
	if plan.Stored, err = p.FloorPlan(); plan.Stored != nil {
		plan.Picture, err = mapdraw.DecodePlan(*plan.Stored)
	}
	if plan.Picture == nil {
		return Plan{}, err
	}
	return plan, nil
}

// ofLines makes a plan of lines in some unit, whose (0, 0) is at origin on the map.
func ofLines(name string, lines []linework.Line, unit float64, origin site.Point) (Plan, error) {
	return ofLinesIn(linework.Bounds(lines), name, lines, unit, origin)
}

// ofLinesIn is ofLines for a plan that covers those bounds, in the same unit.
func ofLinesIn(bounds site.Rect, name string, lines []linework.Line, unit float64, origin site.Point) (Plan, error) {
	corner := site.Point{X: bounds.Min.X, Y: bounds.Max.Y}
	sheet := linework.Sheet{
		Lines: linework.Moved(lines, func(p site.Point) site.Point { return p.Sub(corner) }),
		Pixel: max(bounds.Width(), bounds.Height()) / linesPixels,
	}
	if !(sheet.Pixel > 1e-12) {
		return Plan{}, fmt.Errorf("%s shows nothing: its lines have no length", name)
	}
	pixels := func(side float64) int { return max(int(math.Ceil(side/sheet.Pixel-1e-6)), 1) }
	stored := &site.FloorPlan{Name: name, MetresPerPixel: sheet.Pixel * unit, TopLeft: origin.Add(corner.Scale(unit))}
	picture := mapdraw.LinesPlan(sheet, image.Pt(pixels(bounds.Width()), pixels(bounds.Height()))).Placed(stored.MetresPerPixel, stored.TopLeft)
	var file bytes.Buffer
	if err := quickPNG.Encode(&file, picture.Image()); err != nil {
		return Plan{}, err
	}
	stored.Picture = sheet.Embed(file.Bytes())
	return Plan{stored, picture}, nil
}

var quickPNG = png.Encoder{CompressionLevel: png.BestSpeed}

// Lines returns a DXF's lines, and none for any other plan.
func (p Plan) Lines() linework.Drawing {
	if p.Picture == nil {
		return linework.Drawing{}
	}
	return p.Picture.Lines()
}

// At returns the plan at another scale and place.
func (p Plan) At(metresPerPixel float64, topLeft site.Point) Plan {
	stored := *p.Stored
	stored.MetresPerPixel, stored.TopLeft = metresPerPixel, topLeft
	return Plan{&stored, p.Picture.Placed(metresPerPixel, topLeft)}
}

// Moved returns the plan shifted on the map.
func (p Plan) Moved(by site.Point) Plan {
	return p.At(p.Stored.MetresPerPixel, p.Stored.TopLeft.Add(by))
}

// Grown returns the plan larger by a factor, with the place about kept still.
func (p Plan) Grown(factor float64, about site.Point) Plan {
	return p.At(p.Stored.MetresPerPixel*factor, about.Lerp(p.Stored.TopLeft, factor))
}

// Summary names the plan and says how much it covers.
func (p Plan) Summary() string {
	return fmt.Sprintf("%s covers %.2f × %.2f m", p.Stored.Name, p.Picture.Bounds().Width(), p.Picture.Bounds().Height())
}

// CheckSize says whether the plan is too large or too small to be at its true scale.
func (p Plan) CheckSize() error {
	switch side := max(p.Picture.Bounds().Width(), p.Picture.Bounds().Height()); {
	case !(side <= site.MaxSide):
		return fmt.Errorf("%s would be %.0f m across, and the limit is %d m: check its unit or scale, or crop it", p.Stored.Name, side, site.MaxSide)
	case side < smallest:
		return fmt.Errorf("%s would be only %.3g m across: check its unit or scale", p.Stored.Name, side)
	}
	return nil
}

// Turned returns the plan rotated anticlockwise about the map's origin.
func (p Plan) Turned(degrees float64) (Plan, error) {
	if !site.Known(degrees) {
		return p, fmt.Errorf("a plan cannot be rotated by %v degrees", degrees)
	}
	if degrees = math.Mod(degrees, 360); degrees == 0 {
		return p, nil
	}
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		sin, cos = math.Round(sin), math.Round(cos)
	}
	turn := func(p site.Point) site.Point { return site.Point{X: cos*p.X - sin*p.Y, Y: sin*p.X + cos*p.Y} }
	if d := p.Lines(); d.Lines != nil {
		return ofLines(p.Stored.Name, linework.Moved(d.Lines, turn), d.Unit, turn(d.Origin))
	}
	corners := site.Layout{Area: p.Picture.Bounds()}.Boundary()
	for i, corner := range corners {
		corners[i] = turn(corner)
	}
	return p.resampled(site.Bounds(corners...), turn)
}

// Straightening returns the least rotation, in degrees, that makes s run along an axis.
func Straightening(s site.Segment) float64 {
	return -math.Remainder(math.Atan2(s.B.Y-s.A.Y, s.B.X-s.A.X)*180/math.Pi, 90)
}

// Cropped returns the part of the plan that lies in a rectangle of the map, where it was.
func (p Plan) Cropped(to site.Rect) (Plan, error) {
	whole := p.Picture.Bounds()
	outside := fmt.Errorf("%s has nothing in that rectangle: it runs from %.2f, %.2f to %.2f, %.2f", p.Stored.Name, whole.Min.X, whole.Min.Y, whole.Max.X, whole.Max.Y)
	if d := p.Lines(); d.Lines != nil {
		kept := d.Within(to)
		if len(kept) == 0 {
			return p, outside
		}
		return ofLinesIn(site.Bounds(d.Own(whole.Clamp(to.Min)), d.Own(whole.Clamp(to.Max))), p.Stored.Name, kept, d.Unit, d.Origin)
	}
	onPixel := func(at site.Point) site.Point {
		at = whole.Clamp(at).Sub(whole.Min).Scale(1 / p.Stored.MetresPerPixel)
		return whole.Min.Add(site.Point{X: math.Round(at.X), Y: math.Round(at.Y)}.Scale(p.Stored.MetresPerPixel))
	}
	if to = site.Bounds(onPixel(to.Min), onPixel(to.Max)); to.Empty() {
		return p, outside
	}
	return p.resampled(to, func(at site.Point) site.Point { return at })
}

// resampled returns a picture of part of the map, once the plan has been turned about the origin.
func (p Plan) resampled(part site.Rect, turn func(site.Point) site.Point) (_ Plan, err error) {
	pixel := max(p.Stored.MetresPerPixel, math.Sqrt(part.Width()*part.Height()/(0.99*mapdraw.MaxPlanPixels)))
	stored := &site.FloorPlan{Name: p.Stored.Name, MetresPerPixel: pixel, TopLeft: site.Point{X: part.Min.X, Y: part.Max.Y}}
	to := image.NewRGBA(image.Rect(0, 0, max(int(part.Width()/pixel+0.5), 1), max(int(part.Height()/pixel+0.5), 1)))
	draw.Draw(to, to.Rect, image.White, image.Point{}, draw.Src)
	// Pictures count their rows downwards.
	along := turn(site.Point{X: p.Stored.MetresPerPixel / pixel})
	corner := turn(p.Stored.TopLeft).Sub(stored.TopLeft).Scale(1 / pixel)
	var sampler draw.Transformer = draw.ApproxBiLinear
	if along.X == 0 || along.Y == 0 {
		sampler = draw.NearestNeighbor
	}
	from := p.Picture.Image()
	sampler.Transform(to, f64.Aff3{along.X, along.Y, corner.X, -along.Y, along.X, -corner.Y}, from, from.Rect, draw.Src, nil)
	var file bytes.Buffer
	if bytes.HasPrefix(p.Stored.Picture, []byte("\xff\xd8")) {
		err = jpeg.Encode(&file, to, &jpeg.Options{Quality: 92})
	} else {
		err = quickPNG.Encode(&file, to)
	}
	stored.Picture = file.Bytes()
	return Plan{stored, mapdraw.PicturePlan(to).Placed(pixel, stored.TopLeft)}, err
}
