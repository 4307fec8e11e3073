package study

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/sweep"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// CheckReportPath says, before any long work, whether SaveReport takes the path.
func CheckReportPath(path string) error {
	if !slices.Contains([]string{".html", ".htm", ".pdf"}, strings.ToLower(filepath.Ext(path))) {
		return app.Mistake(fmt.Errorf("a report's name ends in .html or .pdf, and %q does not", path))
	}
	return nil
}

// SaveReport writes a report as HTML or as a PDF, by the ending of path.
func SaveReport(path string, d report.Document) (warnings []string, err error) {
	if err := CheckReportPath(path); err != nil {
		return nil, err
	}
	err = app.WriteFile(path, func(w io.Writer) (err error) {
		if !strings.EqualFold(filepath.Ext(path), ".pdf") {
			return d.WriteHTML(w)
		}
		warnings, err = d.WritePDF(w)
		return err
	})
	return warnings, err
}

// Report returns a study's scores and figures, and what it takes to get them again.
func Report(ctx context.Context, p *project.Project, s *Evaluation, progress site.Progress) (report.Document, error) {
	if err := s.Err(); err != nil {
		return report.Document{}, err
	}
	v, err := provenanceOf(ctx, p, s, progress)
	if err != nil {
		return report.Document{}, err
	}
	floor := s.Layout.Floor()
	d := report.Document{
		Title: p.Name() + ": " + s.Recording,
		Subtitle: fmt.Sprintf("%s · %.0f s · %d readings · %d nodes on %.1f by %.1f m",
			s.Origin, s.Span.Duration(), s.recording.Readings, len(s.Layout.Nodes), floor.Width(), floor.Height()),
	}
	if s.recording.Note != "" {
		d.Sections = append(d.Sections, report.Section{Heading: "Note on the recording", Paragraphs: strings.Split(s.recording.Note, "\n")})
	}
	d.Sections = append(d.Sections, report.Section{Heading: "Scores", Warnings: s.Warnings, Tables: s.Tables(), Figures: s.Comparisons()})
	for _, entry := range s.Scored() {
		d.Sections = append(d.Sections, report.Section{Heading: entry.Name, Figures: s.FiguresOf(entry)})
	}
	d.Sections = append(d.Sections, report.Section{Heading: "How it is scored", Paragraphs: evaluation.Explanation}, v.section())
	return d, nil
}

func provenanceOf(ctx context.Context, p *project.Project, s *Evaluation, progress site.Progress) (*provenance, error) {
	v, inputs := newProvenance("report", s.Seed), []project.Recording{s.recording}
	if len(s.jobs) > 0 {
		inputs = recordingsOf(s.jobs[0])
	}
	for _, j := range s.jobs {
		if slices.ContainsFunc(s.Entries, func(e *evaluation.Entry) bool { return e.Name == j.entrant.label }) {
			v.method(j.entrant, spelled(j.Method, j.Setup.Params))
		}
	}
	v.flag("tracks", s.comparison.Files...)
	v.options(s.comparison.Options, s.jobs)
	v.arguments(filepath.Base(p.Path()), s.Recording)
	for _, path := range s.comparison.Files {
		if err := v.hashFile(path); err != nil {
			return nil, err
		}
	}
	return v, v.hashRecordings(ctx, p, progress, inputs...)
}

// Export writes a sweep's tables, figures and report.html into a folder.
func (s *Swept) Export(ctx context.Context, dir string, progress site.Progress) error {
	v, err := s.provenance(ctx, progress)
	if err != nil {
		return err
	}
	results := report.Section{Heading: "Results", Warnings: s.Warnings, Tables: []table.Table{s.Summary()}}
	figures := report.Section{Heading: "Figures", Figures: s.Figures(s.metric)}
	d := report.Document{
		Title: strings.TrimSpace("Sweep " + s.request.Preset), Subtitle: fmt.Sprintf("%s · %d tracks", s.Note, len(s.Rows)),
		Sections: []report.Section{figures, results, v.section()},
	}
	return app.WriteFolder(ctx, dir, append(s.Files(), evaluation.File{Name: "report.html", Write: d.WriteHTML}), progress)
}

func (s *Swept) provenance(ctx context.Context, progress site.Progress) (*provenance, error) {
	v := newProvenance("sweep", s.plan.Seed)
	for i, m := range s.plan.Methods {
		v.method(s.entrants[i], slices.DeleteFunc(spelled(m.Method, m.Values), func(setting string) bool {
			return slices.ContainsFunc(s.plan.Axes, func(a sweep.Axis) bool { return strings.HasPrefix(setting, a.Name+"=") })
		}))
	}
	for _, a := range s.plan.Axes {
		v.flag("vary", a.String())
	}
	v.options(s.request.Options, s.jobs)
	if s.project == nil {
		v.flag("scene", s.request.Scene)
	} else {
		v.toggle("simulate", s.request.Simulate)
		v.arguments(append([]string{filepath.Base(s.project.Path())}, s.request.Runs...)...)
	}
	for _, job := range s.jobs {
		if err := v.hashRecordings(ctx, s.project, progress, recordingsOf(job)...); err != nil {
			return nil, err
		}
	}
	if s.subject.Scene == nil {
		return v, nil
	}
	return v, v.hash("the scene", "settings", func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "%+v", *s.subject.Scene)
		return err
	})
}
