package live

import (
	"slices"
	"sync/atomic"
	"time"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// The tracker works less hard from easeAfter behind the readings, and skips to
	// the newest from skipAfter. From lateAfter its count is withheld.
	easeAfter = time.Second
	skipAfter = 1500 * time.Millisecond
	lateAfter = 5 * time.Second
	// Shedding load twice within sheddingLasts is a fault, until as long after the last time.
	sheddingLasts = 12 * time.Second
	leastEffort   = 0.2
	// keptSeconds of readings are left to the tracker when it skips.
	keptSeconds = 1.0
	// The lag is checked after each partSeconds of readings, or partReadings.
	partSeconds, partReadings = 0.1, 1024
)

// lag is how far a tracker is behind readings that come in real time.
type lag struct {
	// arrival is that of the readings being worked on, or nil.
	arrival atomic.Pointer[time.Time]
	// shed is when load was last shed, and shedAgain when that last followed another time.
	shed, shedAgain atomic.Pointer[time.Time]
	// hurried is set once a simulation or a replay has run ahead of the clock. It then waits for the tracker.
	hurried atomic.Bool
}

func age(t *atomic.Pointer[time.Time], now time.Time) (time.Duration, bool) {
	if then := t.Load(); then != nil {
		return now.Sub(*then), true
	}
	return 0, false
}

func (l *lag) behind(now time.Time) time.Duration {
	d, _ := age(&l.arrival, now)
	return d
}

func (l *lag) noteShedding(now time.Time) {
	if d, ok := age(&l.shed, now); ok && d < sheddingLasts {
		l.shedAgain.Store(&now)
	}
	l.shed.Store(&now)
}

func (l *lag) shedding(now time.Time) bool {
	d, ok := age(&l.shedAgain, now)
	return ok && d < sheddingLasts
}

// drive gives the tracker readings, the first of which arrived at since. If they
// come in real time, it sheds whatever load keeps the tracker from staying current.
func (f *tracking) drive(batch []site.Reading, since time.Time) {
	defer f.lag.arrival.Store(nil)
	if len(batch) == 0 || f.driver == nil {
		return
	}
	first, last, waited := batch[0].T, batch[len(batch)-1].T, time.Since(since)
	paced := f.session.replayed == nil && !f.lag.hurried.Load()
	shed := paced && f.ease(waited)
	for len(batch) > 0 && f.serving.ctx.Err() == nil {
		n := 1
		for n < min(len(batch), partReadings) && batch[n].T < batch[0].T+partSeconds {
			n++
		}
		if paced {
			arrival := since.Add(min(time.Duration(max(batch[0].T-first, 0)*float64(time.Second)), waited))
			if time.Since(arrival) > skipAfter {
				kept := slices.IndexFunc(batch, func(r site.Reading) bool { return r.T >= last-keptSeconds })
				f.hearing.hear(batch[:kept])
				f.driver.Skip(last)
				batch, n, arrival, shed = batch[kept:], len(batch)-kept, since.Add(waited), true
			}
			f.lag.arrival.Store(&arrival)
		}
		f.hearing.hear(batch[:n])
		f.upkeep.hear(batch[:n])
		f.driver.Feed(batch[:n])
		batch = batch[n:]
	}
	if shed {
		f.lag.noteShedding(time.Now())
	}
}

// ease has the tracker work less hard while readings wait for it, and harder
// again once they do not. It reports whether the tracker is doing much less than usual.
func (f *tracking) ease(waited time.Duration) bool {
	shedder, ok := f.driver.Tracker().(trackers.Shedder)
	if !ok {
		return false
	}
	if f.effort = min(f.effort*1.01, 1); waited > easeAfter {
		f.effort = max(f.effort/2, leastEffort)
	}
	shedder.SetEffort(f.effort)
	return f.effort < 0.45
}
