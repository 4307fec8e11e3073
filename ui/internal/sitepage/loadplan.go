//go:build !nogui

package sitepage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/floorplan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

func (p *page) askPlan() {
	stopPreparing := p.env.Go(floorplan.PrepareForPDF, nil)
	p.env.OpenFile("Load a floor plan", floorplan.Extensions, func(path string) {
		if !strings.EqualFold(filepath.Ext(path), ".pdf") {
			stopPreparing()
		}
		p.loadPlan(path)
	})
}

// IsPlan reports whether a file's name is that of a floor plan.
func IsPlan(path string) bool {
	return slices.Contains(floorplan.Extensions, strings.ToLower(filepath.Ext(path)))
}

// dropped takes a file as the floor plan.
func (p *page) dropped(paths []string) bool {
	if len(paths) != 1 || !IsPlan(paths[0]) {
		return false
	}
	p.loadPlan(paths[0])
	return true
}

func (p *page) loadPlan(path string) {
	var file *floorplan.File
	var first floorplan.Loaded
	var firstErr error
	p.env.Run("Loading the floor plan", func(ctx context.Context, _ site.Progress) (err error) {
		if file, err = floorplan.Open(ctx, path); err != nil {
			return err
		}
		// Another page or other layers may do where the first fail.
		if first, firstErr = file.Load(ctx, floorplan.Options{}); first.Pages > 1 || file.Kind == floorplan.DXF {
			return ctx.Err()
		}
		return firstErr
	}, func(err error) {
		switch {
		case p.env.Error("Could not load the floor plan", err):
		case file.Kind == floorplan.Picture:
			p.usePlan(first, p.history.present.plan.Stored != nil)
		default:
			p.choosePlan(file, first, firstErr)
		}
	})
}

// usePlan puts a plan on the map, and takes up the tool that is needed next. One
// with no scale is fitted to the room, or to the plan that it replaces, which may do.
func (p *page) usePlan(loaded floorplan.Loaded, fitWillDo bool) {
	next := draft{p.Layout(), loaded.Plan}
	if !loaded.Scaled {
		next = p.history.present.withPlanFitted(loaded.Plan)
	}
	p.commit("load "+loaded.Stored.Name, next)
	p.tabs.Select(planTabName)
	if fitWillDo {
		return
	}
	p.view.FitTo(next.plan.Picture.Bounds())
	switch {
	case !loaded.Scaled:
		p.takeUp(scaleTool)
	case !next.layout.HasFloor():
		p.takeUp(outlineTool)
	}
}

// planChooser is the dialog in which a PDF's page and scale, or a DXF's layers and unit, are chosen.
type planChooser struct {
	env     *kit.Env
	file    *floorplan.File
	options floorplan.Options
	newest  kit.Newest[floorplan.Loaded]
	// loaded is what the options give, cropped if the user did. It has no plan while there is a problem.
	loaded  floorplan.Loaded
	problem error

	view  *mapview.Map
	about *kit.Notice
	whole *kit.Button
	ratio *kit.Entry
}

var errStillDrawing = errors.New("the plan is still being drawn")

func (p *page) choosePlan(file *floorplan.File, first floorplan.Loaded, firstErr error) {
	c := &planChooser{env: p.env, file: file, view: mapview.New(), about: kit.NewNotice(kit.Info, ""), ratio: kit.NewEntry("")}
	c.whole = kit.NewButton("Undo the crop", nil, c.load)
	c.view.OnDrag, c.view.Scene.HideNodes = c.dragCrop, true
	choices := c.pdfChoices(first.Pages)
	if file.Kind == floorplan.DXF {
		choices = c.dxfChoices()
	}
	c.whole.Hide()
	c.show(first, firstErr)
	side := kit.Width(270, kit.Inset(kit.Edges(nil, c.about, nil, nil, choices), 0, 8))
	p.env.Show(&kit.Dialog{
		Title: "Choose what to show of the plan", Confirm: "Use this plan", Width: 820,
		Body:  kit.Height(350, kit.Edges(nil, nil, nil, side, c.view)),
		Extra: []fyne.CanvasObject{kit.Width(250, kit.Line("Drag over the plan to crop it.")), c.whole}, OnDismiss: c.newest.Drop,
		OnConfirm: func() error {
			loaded, err := c.result()
			if err == nil {
				p.usePlan(loaded, false)
			}
			return err
		},
	})
}

