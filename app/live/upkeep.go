package live

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/baseline"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Times are in seconds of readings.
const (
	keepLearnedEvery = 300.0
	// A fresh baseline is taken once the room has been empty for emptyStretch, and at most every baselineEvery.
	emptyStretch, baselineEvery = 1800.0, 20 * 3600.0
	// It lasts for baselineLasts, or until it is long enough, or up to mostBaseline readings.
	baselineLasts, mostBaseline = 60.0, 1_000_000
)

// upkeep lets a real room do without a ritual. It keeps what the tracker has
// learned for the next start, and takes a baseline after a long empty stretch.
// It belongs to the tracker's goroutine, and writes on goroutines of its own.
type upkeep struct {
	project *project.Project
	inputs  project.Inputs
	method  string
	learner trackers.Learner

	// keptAt is when knowledge was last kept, emptySince when the room was last in
	// use, and takenAt when the newest baseline of its own began.
	keptAt, emptySince, takenAt float64
	// taking holds the readings of a baseline in the making.
	taking []site.Reading
	watch  *baseline.Watch

	writing sync.WaitGroup
	// problem is that of the last baseline, or nil.
	problem atomic.Pointer[string]
}

// newUpkeep returns nil unless the readings are live and the tracker learns.
func newUpkeep(p *project.Project, in project.Inputs, method string, tracker trackers.Tracker) *upkeep {
	learner, ok := tracker.(trackers.Learner)
	if !ok || in.Origin != site.Live {
		return nil
	}
	u := &upkeep{project: p, inputs: in, method: method, learner: learner, keptAt: site.Unknown, emptySince: site.Unknown, takenAt: site.Unknown}
	if b := in.Baseline; b != nil && project.Automatic(*b) {
		u.takenAt = b.Span.From
	}
	return u
}

// hear takes the readings that the tracker is about to get.
func (u *upkeep) hear(batch []site.Reading) {
	if u != nil && u.watch != nil {
		u.taking = append(u.taking, batch...)
		u.watch.Add(batch)
	}
}

// update takes each of the tracker's updates, gap seconds after the last, with its notices.
func (u *upkeep) update(now site.Update, gap float64, notices []site.Notice) {
	if u == nil {
		return
	}
	doubtful := slices.ContainsFunc(notices, site.Notice.Doubts)
	// Nobody knows who was there during a silence, or across a jump of the clock.
	if len(now.People) > 0 || doubtful || !(gap >= 0 && gap < 10) || !site.Known(u.emptySince) {
		u.emptySince, u.taking, u.watch = now.T, nil, nil
	}
	if due(now.T, u.keptAt, keepLearnedEvery) {
		u.keptAt = now.T
		u.keep()
	}
	switch {
	case u.watch != nil:
		u.judge(now.T)
	case now.T-u.emptySince >= emptyStretch && due(now.T, u.takenAt, baselineEvery):
		u.watch = new(baseline.Watch)
	}
}

// due reports whether so many seconds have passed since last. So they have if last is unknown, or the clock was set back.
func due(now, last, every float64) bool { return !(now >= last && now < last+every) }

// judge stores the baseline in the making if it is done, and drops it if anything moved.
func (u *upkeep) judge(now float64) {
	verdict, readings := u.watch.Verdict(), u.taking
	if !verdict.Moved && len(readings) < mostBaseline && (verdict.Seconds < baselineLasts || !verdict.Enough()) {
		return
	}
	u.emptySince, u.taking, u.watch = now, nil, nil
	if verdict.Moved {
		return
	}
	u.takenAt = now
	learned := u.learner.Learned()
	u.writing.Go(func() {
		var problem *string
		if err := u.project.AddAutomaticBaseline(readings, u.method, learned); err != nil {
			text := fmt.Sprintf("A fresh baseline could not be saved: %v.", err)
			problem = &text
		}
		u.problem.Store(problem)
	})
}

func (u *upkeep) keep() {
	if learned := u.learner.Learned(); learned != nil {
		u.writing.Go(func() { u.project.KeepLearned(u.inputs, u.method, learned) })
	}
}

// notices appends what went wrong.
func (u *upkeep) notices(dst []site.Notice) []site.Notice {
	if u != nil && u.problem.Load() != nil {
		dst = append(dst, site.Notice{Text: *u.problem.Load()})
	}
	return dst
}

// close keeps what the tracker knows now, and waits for the disk.
func (u *upkeep) close() {
	if u != nil {
		u.writing.Wait()
		u.keep()
		u.writing.Wait()
	}
}
