package project

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"shadowfix/app"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Job is a stored recording, ready to be tracked. A copy can be edited and run
// beside the original; if its layout, baseline or training is changed, set
// Setup.Models to nil.
type Job struct {
	Recording Recording
	Method    trackers.Method
	Setup     trackers.Setup
	Readings  site.Stream
	Odometry  []site.Odometry
	// Baseline, which may be nil, and Training are the recordings behind Setup.
	Baseline *Recording
	Training []Recording
	// TrainedOnRun is true if the run is among the training, even under another name.
	TrainedOnRun bool
	// Warnings are for the user to read before trusting the result.
	Warnings []string
}

// Prepare gathers all that is needed to track a recording, or says what is missing.
func (p *Project) Prepare(r Recording, o TrackOptions) (*Job, error) {
	in, heard, err := p.InputsAndLinks(r, o)
	if err != nil {
		return nil, err
	}
	j := &Job{Recording: r, Readings: p.Readings(r), Baseline: in.Baseline, Training: in.Training}
	if j.Method, err = in.Choose(o, heard); err != nil {
		return nil, fmt.Errorf("cannot track %q: %w", r.Name, err)
	}
	if j.Setup, err = p.Setup(in, j.Method, o); err != nil {
		return nil, err
	}
	j.Warnings = p.Warnings(in, j.Method, heard)
	for _, t := range in.Training {
		if t.ID == r.ID || p.shareReadings(t, r) {
			j.TrainedOnRun = true
			j.Warnings = append(j.Warnings, fmt.Sprintf("%q was also used for training, as %q, so a method that trains will look better than it is", r.Name, t.Name))
		}
	}
	j.Odometry, err = p.Odometry(r)
	return j, err
}

// shareReadings reports whether one recording is a copy of the other, trimmed or
// not: where their times overlap, they begin with the same readings.
func (p *Project) shareReadings(a, b Recording) bool {
	common := site.Span{From: max(a.Span.From, b.Span.From), To: min(a.Span.To, b.Span.To)}
	if !(common.From < common.To) {
		return false
	}
	first := p.firstBatch(a, common)
	return len(first) > 0 && slices.EqualFunc(first, p.firstBatch(b, common), func(x, y site.Reading) bool {
		return x.T == y.T && x.Link() == y.Link() && cmp.Compare(x.RSSI, y.RSSI) == 0 && cmp.Compare(x.Phase, y.Phase) == 0
	})
}

func (p *Project) firstBatch(r Recording, span site.Span) (first []site.Reading) {
	_ = p.ReadingsIn(r, span)(func(batch []site.Reading) error { // a fault shows when the recording is used
		first = slices.Clone(batch)
		return io.EOF
	})
	return first
}

// InputsAndLinks returns what decides which methods can track a recording.
func (p *Project) InputsAndLinks(r Recording, o TrackOptions) (Inputs, *LinkKinds, error) {
	in, err := p.InputsOf(r, o)
	if err != nil {
		return in, nil, err
	}
	heard, err := p.LinkKindsOf(r, in.Layout)
	return in, heard, err
}

// MethodsFor lists the methods that the data allows for a recording, the most preferred first.
func (p *Project) MethodsFor(r Recording, o TrackOptions) ([]trackers.Method, error) {
	in, heard, err := p.InputsAndLinks(r, o)
	if err != nil {
		return nil, err
	}
	device := in.wantsDevice(o, heard)
	var allowed []trackers.Method
	for _, m := range app.Methods() {
		if m.Needs.Device == device && in.Allows(m, heard) == nil {
			allowed = append(allowed, m)
		}
	}
	return allowed, nil
}

// Run tracks the recording and passes each update to emit, which may keep it.
func (j *Job) Run(ctx context.Context, progress site.Progress, emit func(site.Update)) (trackers.Result, error) {
	setup := j.Setup
	setup.Progress = progress
	readings := WithProgress(j.Readings, j.Recording.Readings, "Tracking "+j.Recording.Name+" with "+j.Method.Name, progress)
	return trackers.Run(ctx, j.Method, setup, readings, j.Odometry, emit)
}

// WithProgress returns a stream of about total readings that reports how far it has got.
func WithProgress(readings site.Stream, total int, doing string, progress site.Progress) site.Stream {
	return func(each func([]site.Reading) error) error {
		done := 0
		return readings(func(batch []site.Reading) error {
			progress.Report(doing, min(float64(done)/float64(max(total, 1)), 1))
			done += len(batch)
			return each(batch)
		})
	}
}

// Remarks returns, for the user, what happened in a run besides the track.
func Remarks(result trackers.Result) (remarks []string) {
	if result.Updates == 0 {
		remarks = append(remarks, "the track is empty, because the readings end before the first update is due; check their times")
	}
	if result.Impossible > 0 {
		remarks = append(remarks, fmt.Sprintf("dropped %d impossible readings, with an RSSI above 0 or below -150 dBm", result.Impossible))
	}
	if result.Late > 0 {
		remarks = append(remarks, fmt.Sprintf("dropped %d readings that came too late", result.Late))
	}
	for _, n := range result.Notices {
		remarks = append(remarks, n.Text)
	}
	return remarks
}
