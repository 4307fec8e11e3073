package chart

import (
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"shadowfix/site"
)

// errorCells is how many cells of the error map lie along the floor's longer side.
const errorCells = 14

var gap = plotter.XY{X: site.Unknown, Y: site.Unknown}

// Paths draws a method's paths over the true ones, to scale.
func Paths(s Series, layout site.Layout) Figure {
	return Figure{Name: "paths", Title: "Paths", draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		truth := curve{paths(s, true), draw.LineStyle{Color: t.Faint, Width: 2.2}}
		estimate := curve{paths(s, false), t.line(0)}
		estimate.style.Width = 0.9
		p := t.plot("x (m)", "y (m)")
		p.Add(t.grid(), truth, estimate)
		nodes := t.addRoom(p, layout)
		c = t.legend(c, []key{{s.Name, estimate}, {"truth", truth}, {"nodes", nodes}})
		return finish(p, toScale(p, c))
	}}
}

// paths joins the places of each target, true or estimated, with a gap wherever
// the target is lost.
func paths(s Series, truth bool) plotter.XYs {
	byTarget, lastSeen := map[string]plotter.XYs{}, map[string]float64{}
	stride := len(s.Frames)/(4*mostPoints) + 1
	add := func(target string, t float64, p site.Point) {
		if t-lastSeen[target] > 1.5*float64(stride)*s.Interval {
			byTarget[target] = append(byTarget[target], gap)
		}
		byTarget[target], lastSeen[target] = append(byTarget[target], plotter.XY(p)), t
	}
	for chunk := range slices.Chunk(s.Frames, stride) {
		if f := chunk[0]; truth {
			for _, person := range f.Truth {
				add(person.Target, f.T, person.Point)
			}
		} else {
			for _, e := range f.People {
				add(e.Target, f.T, e.Point)
			}
		}
	}
	var points plotter.XYs
	for _, target := range slices.Sorted(maps.Keys(byTarget)) {
		points = append(append(points, byTarget[target]...), gap)
	}
	return points
}

// ErrorOverFloor draws a method's mean error by where the person really was.
func ErrorOverFloor(s Series, layout site.Layout) Figure {
	return Figure{Name: "error-over-floor", Title: "Error over the floor", draw: func(c draw.Canvas, t Theme) vg.Rectangle {
		floor := layout.Floor()
		field := s.OverFloor(site.NewGrid(floor, max(floor.Width(), floor.Height())/errorCells, errorCells*errorCells))
		field.High = 0.01
		for _, v := range field.Values {
			if v > field.High {
				field.High = v
			}
		}
		p := t.plot("x (m)", "y (m)")
		p.Add(cells(field), offFloor{layout, t.Background})
		nodes := t.addRoom(p, layout)
		c = t.legend(c, []key{{"nodes", nodes}, {s.Name + "\tblank where nobody was found", swatch{}}})
		return t.withColourBar(p, c, field)
	}}
}

// offFloor blanks what lies between the outline and its bounds, and the obstacles.
type offFloor struct {
	layout site.Layout
	colour color.Color
}

func (o offFloor) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	fill := func(g site.Polygon) {
		corners := make([]vg.Point, len(g))
		for i, corner := range g {
			corners[i] = vg.Point{X: x(corner.X), Y: y(corner.Y)}
		}
		c.FillPolygon(o.colour, c.ClipPolygonXY(corners))
	}
	if outline := slices.Clone(o.layout.Outline); len(outline) > 0 {
		// A frame that runs against the outline leaves it as a hole, by either rule of filling.
		turn := 0.0
		for i := range outline {
			turn += outline.Edge(i).A.Cross(outline.Edge(i).B)
		}
		if turn > 0 {
			slices.Reverse(outline)
		}
		floor := o.layout.Floor()
		frame := site.Layout{Area: floor.Grow(0.005 * floor.Diagonal())}.Boundary()
		fill(slices.Concat(frame, frame[:1], outline, outline[:1]))
	}
	for _, obstacle := range o.layout.Obstacles {
		fill(obstacle)
	}
}

func segments(all []site.Segment) (points plotter.XYs) {
	for _, s := range all {
		points = append(points, plotter.XY(s.A), plotter.XY(s.B), gap)
	}
	return points
}

// addRoom adds the outline, obstacles, walls, doors and nodes, and sets the axes to hold them and the floor.
func (t Theme) addRoom(p *plot.Plot, layout site.Layout) plot.Thumbnailer {
	floor := layout.Floor()
	corners := []site.Point{floor.Min, floor.Max}
	walls := curve{segments(layout.Barriers()), draw.LineStyle{Color: t.Ink, Width: 1.2}}
	openings := curve{segments(layout.Doors), draw.LineStyle{Color: t.Background, Width: 2}}
	doors := curve{openings.points, draw.LineStyle{Color: t.Ink, Width: 0.6, Dashes: []vg.Length{2, 2}}}
	nodes := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: t.Ink, Radius: 2.2, Shape: draw.SquareGlyph{}}}
	for _, n := range layout.Nodes {
		if n.Placed() && !n.Planned {
			nodes.XYs, corners = append(nodes.XYs, plotter.XY(n.Point())), append(corners, n.Point())
		}
	}
	p.Add(walls, openings, doors, nodes)
	view := site.Bounds(corners...)
	view = view.Grow(0.03 * view.Diagonal())
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = view.Min.X, view.Max.X, view.Min.Y, view.Max.Y
	t.choose(p)
	return nodes
}

// toScale returns the middle part of c in which a unit is as long on both axes.
func toScale(p *plot.Plot, c draw.Canvas) draw.Canvas {
	room := p.DataCanvas(c).Size()
	width, height := p.X.Max-p.X.Min, p.Y.Max-p.Y.Min
	unit := math.Min(float64(room.X)/width, float64(room.Y)/height)
	x, y := (room.X-vg.Length(unit*width))/2, (room.Y-vg.Length(unit*height))/2
	return draw.Crop(c, x, -x, y, -y)
}
