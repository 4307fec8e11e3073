//go:build !nogui

// Package coverage is the Site page's tab that maps the error to expect, and
// proposes where further nodes should go.
package coverage

import (
	"context"
	"errors"
	"fmt"
	"io"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/study"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

type tab struct {
	env    *kit.Env
	editor kit.SiteEditor
	room   plan.Room
	// prediction is what the map shows. It has no links while there is nothing to show.
	prediction plan.Prediction
	// mapped gets the map that is being worked out, and is nil while none is.
	mapped chan outcome
	// outdated is true if the site has changed since that began.
	outdated, dragging bool
	stopMeasuring      func()

	problem                   *kit.Notice
	figures                   fyne.CanvasObject
	median, p90, blind, links *widget.Label
	basis, planned            *widget.Label
	save, sheet               *kit.Button
	proposer
}

type outcome struct {
	coverage plan.Coverage
	err      error
}

// New makes the tab.
func New(env *kit.Env, editor kit.SiteEditor) fyne.CanvasObject {
	t := &tab{
		env: env, editor: editor, stopMeasuring: func() {}, problem: kit.NewNotice(kit.Info, ""), basis: kit.Hint(study.AssumedRoom), planned: kit.Hint(""),
		median: kit.Line(""), p90: kit.Line(""), blind: kit.Line(""), links: kit.Line(""),
	}
	t.figures = kit.Fields(
		kit.Field{Label: "Median error", Input: t.median}, kit.Field{Label: "90% of the floor", Input: t.p90},
		kit.Field{Label: "Blind", Input: t.blind}, kit.Field{Label: "Links", Input: t.links},
	)
	t.save = kit.NewButton("Save the map…", nil, t.saveMap)
	t.sheet = kit.NewButton("Mounting sheet…", theme.DocumentPrintIcon(), t.saveSheet)
	panel := kit.Column(
		t.newProposer(),
		kit.Section("Expected error", t.problem, t.figures, t.planned, t.basis),
		t.save,
	)
	t.show(plan.Prediction{})
	editor.OnScene(func(s *mapdraw.Scene) {
		if c := t.prediction.Last(); c.Links > 0 {
			c.Draw(s, t.prediction.Proposed)
		}
	})
	editor.OnLayout(func(_ site.Layout, dragging bool) {
		t.dragging = dragging
		t.remap()
	})
	env.OnChange(t.measure)
	return panel
}

// measure learns the room from the newest baseline.
func (t *tab) measure() {
	t.stopMeasuring()
	var room plan.Room
	var basis string
	t.stopMeasuring = t.env.Go(func(ctx context.Context) (err error) {
		room, basis, err = study.PlanningRoom(ctx, t.env.Project)
		return err
	}, func(err error) {
		if errors.Is(err, context.Canceled) || t.env.Error("Could not read the baseline", err) {
			return
		}
		kit.SetText(t.basis, basis)
		if !room.Equal(t.room) {
			t.room = room
			t.remap()
		}
	})
}

// remap works out the coverage of the site as it is on the screen, and drops any
// proposal. One map is made at a time, so a drag gets coarser ones, and skips the steps that it outruns.
func (t *tab) remap() {
	t.task.Cancel()
	t.edits++
	t.outdated = true
	t.advance()
}

// advance shows the map that was being worked out, if it is ready, and starts
// the next. Each step of a drag calls it, since a window that is busy drawing
// gets round to the end of background work only after several frames.
func (t *tab) advance() {
	select {
	case o := <-t.mapped:
		if t.mapped = nil; errors.Is(o.err, plan.ErrNoLinks) {
			t.problem.Set(kit.Info, kit.Sentence(o.err.Error()))
		} else {
			t.problem.SetError(o.err)
		}
		t.show(plan.Prediction{Now: o.coverage})
	default:
	}
	if t.mapped != nil || !t.outdated {
		return
	}
	layout, room, cover, mapped := t.editor.Layout(), t.room, plan.Cover, make(chan outcome, 1)
	if t.mapped, t.outdated = mapped, false; t.dragging {
		cover = plan.Sketch
	}
	t.env.Go(func(ctx context.Context) error {
		c, err := cover(ctx, layout, room)
		mapped <- outcome{c, err}
		return nil
	}, func(error) { t.advance() })
}

func (t *tab) show(o plan.Prediction) {
	t.prediction = o
	last := o.Last()
	figure := func(label *widget.Label, text func(plan.Coverage) string) {
		if len(o.Proposed) > 0 && o.Now.Links > 0 {
			kit.SetText(label, text(last)+", from "+text(o.Now))
		} else {
			kit.SetText(label, text(last))
		}
	}
	figure(t.median, func(c plan.Coverage) string { return fmt.Sprintf("%.2f m", c.Median) })
	figure(t.p90, func(c plan.Coverage) string { return fmt.Sprintf("%.2f m", c.P90) })
	figure(t.blind, func(c plan.Coverage) string { return fmt.Sprintf("%.0f%%", 100*c.Blind) })
	figure(t.links, func(c plan.Coverage) string { return fmt.Sprint(c.Links) })
	kit.SetVisible(t.figures, last.Links > 0)
	kit.SetEnabled(t.save, last.Links > 0)
	planned := len(t.editor.Layout().Planned())
	kit.SetText(t.planned, "This counts "+kit.Count(planned, "planned node")+" as if mounted.")
	kit.SetVisible(t.planned, planned > 0 && last.Links > 0)
	kit.SetVisible(t.sheet, planned > 0 && len(o.Proposed) == 0)
	t.showProposal()
	t.editor.Redraw()
}

func (t *tab) saveMap() {
	layout, prediction := t.editor.Layout(), t.prediction
	t.env.Export("Save the coverage map", "coverage.png", func(w io.Writer) error { return study.WriteCoverage(t.env.Project, w, layout, prediction) })
}

func (t *tab) saveSheet() {
	layout := t.editor.Layout()
	t.env.SaveReport(t.env.Project.Name()+"-mounting.pdf", func(context.Context, site.Progress) (report.Document, error) {
		return study.MountingSheet(t.env.Project, layout)
	})
}
