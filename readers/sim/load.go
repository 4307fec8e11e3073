package sim

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"shadowfix/assets/scenes"
	"shadowfix/site"
)

// Limits of a scene.
const (
	maxSceneBytes = 1 << 20
	MaxPeople     = 200
	// maxChannels counts every link once for each of its frequencies.
	maxChannels = 500_000
	// maxDuration is in seconds.
	maxDuration = 31 * 24 * 3600
)

// Load returns the built-in scene of that name, or else reads the file.
func Load(name string) (Scene, error) {
	text, builtIn := scenes.Text(name)
	if !builtIn {
		f, err := os.Open(name)
		if errors.Is(err, fs.ErrNotExist) {
			return Scene{}, fmt.Errorf("scene %q is no file, nor one of %s", name, strings.Join(scenes.Names(), ", "))
		}
		if err != nil {
			return Scene{}, err
		}
		defer f.Close()
		if text, err = io.ReadAll(io.LimitReader(f, maxSceneBytes+1)); err != nil {
			return Scene{}, err
		}
	}
	s, err := parse(text)
	if err != nil {
		return Scene{}, fmt.Errorf("%s: %w", name, err)
	}
	return s, nil
}

func parse(text []byte) (Scene, error) {
	if len(text) > maxSceneBytes {
		return Scene{}, errors.New("a scene file holds at most 1 MB")
	}
	s := defaults()
	meta, err := toml.Decode(string(text), &s)
	if err != nil {
		return Scene{}, errors.New(strings.TrimPrefix(err.Error(), "toml: "))
	}
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		key := unknown[0]
		return Scene{}, fmt.Errorf("%sa scene has no setting %q", lineOf(text, key[len(key)-1]), key.String())
	}
	return s, s.Validate()
}

// lineOf returns "line N: " for the first line that has the key outside a comment.
func lineOf(text []byte, key string) string {
	for i, line := range strings.Split(string(text), "\n") {
		code, _, _ := strings.Cut(line, "#")
		if slices.Contains(strings.FieldsFunc(code, func(r rune) bool { return strings.ContainsRune(" \t\r=[]{},.", r) }), key) {
			return fmt.Sprintf("line %d: ", i+1)
		}
	}
	return ""
}

type bound struct {
	name             string
	value, low, high float64
}

func within(bounds ...bound) error {
	for _, b := range bounds {
		if !(b.value >= b.low && b.value <= b.high) {
			return fmt.Errorf("%s must be from %g to %g, not %g", b.name, b.low, b.high, b.value)
		}
	}
	return nil
}

func (r Receiver) bounds(table string) []bound {
	return []bound{
		{table + ".rssi_noise_db", r.NoiseDB, 0, 30}, {table + ".rssi_step_db", r.StepDB, 0, 10},
		{table + ".loss", r.Loss, 0, 1}, {table + ".sensitivity_dbm", r.SensitivityDBm, -150, 0},
	}
}

func (s Scene) bounds() []bound {
	bounds := slices.Concat(s.RFID.bounds("rfid"), s.Radio.bounds("radio"), s.Device.bounds("device"), []bound{
		{"duration", s.Duration, 0.1, maxDuration},
		{"rfid.reads_per_second", s.RFID.ReadsPerSecond, 1, 100_000},
		{"rfid.hop_seconds", s.RFID.HopSeconds, 0.01, 60},
		{"rfid.phase_noise", s.RFID.PhaseNoise, 0, 3},
		{"rfid.pi_flips", s.RFID.PiFlips, 0, 1},
		{"the number of rfid.frequencies_mhz", float64(len(s.RFID.FrequenciesMHz)), 1, 200},
		{"radio.sweeps_per_second", s.Radio.SweepsPerSecond, 0, 1000},
		{"the number of radio.frequencies_mhz", float64(len(s.Radio.FrequenciesMHz)), 1, 200},
		{"device.sends_per_second", s.Device.SendsPerSecond, 0.01, 1000},
		{"device.at_one_metre_dbm", s.Device.AtOneMetreDBm, -120, 0},
		{"device.path_loss_exponent", s.Device.Exponent, 0, 8},
		{"device.shadowing_db", s.Device.ShadowingDB, 0, 30},
		{"multipath.scatterers", float64(s.Multipath.Scatterers), 0, 100},
		{"multipath.strength", s.Multipath.Strength, 0, 3},
		{"multipath.reflection", s.Multipath.Reflection, 0, 1},
		{"multipath.ceiling", s.Multipath.Ceiling, 1, 100},
		{"drift.gain_db", s.Drift.GainDB, 0, 20},
		{"drift.phase", s.Drift.Phase, 0, 10},
		{"drift.seconds", s.Drift.Seconds, 1, maxDuration},
		{"the number of things", float64(len(s.Things)), 0, MaxPeople},
	})
	people := 0.0
	for _, p := range s.People {
		people += float64(max(p.Group, 1))
	}
	bounds = append(bounds, bound{"the number of people", people, 0, MaxPeople})
	for _, f := range slices.Concat(s.RFID.FrequenciesMHz, s.Radio.FrequenciesMHz) {
		bounds = append(bounds, bound{"a frequency", f, 100, 100_000})
	}
	inRows := 0.0
	for _, row := range s.Rows {
		inRows += float64(row.Count)
		bounds = append(bounds, bound{"a row's count", float64(row.Count), 1, site.MaxNodes})
	}
	return append(bounds, bound{"the number of nodes in rows", inRows, 0, site.MaxNodes})
}

