package live

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// trackerBacklog is how many readings may wait for the tracker.
	trackerBacklog = 50_000
	// listenSeconds of readings show what kind they are, before a method is chosen.
	listenSeconds = 0.7
	// lookEvery is how often the project is checked for a new site, baseline or training.
	lookEvery = 250 * time.Millisecond
)

// SavedMethod is how the project tracks live readings, in the window, the kiosk
// and serve. With no method named, the best that the data allows is used.
var SavedMethod = project.Setting[project.TrackOptions]{Key: "live-method"}

// Track starts tracking, or starts over in another way. It does not wait:
// snapshots tell how it goes. The tracker is made anew by itself whenever the
// site, the baseline or the training changes.
func (s *Session) Track(o project.TrackOptions) { s.tracking.want(&o) }

// StopTracking leaves the readers connected and any recording going.
func (s *Session) StopTracking() { s.tracking.want(nil) }

// PauseTracking stops tracking until resume is called, unless it has been started again by then.
func (s *Session) PauseTracking() (resume func()) {
	paused := s.tracking.request.Load()
	s.StopTracking()
	return func() {
		if paused != nil && s.tracking.request.Load() == nil {
			s.Track(paused.options)
		}
	}
}

// tracking runs a session's tracker on a goroutine of its own, so that
// training or a slow method never holds up a live recording.
type tracking struct {
	session *Session
	inbox   *inbox
	request atomic.Pointer[request]
	frame   atomic.Pointer[frame]
	dropped atomic.Int64
	lag     lag
	// pulled is when a snapshot was last taken, in Unix nanoseconds.
	pulled     atomic.Int64
	requesting sync.Mutex

	// These belong to the goroutine.
	serving  *request
	revision uint64
	inputs   project.Inputs
	heard    *project.LinkKinds
	tried    [3]bool // what had been heard at the last attempt
	held     []site.Reading
	driver   *trackers.Driver
	upkeep   *upkeep
	hearing  *hearing
	// effort is the share of its usual work that a tracker which can shed some is doing.
	effort  float64
	state   frame
	trails  trails
	drawn   time.Time
	advised float64
}

// request is one call of Track. Its context ends when another follows.
type request struct {
	options project.TrackOptions
	ctx     context.Context
	cancel  context.CancelFunc
}

func newTracking(s *Session) *tracking {
	f := &tracking{session: s, inbox: newInbox(trackerBacklog)}
	f.frame.Store(&frame{})
	return f
}

func (f *tracking) want(o *project.TrackOptions) {
	f.requesting.Lock()
	defer f.requesting.Unlock()
	var next *request
	if o != nil && f.session.mirror == nil { // a mirror's host tracks
		next = &request{options: *o}
		next.options.Smooth = false
		next.ctx, next.cancel = context.WithCancel(f.session.ctx)
	}
	if old := f.request.Swap(next); old != nil {
		old.cancel()
	}
	nudge(f.inbox.ready)
}

// put never makes a live reader wait. A replay or a simulation can, and loses nothing.
func (f *tracking) put(batch []site.Reading, from site.Origin) {
	if f.request.Load() == nil {
		return
	}
	if dropped := f.inbox.put(batch, from != site.Live); dropped > 0 {
		f.dropped.Add(int64(dropped))
		f.lag.noteShedding(time.Now())
	}
}

func (f *tracking) run() {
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
	f.upkeep.close()
	f.closeDriver()
}

// closeDriver ends a tracker that is another program. How that ends no longer matters.
func (f *tracking) closeDriver() {
	if f.driver != nil {
		_ = f.driver.Close()
	}
}

