package trackertest

import (
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Models is a cache of trained models in memory. Share one between runs that have the same training.
type Models map[string][]byte

// Load implements trackers.Models.
func (m Models) Load(key string) ([]byte, bool) {
	model, ok := m[key]
	return model, ok
}

// Save implements trackers.Models.
func (m Models) Save(key string, model []byte) { m[key] = model }

// Spots simulates the scene's first person standing for the given seconds at
// each of a grid of spots, spacing metres apart.
func Spots(tb testing.TB, scene sim.Scene, spacing, seconds float64, seed uint64) Run {
	tb.Helper()
	grid := site.NewGrid(scene.Layout().Floor(), spacing, 10_000)
	spots := make([]site.Point, grid.Len())
	for i := range spots {
		spots[i] = grid.Centre(i)
	}
	person := sim.Standing(seconds, spots...)
	person.Speed = 10
	if len(scene.People) > 0 {
		person.Device = scene.People[0].Device
	}
	return Simulate(tb, scene.WithPeople(person), (seconds+2*spacing/person.Speed)*float64(len(spots)), seed)
}

// Pooled returns the median and the mean of a method's errors over several runs.
func Pooled(tb testing.TB, m trackers.Method, runs []Run, settings ...string) (median, mean float64) {
	tb.Helper()
	var errors []float64
	for _, r := range runs {
		aligned, err := score.Align(r.Track(tb, m, settings...), r.Truth)
		expect.NoError(tb, err)
		errors = append(errors, aligned.Errors()...)
	}
	for _, e := range errors {
		mean += e / float64(len(errors))
	}
	slices.Sort(errors)
	return errors[len(errors)/2], mean
}

// Noticed tracks the run, and returns the method's notices as lines of text.
func (r Run) Noticed(tb testing.TB, m trackers.Method) string {
	tb.Helper()
	result, err := trackers.Run(tb.Context(), m, r.Setup, site.StreamOf(r.Readings), r.Odometry, func(site.Update) {})
	expect.NoError(tb, err)
	var lines []string
	for _, n := range result.Notices {
		lines = append(lines, n.Text)
	}
	return strings.Join(lines, "\n")
}

// Changed returns r with edit applied to a copy of each reading, less those for which it reports false.
func (r Run) Changed(edit func(*site.Reading) bool) Run {
	var kept []site.Reading
	for _, reading := range r.Readings {
		if edit(&reading) {
			kept = append(kept, reading)
		}
	}
	r.Readings = kept
	return r
}

// ShareEmpty returns the share of a track's updates that find nobody.
func ShareEmpty(track []site.Update) float64 {
	return float64(len(slices.DeleteFunc(slices.Clone(track), func(u site.Update) bool { return len(u.People) > 0 }))) / float64(len(track))
}
