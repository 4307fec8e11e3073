// Package study measures a room or a method: evaluation, sweeps, reports,
// predicted coverage and the hand-over.
package study

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/score"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// Comparison says which tracks of a recording to lay side by side. With no
// methods and no files it is the best method that the data allows.
type Comparison struct {
	// Methods are spelled METHOD or LABEL=METHOD.
	Methods []string
	// Files hold tracks made elsewhere, and are spelled FILE or LABEL=FILE.
	Files []string
	// Options hold for every method. A setting goes to each method that has the
	// parameter or, spelled METHOD.KEY=VALUE, to that one alone.
	Options project.TrackOptions
	// Replay keeps the state of the links at each update.
	Replay bool
}

// Evaluation is a comparison that has been carried out.
type Evaluation struct {
	*evaluation.Evaluation
	comparison Comparison
	recording  project.Recording
	jobs       []job
	// doubts are the warnings on its truth.
	doubts []string
	// path is that of its Subject.
	path string
}

// truthFor returns a recording's truth or, if one device is followed and a target
// has its name, that target's alone. The others were not looked for.
func truthFor(p *project.Project, r project.Recording, o project.TrackOptions) (*site.Truth, error) {
	truth, err := p.Truth(r)
	for _, path := range truth.Paths() {
		if o.Device != "" && site.Key(path[0].Target) == site.Key(o.Device) {
			return site.NewTruth(path), nil
		}
	}
	return truth, err
}

func doubtsOf(ctx context.Context, p *project.Project, r project.Recording, truth *site.Truth, progress site.Progress) ([]string, error) {
	progress.Report("Checking the truth of "+r.Name, 0)
	check, err := p.CheckTruth(ctx, r, truth)
	return check.Warnings, err
}

// scorable returns why a recording's tracks cannot be scored, or nil.
func scorable(r project.Recording, truth *site.Truth) error {
	span := truth.Span()
	switch {
	case truth == nil:
		return fmt.Errorf("recording %q: %w; import it with a truth file, or give it one with 'shadowfix recordings truth'", r.Name, score.ErrNoTruth)
	case span.To < r.Span.From || span.From > r.Span.To:
		return fmt.Errorf("recording %q: %w: the truth runs from %s to %s and the readings from %s to %s; are both on the same clock? 'shadowfix recordings truth' with --shift auto looks for the offset",
			r.Name, score.ErrNoOverlap, r.Clock.Format(span.From), r.Clock.Format(span.To), r.Clock.Format(r.Span.From), r.Clock.Format(r.Span.To))
	}
	return nil
}

// compare tracks a recording with each method in turn, and scores the tracks if
// it can. Earlier is the same recording with another seed, or nil.
func compare(ctx context.Context, p *project.Project, r project.Recording, c Comparison, earlier *Evaluation, progress site.Progress) (*Evaluation, error) {
	e := &evaluation.Evaluation{Recording: r.Name, Origin: project.ShownOrigin(r), Clock: r.Clock, Span: r.Span, Seed: cmp.Or(c.Options.Seed, project.DefaultSeed)}
	s := &Evaluation{Evaluation: e, comparison: c, recording: r}
	var err error
	if e.Layout, err = p.LayoutOf(r); err != nil {
		return nil, err
	}
	if earlier != nil {
		e.Truth = earlier.Truth
	} else if e.Truth, err = truthFor(p, r, c.Options); err != nil {
		return nil, err
	}
	if len(c.Methods) > 0 || len(c.Files) == 0 {
		if s.jobs, err = prepareEach(p, r, c.Methods, c.Options); err != nil {
			return nil, err
		}
	}
	if earlier != nil {
		s.doubts = earlier.doubts
	} else if s.doubts, err = doubtsOf(ctx, p, r, e.Truth, progress); err != nil {
		return nil, err
	}
	e.Warn(s.doubts...)
	foreign, err := readTracks(c.Files, e.Warn)
	if err != nil {
		return nil, err
	}
	for i, job := range s.jobs {
		err := s.track(ctx, *job.Job, func(doing string, done float64) { progress.Report(doing, (float64(i)+done)/float64(len(s.jobs))) })
		switch {
		case err == nil:
		case slices.Contains(c.Methods, AllMethods) && ctx.Err() == nil && (len(e.Entries) > 0 || i < len(s.jobs)-1):
			e.Warn(fmt.Sprintf("left out %s: %v", job.Method.Name, err))
		default:
			return nil, fmt.Errorf("tracking %q with %s: %w", r.Name, job.Method.Name, err)
		}
	}
	for _, entry := range foreign {
		e.Add(entry)
	}
	return s, nil
}

// splitTracks takes FILE or LABEL=FILE apart. A file's own name may hold an equals sign.
func splitTracks(text string) (label, path string) {
	exists := func(path string) bool { _, err := os.Stat(path); return err == nil }
	for i := range text {
		if i > 0 && text[i] == '=' && !exists(text) && exists(text[i+1:]) {
			return text[:i], text[i+1:]
		}
	}
	return filepath.Base(text), text
}

func readTracks(files []string, warn func(...string)) (entries []*evaluation.Entry, err error) {
	for _, file := range files {
		label, path := splitTracks(file)
		entry := &evaluation.Entry{Name: label, UpdateMS: site.Unknown}
		var read logfile.Summary
		if entry.Track, read, err = logfile.ReadTracks(path, logfile.Options{}); err != nil {
			return nil, err
		}
		warn(read.Warnings...)
		entries = append(entries, entry)
	}
	return entries, nil
}

func (s *Evaluation) track(ctx context.Context, job project.Job, progress site.Progress) error {
	entry := &evaluation.Entry{Name: job.Method.Name, Settings: spelled(job.Method, job.Setup.Params)}
	if s.comparison.Replay {
		entry.Shadows = new(evaluation.Shadows)
		job.Method, job.Readings = entry.Shadows.Watch(job.Method, job.Setup.Params.Real("interval"), job.Readings)
	}
	result, err := job.Run(ctx, progress, func(u site.Update) { entry.Track = append(entry.Track, u) })
	if err != nil {
		return err
	}
	entry.UpdateMS = result.Busy.Seconds() * 1000 / float64(result.Updates)
	s.Warn(slices.Concat(job.Warnings, project.Remarks(result))...)
	s.Add(entry)
	return nil
}
