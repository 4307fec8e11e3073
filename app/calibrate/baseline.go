package calibrate

import (
	"fmt"
	"slices"
	"sync/atomic"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/baseline"
	"shadowfix/site"
)

// Baseline is the project's baseline in use, and how it stands against today's site.
type Baseline struct {
	project.Recording
	Verdict baseline.Verdict
	// Moved are the nodes that have moved since, and Unheard those mounted since that it did not hear.
	Moved, Unheard []string
}

// Faults says in sentences why the baseline must be recorded again. It is sound if there are none.
func (b *Baseline) Faults() (faults []string) {
	if b.Verdict.Moved {
		faults = append(faults, fmt.Sprintf("Someone moved %.0f s into the baseline. Record the empty room again.", b.Verdict.MovedAt))
	}
	if len(b.Moved) > 0 {
		faults = append(faults, fmt.Sprintf("The baseline predates the move of %s. Record the empty room again.", app.Listed(b.Moved, 3)))
	}
	if len(b.Unheard) > 0 {
		faults = append(faults, fmt.Sprintf("The baseline predates the mounting of %s. Record the empty room again.", app.Listed(b.Unheard, 3)))
	}
	return faults
}

// Advice says in a sentence that the baseline is short, if it is.
func (b *Baseline) Advice() string {
	if v := b.Verdict; !v.Enough() && v.Progress > 0 {
		return fmt.Sprintf("The baseline lasts %.0f s. With these readers, %.0f s or more would be better.", v.Seconds, v.Seconds/v.Progress+0.5)
	}
	return ""
}

// BaselineOf returns the baseline in use, or nil if there is none.
func BaselineOf(p *project.Project) (*Baseline, error) {
	in, err := p.InputsOf(project.Recording{}, project.TrackOptions{NoTraining: true})
	if err != nil || in.Baseline == nil {
		return nil, err
	}
	b := &Baseline{Recording: *in.Baseline}
	then, err := p.LayoutOf(b.Recording)
	if err != nil {
		return nil, err
	}
	links, err := p.Links(b.Recording)
	if err != nil {
		return nil, err
	}
	heard := map[string]bool{}
	for _, l := range links {
		heard[site.Key(l.Tx)], heard[site.Key(l.Rx)] = true, true
	}
	b.Moved, b.Unheard = project.Changes(then, in.Layout)
	b.Unheard = slices.DeleteFunc(b.Unheard, func(id string) bool { return heard[site.Key(id)] })
	b.Verdict, err = verdictOn(p, b.Recording)
	return b, err
}

// watched is the verdict on a recording.
type watched struct {
	recording string
	verdict   baseline.Verdict
}

// lastWatched spares reading the baseline through again, since the sidebar asks after every change.
var lastWatched atomic.Pointer[watched]

func verdictOn(p *project.Project, r project.Recording) (baseline.Verdict, error) {
	key := fmt.Sprintln(p.Path(), r.ID, r.Added, r.Revision, r.Readings, r.Span)
	if last := lastWatched.Load(); last != nil && last.recording == key {
		return last.verdict, nil
	}
	var watch baseline.Watch
	err := p.Readings(r)(func(batch []site.Reading) error {
		watch.Add(batch)
		return nil
	})
	if err == nil {
		lastWatched.Store(&watched{key, watch.Verdict()})
	}
	return watch.Verdict(), err
}