func (c *planChooser) pdfChoices(pages int) fyne.CanvasObject {
	numbers := make([]string, pages)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	page := kit.NewSelect(numbers, "1", func(number string) {
		c.options.Page = slices.Index(numbers, number) + 1
		c.load()
	})
	c.ratio.PlaceHolder, c.ratio.OnChanged = "1:100", func(string) { c.describe() }
	return container.NewVBox(
		kit.Fields(kit.Field{Label: "Page", Input: page}, kit.Field{Label: "Scale", Input: c.ratio}),
		kit.Hint("Type the scale that is printed on the plan, if the page has its true size. Or leave it empty, and measure a known distance next."))
}

func (c *planChooser) dxfChoices() fyne.CanvasObject {
	var names, shown []string
	for _, layer := range c.file.Layers {
		if names = append(names, layer.Name); !layer.Hidden {
			shown = append(shown, layer.Name)
		}
	}
	var layers *layerChoice
	layers = newLayerChoice(names, shown, func() {
		c.options.Layers = layers.chosen()
		c.load()
	})
	stated, metres := "not stated", map[string]float64{}
	if c.file.Unit > 0 {
		stated = fmt.Sprintf("%.6g m", c.file.Unit)
	}
	var units []string
	for _, unit := range floorplan.Units {
		if units, metres[unit.Name] = append(units, unit.Name), unit.Metres; math.Abs(unit.Metres-c.file.Unit) < 1e-12 {
			stated = unit.Name
		}
	}
	if !slices.Contains(units, stated) {
		units = append(units, stated)
	}
	unit := kit.NewSelect(units, stated, func(name string) {
		c.options.Unit = metres[name]
		c.load()
	})
	return kit.Edges(kit.Fields(kit.Field{Label: "Unit", Input: unit}), nil, nil, nil, layers.content)
}

func (c *planChooser) load() {
	file, options := c.file, c.options
	c.whole.Hide()
	c.work(func(ctx context.Context) (floorplan.Loaded, error) { return file.Load(ctx, options) })
}

func (c *planChooser) work(get func(context.Context) (floorplan.Loaded, error)) {
	c.problem = errStillDrawing
	c.about.Set(kit.Info, "Drawing…")
	c.newest.Load(c.env, get, c.show)
}

func (c *planChooser) show(loaded floorplan.Loaded, err error) {
	if c.loaded, c.problem = loaded, err; err != nil {
		c.loaded = floorplan.Loaded{}
	}
	c.view.Scene.Plan = c.loaded.Picture
	c.view.Fit()
	c.describe()
}

// result returns the plan as it would be used, or why it cannot be.
func (c *planChooser) result() (floorplan.Loaded, error) {
	loaded := c.loaded
	if c.problem != nil {
		return loaded, c.problem
	}
	if text := strings.TrimSpace(c.ratio.Text); text != "" {
		ratio, err := floorplan.ParseRatio(text)
		if err != nil {
			return loaded, err
		}
		loaded = loaded.AtRatio(ratio)
	}
	if loaded.Scaled {
		return loaded, loaded.CheckSize()
	}
	return loaded, nil
}

func (c *planChooser) describe() {
	loaded, err := c.result()
	if err != nil {
		c.about.Set(kit.Warning, kit.Sentence(err.Error()))
		return
	}
	text := "It has no scale yet."
	if loaded.Scaled {
		text = loaded.Summary() + "."
	}
	for _, note := range loaded.Notes {
		text += " " + kit.Sentence(note)
	}
	c.about.Set(kit.Info, text)
	c.view.Scene.Plan, c.view.Scene.HideScale = c.loaded.Picture, !c.loaded.Scaled
	c.view.Redraw()
}

func (c *planChooser) dragCrop(from mapview.Pointer) *mapview.Drag {
	if c.problem != nil {
		return nil
	}
	var part site.Rect
	return &mapview.Drag{Move: func(to mapview.Pointer) {
		part = site.Bounds(from.Point, to.Point)
		c.view.Scene.Regions = []mapdraw.Region{{Outline: part.Corners()}}
		c.view.Redraw()
	}, End: func() {
		c.view.Scene.Regions = nil
		c.view.Redraw()
		if loaded := c.loaded; min(part.Width(), part.Height()) > from.Reach {
			c.whole.Show()
			c.work(func(context.Context) (_ floorplan.Loaded, err error) {
				loaded.Plan, err = loaded.Cropped(part)
				return loaded, err
			})
		}
	}}
}
