//go:build !nogui

package kit

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"shadowfix/app"
	"shadowfix/app/study"
	"shadowfix/internal/render/report"
	"shadowfix/site"
)

// Save asks where to write, proposing a name, writes in the background, and says how it went.
func (e *Env) Save(title, name string, write func(ctx context.Context, path string, progress site.Progress) error) {
	e.SaveFile(title, name, func(path string) {
		e.Run("Saving", func(ctx context.Context, progress site.Progress) error { return write(ctx, path, progress) }, func(err error) {
			if !e.Error("Could not save "+filepath.Base(path), err) {
				e.Notify("Saved " + path)
			}
		})
	})
}

// Export is Save for one file, which is replaced whole or not at all.
func (e *Env) Export(title, name string, write func(io.Writer) error) {
	e.Save(title, name, func(_ context.Context, path string, _ site.Progress) error { return app.WriteFile(path, write) })
}

// SaveReport is Save for a report, as HTML or a PDF by the file's ending.
func (e *Env) SaveReport(name string, build func(context.Context, site.Progress) (report.Document, error)) {
	e.Save("Save the report, as .html or .pdf", app.FileName(name), func(ctx context.Context, path string, progress site.Progress) error {
		if err := study.CheckReportPath(path); err != nil {
			return err
		}
		d, err := build(ctx, progress)
		if err != nil {
			return err
		}
		warnings, err := study.SaveReport(path, d)
		if len(warnings) > 0 {
			e.Do(func() { e.Inform("The report was saved", Warning, strings.Join(warnings, "\n")) })
		}
		return err
	})
}

// SaveHandOver asks where to write the surveyor's report, and writes it.
func (e *Env) SaveHandOver() {
	e.SaveReport(e.Project.Name()+"-hand-over.pdf", func(ctx context.Context, progress site.Progress) (report.Document, error) {
		return study.HandOver(ctx, e.Project, study.Parties{}, progress)
	})
}
