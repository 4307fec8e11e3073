package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/floorplan"
	"shadowfix/app/project"
	"shadowfix/site"
)

// planFlags is the floor plan's part of the site command.
type planFlags struct {
	file, from          string
	page                int
	layers              []string
	unit, scale, corner string
	rotate              float64
	crop                string

	// What is traced from a DXF's lines.
	outlineAt          string
	obstaclesAt, walls []string
}

func (f *planFlags) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "plan", "", "use this DXF, PDF, PNG or JPEG `FILE` as the floor plan")
	flags.StringVar(&f.from, "plan-from", "", "start a new room on the floor plan of this `PROJECT`, at its scale and place")
	flags.IntVar(&f.page, "plan-page", 1, "the `PAGE` of a PDF")
	flags.StringSliceVar(&f.layers, "plan-layers", nil, "the `LAYERS` of a DXF to show, with commas; without it, those that are on")
	flags.StringVar(&f.unit, "plan-unit", "", "the `UNIT` of a DXF that states none or a wrong one: "+strings.Join(unitSymbols(), ", "))
	flags.StringVar(&f.scale, "plan-scale", "", "`METRES` for each pixel of the floor plan or each unit of a DXF, or a PDF's scale such as 1:100")
	flags.Float64Var(&f.rotate, "plan-rotate", 0, "rotate the floor plan by `DEGREES`, anticlockwise about the origin")
	flags.StringVar(&f.corner, "plan-corner", "", "the place of the floor plan's top left corner, as `X,Y`")
	flags.StringVar(&f.crop, "plan-crop", "", "keep only this part of the floor plan, as `X0,Y0,X1,Y1` in metres")
	flags.StringSliceVar(&f.walls, "plan-walls", nil, "add the lines of these `LAYERS` of a DXF as walls, where they are on or beside the floor")
	flags.StringVar(&f.outlineAt, "outline-at", "", "take the closed line of a DXF round the point `X,Y` as the outline")
	flags.StringArrayVar(&f.obstaclesAt, "obstacle-at", nil, "take the closed line of a DXF round the point `X,Y` as an obstacle; may repeat")
	complete(cmd, "plan-unit", unitSymbols()...)
}

func unitSymbols() (symbols []string) {
	for _, unit := range floorplan.Units {
		symbols = append(symbols, unit.Symbol)
	}
	return symbols
}

// changes reports whether the flags ask for another plan, or the same one placed otherwise.
func (f *planFlags) changes() bool {
	return f.file+f.from+f.scale+f.corner+f.crop != "" || f.rotate != 0
}

func (f *planFlags) traces() bool { return f.outlineAt != "" || len(f.obstaclesAt)+len(f.walls) > 0 }

// choices returns what to take from the file, and the metres of a pixel or a unit if they are given.
func (f *planFlags) choices() (o floorplan.Options, metres float64, err error) {
	o = floorplan.Options{Page: f.page, Layers: f.layers}
	if f.unit != "" {
		i := slices.Index(unitSymbols(), strings.ToLower(f.unit))
		if i < 0 || f.scale != "" {
			return o, 0, wrongCall("--plan-unit takes one of %s, and stands in place of --plan-scale", strings.Join(unitSymbols(), ", "))
		}
		o.Unit = floorplan.Units[i].Metres
	}
	switch {
	case f.page < 1:
		err = wrongCall("--plan-page counts from 1")
	case f.file != "" && f.from != "":
		err = wrongCall("give --plan or --plan-from, not both")
	case strings.Contains(f.scale, ":"):
		o.Ratio, err = floorplan.ParseRatio(f.scale)
	case f.scale != "":
		if metres, err = strconv.ParseFloat(f.scale, 64); err != nil || metres < 0 || !site.Known(metres) {
			err = wrongCall("--plan-scale takes metres above zero, such as 0.03, or a PDF's scale, such as 1:100, not %q", f.scale)
		}
	}
	return o, metres, err
}

// open returns the file that the flags name, or nil, if the choices suit it.
func (f *planFlags) open(cmd *cobra.Command, o floorplan.Options) (file *floorplan.File, err error) {
	kind := floorplan.Picture
	if f.file != "" {
		if file, err = floorplan.Open(cmd.Context(), f.file); err != nil {
			return nil, err
		}
		kind = file.Kind
	}
	switch {
	case kind != floorplan.PDF && (o.Page != 1 || o.Ratio != 0):
		return nil, wrongCall("--plan-page and a scale such as 1:100 go with --plan and a PDF")
	case kind != floorplan.DXF && (o.Layers != nil || o.Unit != 0):
		return nil, wrongCall("--plan-layers and --plan-unit go with --plan and a DXF")
	}
	return file, nil
}

// scaled returns the plan that the flags name, or else the old one, at its scale.
func (f *planFlags) scaled(cmd *cobra.Command, old floorplan.Plan) (plan floorplan.Plan, err error) {
	o, metres, err := f.choices()
	if err != nil {
		return plan, err
	}
	file, err := f.open(cmd, o)
	switch {
	case err != nil:
		return plan, err
	case file != nil:
		return f.loaded(cmd, file, o, metres, old)
	case f.from != "":
		if _, old, err = storedSite(f.from); err != nil || old.Stored == nil {
			return plan, cmp.Or(err, fmt.Errorf("%s has no floor plan", f.from))
		}
	case old.Stored == nil && f.changes():
		return plan, errFirstPlan
	}
	if metres > 0 {
		return old.Grown(metres/cmp.Or(old.Lines().Unit, old.Stored.MetresPerPixel), old.Stored.TopLeft), nil
	}
	return old, nil
}

