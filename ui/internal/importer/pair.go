//go:build !nogui

package importer

import (
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// turn is the files that one showing of the dialog imports.
type turn struct{ nodes, readings, truth, odometry string }

// stem is a file's name less its extensions.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// roleOf guesses what a file is for from its name.
func roleOf(path string) site.Role {
	switch name := strings.ToLower(stem(path)); {
	case strings.Contains(name, "baseline"):
		return site.Baseline
	case strings.Contains(name, "train"):
		return site.Training
	}
	return site.Run
}

// pair deals dropped files out into turns. Baselines go first, as a run uses
// the one that is newest when it is added. Truth and odometry go with the
// readings whose name theirs starts with, or with the only ones that could have any.
func pair(paths []string, holds func(path string) logfile.Content) []turn {
	var turns []turn
	by := map[logfile.Content][]string{}
	for _, path := range paths {
		switch content := holds(path); content {
		case logfile.OfNodes, logfile.OfTruth, logfile.OfOdometry:
			by[content] = append(by[content], path)
		case logfile.OfTracks:
			by[logfile.OfTruth] = append(by[logfile.OfTruth], path)
		default:
			turns = append(turns, turn{readings: path})
		}
	}
	slices.SortStableFunc(turns, func(a, b turn) int {
		return slices.Index(site.Roles, roleOf(a.readings)) - slices.Index(site.Roles, roleOf(b.readings))
	})
	attach := func(paths []string, field func(*turn) *string) {
		for _, path := range paths {
			i := owner(turns, path)
			if i < 0 || *field(&turns[i]) != "" {
				i, turns = len(turns), append(turns, turn{})
			}
			*field(&turns[i]) = path
		}
	}
	attach(by[logfile.OfTruth], func(t *turn) *string { return &t.truth })
	attach(by[logfile.OfOdometry], func(t *turn) *string { return &t.odometry })
	// A recording keeps the site that it was added to, so every file of nodes comes before any.
	for _, path := range slices.Backward(by[logfile.OfNodes]) {
		if len(turns) == 0 || turns[0].nodes != "" {
			turns = slices.Insert(turns, 0, turn{})
		}
		turns[0].nodes = path
	}
	return turns
}

// owner returns the turn whose readings path belongs to, or -1.
func owner(turns []turn, path string) int {
	named, longest := -1, 0
	var peopled []int
	for i, t := range turns {
		if t.readings == "" {
			continue
		}
		if name := stem(t.readings); len(name) > longest && strings.HasPrefix(stem(path), name) {
			named, longest = i, len(name)
		}
		if roleOf(t.readings) != site.Baseline {
			peopled = append(peopled, i)
		}
	}
	if named < 0 && len(peopled) == 1 {
		return peopled[0]
	}
	return named
}
