package project

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"shadowfix/site"
	"shadowfix/store"
)

// TrackOptions says how to track. The zero value uses the best method that the
// data allows, with its defaults.
type TrackOptions struct {
	Method string `json:"method,omitempty"`
	// Settings have the form KEY=VALUE.
	Settings []string `json:"settings,omitempty"`
	Seed     uint64   `json:"seed,omitempty"`
	Smooth   bool     `json:"-"`
	// Device is the one carried device to follow.
	Device string `json:"device,omitempty"`
	// Baseline names a recording, in place of the newest when the run was added.
	Baseline string `json:"baseline,omitempty"`
	// Train names recordings, in place of all with that role. NoTraining uses none.
	Train      []string `json:"train,omitempty"`
	NoTraining bool     `json:"no_training,omitempty"`
	// Withheld is the program that stored options named, and that will not be started.
	Withheld string `json:"-"`
}

// DefaultSeed is the seed that a Seed of zero stands for.
const DefaultSeed = 1

// Inputs is what a project has for a tracker besides the run itself.
type Inputs struct {
	Origin        site.Origin
	Layout        site.Layout
	Baseline      *Recording
	Training      []Recording
	runIsTraining bool
	// withoutTruth are training recordings that cannot be used.
	withoutTruth []string
}

// InputsOf gathers the inputs for a recording. Of one that is not stored, as
// live readings are not, only the origin counts, and the layout is today's.
func (p *Project) InputsOf(self Recording, o TrackOptions) (in Inputs, err error) {
	in.Origin = self.Origin
	in.Layout = p.Layout()
	if self.ID != 0 {
		if in.Layout, err = p.LayoutOf(self); err != nil {
			return in, err
		}
	}
	all, err := p.Recordings()
	if err != nil {
		return in, err
	}
	finished := slices.DeleteFunc(slices.Clone(all), func(r Recording) bool { return r.State == store.Ongoing })
	in.Baseline = baselineFor(self, fitting(finished, site.Baseline, self.Origin))
	if o.Baseline != "" {
		named, err := p.RecordingIn(all, o.Baseline)
		if err != nil {
			return in, err
		}
		in.Baseline = &named
	}
	for _, name := range o.Train {
		r, err := p.RecordingIn(all, name)
		if err == nil && !r.HasTruth {
			err = fmt.Errorf("recording %q has no truth, so nothing can be trained on it", name)
		}
		if err != nil {
			return in, err
		}
		if !slices.ContainsFunc(in.Training, func(t Recording) bool { return t.ID == r.ID }) {
			in.Training = append(in.Training, r)
		}
	}
	for _, r := range fitting(finished, site.Training, self.Origin) {
		switch {
		case len(o.Train) > 0 || o.NoTraining:
		case r.ID == self.ID:
			in.runIsTraining = true
		case !r.HasTruth:
			in.withoutTruth = append(in.withoutTruth, r.Name)
		default:
			in.Training = append(in.Training, r)
		}
	}
	return in, nil
}

// fitting returns the recordings of a role that suit readings of an origin:
// simulated ones for a simulation and the others for a real room. Failing those
// it returns the rest, but live readings are never judged by a simulation.
func fitting(all []Recording, role site.Role, origin site.Origin) []Recording {
	var alike, unlike []Recording
	for _, r := range all {
		switch {
		case r.Role != role:
		case (r.Origin == site.Simulated) == (origin == site.Simulated):
			alike = append(alike, r)
		default:
			unlike = append(unlike, r)
		}
	}
	if len(alike) > 0 || origin == site.Live {
		return alike
	}
	return unlike
}

// baselineFor returns the baseline that was newest when run was added, or else the newest.
// One that was taken by itself afterwards never changes how a stored run is tracked.
func baselineFor(run Recording, baselines []Recording) (found *Recording) {
	for i, r := range baselines {
		if run.ID != 0 && Automatic(r) && r.ID > run.Baseline {
			continue
		}
		if found == nil || r.ID <= run.Baseline || found.ID > run.Baseline {
			found = &baselines[i]
		}
	}
	return found
}

// Digest changes whenever any of the inputs does. Zones are none, so drawing one restarts no tracker.
func (in Inputs) Digest() string {
	h := sha256.New()
	in.Layout.Zones = nil
	fmt.Fprintln(h, in.Layout)
	if b := in.Baseline; b != nil {
		fmt.Fprintln(h, "baseline", b.ID, b.Revision, b.Readings)
	}
	for _, r := range in.Training {
		fmt.Fprintln(h, "training", r.ID, r.Revision, r.Readings)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:12])
}
