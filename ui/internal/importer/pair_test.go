//go:build !nogui

package importer

import (
	"slices"
	"strings"
	"testing"

	"shadowfix/readers/logfile"
)

func TestDroppedFilesArePairedByName(t *testing.T) {
	holds := func(path string) logfile.Content {
		for _, content := range []logfile.Content{logfile.OfNodes, logfile.OfTruth, logfile.OfOdometry} {
			if strings.Contains(path, string(content)) {
				return content
			}
		}
		return logfile.OfReadings
	}
	for dropped, want := range map[string][]turn{
		"walk10-truth.csv walk1.csv.gz walk10.csv baseline.csv nodes.csv walk1-odometry.csv": {
			{nodes: "nodes.csv", readings: "baseline.csv"},
			{readings: "walk1.csv.gz", odometry: "walk1-odometry.csv"},
			{readings: "walk10.csv", truth: "walk10-truth.csv"},
		},
		"truth.csv baseline.csv run.csv": {{readings: "baseline.csv"}, {readings: "run.csv", truth: "truth.csv"}},
		"a.csv b.csv truth.csv":          {{readings: "a.csv"}, {readings: "b.csv"}, {truth: "truth.csv"}},
		"nodes1.csv a.csv nodes2.csv":    {{nodes: "nodes1.csv"}, {nodes: "nodes2.csv", readings: "a.csv"}},
	} {
		if got := pair(strings.Fields(dropped), holds); !slices.Equal(got, want) {
			t.Errorf("%s gave %q", dropped, got)
		}
	}
}
