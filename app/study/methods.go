package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/trackers"
)

// AllMethods stands for every method that the data allows.
const AllMethods = "all"

// SplitLabel takes METHOD or LABEL=METHOD apart. A program's command may hold any character.
func SplitLabel(text string) (label, method string) {
	for i := range text {
		if app.IsProgram(text[i:]) && (i == 0 || text[i-1] == '=') {
			return strings.TrimSpace(text[:max(i-1, 0)]), text[i:]
		}
	}
	i := strings.LastIndex(text, "=")
	return strings.TrimSpace(text[:max(i, 0)]), strings.TrimSpace(text[i+1:])
}

// SplitMethods cuts a list of methods at its commas, except within a program's command.
func SplitMethods(list string) (methods []string) {
	for list != "" {
		first, rest, _ := strings.Cut(list, ",")
		if _, method := SplitLabel(strings.TrimSpace(first)); app.IsProgram(method) {
			first, rest = list, ""
		}
		methods, list = append(methods, strings.TrimSpace(first)), rest
	}
	return methods
}

// entrant is a method as it takes part in a comparison.
type entrant struct {
	trackers.Method
	// label is what results call it: the user's word, or else the method's name.
	label string
	// settings are those meant for it, as KEY=VALUE.
	settings []string
}

// spelling returns the entrant as --method takes it.
func (e entrant) spelling() string {
	if e.label == e.Name {
		return e.Name
	}
	return e.label + "=" + e.Name
}

// labelled returns the method under the entrant's label.
func (e entrant) labelled() trackers.Method {
	e.Name = e.label
	return e.Method
}

// chooseEach returns each method named, or else the best, with its share of the settings.
func chooseEach(in project.Inputs, names []string, o project.TrackOptions, heard *project.LinkKinds) (chosen []entrant, err error) {
	if len(names) == 0 {
		names = []string{""}
	}
	for _, text := range names {
		label, name := SplitLabel(text)
		switch o.Method = name; {
		case label != "" && (name == "" || name == AllMethods):
			return nil, app.Mistake(fmt.Errorf("a label goes before one method, as in %s=rti", label))
		case name == AllMethods:
			o.Method = ""
		}
		first, err := in.Choose(o, heard)
		if err != nil {
			return nil, err
		}
		wanted := []entrant{{Method: first, label: cmp.Or(label, first.Name)}}
		for _, m := range app.Methods() {
			if name == AllMethods && m.Needs.Device == first.Needs.Device && in.Allows(m, heard) == nil {
				wanted = append(wanted, entrant{Method: m, label: m.Name})
			}
		}
		for _, e := range wanted {
			switch i := slices.IndexFunc(chosen, func(c entrant) bool { return c.label == e.label }); {
			case i < 0:
				chosen = append(chosen, e)
			case chosen[i].Name != e.Name:
				return nil, app.Mistake(fmt.Errorf("%s and %s are both labelled %q", chosen[i].Name, e.Name, e.label))
			}
		}
	}
	return chosen, shareOut(o.Settings, chosen)
}

// shareOut gives each entrant the settings that are meant for it. Its own come
// last, and so outrank those for everyone.
func shareOut(settings []string, among []entrant) error {
	own := make([][]string, len(among))
	for _, setting := range settings {
		addressees, rest := addressed(setting, among)
		for _, i := range addressees {
			own[i] = append(own[i], rest)
		}
		key, _, _ := strings.Cut(setting, "=")
		taken := len(addressees) > 0
		for i, e := range among {
			if _, has := e.Param(strings.TrimSpace(key)); len(addressees) == 0 && (has || len(among) == 1) {
				among[i].settings, taken = append(among[i].settings, setting), true
			}
		}
		if !taken {
			return app.Mistake(fmt.Errorf("none of the methods has a parameter %q; 'shadowfix methods' lists them", key))
		}
	}
	for i := range among {
		among[i].settings = append(among[i].settings, own[i]...)
	}
	return nil
}

// addressed returns whom a setting spelled WHO.KEY=VALUE is for, and its KEY=VALUE.
// WHO is a label or, failing that, a method's name, with or without its preset.
func addressed(setting string, among []entrant) (addressees []int, rest string) {
	dot := strings.LastIndex(setting[:max(strings.LastIndex(setting, "="), 0)], ".")
	if dot < 0 {
		return nil, ""
	}
	who := setting[:dot]
	for _, is := range []func(entrant) bool{
		func(e entrant) bool { return e.label == who },
		func(e entrant) bool { return strings.EqualFold(e.Name, who) || strings.HasPrefix(e.Name, who+"@") },
	} {
		for i, e := range among {
			if is(e) {
				addressees = append(addressees, i)
			}
		}
		if len(addressees) > 0 {
			break
		}
	}
	return addressees, setting[dot+1:]
}

// job is an entrant, ready to track one recording.
type job struct {
	*project.Job
	entrant entrant
}

// prepareEach returns a job for each method named, or else for the best.
func prepareEach(p *project.Project, r project.Recording, names []string, o project.TrackOptions) ([]job, error) {
	in, heard, err := p.InputsAndLinks(r, o)
	if err != nil {
		return nil, err
	}
	chosen, err := chooseEach(in, names, o, heard)
	if err != nil {
		return nil, fmt.Errorf("cannot track %q: %w", r.Name, err)
	}
	jobs := make([]job, len(chosen))
	for i, e := range chosen {
		o.Method, o.Settings = e.Name, e.settings
		prepared, err := p.Prepare(r, o)
		if err != nil {
			return nil, err
		}
		prepared.Method.Name = e.label
		jobs[i] = job{prepared, e}
	}
	return jobs, nil
}

// spelled returns every parameter as KEY=VALUE.
func spelled(m trackers.Method, values trackers.Values) (settings []string) {
	undeclared := maps.Clone(values)
	for _, p := range m.Params {
		settings = append(settings, p.Name+"="+p.Format(values.Real(p.Name)))
		delete(undeclared, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(undeclared)) {
		settings = append(settings, name+"="+trackers.Param{}.Format(values[name]))
	}
	return settings
}
