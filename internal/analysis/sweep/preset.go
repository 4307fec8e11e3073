package sweep

import (
	"fmt"
	"strings"
)

// Preset is a ready-made sweep that redoes part of a paper's evaluation.
type Preset struct {
	Name, Summary string
	Methods       []string
	// Axes are spelled as ParseAxis reads them.
	Axes []string
	// Scene is the built-in room to run on when no recording is named.
	Scene string
	// Metric is the key of the figure that the paper shows.
	Metric string
	// Simulated is true if no recording can vary what it varies.
	Simulated bool
}

// Presets lists the ready-made sweeps.
var Presets = []Preset{
	{"phase-antennas", "error by the number of antennas", phase, []string{"antennas=25%:100%:25%", "seed=1:5"}, "corner", "median", false},
	{"phase-tags", "error by the number of tags", phase, []string{"tags=20%:100%:20%", "seed=1:5"}, "corner", "median", false},
	{"phase-speed", "error by walking speed, in a simulated room", phase, []string{"walk-speed=0.3,0.6,1,1.5", "room=1:5"}, "corner", "median", true},
	{"phase-particles", "error by the number of particles", phase, []string{"particles=25,50,100,200,400,800", "seed=1:5"}, "corner", "median", false},
	{"phase-radius", "error by the radius of the body", phase, []string{"radius=0.1:0.35:0.05", "seed=1:5"}, "corner", "median", false},
	{"midpoint", "RMSE by threshold and window, against geofilter", []string{"midpoint@paper", "geofilter@paper"}, []string{"threshold=0.1:0.9:0.1", "window=6:40:2"}, "sparse", "rmse", false},
	{"ace-streams", "error by the number of streams, against bayes", ace, []string{"links=20%:100%:20%", "seed=1:5"}, "office", "ospa", false},
	{"ace-training", "error by the density of training, against bayes", ace, []string{"training=20%:100%:20%", "seed=1:5"}, "office", "ospa", false},
	{"ace-parts", "error with each part switched off, counting as the paper does and by our census", ace[:1], []string{"off=each,temporal", "census=off,on"}, "office", "ospa", false},
	{"gp-training", "error by the density of training, with and without the path-loss mean", []string{"gp@paper"}, []string{"training=10%,25%,50%,100%", "path_loss=on,off", "seed=1:3"}, "beacon", "median", false},
}

var (
	phase = []string{"phase@paper"}
	ace   = []string{"ace@paper", "bayes"}
)

// PresetNamed returns the preset of that name.
func PresetNamed(name string) (Preset, error) {
	names := make([]string, len(Presets))
	for i, p := range Presets {
		if names[i] = p.Name; p.Name == name {
			return p, nil
		}
	}
	return Preset{}, fmt.Errorf("there is no preset %q; there are %s", name, strings.Join(names, ", "))
}
