//go:build !nogui

package analyse

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/study"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/sweep"
	"shadowfix/internal/render/chart"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// sweeper runs a sweep and shows its figures and table.
type sweeper struct {
	page   *page
	form   *sweepForm
	task   *kit.Task
	export *kit.Button
	swept  *study.Swept

	main, panel *fyne.Container
	gallery     *gallery
}

func (p *page) newSweep(e *kit.Env) fyne.CanvasObject {
	s := &sweeper{page: p, form: newSweepForm(p, e), task: kit.NewTask(e)}
	s.gallery = newGallery(e, func(f chart.Figure) { editLook(e, s.swept.Look, f, s.setLook) })
	s.export = kit.NewButton("Export…", theme.DownloadIcon(), func() { saveFolder(e, "sweep", s.swept.Export) })
	s.export.Disable()
	s.main = container.NewStack(kit.Empty(theme.GridIcon(), "No sweep yet",
		"A sweep scores a method again and again while a parameter, the seed, the nodes or the training vary. Choose a ready-made one, or say what to vary."))
	bottom := container.NewVBox(s.task, container.NewGridWithColumns(2, s.export, kit.Primary("Run the sweep", nil, s.run)))
	s.panel = kit.Edges(nil, kit.Inset(bottom, 8, 10), nil, nil, s.form.content)
	return kit.Beside(s.main, s.panel)
}

func (s *sweeper) run() {
	project, request := s.form.request()
	var swept *study.Swept
	s.task.Start("starting the sweep", func(ctx context.Context, progress site.Progress) (err error) {
		swept, err = study.RunSweep(ctx, project, request, progress)
		return err
	}, func(err error) {
		if s.panel.Refresh(); !s.page.env.Error("Could not sweep", err) {
			s.gallery.choice.Selected = ""
			s.show(swept.WithLook(evaluation.Look{Size: s.page.look.Size}))
		}
	})
	s.panel.Refresh()
}

func (s *sweeper) setLook(look evaluation.Look) { s.show(s.swept.WithLook(look)) }

func (s *sweeper) show(swept *study.Swept) {
	s.swept = swept
	preset, _ := sweep.PresetNamed(s.form.preset.Selected) // one's own has no metric
	s.gallery.set(swept.Figures(preset.Metric))
	rows, _ := longTable(swept.Summary())
	columns := kit.NewButton("Columns…", nil, func() {
		editColumns(s.page.env, swept.Look, slices.DeleteFunc(evaluation.ColumnKeys(), func(key string) bool { return key == "lag" }), s.setLook)
	})
	summary := kit.Edges(kit.Inset(kit.Edges(nil, nil, nil, container.NewCenter(columns), kit.Hint(swept.Summary().Title+".")), 0, 10), nil, nil, nil, rows)
	var notice fyne.CanvasObject
	if len(swept.Warnings) > 0 {
		notice = kit.Inset(kit.NewNotice(kit.Warning, "Note: "+strings.Join(swept.Warnings[:min(len(swept.Warnings), 2)], "\nNote: ")), 4, 10)
	}
	kit.SetContent(s.main, kit.Edges(notice, kit.Height(200, summary), nil, nil, s.gallery.content))
	s.export.Enable()
}
