//go:build !nogui

package analyse

import (
	"context"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app"
	"shadowfix/app/dataset"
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

func (p *page) exportDataSet() {
	name := app.FileName(strings.ReplaceAll(p.env.Project.Name(), ".", "_") + "-data")
	p.env.Save("Name a new folder for the site and every recording", name, func(ctx context.Context, dir string, progress site.Progress) error {
		_, err := dataset.Export(ctx, p.env.Project, dir, nil, progress)
		return err
	})
}

func (p *page) importDataSet() {
	p.env.OpenFolder("Choose the folder of a data set", func(dir string) {
		p.env.Run("Importing the data set", func(ctx context.Context, progress site.Progress) error {
			folder, err := dataset.Open(dir)
			if err == nil {
				_, err = folder.Import(ctx, p.env.Project, progress)
			}
			return err
		}, func(err error) {
			p.env.Changed()
			p.env.Error("Could not import the data set", err)
		})
	})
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
