//go:build !nogui

package analyse

import (
	"context"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app"
	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/report"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

func (p *page) actions() []fyne.CanvasObject {
	export := kit.NewButton("Export all…", theme.DownloadIcon(), func() {
		study := p.pooled
		saveFolder(p.env, study.Name()+"-figures", func(ctx context.Context, dir string, progress site.Progress) error {
			return app.WriteFolder(ctx, dir, study.Files(), progress)
		})
	})
	write := kit.NewButton("Report…", theme.DocumentIcon(), func() {
		study := p.pooled
		p.env.SaveReport(study.Name()+"-report.html", func(ctx context.Context, progress site.Progress) (report.Document, error) {
			return study.Report(ctx, p.env.Project, progress)
		})
	})
	enable := func() {
		for _, button := range []*kit.Button{export, write} {
			kit.SetEnabled(button, p.pooled != nil && len(p.pooled.Runs) > 0)
		}
	}
	enable()
	p.onStudy = append(p.onStudy, enable)
	return []fyne.CanvasObject{export, write, kit.NewButton("Hand-over…", theme.DocumentPrintIcon(), p.env.SaveHandOver)}
}

func saveFolder(e *kit.Env, name string, write func(ctx context.Context, dir string, progress site.Progress) error) {
	e.Save("Name a new folder for the tables and figures", app.FileName(strings.ReplaceAll(name, ".", "_")), write)
}

func saveFigureButton(e *kit.Env, format string, chosen func() chart.Figure) *kit.Button {
	return kit.NewButton(strings.ToUpper(format)+"…", nil, func() {
		f := chosen()
		e.Export("Save the figure", app.FileName(f.Name+"."+format), func(w io.Writer) error { return f.Write(w, format) })
	})
}
