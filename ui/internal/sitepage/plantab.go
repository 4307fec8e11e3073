//go:build !nogui

package sitepage

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

var pictureExtensions = []string{".png", ".jpg", ".jpeg"}

func (p *page) newPlanTab(env *kit.Env) fyne.CanvasObject {
	use := func(label string, t tool) fyne.CanvasObject {
		return kit.NewButton(label, nil, func() {
			p.useTool(t)
			p.view.Focus()
		})
	}
	none := kit.Section("No floor plan",
		kit.Hint("A picture of the floor makes the map easy to read, and the room easy to trace. It can be a PNG or a JPEG, at any scale."),
		kit.Primary("Load a picture…", theme.FileImageIcon(), p.askPlan))
	about := kit.Paragraph("")
	loaded := container.NewVBox(
		kit.Section("Floor plan", about,
			use("Scale by two points", scaleTool), use("Set the origin", originTool), use("Move the picture", movePlanTool)),
		kit.Hint("These move only the picture. Nodes, walls and zones stay where they are, also when it is replaced."),
		container.NewGridWithColumns(2,
			kit.NewButton("Replace…", theme.FileImageIcon(), p.askPlan),
			kit.NewButton("Remove", theme.DeleteIcon(), func() { p.commit("remove the floor plan", draft{layout: p.Layout()}) }),
		))
	p.whileShown(env, func() {
		d := p.history.present
		kit.SetVisible(none, d.plan == nil)
		kit.SetVisible(loaded, d.plan != nil)
		if d.plan != nil {
			kit.SetText(about, fmt.Sprintf("%s covers %.2f × %.2f m.", d.plan.Name, d.picture.Bounds().Width(), d.picture.Bounds().Height()))
		}
	})
	return kit.Column(none, loaded)
}

func (p *page) askPlan() { p.env.OpenFile("Load a floor plan", pictureExtensions, p.loadPlan) }

// IsPicture reports whether a file's name is that of a floor plan.
func IsPicture(path string) bool {
	return slices.Contains(pictureExtensions, strings.ToLower(filepath.Ext(path)))
}

// dropped takes a picture as the floor plan.
func (p *page) dropped(paths []string) bool {
	if len(paths) != 1 || !IsPicture(paths[0]) {
		return false
	}
	p.loadPlan(paths[0])
	return true
}

func (p *page) loadPlan(path string) {
	var plan site.FloorPlan
	var picture *mapdraw.Plan
	p.env.Run("Loading the floor plan", func(context.Context, site.Progress) (err error) {
		plan, picture, err = mapdraw.ReadPlan(path)
		return err
	}, func(err error) {
		if p.env.Error("Could not load the floor plan", err) {
			return
		}
		first := p.history.present.plan == nil
		p.commit("load "+plan.Name, p.history.present.withPlan(plan, picture))
		p.tabs.Select(planTabName)
		if first {
			p.view.FitTo(p.history.present.picture.Bounds())
			p.useTool(scaleTool)
			p.view.Focus()
		}
	})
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
		scaled := p.history.present.withPlanScaled(ruler, metres)
		if width := scaled.picture.Bounds().Width(); width > site.MaxSide {
			return fmt.Errorf("that makes the plan %.0f m wide, and the limit is %d m: is the distance in metres?", width, site.MaxSide)
		}
		if err := p.accept("scale the floor plan", scaled); err != nil {
			return err
		}
		p.useTool(selectTool)
		p.view.FitTo(scaled.picture.Bounds())
		p.env.Notify("The plan is to scale. Trace the area and the walls over it next.")
		return nil
	})
}
