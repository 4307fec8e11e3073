package study

import (
	"cmp"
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
	"shadowfix/internal/render/chart"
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
// The project is the one that the study was run on.
func (s *Study) Report(ctx context.Context, p *project.Project, progress site.Progress) (report.Document, error) {
	if len(s.Runs) == 0 {
		return report.Document{}, s.Parts[0].Err()
	}
	v, err := s.provenance(ctx, p, progress)
	if err != nil {
		return report.Document{}, err
	}
	d := report.Document{Title: p.Name() + ": " + s.Subject(), Subtitle: fmt.Sprintf("%s · %d runs", s.Origin(), len(s.Runs))}
	scores, method := report.Section{Heading: "Scores", Warnings: s.Warnings}, report.Section{Heading: "How it is scored"}
	for _, t := range s.Explained() {
		scores.Tables, method.Paragraphs = append(scores.Tables, t.Table), append(method.Paragraphs, t.Meaning)
	}
	// The figures come in the order in which the sections take them.
	figures := s.Figures()
	take := func(n int) (taken []chart.Figure) {
		taken, figures = figures[:n], figures[n:]
		return taken
	}
	if len(s.Runs) == 1 {
		only := s.partOf(s.Runs[0])
		if d.Subtitle = only.facts(); only.recording.Note != "" {
			d.Sections = append(d.Sections, report.Section{Heading: "Note on the recording", Paragraphs: strings.Split(only.recording.Note, "\n")})
		}
		scores.Figures = take(len(only.Comparisons()))
		d.Sections = append(d.Sections, scores)
		for _, entry := range only.Scored() {
			d.Sections = append(d.Sections, report.Section{Heading: entry.Name, Figures: take(len(only.FiguresOf(entry)))})
		}
	} else {
		scores.Figures = take(min(len(s.Methods), 1))
		d.Sections = append(d.Sections, scores)
		for _, e := range s.Recordings() {
			part := s.partOf(e)
			about := strings.Split(strings.TrimSpace(part.facts()+"\n"+part.recording.Note), "\n")
			d.Sections = append(d.Sections, report.Section{Heading: e.Name(), Paragraphs: about, Figures: take(len(e.Figures()))})
		}
	}
	d.Sections = append(d.Sections, method, v.section())
	return d, nil
}

func (s *Study) partOf(run *evaluation.Evaluation) *Evaluation {
	return s.Parts[slices.IndexFunc(s.Parts, func(part *Evaluation) bool { return part.Evaluation == run })]
}

func (s *Evaluation) facts() string {
	floor := s.Layout.Floor()
	return fmt.Sprintf("%s · %.0f s · %d readings · %d nodes on %.1f by %.1f m",
		s.Origin, s.Span.Duration(), s.recording.Readings, len(s.Layout.Nodes), floor.Width(), floor.Height())
}

func (s *Study) provenance(ctx context.Context, p *project.Project, progress site.Progress) (*provenance, error) {
	v := newProvenance("report", s.request.Seeds...)
	for _, j := range s.Parts[0].jobs {
		if slices.ContainsFunc(s.Methods, func(m evaluation.Pooled) bool { return m.Name == j.entrant.label }) {
			v.method(j.entrant, spelled(j.Method, j.Setup.Params))
		}
	}
	v.flag("tracks", s.request.Files...)
	for _, file := range s.request.Files {
		_, path := splitTracks(file)
		if err := v.hashFile(path); err != nil {
			return nil, err
		}
	}
	var jobs []job
	var arguments []string
	for _, subject := range s.request.Subjects {
		arguments = append(append(arguments, cmp.Or(subject.Path, filepath.Base(p.Path()))), subject.Names...)
		var inputs []project.Recording
		for _, part := range s.Parts {
			if part.path != subject.Path {
				continue
			}
			if inputs, jobs = append(inputs, part.recording), append(jobs, part.jobs...); len(part.jobs) > 0 {
				inputs = append(inputs, recordingsOf(part.jobs[0])...)
			}
			if len(s.request.Subjects) > 1 {
				v.folder = part.Project + "/"
			}
		}
		if err := within(p, subject.Path, func(p *project.Project) error { return v.hashRecordings(ctx, p, progress, inputs...) }); err != nil {
			return nil, err
		}
	}
	v.options(s.request.Options, jobs)
	v.arguments(arguments...)
	return v, v.hashPrograms(s.Parts[0].jobs)
}

// Export writes a sweep's tables, figures and report.html into a folder.
func (s *Swept) Export(ctx context.Context, dir string, progress site.Progress) error {
	v, err := s.provenance(ctx, progress)
	if err != nil {
		return err
	}
	results := report.Section{Heading: "Results", Warnings: s.Warnings, Tables: []table.Table{s.Summary()}}
	figures := report.Section{Heading: "Figures", Figures: s.Drawn()}
	d := report.Document{
		Title: strings.TrimSpace("Sweep " + s.request.Preset), Subtitle: fmt.Sprintf("%s · %d tracks", s.Note, len(s.Rows)),
		Sections: []report.Section{figures, results, v.section()},
	}
	return app.WriteFolder(ctx, dir, append(s.Files(s.metric), evaluation.File{Name: "report.html", Write: d.WriteHTML}), progress)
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
