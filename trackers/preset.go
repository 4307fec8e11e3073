package trackers

import (
	"fmt"
	"slices"
	"strings"
)

// Preset is a named set of values for a method's parameters, such as those of
// the paper that the method comes from.
type Preset struct {
	Name, Summary string
	// Values holds the parameters that differ from the method's defaults.
	Values Values
}

// Preset returns the method named METHOD@PRESET, whose defaults are the preset's values.
func (m Method) Preset(name string) (Method, error) {
	i := slices.IndexFunc(m.Presets, func(p Preset) bool { return strings.EqualFold(p.Name, name) })
	if i < 0 {
		if len(m.Presets) == 0 {
			return Method{}, fmt.Errorf("%s has no preset %q, nor any other", m.Name, name)
		}
		names := make([]string, len(m.Presets))
		for i, p := range m.Presets {
			names[i] = m.Name + "@" + p.Name
		}
		return Method{}, fmt.Errorf("%s has no preset %q; there is %s", m.Name, name, strings.Join(names, ", "))
	}
	preset := m.Presets[i]
	m.Name, m.Summary, m.Params, m.Presets = m.Name+"@"+preset.Name, preset.Summary, slices.Clone(m.Params), nil
	for key, value := range preset.Values {
		k := slices.IndexFunc(m.Params, func(p Param) bool { return p.Name == key })
		if k < 0 {
			return Method{}, fmt.Errorf("%s sets %q, which is not one of its parameters", m.Name, key)
		}
		m.Params[k].Default = value
	}
	return m, nil
}
