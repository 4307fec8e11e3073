// Package trackertest runs methods on public recordings and simulated rooms,
// for tests and benchmarks.
package trackertest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/analysis/score"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers/logfile"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Run is a recording with all that is needed to track and score it.
type Run struct {
	// Setup has the layout, the baseline and seed 1. Edit it freely.
	trackers.Setup
	Readings []site.Reading
	Odometry []site.Odometry
	Truth    *site.Truth
}

// areas are those that the sets' READMEs give.
var areas = map[string]site.Point{
	"basement": {X: 8.2, Y: 8}, "office": {X: 6.1, Y: 11}, "office-ble": {X: 20.66, Y: 17.64},
	"synthetic/corner": {X: 3.5, Y: 2.5}, "synthetic/corner-hopping": {X: 3.5, Y: 2.5},
	"synthetic/gallery": {X: 5, Y: 4}, "synthetic/sparse": {X: 5, Y: 5}, "synthetic/office": {X: 8, Y: 6},
	"cornell-rfid": {X: 3.66, Y: 3.66}, "hkust-wifi": {X: 3, Y: 3}, "flat-ble": {X: 9.07, Y: 7.1},
}

// dayRoom is the floor of every room of the set "days".
var dayRoom = site.Layout{
	Area:  site.Rect{Max: site.Point{X: 7, Y: 5}},
	Doors: []site.Segment{{A: site.Point{X: 5.3}, B: site.Point{X: 6.4}}},
	Walls: []site.Segment{
		{B: site.Point{X: 5.3}}, {A: site.Point{X: 6.4}, B: site.Point{X: 7}}, {A: site.Point{X: 7}, B: site.Point{X: 7, Y: 5}},
		{A: site.Point{X: 7, Y: 5}, B: site.Point{Y: 5}}, {A: site.Point{Y: 5}},
	},
}

// Floor returns a set's layout without its nodes.
func Floor(set string) site.Layout {
	if strings.HasPrefix(set, "days/") {
		return dayRoom.Clone()
	}
	return site.Layout{Area: site.Rect{Max: areas[set]}}
}

// Load reads a run of a set, such as "synthetic/corner" and "slow", or skips the test.
func Load(tb testing.TB, set, name string) Run {
	tb.Helper()
	dir := shared.Path(tb, set)
	nodes, err := logfile.Nodes(filepath.Join(dir, "nodes.csv"))
	expect.NoError(tb, err)
	r := Run{Setup: trackers.Setup{Layout: Floor(set), Seed: 1}}
	r.Layout.Nodes = nodes
	if path, ok := find(dir, name+"-baseline", "baseline"); ok {
		r.Baseline = site.StreamOf(readings(tb, path))
	}
	path, ok := find(dir, name)
	if !ok {
		tb.Fatalf("%s has no run %q", set, name)
	}
	r.Readings = readings(tb, path)
	if path, ok := find(dir, name+"-truth"); ok {
		r.Truth, _, err = logfile.Truth(path)
		expect.NoError(tb, err)
	}
	if path, ok := find(dir, name+"-odometry"); ok {
		r.Odometry, err = logfile.Options{}.Odometry(path)
		expect.NoError(tb, err)
	}
	return r
}

// Simulate records a scene for the given seconds, after a minute of its empty
// room. The seed decides the room, the noise and where wanderers go.
func Simulate(tb testing.TB, scene sim.Scene, seconds float64, seed uint64) Run {
	tb.Helper()
	scene.Seed = seed
	expect.NoError(tb, scene.Validate())
	baseline, err := scene.WithPeople().Take(60, seed+1e6).Readings().All()
	expect.NoError(tb, err)
	take := scene.Take(seconds, seed)
	r := Run{Setup: trackers.Setup{Layout: scene.Layout(), Seed: 1}, Truth: take.Truth(), Odometry: take.Odometry()}
	if len(baseline) > 0 {
		r.Baseline = site.StreamOf(baseline)
	}
	r.Readings, err = take.Readings().All()
	expect.NoError(tb, err)
	return r
}

// Scene returns a built-in scene.
func Scene(tb testing.TB, name string) sim.Scene {
	tb.Helper()
	scene, err := sim.Load(name)
	expect.NoError(tb, err)
	return scene
}

// TrainedOn returns r with other runs as its training.
func (r Run) TrainedOn(runs ...Run) Run {
	r.Training = slices.Clone(r.Training)
	for _, t := range runs {
		r.Training = append(r.Training, trackers.Training{Name: "training", Layout: t.Layout, Readings: site.StreamOf(t.Readings), Truth: t.Truth})
	}
	return r
}

// Track runs a method with settings of the form KEY=VALUE.
func (r Run) Track(tb testing.TB, m trackers.Method, settings ...string) []site.Update {
	tb.Helper()
	var err error
	r.Params, err = m.Values(settings...)
	expect.NoError(tb, err)
	var track []site.Update
	_, err = trackers.Run(tb.Context(), m, r.Setup, site.StreamOf(r.Readings), r.Odometry, func(u site.Update) { track = append(track, u) })
	expect.NoError(tb, err)
	return track
}

// Score tracks the run and scores the track.
func (r Run) Score(tb testing.TB, m trackers.Method, settings ...string) score.Result {
	tb.Helper()
	result, err := score.Evaluate(r.Track(tb, m, settings...), r.Truth, r.Layout.Floor())
	expect.NoError(tb, err)
	return result
}

// Seconds returns how long the run lasts.
func (r Run) Seconds() float64 { return r.Readings[len(r.Readings)-1].T - r.Readings[0].T }

func find(dir string, names ...string) (string, bool) {
	for _, name := range names {
		for _, ending := range []string{".csv", ".csv.gz"} {
			path := filepath.Join(dir, name+ending)
			if _, err := os.Stat(path); err == nil {
				return path, true
			}
		}
	}
	return "", false
}

func readings(tb testing.TB, path string) []site.Reading {
	tb.Helper()
	var all []site.Reading
	_, err := logfile.Readings(path, logfile.Options{}, func(batch []site.Reading) error {
		all = append(all, batch...)
		return nil
	})
	expect.NoError(tb, err)
	return all
}

// Unprepared returns r with no baseline, and with its readings cut to begin at a time.
func (r Run) Unprepared(begin float64) Run {
	r.Baseline, r.Readings = nil, slices.DeleteFunc(slices.Clone(r.Readings), func(reading site.Reading) bool { return reading.T < begin })
	return r
}

// Halved returns the second half of an empty room's run, with every RSSI changed
// by so many dB, and with the first half as its baseline.
func (r Run) Halved(dB float64) Run {
	half := len(r.Readings) / 2
	r.Baseline, r.Readings = site.StreamOf(r.Readings[:half]), slices.Clone(r.Readings[half:])
	for i := range r.Readings {
		r.Readings[i].RSSI += dB
	}
	return r
}
