package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"shadowfix/app"
	"shadowfix/assets/scenes"
	"shadowfix/internal/analysis/sweep"
)

func TestSweepGivesEvaluatesScoresOnAnyNumberOfCores(t *testing.T) {
	l := newLab(t, "sparse")
	args := []string{"sweep", "lab.shadowfix", "--method", "midpoint", "--vary", "window=8,16", "--vary", "radios=6,8"}
	one, four := l.scores(append(args, "--cores", "1")...), l.scores(append(args, "--cores", "4")...)
	alone := l.scores("evaluate", "lab.shadowfix", "walk", "--method", "midpoint", "--set", "window=8")[0]
	if !slices.Equal(one, four) || len(one) != 4 || one[1].RMSE != alone.RMSE || one[0].RMSE == alone.RMSE {
		t.Errorf("one core gave %v, four %v, and evaluate %v", one, four, alone)
	}
	l.do(append(args, "--out", "out")...)
	if again := l.scores(l.command(l.read("out/report.html"))...); !slices.Equal(again, one) || !strings.Contains(l.read("out/rmse-by-radios.svg"), "midpoint, window 16") {
		t.Errorf("the report's command gave %v, or the figure lacks a line", again)
	}
}

func TestSweepOnASimulationOfTheSite(t *testing.T) {
	l := newLab(t, "sparse")
	l.says(2, "only in a simulated room", "sweep", "lab.shadowfix", "walk", "--vary", "walk-speed=1")
	l.says(2, `no preset "nope"`, "sweep", "--preset", "nope")
	l.says(2, "needs a project, a scene or a preset", "sweep", "--vary", "seed=1")
	l.says(0, "Swept 2 tracks (Simulated · the site of lab)", "sweep", "lab.shadowfix", "--simulate", "--method", "rti", "--vary", "walk-speed=0.3,1")
}

// Each preset runs with the first and last value of each of its axes, so that a
// method which renames a parameter or narrows its range is noticed.
func TestEveryPresetRunsAndItsAxesMatter(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, preset := range sweep.Presets {
		t.Run(preset.Name, func(t *testing.T) {
			l := lab{t}
			scene, _ := scenes.Text(preset.Scene)
			l.write("short.toml", "duration = 20\n"+strings.Replace(string(scene), "duration =", "#", 1))
			args := []string{"sweep", "--preset", preset.Name, "--scene", "short.toml"}
			for _, text := range preset.Axes {
				axis, err := sweep.ParseAxis(text)
				if err != nil {
					t.Fatal(err)
				}
				if axis.Values = []string{axis.Values[0], axis.Values[len(axis.Values)-1]}; axis.Name == "seed" || axis.Name == "room" {
					axis.Values = axis.Values[:1]
				}
				args = append(args, "--vary", axis.String())
			}
			rows, seen := l.scores(args...), map[string]bool{}
			for _, row := range rows {
				if seen[fmt.Sprint(row)] = true; row.Found == 0 {
					t.Errorf("a trial found nobody: %v", rows)
				}
			}
			if len(seen) < 2*len(preset.Methods) || len(seen) <= len(rows)/2 {
				t.Errorf("the values made no difference: %v", rows)
			}
		})
	}
}

func TestNoParameterIsHiddenByAFactorOfItsName(t *testing.T) {
	for _, m := range app.Methods() {
		for _, f := range append([]sweep.Factor{{Name: "run"}}, sweep.Factors...) {
			if _, clash := m.Param(f.Name); clash {
				t.Errorf("%s of %s cannot be swept", f.Name, m.Name)
			}
		}
	}
}
