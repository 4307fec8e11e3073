//go:build !nogui

package analyse

import (
	"context"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app"
	"shadowfix/app/study"
	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/report"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

func (p *page) actions() []fyne.CanvasObject {
	export := kit.NewButton("Export all…", theme.DownloadIcon(), func() {
		study := p.study
		saveFolder(p.env, study.Recording+"-figures", func(ctx context.Context, dir string, progress site.Progress) error {
			return app.WriteFolder(ctx, dir, study.Files(), progress)
		})
	})
	write := kit.NewButton("Report…", theme.DocumentIcon(), func() {
		result := p.study
		saveReport(p.env, result.Recording+"-report.html", func(ctx context.Context, progress site.Progress) (report.Document, error) {
			return study.Report(ctx, p.env.Project, result, progress)
		})
	})
	enable := func() {
		for _, button := range []*kit.Button{export, write} {
			kit.SetEnabled(button, p.study != nil && len(p.study.Scored()) > 0)
		}
	}
	enable()
	p.onStudy = append(p.onStudy, enable)
	return []fyne.CanvasObject{export, write, kit.NewButton("Hand-over…", theme.DocumentPrintIcon(), func() { SaveHandOver(p.env) })}
}

// SaveHandOver asks where to write the surveyor's report, and writes it.
func SaveHandOver(e *kit.Env) {
	saveReport(e, e.Project.Name()+"-hand-over.pdf", func(ctx context.Context, progress site.Progress) (report.Document, error) {
		return study.HandOver(ctx, e.Project, progress)
	})
}

func saveReport(e *kit.Env, name string, build func(context.Context, site.Progress) (report.Document, error)) {
	e.SaveFile("Save the report, as .html or .pdf", app.FileName(name), func(path string) {
		var warnings []string
		e.Run("Writing the report", func(ctx context.Context, progress site.Progress) error {
			if err := study.CheckReportPath(path); err != nil {
				return err
			}
			d, err := build(ctx, progress)
			if err == nil {
				warnings, err = study.SaveReport(path, d)
			}
			return err
		}, func(err error) {
			if saved(e, path, err); len(warnings) > 0 {
				e.Inform("The report was saved", kit.Warning, strings.Join(warnings, "\n"))
			}
		})
	})
}

func saveFolder(e *kit.Env, name string, write func(ctx context.Context, dir string, progress site.Progress) error) {
	save(e, "Name a new folder for the tables and figures", strings.ReplaceAll(name, ".", "_"), write)
}

func saveFigureButton(e *kit.Env, format string, chosen func() chart.Figure) *kit.Button {
	return kit.NewButton(strings.ToUpper(format)+"…", nil, func() {
		f := chosen()
		save(e, "Save the figure", f.Name+"."+format, func(_ context.Context, path string, _ site.Progress) error {
			return app.WriteFile(path, func(w io.Writer) error { return f.Write(w, format) })
		})
	})
}

func save(e *kit.Env, title, name string, write func(ctx context.Context, path string, progress site.Progress) error) {
	e.SaveFile(title, app.FileName(name), func(path string) {
		e.Run("Saving", func(ctx context.Context, progress site.Progress) error { return write(ctx, path, progress) },
			func(err error) { saved(e, path, err) })
	})
}

func saved(e *kit.Env, path string, err error) {
	if !e.Error("Could not save", err) {
		e.Notify("Saved " + path)
	}
}
