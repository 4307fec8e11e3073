package gp

import (
	"cmp"
	"math"
	"slices"
)

const (
	// replayed is how many seconds of evidence are kept.
	replayed = 20.0
	// replayAfter is the change of an access point's offset, in dB, that spoils the particles.
	replayAfter = 3.0
)

// backlog is the latest updates' evidence as it was heard, before any offset was taken out.
type backlog struct {
	updates []heardAt
	// whole keeps every update, for smoothing.
	whole bool
	// offsets is each access point's when the particles were last drawn anew.
	offsets []float64
}

type heardAt struct {
	update   int
	t        float64
	evidence []evidence
}

func (b *backlog) add(update int, t float64, heard []evidence) {
	var spare []evidence
	for !b.whole && len(b.updates) > 0 && b.updates[0].t < t-replayed {
		spare = b.updates[0].evidence[:0]
		b.updates = slices.Delete(b.updates, 0, 1)
	}
	b.updates = append(b.updates, heardAt{update, t, append(spare, heard...)})
}

// spoilt reports whether an offset has changed much since it last said so.
func (b *backlog) spoilt(beliefs []belief) bool {
	if b.offsets == nil {
		b.offsets = make([]float64, len(beliefs))
	}
	spoilt := false
	for i, belief := range beliefs {
		if math.Abs(belief.mean-b.offsets[i]) > replayAfter {
			spoilt, b.offsets[i] = true, belief.mean
		}
	}
	return spoilt
}

// replay starts again and runs through the backlog with the offsets as they are
// now known. An odd access point has led the particles, and the device's offset, astray.
func (f *filter) replay() {
	recent := f.backlog.updates
	from, _ := slices.BinarySearchFunc(recent, f.last-replayed, func(u heardAt, t float64) int { return cmp.Compare(u.t, t) })
	f.offset = offset{variance: f.drift * f.drift}
	f.rerun(recent[from:], nil)
}

// rerun starts again and runs through updates, in whichever order of time they
// come, by the walking model. It records them in past, unless that is nil.
func (f *filter) rerun(updates []heardAt, past *history) {
	f.spread()
	for i, u := range updates {
		if i > 0 {
			f.walk(math.Abs(u.t - updates[i-1].t))
		}
		f.evidence = append(f.evidence[:0], u.evidence...)
		f.receivers.correct(f.evidence)
		f.correct()
		if past != nil {
			past.record(u.update, f.cloud, f.weights, 0)
		}
		if f.effective() < float64(len(f.cloud))/2 {
			f.resample()
		}
	}
}
