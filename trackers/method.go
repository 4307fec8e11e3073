package trackers

import (
	"context"
	"math/rand/v2"

	"shadowfix/site"
)

// Method declares a way to track. Forms, --set, sweeps and help are built from it.
type Method struct {
	// Name is what --method takes.
	Name string
	// Summary is one line for someone choosing a method.
	Summary string
	Needs   Needs
	// PrefersBaseline is true if it uses a baseline where there is one, and can do without.
	PrefersBaseline bool
	// AnyReadings is true if it takes carried devices and links between nodes alike.
	AnyReadings bool
	// AnyParams is true if it also takes any number under a name that is not in Params.
	AnyParams bool
	// Several is true if it follows more than one person at once.
	Several bool
	// Rank orders the methods that a project's data allows; the highest is the default.
	Rank int
	// Params must include Interval.
	Params []Param
	// Presets can be named as METHOD@PRESET.
	Presets []Preset
	// MaxSilence is the longest silence, in seconds, through which updates go on.
	// Zero means three.
	MaxSilence float64
	// New makes a tracker. Its error tells the user what to record or change.
	New func(ctx context.Context, setup Setup) (Tracker, error)
}

// UsesBaseline reports whether a baseline makes a difference to the method.
func (m Method) UsesBaseline() bool { return m.Needs.Baseline || m.PrefersBaseline }

// Needs is what a method cannot work without.
type Needs struct {
	Phase, Baseline, Training bool
	// Device is true if people carry a transmitter or receiver. Every other
	// method needs links between placed nodes.
	Device bool
}

// Setup is all that a tracker is told before a run.
type Setup struct {
	Layout site.Layout
	// Baseline is the empty room, or nil if the project has none. A method that
	// does not need one may still use it.
	Baseline site.Stream
	// Training never includes the run itself unless the user asked for that.
	Training []Training
	Params   Values
	Seed     uint64
	// Device is the one carried device to follow. Empty means all of them.
	Device string
	// Smooth says that Smoother.Smooth will be called. Without it, a tracker's
	// memory must not grow with time.
	Smooth bool
	// Learned is what an earlier live Learner knew of this room, or nil. A tracker
	// ignores what it cannot read, and what was learned of nodes that have moved.
	Learned []byte
	// Models keeps trained models between runs. It may be nil.
	Models   Models
	Progress site.Progress
}

// Rand returns a generator seeded by the setup.
func (s Setup) Rand() *rand.Rand { return rand.New(rand.NewPCG(s.Seed, 0x5ad0f1)) }

// Training is a recording with truth, and the layout that it was made with.
type Training struct {
	Name     string
	Layout   site.Layout
	Readings site.Stream
	Truth    *site.Truth
}

// Models is a cache that forgets a model when the layout, the baseline or the
// training changes. A key must name whatever else the model depends on: the
// version of its encoding and the parameters used in training.
type Models interface {
	Load(key string) (model []byte, ok bool)
	Save(key string, model []byte)
}
