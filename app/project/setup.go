package project

import (
	"fmt"

	"shadowfix/app"
	"shadowfix/site"
	"shadowfix/store"
	"shadowfix/trackers"
)

// Setup returns what a method is told.
func (p *Project) Setup(in Inputs, m trackers.Method, o TrackOptions) (trackers.Setup, error) {
	params, err := m.Values(o.Settings...)
	if err != nil {
		return trackers.Setup{}, app.Mistake(err)
	}
	s := trackers.Setup{
		Layout: in.Layout, Params: params, Seed: o.Seed, Device: o.Device, Smooth: o.Smooth,
		Models: models{p.store, m.Name + "/" + in.Digest() + "/"},
	}
	if s.Seed == 0 {
		s.Seed = DefaultSeed
	}
	if in.Baseline != nil {
		s.Baseline = p.Readings(*in.Baseline)
	}
	for _, r := range in.Training {
		t := trackers.Training{Name: r.Name, Readings: p.Readings(r)}
		if t.Layout, err = p.LayoutOf(r); err != nil {
			return s, err
		}
		if t.Truth, err = p.Truth(r); err != nil {
			return s, err
		}
		s.Training = append(s.Training, t)
	}
	return s, nil
}

// Warnings returns what is amiss with the inputs for a method, short of stopping it.
func (p *Project) Warnings(in Inputs, m trackers.Method, heard *LinkKinds) (warnings []string) {
	if !m.Needs.Device && (heard.Fixed || !m.AnyReadings) {
		warnings = heard.warnings()
	}
	if m.Needs.Training && len(in.withoutTruth) > 0 {
		warnings = append(warnings, fmt.Sprintf("not training on %s: no truth", app.Listed(in.withoutTruth, 5)))
	}
	if !m.UsesBaseline() || in.Baseline == nil {
		return warnings
	}
	if in.Origin == site.Simulated && in.Baseline.Origin != site.Simulated {
		warnings = append(warnings, fmt.Sprintf("these readings are simulated and baseline %q was not recorded from the simulator; unless it is of the same scene, record the simulated room empty", in.Baseline.Name))
	}
	then, err := p.LayoutOf(*in.Baseline)
	if err != nil {
		return append(warnings, err.Error())
	}
	if moved, _ := Changes(then, in.Layout); len(moved) > 0 {
		warnings = append(warnings, fmt.Sprintf("the site had %s elsewhere when baseline %q was recorded; after moving a node, record the empty room again", app.Listed(moved, 3), in.Baseline.Name))
	}
	return warnings
}

// models is the project's cache, as one method with one set of inputs sees it.
type models struct {
	store  *store.Store
	prefix string
}

func (m models) Load(key string) ([]byte, bool) { return m.store.Model(m.prefix + key) }
func (m models) Save(key string, model []byte)  { m.store.CacheModel(m.prefix+key, model) }
