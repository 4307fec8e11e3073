package app

import (
	"fmt"

	"shadowfix/site"
	"shadowfix/store"
	"shadowfix/trackers"
)

// setup returns what a method is told.
func (p *Project) setup(in inputs, m trackers.Method, o TrackOptions) (trackers.Setup, error) {
	params, err := m.Values(o.Settings...)
	if err != nil {
		return trackers.Setup{}, Mistake{err}
	}
	s := trackers.Setup{
		Layout: in.layout, Params: params, Seed: o.Seed, Device: o.Device, Smooth: o.Smooth,
		Models: models{p.store, m.Name + "/" + in.digest() + "/"},
	}
	if s.Seed == 0 {
		s.Seed = DefaultSeed
	}
	if in.baseline != nil {
		s.Baseline = p.Readings(*in.baseline)
	}
	for _, r := range in.training {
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

// movedBy is how far, in metres, a node may be from where it was in the baseline.
const movedBy = 0.05

// doubts returns what is amiss with the inputs for a method, short of stopping it.
func (p *Project) doubts(in inputs, m trackers.Method, heard *census) (warnings []string) {
	if !m.Needs.Device {
		warnings = heard.warnings()
	}
	if m.Needs.Training && len(in.withoutTruth) > 0 {
		warnings = append(warnings, fmt.Sprintf("not training on %s: no truth", listed(in.withoutTruth, 5)))
	}
	if !m.Needs.Baseline {
		return warnings
	}
	if in.origin == site.Simulated && in.baseline.Origin != site.Simulated {
		warnings = append(warnings, fmt.Sprintf("these readings are simulated and baseline %q was not recorded from the simulator; unless it is of the same scene, record the simulated room empty", in.baseline.Name))
	}
	then, err := p.LayoutOf(*in.baseline)
	if err != nil {
		return append(warnings, err.Error())
	}
	var moved []string
	index := site.NewIndex(then.Nodes)
	for _, n := range in.layout.Nodes {
		if i := index.Find(n.ID); i >= 0 && then.Nodes[i].Point().Dist(n.Point()) > movedBy {
			moved = append(moved, n.ID)
		}
	}
	if len(moved) > 0 {
		warnings = append(warnings, fmt.Sprintf("the site had %s elsewhere when baseline %q was recorded; after moving a node, record the empty room again", listed(moved, 3), in.baseline.Name))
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
