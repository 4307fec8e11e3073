package trackers

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ParamKind says which values a parameter takes.
type ParamKind int

// The kinds of parameter.
const (
	Real ParamKind = iota
	Whole
	// Switch is 1 for on and 0 for off, and needs no range.
	Switch
)

// Param declares one setting of a method.
type Param struct {
	Name, Help, Unit  string
	Kind              ParamKind
	Min, Max, Default float64
}

// Interval declares the time between updates, which every method has.
func Interval(seconds float64) Param {
	return Param{Name: "interval", Help: "time between updates", Unit: "s", Min: 0.02, Max: 10, Default: seconds}
}

// Parse reads a value as a user types it.
func (p Param) Parse(text string) (float64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if p.Kind == Switch {
		switch text {
		case "on", "true", "yes", "1":
			return 1, nil
		case "off", "false", "no", "0":
			return 0, nil
		}
		return 0, fmt.Errorf("%s is on or off, not %q", p.Name, text)
	}
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || math.IsInf(v, 0):
		return 0, fmt.Errorf("%s must be a number such as %s, not %q", p.Name, p.Format(p.Default), text)
	case !(v >= p.Min && v <= p.Max):
		return 0, fmt.Errorf("%s must be %s, not %s", p.Name, p.Range(), text)
	case p.Kind == Whole && v != math.Trunc(v):
		return 0, fmt.Errorf("%s must be a whole number, not %s", p.Name, text)
	}
	return v, nil
}

// Format is the inverse of Parse.
func (p Param) Format(v float64) string {
	switch {
	case p.Kind != Switch:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case v != 0:
		return "on"
	}
	return "off"
}

// Range says in words which values are allowed.
func (p Param) Range() string {
	switch noLeast, noMost := math.IsInf(p.Min, -1), math.IsInf(p.Max, 1); {
	case p.Kind == Switch:
		return "on or off"
	case noLeast && noMost:
		return "any number"
	case noLeast:
		return strings.TrimSpace("at most " + p.Format(p.Max) + " " + p.Unit)
	case noMost:
		return strings.TrimSpace("at least " + p.Format(p.Min) + " " + p.Unit)
	}
	return strings.TrimSpace(p.Format(p.Min) + " to " + p.Format(p.Max) + " " + p.Unit)
}

// Values holds a value for every parameter of a method.
type Values map[string]float64

// Real returns a value. Asking for one that was not declared is a bug, and panics.
func (v Values) Real(name string) float64 {
	value, ok := v[name]
	if !ok {
		panic("trackers: undeclared parameter " + name)
	}
	return value
}

// Whole returns a value as an int.
func (v Values) Whole(name string) int { return int(v.Real(name)) }

// On reports whether a switch is on.
func (v Values) On(name string) bool { return v.Real(name) != 0 }

// Param returns the parameter of that name.
func (m Method) Param(name string) (Param, bool) {
	i := slices.IndexFunc(m.Params, func(p Param) bool { return p.Name == name })
	switch {
	case i >= 0:
		return m.Params[i], true
	case m.AnyParams && name != "" && !strings.Contains(name, "."):
		return Param{Name: name, Min: math.Inf(-1), Max: math.Inf(1)}, true
	}
	return Param{}, false
}

// Values returns the defaults, overridden by settings of the form KEY=VALUE.
func (m Method) Values(settings ...string) (Values, error) {
	values := make(Values, len(m.Params))
	names := make([]string, len(m.Params))
	for i, p := range m.Params {
		values[p.Name], names[i] = p.Default, p.Name
	}
	for _, setting := range settings {
		name, text, ok := strings.Cut(setting, "=")
		if !ok {
			return nil, fmt.Errorf("setting %q is not of the form KEY=VALUE", setting)
		}
		p, ok := m.Param(strings.TrimSpace(name))
		if !ok {
			return nil, fmt.Errorf("%s has no parameter %q; it has %s", m.Name, name, strings.Join(names, ", "))
		}
		v, err := p.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", m.Name, err)
		}
		values[p.Name] = v
	}
	return values, nil
}
