package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	axisRun     = "run"
	axisSeed    = "seed"
	axisRoom    = "room"
	axisSpeed   = "walk-speed"
	axisLinks   = "links"
	axisWithout = "without"
	axisOff     = "off"
	// none is the value of without and off that changes nothing, and each
	// stands for none and then every choice in turn.
	none = "none"
	each = "each"
)

// Factor is something that can be varied besides a method's parameters.
type Factor struct {
	Name, Help, Example string
	// label goes on a figure's axis.
	label string
	// set puts a value into a trial.
	set func(t *trial, value string, b bounds) error
}

// Factors lists them for help and forms.
var Factors = []Factor{
	{axisSeed, "the method's seed, which also picks the nodes, links and training that are kept", "1:10", "Seed", setSeed},
	keeping("antennas", site.Antenna),
	keeping("tags", site.Tag),
	keeping("radios", site.Radio),
	{axisWithout, "nodes to leave out, joined by +; each leaves out one after another", each, "Nodes left out", setWithout},
	{axisLinks, "how many links are kept, at random", "25%,50%,100%", "Links", setLinks},
	{"training", "the share of trained places that is kept, spread over the floor", "25%,50%,100%", "Trained places kept", setTraining},
	{axisOff, "a switch to turn off, or a parameter to set to 0; each turns off one switch after another", each, "Part switched off", setOff},
	{axisSpeed, "how fast people walk, in m/s (simulated rooms)", "0.3,0.6,1", "Walking speed (m/s)", setSpeed},
	{axisRoom, "the seed of the room's echoes, noise and walk (simulated rooms)", "1:5", "Room", setRoom},
}

var kindOfAxis = map[string]site.Kind{"antennas": site.Antenna, "tags": site.Tag, "radios": site.Radio}

func factor(name string) (Factor, bool) {
	i := slices.IndexFunc(Factors, func(f Factor) bool { return f.Name == name })
	if i < 0 {
		return Factor{}, false
	}
	return Factors[i], true
}

// Describe returns what a factor or a parameter of m is, and values to start from.
func Describe(m trackers.Method, name string) (help, example string) {
	if f, ok := factor(name); ok {
		return f.Help, f.Example
	}
	p, ok := m.Param(name)
	if !ok {
		return "", ""
	}
	values := []float64{1, 0}
	if p.Kind != trackers.Switch {
		values = []float64{p.Default / 2, p.Default, cmp.Or(2*p.Default, min(p.Max, 1e3))}
	}
	var spelled []string
	for _, v := range values {
		if p.Kind == trackers.Whole {
			v = math.Round(v)
		}
		if p.Kind != trackers.Switch {
			v = min(max(v, p.Min), p.Max)
		}
		spelled = append(spelled, p.Format(v))
	}
	return p.Help + " (" + p.Range() + ")", strings.Join(distinct(spelled), ",")
}

func keeping(name string, kind site.Kind) Factor {
	set := func(t *trial, value string, b bounds) (err error) {
		t.kept.nodes[slices.Index(site.Kinds, kind)], err = parseCount(value, len(placedOfKind(b.layout, kind)))
		return err
	}
	return Factor{name, "how many " + name + " are kept, spread out", "25%,50%,100%", strings.ToUpper(name[:1]) + name[1:], set}
}

func parseSeed(value string) (uint64, error) {
	seed, err := strconv.ParseUint(value, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", value)
	}
	return seed, nil
}

func setSeed(t *trial, value string, _ bounds) (err error) {
	t.seed, err = parseSeed(value)
	return err
}

func setWithout(t *trial, value string, b bounds) error {
	if value == none {
		return nil
	}
	t.kept.without = value
	for _, id := range leftOut(b.layout, value) {
		if b.layout.Find(id) < 0 {
			return fmt.Errorf("the site has no node %q", id)
		}
	}
	return nil
}

// leftOut splits a value of without, unless the plus is part of an id.
func leftOut(layout site.Layout, value string) []string {
	if layout.Find(value) >= 0 {
		return []string{value}
	}
	return strings.Split(value, "+")
}

func setLinks(t *trial, value string, b bounds) (err error) {
	t.kept.links, err = parseCount(value, b.links)
	return err
}

func setTraining(t *trial, value string, b bounds) (err error) {
	if !b.trained {
		return errors.New("there is no training recording to thin out")
	}
	t.kept.training, err = parseShare(value)
	return err
}

func setOff(t *trial, value string, b bounds) error {
	if value == none {
		return nil
	}
	canBeZero := func(m trackers.Method) bool {
		p, ok := m.Param(value)
		return ok && p.Min == 0
	}
	if !slices.ContainsFunc(b.methods, func(m Method) bool { return canBeZero(m.Method) }) {
		return fmt.Errorf("%q is no switch, nor a parameter that can be 0; the switches are %s", value, strings.Join(switches(b.methods), ", "))
	}
	if canBeZero(t.method) {
		t.params[value] = 0
	}
	return nil
}

// switches returns the names of the switches that are on.
func switches(methods []Method) []string {
	var names []string
	for _, m := range methods {
		for _, p := range m.Params {
			if p.Kind == trackers.Switch && m.Values.On(p.Name) {
				names = append(names, p.Name)
			}
		}
	}
	return distinct(names)
}

var errRecorded = errors.New("it can be varied only in a simulated room; to compare recordings, sweep over several of them")

func setSpeed(t *trial, value string, b bounds) (err error) {
	if !b.simulated {
		return errRecorded
	}
	t.take.speed, err = trackers.Param{Name: "a speed", Unit: "m/s", Min: 0.01, Max: 10, Default: 0.6}.Parse(value)
	return err
}

func setRoom(t *trial, value string, b bounds) (err error) {
	if !b.simulated {
		return errRecorded
	}
	t.take.room, err = parseSeed(value)
	return err
}
