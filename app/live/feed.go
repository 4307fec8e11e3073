package live

import (
	"fmt"
	"math"
	"slices"
	"time"

	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/site"
)

const (
	// keptGaps is how many of the latest gaps a snapshot shows.
	keptGaps = 20
	// hurriedBy is the seconds that a simulation or a replay must gain on the clock to be known as faster than it.
	hurriedBy = 3.0
	// pauseMemory is the time in which a long pause between arrivals fades by 1/e.
	pauseMemory = 30 * time.Second
)

// ReaderStatus is how one reader of a session stands.
type ReaderStatus struct {
	// Name is the URL without its secrets.
	Name string
	readers.Health
	Readings int64
	// PerSecond is the rate of readings by this machine's clock.
	PerSecond float64
}

// feed is one source's way into a session. The session's mutex guards its state.
type feed struct {
	Reader
	session *Session

	status ReaderStatus
	err    error
	// latest is the time of the last reading, and heard is when it arrived.
	latest float64
	heard  time.Time
	pace   pace
	// ahead is how far the first reading's time was ahead of this machine's clock.
	ahead float64
	// lost is why the source left Connected, until its readings resume.
	lost string
	// counted readings had arrived at counting, where the rate's window starts.
	counted  int64
	counting time.Time
}

func newFeed(s *Session, r Reader) *feed {
	return &feed{Reader: r, session: s, latest: site.Unknown, status: ReaderStatus{Name: r.Name, Health: readers.Health{State: readers.Connecting}}}
}

func (f *feed) run() {
	var err error
	if f.session.ctx.Err() == nil {
		err = f.Source.Run(f.session.ctx, f)
	}
	f.session.mu.Lock()
	defer f.session.mu.Unlock()
	f.status.State = readers.Ended
	if err != nil {
		f.status.State, f.status.Detail = readers.Failed, err.Error()
		f.lost, f.err = err.Error(), fmt.Errorf("reader %s: %w", f.Name, err)
	}
}

// Health implements readers.Sink.
func (f *feed) Health(h readers.Health) {
	h.Warnings = slices.Clone(h.Warnings)
	f.session.mu.Lock()
	defer f.session.mu.Unlock()
	if f.status.State == readers.Connected && h.State != readers.Connected && h.State != readers.Ended && f.lost == "" {
		f.lost = string(h.State) + ": " + h.Detail
	}
	f.status.Health = h
}

// Readings implements readers.Sink.
func (f *feed) Readings(batch []site.Reading) {
	if slices.ContainsFunc(batch, timeless) {
		batch = slices.DeleteFunc(slices.Clone(batch), timeless)
	}
	if len(batch) == 0 {
		return
	}
	s := f.session
	if recorder := f.count(batch); recorder != nil {
		recorder.inbox.put(batch, true)
	}
	s.onReadings.call(batch)
	s.tracking.put(batch, f.Source.Origin())
}

func timeless(r site.Reading) bool { return !site.Known(r.T) }

// count notes a batch's arrival and any gap that it ends, and returns the recorder to give it to.
func (f *feed) count(batch []site.Reading) *Recorder {
	s, now := f.session, time.Now()
	s.mu.Lock()
	defer s.mu.Unlock()
	if gap, open := f.gapUntil(batch[0].T); open && f.status.State == readers.Connected {
		s.gaps = append(slices.Clone(s.gaps[max(len(s.gaps)-keptGaps+1, 0):]), gap)
		if s.recorder != nil {
			s.recorder.addGap(gap)
		}
	}
	if f.status.State == readers.Connected {
		f.lost = ""
	}
	if f.heard.IsZero() {
		f.ahead = batch[0].T - site.Seconds(now)
	}
	if batch[len(batch)-1].T-site.Seconds(now) > f.ahead+hurriedBy && f.Source.Origin() != site.Live {
		s.tracking.lag.hurried.Store(true)
	}
	f.status.Readings += int64(len(batch))
	if !f.heard.IsZero() {
		f.pace.arrive(now.Sub(f.heard))
	}
	f.latest, f.heard = batch[len(batch)-1].T, now
	if window := now.Sub(f.counting); window >= time.Second {
		if !f.counting.IsZero() {
			f.status.PerSecond = float64(f.status.Readings-f.counted) / window.Seconds()
		}
		f.counted, f.counting = f.status.Readings, now
	}
	return s.recorder
}

// gapUntil returns the gap that is open, as it would be if it ended at t.
func (f *feed) gapUntil(t float64) (gap project.Gap, open bool) {
	return project.Gap{Span: site.Span{From: f.latest, To: t}, Cause: f.Name + " " + f.lost}, f.lost != "" && t > f.latest
}

// now returns the readings' time at this moment, as well as it can be known.
func (f *feed) now() float64 {
	if f.Source.Origin() == site.Replay {
		return f.latest
	}
	return f.latest + time.Since(f.heard).Seconds()
}

// pace is what a feed's arrivals show of how long it pauses when all is well.
type pace struct{ observed, longest time.Duration }

func (p *pace) arrive(pause time.Duration) {
	p.observed += pause
	faded := float64(p.longest) * math.Exp(-pause.Seconds()/pauseMemory.Seconds())
	p.longest = max(time.Duration(faded), min(pause, pauseMemory))
}

// stale returns the silence after which the feed counts as stopped. A slow
// source, such as Wi-Fi scans, gets up to the method's patience, and so does
// any source until it has been heard for that long.
func (p *pace) stale(patience time.Duration) time.Duration {
	if p.observed >= patience {
		patience = min(patience, 2*p.longest)
	}
	return max(staleAfter, patience)
}
