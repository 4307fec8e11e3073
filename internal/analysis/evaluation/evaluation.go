// Package evaluation gathers the scores of several methods on one run, pools
// runs into a study, and presents that as tables, figures and files.
package evaluation

import (
	"fmt"
	"slices"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/render/chart"
	"shadowfix/site"
)

// Evaluation is several tracks of one recording. It is read-only once filled in.
type Evaluation struct {
	Project, Recording string
	Origin             site.Origin
	Layout             site.Layout
	// Truth is nil if the recording has none. Its tracks can still be replayed.
	Truth *site.Truth
	Clock site.Clock
	// Span is the whole recording, which may be longer than its truth.
	Span     site.Span
	Seed     uint64
	Entries  []*Entry
	Warnings []string

	// These tell it from the others of a study.
	recordingName, runName string
}

// Entry is one track and its scores.
type Entry struct {
	// Name is that of the method, or of the file that the track came from.
	Name string
	// Settings holds every parameter as KEY=VALUE.
	Settings []string
	// Track is in time order.
	Track []site.Update
	// UpdateMS is the tracker's mean time for an update, or unknown.
	UpdateMS float64
	// Shadows is nil unless links were kept for replay.
	Shadows *Shadows

	// Unscored is why the rest is missing.
	Unscored  error
	Alignment score.Alignment
	Result    score.Result
	Intervals score.Intervals
	Lag       float64
}

// Add scores an entry that has its track, and appends it under a name of its own.
func (e *Evaluation) Add(entry *Entry) {
	for name, n := entry.Name, 2; e.has(entry.Name); n++ {
		entry.Name = fmt.Sprintf("%s (%d)", name, n)
	}
	e.Entries = append(e.Entries, entry)
	if entry.Alignment, entry.Unscored = score.Align(entry.Track, e.Truth); entry.Unscored != nil {
		return
	}
	entry.Result = entry.Alignment.Measure(e.Layout.Floor())
	entry.Intervals, entry.Lag = entry.Alignment.Bootstrap(e.Seed), entry.Alignment.Lag()
	e.Warn(Caveats(entry.Name, entry.Result)...)
}

// Warn adds the warnings that are new.
func (e *Evaluation) Warn(warnings ...string) {
	for _, w := range warnings {
		if !slices.Contains(e.Warnings, w) {
			e.Warnings = append(e.Warnings, w)
		}
	}
}

func (e *Evaluation) has(name string) bool {
	return slices.ContainsFunc(e.Entries, func(entry *Entry) bool { return entry.Name == name })
}

// Caveats says what a reader of the errors alone would miss.
func Caveats(name string, r score.Result) []string {
	omitted := Omissions(name, r)
	said := slices.DeleteFunc(omitted[:], func(s string) bool { return s == "" })
	if r.Median >= r.Centre.Median {
		said = append(said, name+" does no better than always answering the centre of the floor.")
	}
	return said
}

// Omissions says how silence, misses and false alarms, in that order, make a
// result's errors look too good. The sentence for one that does not is empty.
func Omissions(name string, r score.Result) (said [3]string) {
	if r.Answered < 0.95 {
		said[0] = fmt.Sprintf("%s has no updates for %.1f s, which is %.0f%% of the truth's span; its errors are of the rest, so compare by F1 or GOSPA.", name, r.Silent, 100*(1-r.Answered))
	}
	switch {
	case r.Found == 0:
		said[1] = name + " found nobody, so it has no errors to measure."
	case r.Found < 0.8:
		said[1] = fmt.Sprintf("%s found only %.0f%% of the people who were there; its errors are of those alone, so compare by F1 or GOSPA.", name, 100*r.Found)
	}
	if r.Pairs > 0 && 2*r.FalseAlarms > r.Pairs {
		n := float64(r.Updates)
		said[2] = fmt.Sprintf("%s reports %.1f people an update where there are %.1f; its errors are of its nearest guesses and leave out the false alarms, so compare by F1 or GOSPA.",
			name, float64(r.Pairs+r.FalseAlarms)/n, float64(r.Pairs+r.Misses)/n)
	}
	return said
}

// Err returns why the first entry without scores has none.
func (e *Evaluation) Err() error {
	for _, entry := range e.Entries {
		if entry.Unscored != nil {
			return fmt.Errorf("scoring %s on %s: %w", entry.Name, e.Recording, entry.Unscored)
		}
	}
	return nil
}

// Scored returns the entries that have scores.
func (e *Evaluation) Scored() []*Entry {
	var scored []*Entry
	for _, entry := range e.Entries {
		if entry.Unscored == nil {
			scored = append(scored, entry)
		}
	}
	return scored
}

func (entry *Entry) series() chart.Series {
	return chart.Series{Name: entry.Name, Alignment: entry.Alignment}
}

func seriesOf(entries []*Entry) []chart.Series {
	all := make([]chart.Series, len(entries))
	for i, entry := range entries {
		all[i] = entry.series()
	}
	return all
}

// Timeline draws every method's error through the recording. An entry without
// scores keeps its place, so that colours match those of a replay's map.
func (e *Evaluation) Timeline() chart.Figure { return chart.ErrorOverTime(seriesOf(e.Entries), e.Span) }

// Comparisons returns the figures that hold every method.
func (e *Evaluation) Comparisons() []chart.Figure {
	if len(e.Scored()) == 0 {
		return nil
	}
	var distributions []chart.Distribution
	for _, entry := range e.Scored() {
		distributions = append(distributions, chart.Distribution{Name: entry.Name, Pool: score.Pool{{Alignment: entry.Alignment, Floor: e.Layout.Floor()}}, Result: entry.Result})
	}
	return e.noted("", chart.ErrorCDF(distributions), e.Timeline())
}

// FiguresOf returns the figures of one scored entry.
func (e *Evaluation) FiguresOf(entry *Entry) []chart.Figure {
	s := entry.series()
	return e.noted(entry.Name, chart.Paths(s, e.Layout), chart.ErrorOverFloor(s, e.Layout), chart.CountConfusion(s))
}

// Figures returns the comparisons, and then the figures of each entry.
func (e *Evaluation) Figures() []chart.Figure {
	figures := e.Comparisons()
	for _, entry := range e.Scored() {
		figures = append(figures, e.FiguresOf(entry)...)
	}
	return figures
}

func (e *Evaluation) noted(entry string, figures ...chart.Figure) []chart.Figure {
	for i := range figures {
		figures[i].Note = string(e.Origin) + " · " + e.Name()
		if entry != "" {
			figures[i].Name += "-" + entry
			figures[i].Title += ": " + entry
		}
	}
	return figures
}