var errFirstPlan = wrongCall("a first floor plan needs --plan, --plan-scale and --plan-corner; a DXF that states its unit needs only --plan")

func (f *planFlags) loaded(cmd *cobra.Command, file *floorplan.File, o floorplan.Options, metres float64, old floorplan.Plan) (floorplan.Plan, error) {
	o.Unit = cmp.Or(o.Unit, metres)
	l, err := file.Load(cmd.Context(), o)
	if err != nil {
		return l.Plan, err
	}
	for _, note := range l.Notes {
		warn(cmd, file.Name+": "+note)
	}
	if l.Pages > 1 && !cmd.Flags().Changed("plan-page") {
		warn(cmd, fmt.Sprintf("%s has %d pages, and this is the first; --plan-page chooses another", file.Name, l.Pages))
	}
	switch {
	case l.Scaled:
		return l.Plan, nil
	case file.Kind == floorplan.DXF:
		return l.Plan, wrongCall("%s does not state its unit; give it with --plan-unit, as one of %s", file.Name, strings.Join(unitSymbols(), ", "))
	case file.Kind == floorplan.PDF && metres == 0:
		return l.Plan, wrongCall("%s needs its scale, as in --plan-scale 1:100", file.Name)
	case file.Kind == floorplan.PDF:
		return l.Grown(metres/l.Stored.MetresPerPixel, site.Point{}), nil
	case old.Stored != nil && (metres > 0 || old.Lines().Lines == nil):
		return l.At(cmp.Or(metres, old.Stored.MetresPerPixel), old.Stored.TopLeft), nil
	case metres == 0 || f.corner == "":
		return l.Plan, errFirstPlan
	}
	return l.At(metres, site.Point{}), nil
}

// apply returns the plan as the flags leave it: scaled, rotated, placed and cropped, in that order.
func (f *planFlags) apply(cmd *cobra.Command, old floorplan.Plan) (floorplan.Plan, error) {
	plan, err := f.scaled(cmd, old)
	if err != nil || !f.changes() {
		return plan, err
	}
	if plan, err = plan.Turned(f.rotate); err != nil {
		return plan, err
	}
	if f.corner != "" {
		corner, err := place("plan-corner", f.corner)
		if err != nil {
			return plan, err
		}
		plan = plan.At(plan.Stored.MetresPerPixel, corner)
	}
	if f.crop != "" {
		part, err := segment("plan-crop", f.crop)
		if err != nil {
			return plan, err
		}
		if plan, err = plan.Cropped(site.Bounds(part.A, part.B)); err != nil {
			return plan, err
		}
	}
	if plan.Lines().Lines != nil || strings.Contains(f.scale, ":") {
		return plan, plan.CheckSize()
	}
	return plan, nil
}

// trace adds to l what the flags take from a DXF's lines.
func (f *planFlags) trace(plan floorplan.Plan, l *site.Layout) error {
	shapeAt := func(flag, text string, find func(site.Point) site.Polygon) (site.Polygon, error) {
		at, err := place(flag, text)
		if err != nil {
			return nil, err
		}
		if shape := find(at); shape != nil {
			return shape, nil
		}
		what := strings.TrimSuffix(flag, "-at")
		return nil, fmt.Errorf("no closed line of a DXF plan round %s could be an %s; give its corners with --%[2]s", text, what)
	}
	if f.outlineAt != "" {
		outline, err := shapeAt("outline-at", f.outlineAt, plan.RoomAt)
		if err != nil {
			return err
		}
		l.Area, l.Outline = site.Rect{}, outline
	}
	for _, text := range f.obstaclesAt {
		obstacle, err := shapeAt("obstacle-at", text, func(at site.Point) site.Polygon { return plan.ObstacleAt(at, *l) })
		if err != nil {
			return err
		}
		l.Obstacles = addNew(l.Obstacles, []site.Polygon{obstacle}, slices.Equal)
	}
	if len(f.walls) == 0 {
		return nil
	}
	walls, err := plan.NewWalls(*l, f.walls)
	l.Walls = append(l.Walls, walls...)
	return err
}

func describePlan(cmd *cobra.Command, plan floorplan.Plan) {
	fmt.Fprintf(output(cmd), "plan: %s, top left corner %.2f,%.2f", plan.Summary(), plan.Stored.TopLeft.X, plan.Stored.TopLeft.Y)
	if layers := plan.Lines().Layers(); layers != nil {
		fmt.Fprintf(output(cmd), ", layers %s", app.Listed(layers, 40))
	}
	fmt.Fprintln(output(cmd))
}

func place(flag, text string) (site.Point, error) {
	v, err := numbers(flag, text, "X", "Y")
	if err != nil {
		return site.Point{}, err
	}
	return site.Point{X: v[0], Y: v[1]}, nil
}

// storedSite reads a project's layout and plan. A plan that is damaged counts as none, so that it can be replaced.
func storedSite(path string) (l site.Layout, plan floorplan.Plan, err error) {
	err = withProject(project.OpenToRead, path, func(p *project.Project) error {
		l = p.Layout().Clone()
		plan, _ = floorplan.Of(p)
		return nil
	})
	return l, plan, err
}
