package project

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/store"
)

// Import says what to import as one recording.
type Import struct {
	Name string
	Role site.Role
	// Files hold readings, which are merged by time.
	Files []string
	// Truth and Odometry name files, or are empty.
	Truth, Odometry string
	// Options say how to read the readings, and TruthOptions the truth.
	Options, TruthOptions logfile.Options
}

// OptionsOfTruth returns TruthOptions, with the readings' spelling of numbers and times where they give none.
func (in Import) OptionsOfTruth() logfile.Options {
	o := in.TruthOptions
	o.Decimal, o.Dates, o.Zone = cmp.Or(o.Decimal, in.Options.Decimal), cmp.Or(o.Dates, in.Options.Dates), cmp.Or(o.Zone, in.Options.Zone)
	return o
}

// Validate returns the first option that no file could satisfy.
func (in Import) Validate() error {
	return cmp.Or(in.Options.Validate(), in.TruthOptions.ValidateFor(logfile.OfTruth))
}

// TruthError is a fault in an import's truth, and not in its readings.
type TruthError struct{ Err error }

func (e TruthError) Error() string { return e.Err.Error() }
func (e TruthError) Unwrap() error { return e.Err }

// Imported is the result of an import.
type Imported struct {
	Recording Recording
	Warnings  []string
}

// Import adds a recording from files. It is stored whole or not at all.
func (p *Project) Import(ctx context.Context, in Import, progress site.Progress) (Imported, error) {
	if err := in.Validate(); err != nil {
		return Imported{}, app.Mistake(err)
	}
	names := make([]string, len(in.Files))
	for i, path := range in.Files {
		if slices.ContainsFunc(in.Files[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return Imported{}, app.Mistake(fmt.Errorf("%s is given twice", path))
		}
		names[i] = filepath.Base(path)
	}
	job := importJob{Import: in, progress: progress}
	r, err := p.AddRecording(Recording{Name: in.Name, Role: in.Role, Origin: site.Replay, Source: strings.Join(names, ", ")}, func(w *store.Writer) error {
		return job.fill(ctx, w)
	})
	if err != nil {
		return Imported{}, err
	}
	if steps := job.steps; len(steps) > 0 && (steps[0].T > r.Span.To || steps[len(steps)-1].T < r.Span.From) {
		job.warn("the times of %s do not overlap those of the readings", in.Odometry)
	}
	return Imported{r, append(job.warnings, p.Review(r)...)}, nil
}

type importJob struct {
	Import
	progress site.Progress
	clock    site.Clock
	steps    []site.Odometry
	warnings []string
}

func (j *importJob) warn(format string, args ...any) {
	j.warnings = append(j.warnings, fmt.Sprintf(format, args...))
}

// fill reads the truth and odometry first, so that a fault in them shows before the long work.
func (j *importJob) fill(ctx context.Context, w *store.Writer) (err error) {
	if j.Truth != "" {
		truth, summary, err := logfile.ReadTruth(j.Truth, j.OptionsOfTruth())
		if err != nil {
			return TruthError{err}
		}
		j.warnings = append(j.warnings, summary.Warnings...)
		w.AddTruth(truth.Rows()...)
	}
	if j.Odometry != "" {
		if j.steps, err = j.Options.Odometry(j.Odometry); err != nil {
			return err
		}
		w.AddOdometry(j.steps...)
	}
	for i := range j.Files {
		if err := j.addFile(ctx, w, i); err != nil {
			return err
		}
	}
	w.SetClock(j.clock)
	return nil
}

func (j *importJob) addFile(ctx context.Context, w *store.Writer, i int) error {
	path, options := j.Files[i], j.Options
	options.Progress = func(_ string, done float64) {
		j.progress.Report("Importing "+filepath.Base(path), (float64(i)+done)/float64(len(j.Files)))
	}
	var impossible, empty int
	var example float64
	var back setBacks
	summary, err := logfile.Readings(path, options, func(batch []site.Reading) error {
		for _, r := range batch {
			back.add(r.T)
			if !r.Possible() {
				impossible, example = impossible+1, r.RSSI
			} else if !site.Known(r.RSSI) && !site.Known(r.Phase) {
				empty++
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return w.Add(batch)
	})
	switch {
	case err != nil:
		return err
	case impossible == summary.Count:
		return fmt.Errorf("%s: no receiver measures an RSSI such as %v; it must be in dBm, from -150 to 0", path, example)
	case i == 0:
		j.clock = summary.Clock
	case summary.Clock.Calendar != j.clock.Calendar:
		j.warn("one of %s and %s has dates and the other seconds, which were taken as seconds since 1970", j.Files[0], path)
	}
	if summary.Simulated {
		w.SetOrigin(site.Simulated)
	}
	j.warnings = append(j.warnings, summary.Warnings...)
	if back.count > 0 {
		j.warn("%s: time goes back from %s to %s, and the readings were put in time order, which is wrong if a clock was set back (steps back of over %d s: %d)",
			path, summary.Clock.Format(back.from), summary.Clock.Format(back.to), lateSeconds, back.count)
	}
	if impossible > 0 {
		j.warn("%s: an RSSI that no receiver measures, such as %v dBm, is in %d of %d readings; they are kept, and not used", path, example, impossible, summary.Count)
	}
	if empty > 0 {
		j.warn("%s: neither RSSI nor phase is known in %d of %d readings", path, empty, summary.Count)
	}
	return nil
}

// lateSeconds is more than a reading is ever held up on its way to a log.
const lateSeconds = 30

// setBacks counts the places in a file where time goes back, and keeps the first.
type setBacks struct {
	count          int
	from, to, last float64
	begun          bool
}

func (b *setBacks) add(t float64) {
	if b.begun && t < b.last-lateSeconds {
		if b.count++; b.count == 1 {
			b.from, b.to = b.last, t
		}
	}
	b.last, b.begun = t, true
}
