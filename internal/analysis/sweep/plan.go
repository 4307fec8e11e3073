// Package sweep tracks and scores a run again and again while parameters, the
// seed, the nodes or the training vary. Its results are the same on any number
// of cores.
package sweep

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"shadowfix/site"
	"shadowfix/trackers"
)

// Method is a method with the values of the parameters that are not varied.
type Method struct {
	trackers.Method
	Values trackers.Values
}

// Plan says what to try: every method at every combination of the axes' values.
type Plan struct {
	Methods []Method
	Axes    []Axis
	// Seed holds unless an axis varies it.
	Seed uint64
	// Cores is how many trials run at once. Zero means one on each core.
	Cores int
}

// PlanError is a plan that cannot be followed, whatever the readings hold.
type PlanError struct{ error }

// bounds is what values are checked against.
type bounds struct {
	methods            []Method
	layout             site.Layout
	links              int
	trained, simulated bool
}

// trial is one track to make.
type trial struct {
	method trackers.Method
	// values has one entry for each axis.
	values []string
	params trackers.Values
	seed   uint64
	take   take
	kept   selection
}

// spelled returns the axes with "each" and shares of nodes and links written out.
func (b bounds) spelled(axes []Axis) []Axis {
	axes = slices.Clone(axes)
	for i, a := range axes {
		var values []string
		for _, value := range a.Values {
			values = append(values, b.spell(a.Name, value, axes)...)
		}
		axes[i].Values = distinct(values)
	}
	return axes
}

func (b bounds) spell(axis, value string, axes []Axis) []string {
	kind, ofNodes := kindOfAxis[axis]
	switch {
	case axis == axisOff && value == each:
		varied := func(name string) bool { return slices.ContainsFunc(axes, func(a Axis) bool { return a.Name == name }) }
		return append([]string{none}, slices.DeleteFunc(switches(b.methods), varied)...)
	case axis == axisWithout && value == each:
		values := []string{none}
		for _, n := range b.layout.Nodes {
			values = append(values, n.ID)
		}
		return values
	case ofNodes || axis == axisLinks:
		total := b.links
		if ofNodes {
			total = len(placedOfKind(b.layout, kind))
		}
		if n, err := parseCount(value, total); err == nil {
			return []string{strconv.Itoa(n)}
		}
	}
	return []string{value}
}

// trials checks every value, so that no mistake shows only an hour later.
func (b bounds) trials(axes []Axis, first trial) ([]trial, error) {
	if len(axes) == 0 || len(b.methods) == 0 {
		return nil, errors.New("a sweep needs a method and something to vary")
	}
	count := len(b.methods)
	for i, a := range axes {
		if slices.ContainsFunc(axes[:i], func(o Axis) bool { return o.Name == a.Name }) {
			return nil, fmt.Errorf("%s is varied twice", a.Name)
		}
		if err := b.known(a.Name); err != nil {
			return nil, err
		}
		if count *= len(a.Values); count > maxTrials {
			return nil, fmt.Errorf("the sweep comes to more than %d tracks; give it fewer values", maxTrials)
		}
	}
	trials := make([]trial, count)
	for i := range trials {
		t, stride := first, count/len(b.methods)
		t.method, t.params = b.methods[i/stride].Method, maps.Clone(b.methods[i/stride].Values)
		for _, a := range axes {
			stride /= len(a.Values)
			if err := b.set(&t, a, i/stride%len(a.Values)); err != nil {
				return nil, err
			}
		}
		trials[i] = t
	}
	return trials, nil
}

func (b bounds) known(axis string) error {
	names := []string{}
	for _, m := range b.methods {
		for _, p := range m.Params {
			names = append(names, p.Name)
		}
	}
	for _, f := range Factors {
		names = append(names, f.Name)
	}
	if axis == axisRun || slices.Contains(names, axis) || slices.ContainsFunc(b.methods, func(m Method) bool { return m.AnyParams }) {
		return nil
	}
	return fmt.Errorf("%q cannot be varied; these can: %s", axis, strings.Join(distinct(names), ", "))
}

// set gives a trial one value. A method without the parameter runs unchanged,
// as a yardstick for those that have it.
func (b bounds) set(t *trial, a Axis, i int) (err error) {
	value := a.Values[i]
	t.values = append(t.values, value)
	if f, ok := factor(a.Name); ok {
		if err := f.set(t, value, b); err != nil {
			return fmt.Errorf("%s: %w", a.Name, err)
		}
	} else if a.Name == axisRun {
		t.take.recording = i
	} else if p, ok := t.method.Param(a.Name); ok {
		t.params[a.Name], err = p.Parse(value)
	}
	return err
}

// label returns the words for an axis of a figure.
func (b bounds) label(axis string) string {
	if f, ok := factor(axis); ok {
		return f.label
	}
	for _, m := range b.methods {
		if p, ok := m.Param(axis); ok && p.Unit != "" {
			return axis + " (" + p.Unit + ")"
		}
	}
	return axis
}
