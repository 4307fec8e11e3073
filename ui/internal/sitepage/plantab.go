//go:build !nogui

package sitepage

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/floorplan"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

func (p *page) newPlanTab(env *kit.Env) fyne.CanvasObject {
	use := func(label string, t tool) fyne.CanvasObject {
		return kit.NewButton(label, nil, func() { p.takeUp(t) })
	}
	none := kit.Section("No floor plan",
		kit.Hint("A plan makes the map easy to read, and the room easy to trace. It can be a DXF, a PDF, a PNG or a JPEG."),
		kit.Primary("Load a plan…", theme.FileImageIcon(), p.askPlan))
	about := kit.Paragraph("")
	walls := kit.NewButton("Walls from its lines…", nil, p.askWalls)
	loaded := container.NewVBox(
		kit.Section("Floor plan", about,
			use("Scale by two points", scaleTool),
			container.NewGridWithColumns(2,
				use("Set the origin", originTool), use("Move the plan", movePlanTool),
				kit.NewButton("Rotate…", nil, p.askTurn), use("Straighten", straightenTool),
				use("Crop", cropTool), kit.NewButton("Replace…", nil, p.askPlan))),
		kit.Hint("These change only the plan. What is drawn on it stays where it is."),
		walls,
		kit.NewButton("New room on this plan…", nil, func() { p.env.NewRoom(p.history.present.plan.Stored) }),
		kit.NewButton("Remove", theme.DeleteIcon(), func() { p.commit("remove the floor plan", draft{layout: p.Layout()}) }))
	p.whileShown(env, func() {
		plan := p.history.present.plan
		kit.SetVisible(none, plan.Stored == nil)
		kit.SetVisible(loaded, plan.Stored != nil)
		kit.SetVisible(walls, plan.Lines().Lines != nil)
		if plan.Stored != nil {
			kit.SetText(about, plan.Summary()+".")
		}
	})
	return kit.Column(none, loaded)
}

func (p *page) askScale(ruler site.Segment) {
	p.env.Ask("Scale the floor plan", "Distance, m", kit.Metres(ruler.Length()), "Scale", func(text string) error {
		metres, err := kit.Number("distance", text)
		if err != nil {
			return err
		}
		if metres <= 0 {
			return errors.New("the distance between the two points must be above zero")
		}
		scaled := p.history.present.plan.Grown(metres/ruler.Length(), ruler.A)
		if err := scaled.CheckSize(); err != nil {
			return err
		}
		if err := p.accept("scale the floor plan", draft{p.Layout(), scaled}); err != nil {
			return err
		}
		p.useTool(selectTool)
		p.view.FitTo(scaled.Picture.Bounds())
		p.env.Notify("The plan is to scale. Trace the outline and the walls over it next.")
		return nil
	})
}

func (p *page) askTurn() {
	p.env.Ask("Rotate the floor plan", "Degrees anticlockwise", "90", "Rotate", func(text string) error {
		degrees, err := kit.Number("angle", text)
		if err == nil {
			p.turnPlan(degrees)
		}
		return err
	})
}

func (p *page) turnPlan(degrees float64) {
	p.reworkPlan("rotate the floor plan", func(plan floorplan.Plan) (floorplan.Plan, error) { return plan.Turned(degrees) })
}

func (p *page) cropPlan(to site.Rect) {
	p.reworkPlan("crop the floor plan", func(plan floorplan.Plan) (floorplan.Plan, error) { return plan.Cropped(to) })
}

// reworkPlan makes a slow change to the plan.
func (p *page) reworkPlan(what string, change func(floorplan.Plan) (floorplan.Plan, error)) {
	p.useTool(selectTool)
	plan := p.history.present.plan
	p.env.Run("Redrawing the floor plan", func(ctx context.Context, _ site.Progress) (err error) {
		plan, err = change(plan)
		return errors.Join(err, ctx.Err())
	}, func(err error) {
		if !p.env.Error("Could not "+what, err) {
			p.commit(what, draft{p.Layout(), plan})
			p.view.FitTo(plan.Picture.Bounds())
		}
	})
}

func (p *page) askWalls() {
	plan := p.history.present.plan
	layers := plan.Lines().Layers()
	choice := newLayerChoice(layers, slices.DeleteFunc(slices.Clone(layers), func(name string) bool { return !floorplan.NamesWalls(name) }), func() {})
	var walls []site.Segment
	d := &kit.Dialog{
		Title: "Walls from the plan's lines", Confirm: "Add the walls",
		Body: container.NewVBox(kit.Hint("The lines of these layers become walls. Once the room has an outline, only those in it or beside it do."), kit.Height(200, choice.content)),
	}
	d.OnConfirm = func() error {
		layout, chosen := p.Layout(), choice.chosen()
		return d.Await(func() (err error) {
			if walls, err = plan.NewWalls(layout, chosen); err == nil && len(walls) == 0 {
				err = errors.New("the chosen layers have no line here that is not a wall already")
			}
			return err
		}, func() {
			count := kit.Count(len(walls), "wall")
			p.change("add "+count, func(l *site.Layout) { l.Walls = append(l.Walls, walls...) })
			p.env.Notify(fmt.Sprintf("Added %s.", count))
		})
	}
	p.env.Show(d)
}