// Validate returns the first reason why the scene cannot be simulated.
func (s Scene) Validate() error {
	if err := within(s.bounds()...); err != nil {
		return err
	}
	layout := s.Layout()
	if err := layout.Validate(); err != nil {
		return err
	}
	for _, n := range layout.Nodes {
		if !layout.Floor().Grow(site.MaxSide).Contains(n.Point()) || !(n.Z >= -100 && n.Z <= 100) {
			return fmt.Errorf("node %q is nowhere near the area", n.ID)
		}
	}
	for _, id := range s.Radio.Senders {
		if i := layout.Find(id); i < 0 || layout.Nodes[i].Kind != site.Radio {
			return fmt.Errorf("radio.senders names %q, which is no radio of the scene", id)
		}
	}
	for i, p := range s.People {
		if err := p.validate(layout.Floor()); err != nil {
			return fmt.Errorf("person %d: %w", i+1, err)
		}
	}
	for i, thing := range s.Things {
		if len(thing.Path) == 0 {
			return fmt.Errorf("thing %d needs a path, if only of the one place where it stands", i+1)
		}
		if err := thing.person().validate(layout.Floor()); err != nil {
			return fmt.Errorf("thing %d: %w", i+1, err)
		}
	}
	antennas, tags, radios := len(ofKind(layout, site.Antenna)), len(ofKind(layout, site.Tag)), len(ofKind(layout, site.Radio))
	if antennas*tags == 0 && radios == 0 {
		return errors.New("nothing can be heard: a scene needs radios, or tags and an antenna")
	}
	if n := antennas*tags*len(s.RFID.FrequenciesMHz) + radios*radios*len(s.Radio.FrequenciesMHz); n > maxChannels {
		return fmt.Errorf("its links times their frequencies come to %d, and the limit is %d", n, maxChannels)
	}
	return nil
}

func (p Person) validate(floor site.Rect) error {
	bounds := []bound{{"radius", p.Radius, 0, 1}, {"height", p.Height, 0, 5}, {"group", float64(p.Group), 0, MaxPeople}, {"enter", p.Enter, 0, maxDuration}, {"leave", p.Leave, 0, maxDuration}}
	if p.Speed != 0 {
		bounds = append(bounds, bound{"speed", p.Speed, 0.01, 10})
	}
	if p.Every != 0 {
		bounds = append(bounds, bound{"every", p.Every, 1, maxDuration})
	}
	for i, step := range p.Path {
		if len(step) != 2 && len(step) != 3 {
			return fmt.Errorf("step %d of the path must be [x, y] or [x, y, seconds]", i+1)
		}
		if !floor.Grow(10).Contains(site.Point{X: step[0], Y: step[1]}) {
			return fmt.Errorf("step %d of the path is far outside the area", i+1)
		}
		if len(step) == 3 {
			bounds = append(bounds, bound{"a stay", step[2], 0, maxDuration})
		}
	}
	return within(bounds...)
}

func ofKind(layout site.Layout, kind site.Kind) []site.Node {
	return slices.DeleteFunc(slices.Clone(layout.Nodes), func(n site.Node) bool { return n.Kind != kind })
}