// refresh starts over if the request or the project's inputs have changed.
func (f *tracking) refresh() {
	p, w := f.session.project, f.request.Load()
	revision, run := p.Revision(), project.Recording{Origin: f.session.Origin()}
	if f.session.replayed != nil {
		run = *f.session.replayed
	}
	if w == f.serving && (w == nil || revision == f.revision && run.Origin == f.inputs.Origin) {
		return
	}
	var in project.Inputs
	var err error
	if f.revision = revision; w != nil {
		in, err = p.InputsOf(run, w.options)
		if err == nil && w == f.serving && f.heard != nil && in.Digest() == f.inputs.Digest() {
			f.inputs.Origin = in.Origin
			return
		}
	}
	f.upkeep.close()
	f.upkeep = nil
	f.closeDriver()
	f.serving, f.inputs, f.heard, f.tried, f.held, f.driver, f.trails = w, in, nil, [3]bool{}, nil, nil, nil
	if w != nil && err == nil {
		f.heard = project.NewLinkKinds(in.Layout)
	}
	f.state = frame{request: w, layout: in.Layout, err: err}
	f.publish()
}

func (f *tracking) feed(batch []site.Reading, last bool) {
	defer f.survive()
	since := f.inbox.since
	if f.driver == nil && f.heard != nil {
		batch = f.prepare(batch, last)
		since = time.Now() // the time that preparing took is no lag
	}
	f.drive(batch, since)
	if last && f.driver != nil {
		f.driver.Finish()
	}
	if f.driver != nil && f.driver.Err() != nil && f.serving.ctx.Err() == nil {
		f.fail(fmt.Errorf("tracking stopped, and any recording goes on: %w", f.driver.Err()))
	}
}

// survive turns a method's panic into the end of tracking, so that a recording,
// which cannot be made again, goes on.
func (f *tracking) survive() {
	if fault := recover(); fault != nil {
		f.fail(fmt.Errorf("tracking stopped on a fault in Shadowfix (%v). Any recording goes on; start tracking again, or try another method", fault))
	}
}

func (f *tracking) fail(err error) {
	f.closeDriver()
	f.driver, f.upkeep, f.heard, f.held, f.state.err = nil, nil, nil, nil, err
	f.publish()
}

// prepare holds readings until it is known what kind they are, tries to make
// the tracker, and returns what it held. It tries again when it hears a new kind.
func (f *tracking) prepare(batch []site.Reading, last bool) []site.Reading {
	f.heard.Add(batch)
	f.held = append(f.held, batch...)
	n := len(f.held)
	if n == 0 || !last && n < trackerBacklog && math.Abs(f.held[n-1].T-f.held[0].T) < listenSeconds {
		return nil
	}
	held, found := f.held, [3]bool{f.heard.Fixed, f.heard.Carried, f.heard.Phase}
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

func (f *tracking) build() error {
	p, o := f.session.project, f.serving.options
	m, err := f.inputs.Choose(o, f.heard)
	if err != nil {
		return err
	}
	setup, err := p.Setup(f.inputs, m, o)
	if err != nil {
		return err
	}
	f.state.method, f.state.patience, f.state.carried = m.Name, m.MaxSilence, m.Needs.Device
	f.state.warnings = append(o.Caveats(), p.Warnings(f.inputs, m, f.heard)...)
	if f.inputs.Origin == site.Live {
		setup.Learned = p.Learned(f.inputs, m.Name)
	}
	preparing := f.state
	setup.Progress = func(doing string, done float64) {
		next := preparing
		next.doing, next.progress = doing, done
		f.frame.Store(&next)
	}
	setup.Progress("Preparing "+m.Name, site.Unknown)
	if f.driver, err = trackers.NewDriver(f.serving.ctx, m, setup, f.emit); err != nil {
		return err
	}
	f.upkeep, f.effort = newUpkeep(p, f.inputs, m.Name, f.driver.Tracker()), 1
	if f.hearing = nil; !m.Needs.Device {
		recorded, automatic := setup.Baseline, site.Stream(nil)
		if b := f.inputs.Baseline; b != nil && project.Automatic(*b) {
			recorded, automatic = p.RecordedBefore(*b), recorded
		}
		f.hearing = newHearing(f.inputs.Layout, recorded, automatic)
	}
	f.state.built, f.state.interval = time.Now(), f.interval()
	if r := f.session.replayed; r != nil {
		steps, err := p.Odometry(*r)
		f.driver.SetOdometry(steps)
		return err
	}
	return nil
}

func (f *tracking) publish() {
	next := f.state
	f.frame.Store(&next)
}
