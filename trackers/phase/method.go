// Package phase follows one person by the RFID links that they block, after
// Tzitzis et al., "Device-free Human Tracking Exploiting Phase Disturbances and
// Particle Filters". Equation numbers are that paper's.
package phase

import "shadowfix/trackers"

// Method declares the phase method.
var Method = trackers.Method{
	Name:    "phase",
	Summary: "one person, by the phase of passive RFID tags, with a particle filter",
	Needs:   trackers.Needs{Phase: true, Baseline: true},
	Rank:    70,
	Params: []trackers.Param{
		trackers.Interval(0.125),
		{Name: "window", Help: "how long a read counts for; at least the interval", Unit: "s", Min: 0.02, Max: 10, Default: 0.15},
		{Name: "reads", Help: "most reads of a link that are averaged; 0 is all in the window", Kind: trackers.Whole, Min: 0, Max: 1000, Default: 8},
		{Name: "shift", Help: "change of phase that blocks a link", Unit: "rad", Min: 0.05, Max: 3.14, Default: 1},
		{Name: "rate", Help: "share of its usual reads below which a link is blocked; 0 is off", Min: 0, Max: 0.9, Default: 0.25},
		{Name: "fade", Help: "fall in RSSI that blocks a link; 0 is off", Unit: "dB", Min: 0, Max: 40, Default: 4},
		{Name: "fold", Help: "take phases that differ by π as equal", Kind: trackers.Switch, Default: 1},
		{Name: "adapt", Help: "raise a noisy link's thresholds, follow drift and set stuck links aside", Kind: trackers.Switch, Default: 1},
		{Name: "radius", Help: "radius of the cylinder that stands for the body", Unit: "m", Min: 0.05, Max: 1, Default: 0.2},
		{Name: "fresnel", Help: "share of the first Fresnel zone that widens a link", Min: 0, Max: 2, Default: 0.35},
		{Name: "cell", Help: "side of a cell of the grid", Unit: "m", Min: 0.01, Max: 1, Default: 0.04},
		{Name: "particles", Help: "number of particles", Kind: trackers.Whole, Min: 10, Max: 100_000, Default: 200},
		{Name: "acceleration", Help: "standard deviation of a walker's acceleration", Unit: "m/s²", Min: 0.01, Max: 20, Default: 3},
		{Name: "jitter", Help: "random walk added to each particle, which keeps copies apart", Unit: "m/√s", Min: 0, Max: 2, Default: 0.06},
		{Name: "speed_cap", Help: "highest speed of a particle; 0 is no limit", Unit: "m/s", Min: 0, Max: 20, Default: 2.5},
		{Name: "backdate", Help: "weigh a particle where it was when the reads were made", Kind: trackers.Switch, Default: 1},
		{Name: "coast", Help: "slow the particles, and do not weigh them, while no shadow is seen", Kind: trackers.Switch, Default: 1},
		{Name: "sharpness", Help: "power to which hits over misses is raised", Min: 0.1, Max: 10, Default: 3},
		{Name: "linger", Help: "how long a person is kept with no shadow", Unit: "s", Min: 0, Max: 600, Default: 1},
		{Name: "smoothing", Help: "length of the Savitzky–Golay window of --smooth", Unit: "s", Min: 0.1, Max: 30, Default: 2},
	},
	Presets: []trackers.Preset{{Name: "paper", Summary: "phase as Tzitzis et al. published it", Values: trackers.Values{
		"interval": 0.5, "window": 0.5, "reads": 0, "fade": 0, "adapt": 0, "fresnel": 0,
		"acceleration": 0.5, "jitter": 0, "speed_cap": 0, "backdate": 0, "coast": 0, "sharpness": 1,
	}}},
	New: newTracker,
}
