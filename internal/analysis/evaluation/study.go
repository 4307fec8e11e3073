package evaluation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/chart"
	"shadowfix/internal/render/words"
	"shadowfix/site"
)

// Study is the same methods on one or more recordings and seeds. Only its Look
// may be changed, in a copy if others are reading it.
type Study struct {
	// Runs are those that have scores. Repeats of a recording share their Truth.
	Runs []*Evaluation
	// Methods are those scored in every run, in the order of the first.
	Methods  []Pooled
	Warnings []string
	Look     Look
	// block is the length of the stretches that were resampled, in seconds.
	block float64
}

// Pooled is one method over every run.
type Pooled struct {
	Name    string
	Entries []*Entry
	Pool    score.Pool
	Result  score.Result
	// Estimates are its own, and Difference is those less the first method's.
	Estimates, Difference score.Estimates
}

// NewStudy pools runs, and gives them names that tell them apart.
func NewStudy(runs ...*Evaluation) *Study {
	s := &Study{block: site.Unknown}
	nameRuns(runs)
	for _, e := range runs {
		for _, w := range e.Warnings {
			if slices.ContainsFunc(runs, func(o *Evaluation) bool { return !slices.Contains(o.Warnings, w) }) {
				w = "on " + e.recordingName + ", " + w
			}
			s.warn(w)
		}
		if len(e.Scored()) > 0 {
			s.Runs = append(s.Runs, e)
		} else if len(runs) > 1 {
			s.warn(fmt.Sprintf("left out %s: %v", e.recordingName, e.Err()))
		}
	}
	var pools []score.Pool
	for _, name := range s.methodNames() {
		if m, everywhere := s.pool(name); everywhere {
			s.Methods, pools = append(s.Methods, m), append(pools, m.Pool)
		} else {
			s.warn(name + " is not pooled, since it has no scores on some of the runs")
		}
	}
	if len(s.Runs) > 1 || len(pools) > 1 {
		resampled := score.Resample(pools, s.Runs[0].Seed)
		s.block = resampled.Block
		for i := range s.Methods {
			s.Methods[i].Estimates, s.Methods[i].Difference = resampled.Each[i], resampled.Differences[i]
		}
	}
	if len(s.distinct(func(e *Evaluation) string { return string(e.Origin) })) > 1 {
		s.warn("the pooled figures mix simulated and real recordings")
	}
	return s
}

func nameRuns(runs []*Evaluation) {
	for _, e := range runs {
		e.recordingName = e.Recording
		if slices.ContainsFunc(runs, func(o *Evaluation) bool { return o.Project != e.Project }) {
			e.recordingName = e.Project + "/" + e.Recording
		}
		if e.runName = e.recordingName; slices.ContainsFunc(runs, func(o *Evaluation) bool { return o.Seed != e.Seed }) {
			e.runName += fmt.Sprintf(", seed %d", e.Seed)
		}
	}
}

// Name tells a run from the others of its study.
func (e *Evaluation) Name() string { return cmp.Or(e.runName, e.Recording) }

func (s *Study) warn(w string) {
	if !slices.Contains(s.Warnings, w) {
		s.Warnings = append(s.Warnings, w)
	}
}

func (s *Study) methodNames() (names []string) {
	for _, e := range s.Runs {
		for _, entry := range e.Scored() {
			if !slices.Contains(names, entry.Name) {
				names = append(names, entry.Name)
			}
		}
	}
	return names
}

func (s *Study) pool(name string) (m Pooled, everywhere bool) {
	m.Name = name
	for _, e := range s.Runs {
		scored := e.Scored()
		i := slices.IndexFunc(scored, func(entry *Entry) bool { return entry.Name == name })
		if i < 0 {
			return m, false
		}
		m.Entries, m.Pool = append(m.Entries, scored[i]), append(m.Pool, score.Run{Alignment: scored[i].Alignment, Floor: e.Layout.Floor()})
	}
	if m.Result = m.Entries[0].Result; len(m.Pool) > 1 {
		m.Result = m.Pool.Measure()
	}
	return m, true
}

func (s *Study) distinct(of func(*Evaluation) string) (values []string) {
	for _, e := range s.Runs {
		if !slices.Contains(values, of(e)) {
			values = append(values, of(e))
		}
	}
	return values
}

// Origin is Simulated if any of the runs is.
func (s *Study) Origin() site.Origin {
	if slices.ContainsFunc(s.Runs, func(e *Evaluation) bool { return e.Origin == site.Simulated }) {
		return site.Simulated
	}
	return site.Replay
}

// Subject names the recordings, and counts the seeds if there are several.
func (s *Study) Subject() string {
	names := s.distinct(func(e *Evaluation) string { return e.recordingName })
	subject := words.List(names, 3)
	if seeds := len(s.Runs) / max(len(names), 1); seeds > 1 {
		subject += fmt.Sprintf(", %d seeds", seeds)
	}
	return subject
}

// Name starts the name of a file or a folder that holds the study.
func (s *Study) Name() string {
	if names := s.distinct(func(e *Evaluation) string { return e.Recording }); len(names) == 1 {
		return names[0]
	}
	return "study"
}

// Recordings returns the first run of each recording.
func (s *Study) Recordings() []*Evaluation {
	return slices.CompactFunc(slices.Clone(s.Runs), func(a, b *Evaluation) bool { return a.Truth == b.Truth })
}

// CDF draws the errors of every method over all the runs.
func (s *Study) CDF() chart.Figure {
	distributions := make([]chart.Distribution, len(s.Methods))
	for i, m := range s.Methods {
		distributions[i] = chart.Distribution{Name: m.Name, Pool: m.Pool, Result: m.Result}
	}
	f := chart.ErrorCDF(distributions)
	f.Note = string(s.Origin()) + " · " + s.Subject()
	return f
}

// Figures returns the pooled CDF and then each recording's figures with its first seed, as Look has them.
func (s *Study) Figures() (figures []chart.Figure) {
	if len(s.Runs) == 1 {
		return s.Look.Apply(s.Runs[0].Figures())
	}
	if len(s.Methods) > 0 {
		figures = append(figures, s.CDF())
	}
	for _, e := range s.Recordings() {
		for _, f := range e.Figures() {
			f.Name, f.Title = e.filePrefix()+f.Name, f.Title+" ("+e.Name()+")"
			figures = append(figures, f)
		}
	}
	return s.Look.Apply(figures)
}

func (e *Evaluation) filePrefix() string {
	return strings.NewReplacer(", seed ", "-seed", "/", "-").Replace(e.Name()) + "-"
}
