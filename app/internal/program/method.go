// Package program makes a method of any program that reads and writes lines of
// JSON. docs/methods/exec.md gives the protocol.
package program

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"shadowfix/site"
	"shadowfix/trackers"
)

// Prefix starts the name of a method that is a program.
const Prefix = "exec:"

// declareWithin is how long a program has to declare itself, or to end without doing so.
const declareWithin = 10 * time.Second

var timeout = trackers.Param{Name: "timeout", Help: "longest wait for an answer, the first included", Unit: "s", Min: 0.1, Max: 86400, Default: 20}

// asked holds, by the method's name, what each program last declared.
var asked = struct {
	sync.Mutex
	byName map[string]answer
}{byName: map[string]answer{}}

type answer struct {
	method trackers.Method
	// stamp changes when a file that the command names does.
	stamp string
}

// Is reports whether a method's name is that of a program.
func Is(name string) bool {
	return len(name) >= len(Prefix) && strings.EqualFold(name[:len(Prefix)], Prefix)
}

// Asked reports whether this process has been told to start the program.
func Asked(name string) bool {
	_, ok := lastAnswer(name)
	return ok
}

func lastAnswer(name string) (answer, bool) {
	asked.Lock()
	defer asked.Unlock()
	a, ok := asked.byName[name]
	return a, ok
}

// Method returns the method as its program last declared it, and starts nothing.
func Method(name string) (trackers.Method, error) {
	if a, ok := lastAnswer(name); ok {
		return a.method, nil
	}
	words, err := split(name[len(Prefix):])
	if err != nil {
		return trackers.Method{}, fmt.Errorf("%s: %w", name, err)
	}
	return (*declaration)(nil).method(name, words)
}

// Ask runs the program with no input, and returns the method that it declares.
// A program that ends, fails or waits without declaring anything is a method
// all the same: if it is at fault, that shows when it tracks.
func Ask(name string) (trackers.Method, error) {
	words, err := split(name[len(Prefix):])
	if err != nil {
		return trackers.Method{}, fmt.Errorf("%s: %w", name, err)
	}
	stamp := stampOf(name)
	if a, ok := lastAnswer(name); ok && a.stamp == stamp {
		return a.method, nil
	}
	p, err := start(context.Background(), words, nil)
	if err != nil {
		return trackers.Method{}, fmt.Errorf("%s %w", name, err)
	}
	defer p.kill()
	_ = p.input.Close() // it has nothing to flush
	var declared *declaration
	if line, err := p.readLine(time.After(declareWithin)); err == nil && isDeclaration(line) {
		if err := json.Unmarshal(line, &declared); err != nil {
			return trackers.Method{}, fmt.Errorf("%s declared %s, which cannot be read: %w", name, quote(line), err)
		}
	}
	m, err := declared.method(name, words)
	if err == nil {
		asked.Lock()
		defer asked.Unlock()
		asked.byName[name] = answer{m, stamp}
	}
	return m, err
}

// Files returns the words of a program's command that name files.
func Files(name string) []string {
	if !Is(name) {
		return nil
	}
	words, _ := split(name[len(Prefix):]) // a command that cannot be split has none
	return slices.DeleteFunc(words, func(word string) bool {
		info, err := os.Stat(word)
		return err != nil || !info.Mode().IsRegular()
	})
}

func stampOf(name string) (stamp string) {
	for _, path := range Files(name) {
		if info, err := os.Stat(path); err == nil {
			stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}

// declaration is the line with which a program may begin its output.
type declaration struct {
	Summary string          `json:"summary"`
	Needs   []string        `json:"needs"`
	Params  []declaredParam `json:"params"`
}

type declaredParam struct {
	Name    string   `json:"name"`
	Help    string   `json:"help"`
	Unit    string   `json:"unit"`
	Kind    string   `json:"kind"`
	Default *float64 `json:"default"`
	Min     *float64 `json:"min"`
	Max     *float64 `json:"max"`
}

func isDeclaration(line []byte) bool {
	var head struct{ Type string }
	return json.Unmarshal(line, &head) == nil && head.Type == "method"
}

// slowScans is the silence, in seconds, through which a carried device is followed.
const slowScans = 10

// method works for a nil declaration too, which is that of a program that made none.
func (d *declaration) method(name string, words []string) (trackers.Method, error) {
	m := trackers.Method{
		Name: name, Summary: "another program", Several: true, PrefersBaseline: true, AnyReadings: true, AnyParams: d == nil,
		Params: []trackers.Param{trackers.Interval(0.25), timeout},
		New: func(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
			return newTracker(ctx, name, words, d != nil, setup)
		},
	}
	if d == nil {
		return m, nil
	}
	if d.Summary != "" {
		m.Summary = d.Summary
	}
	needs := map[string]*bool{"baseline": &m.Needs.Baseline, "training": &m.Needs.Training, "phase": &m.Needs.Phase, "device": &m.Needs.Device}
	for _, need := range d.Needs {
		if needs[need] == nil {
			return m, fmt.Errorf("%s declared that it needs %q; the needs are baseline, training, phase and device", name, need)
		}
		*needs[need] = true
	}
	if m.Needs.Device {
		m.AnyReadings, m.MaxSilence = false, slowScans
	}
	builtIn := len(m.Params)
	for _, declared := range d.Params {
		p, err := declared.param()
		i := slices.IndexFunc(m.Params, func(o trackers.Param) bool { return o.Name == p.Name })
		switch {
		case err != nil:
		case i >= builtIn:
			err = errors.New("it is there twice")
		case i >= 0:
			m.Params[i].Default, err = m.Params[i].Parse(p.Format(p.Default))
		default:
			m.Params = append(m.Params, p)
		}
		if err != nil {
			return m, fmt.Errorf("%s declared the parameter %q wrongly: %w", name, declared.Name, err)
		}
	}
	return m, nil
}

var paramName = regexp.MustCompile(`^[\pL_][\pL\pN_-]*$`)

func (d declaredParam) param() (trackers.Param, error) {
	kind, known := map[string]trackers.ParamKind{"": trackers.Real, "real": trackers.Real, "whole": trackers.Whole, "switch": trackers.Switch}[d.Kind]
	p := trackers.Param{Name: d.Name, Help: d.Help, Unit: d.Unit, Kind: kind, Min: math.Inf(-1), Max: math.Inf(1), Default: site.Unknown}
	switch {
	case !paramName.MatchString(d.Name):
		return p, errors.New("a name has letters, digits, _ and -")
	case !known:
		return p, fmt.Errorf("its kind is real, whole or switch, not %q", d.Kind)
	case d.Default == nil:
		return p, errors.New("it has no default")
	}
	if d.Min != nil {
		p.Min = *d.Min
	}
	if d.Max != nil {
		p.Max = *d.Max
	}
	p.Default = *d.Default
	_, err := p.Parse(p.Format(p.Default))
	return p, err
}
