package app

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/app/internal/program"
	"shadowfix/trackers"
	"shadowfix/trackers/ace"
	"shadowfix/trackers/bayes"
	"shadowfix/trackers/gp"
	"shadowfix/trackers/knn"
	"shadowfix/trackers/midpoint"
	"shadowfix/trackers/phase"
	"shadowfix/trackers/rti"
	"shadowfix/trackers/shadow"
)

var methods = slices.SortedStableFunc(slices.Values([]trackers.Method{
	ace.Method,
	bayes.Method,
	gp.Method,
	knn.Method,
	midpoint.Filter,
	midpoint.Method,
	phase.Method,
	rti.Attenuation,
	rti.Variance,
	shadow.Method,
}), func(a, b trackers.Method) int { return b.Rank - a.Rank })

// Methods lists every method, the most preferred first.
func Methods() []trackers.Method { return slices.Clone(methods) }

// MethodsAndPresets lists every method, each followed by its presets.
func MethodsAndPresets() (all []trackers.Method) {
	for _, m := range methods {
		all = append(all, m)
		for _, p := range m.Presets {
			if preset, err := m.Preset(p.Name); err == nil {
				all = append(all, preset)
			}
		}
	}
	return all
}

// ProgramPrefix starts the name of a method that is another program.
const ProgramPrefix = program.Prefix

// IsProgram reports whether a method's name has the form exec:COMMAND.
func IsProgram(name string) bool { return program.Is(name) }

// Method returns the method named NAME, NAME@PRESET or exec:COMMAND. It starts
// no program, so it knows of one only what ChooseMethod has learned.
func Method(name string) (m trackers.Method, err error) {
	if IsProgram(name) {
		m, err = program.Method(name)
	} else {
		m, err = builtIn(name)
	}
	if err != nil {
		return trackers.Method{}, Mistake(err)
	}
	return m, nil
}

// ChooseMethod is Method for a name that the user gave. It runs a program for
// a moment, to learn what it declares.
func ChooseMethod(name string) (trackers.Method, error) {
	if m, err := Method(name); err != nil || !IsProgram(name) {
		return m, err
	}
	return program.Ask(name)
}

// ProgramFiles returns the words of a program's command that are files, or nil for any other method.
func ProgramFiles(name string) []string { return program.Files(name) }

// Unchosen reports whether a name is that of a program which the user has not
// chosen since Shadowfix started. A name out of a file must not start such a one.
func Unchosen(name string) bool { return IsProgram(name) && !program.Asked(name) }

func builtIn(name string) (trackers.Method, error) {
	base, preset, hasPreset := strings.Cut(name, "@")
	names := make([]string, len(methods))
	for i, m := range methods {
		switch names[i] = m.Name; {
		case !strings.EqualFold(m.Name, base):
		case hasPreset:
			return m.Preset(preset)
		default:
			return m, nil
		}
	}
	return trackers.Method{}, fmt.Errorf("there is no method %q; there are %s, and exec:COMMAND for a program", base, strings.Join(names, ", "))
}
