package app

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// followerBacklog is how many readings may wait for the tracker.
	followerBacklog = 50_000
	// censusSeconds of readings show what kind they are, before a method is chosen.
	censusSeconds = 0.7
	// lookEvery is how often the project is checked for a new site, baseline or training.
	lookEvery = 250 * time.Millisecond
)

// Track starts tracking, or starts over in another way. It does not wait:
// snapshots tell how it goes. The tracker is made anew by itself whenever the
// site, the baseline or the training changes.
func (s *Session) Track(o TrackOptions) { s.follower.want(&o) }

// StopTracking leaves the readers connected and any recording going.
func (s *Session) StopTracking() { s.follower.want(nil) }

// follower runs a session's tracker on a goroutine of its own, so that
// training or a slow method never holds up a live recording.
type follower struct {
	session *Session
	inbox   *inbox
	wish    atomic.Pointer[wish]
	frame   atomic.Pointer[frame]
	dropped atomic.Int64
	// pulled is when a snapshot was last taken, in Unix nanoseconds.
	pulled  atomic.Int64
	wishing sync.Mutex

	// These belong to the goroutine.
	granted  *wish
	revision uint64
	inputs   inputs
	heard    *census
	tried    [3]bool // what the census had found at the last attempt
	held     []site.Reading
	driver   *trackers.Driver
	state    frame
	trails   trails
	drawn    time.Time
}

// wish is one call of Track. Its context ends when another follows.
type wish struct {
	options TrackOptions
	ctx     context.Context
	cancel  context.CancelFunc
}

func newFollower(s *Session) *follower {
	f := &follower{session: s, inbox: newInbox(followerBacklog)}
	f.frame.Store(&frame{})
	return f
}

func (f *follower) want(o *TrackOptions) {
	f.wishing.Lock()
	defer f.wishing.Unlock()
	var next *wish
	if o != nil {
		next = &wish{options: *o}
		next.options.Smooth = false
		next.ctx, next.cancel = context.WithCancel(f.session.ctx)
	}
	if old := f.wish.Swap(next); old != nil {
		old.cancel()
	}
	nudge(f.inbox.ready)
}

// put never makes a live reader wait. A replay or a simulation can, and loses nothing.
func (f *follower) put(batch []site.Reading) {
	if f.wish.Load() != nil {
		f.dropped.Add(int64(f.inbox.put(batch, f.session.Origin() != site.Live)))
	}
}

func (f *follower) run() {
	look := time.NewTicker(lookEvery)
	defer look.Stop()
	var batch []site.Reading
	for more := true; more; {
		select {
		case <-f.inbox.ready:
		case <-look.C:
		}
		f.refresh()
		batch, more = f.inbox.take(batch)
		f.feed(batch, !more)
	}
}

// refresh starts over if the wish or the project's inputs have changed.
func (f *follower) refresh() {
	p, w := f.session.project, f.wish.Load()
	revision, run := p.Revision(), Recording{Origin: f.session.Origin()}
	if f.session.replayed != nil {
		run = *f.session.replayed
	}
	if w == f.granted && (w == nil || revision == f.revision && run.Origin == f.inputs.origin) {
		return
	}
	var in inputs
	var err error
	if f.revision = revision; w != nil {
		in, err = p.inputsOf(run, w.options)
		if err == nil && w == f.granted && f.heard != nil && in.digest() == f.inputs.digest() {
			f.inputs.origin = in.origin
			return
		}
	}
	f.granted, f.inputs, f.heard, f.tried, f.held, f.driver, f.trails = w, in, nil, [3]bool{}, nil, nil, nil
	if w != nil && err == nil {
		f.heard = newCensus(in.layout)
	}
	f.state = frame{wish: w, layout: in.layout, err: err}
	f.publish()
}

func (f *follower) feed(batch []site.Reading, last bool) {
	defer f.survive()
	if f.driver == nil && f.heard != nil {
		batch = f.prepare(batch, last)
	}
	for part := range slices.Chunk(batch, 1024) {
		if f.driver != nil && f.granted.ctx.Err() == nil {
			f.driver.Feed(part)
		}
	}
	if last && f.driver != nil {
		f.driver.Finish()
	}
}

// survive turns a method's panic into the end of tracking, so that a recording,
// which cannot be made again, goes on.
func (f *follower) survive() {
	if fault := recover(); fault != nil {
		f.driver, f.heard, f.held = nil, nil, nil
		f.state.err = fmt.Errorf("tracking stopped on a fault in Shadowfix (%v). Any recording goes on; start tracking again, or try another method", fault)
		f.publish()
	}
}

// prepare holds readings until it is known what kind they are, tries to make
// the tracker, and returns what it held. It tries again when it hears a new kind.
func (f *follower) prepare(batch []site.Reading, last bool) []site.Reading {
	f.heard.add(batch)
	f.held = append(f.held, batch...)
	n := len(f.held)
	if n == 0 || !last && n < followerBacklog && math.Abs(f.held[n-1].T-f.held[0].T) < censusSeconds {
		return nil
	}
	held, found := f.held, [3]bool{f.heard.fixed, f.heard.carried, f.heard.phase}
	f.held = nil
	if f.state.err == nil || found != f.tried {
		f.tried, f.state.err = found, nil
		f.state.err = f.build()
		f.state.doing = ""
		if !errors.Is(f.state.err, context.Canceled) {
			f.publish()
		}
	}
	return held
}

func (f *follower) build() error {
	p, o := f.session.project, f.granted.options
	m, err := f.inputs.choose(o, f.heard)
	if err != nil {
		return err
	}
	setup, err := p.setup(f.inputs, m, o)
	if err != nil {
		return err
	}
	f.state.method, f.state.patience = m.Name, m.Patience
	f.state.warnings = p.doubts(f.inputs, m, f.heard)
	if o.Method == "" && !m.Needs.Device && f.inputs.baseline == nil {
		f.state.warnings = append(f.state.warnings, "there is no baseline, so only a person who moves is seen; record the empty room to do better")
	}
	preparing := f.state
	setup.Progress = func(doing string, done float64) {
		next := preparing
		next.doing, next.progress = doing, done
		f.frame.Store(&next)
	}
	setup.Progress("Preparing "+m.Name, site.Unknown)
	if f.driver, err = trackers.NewDriver(f.granted.ctx, m, setup, f.emit); err != nil {
		return err
	}
	if r := f.session.replayed; r != nil {
		steps, err := p.Odometry(*r)
		f.driver.SetOdometry(steps)
		return err
	}
	return nil
}

func (f *follower) publish() {
	next := f.state
	f.frame.Store(&next)
}
