// Package live is a session: readers in; recording, tracking and snapshots out.
package live

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/readers"
	"shadowfix/readers/replay"
	"shadowfix/site"
)

// Session is a set of connected readers, and the tracking and recording of what
// they send. Make one, say what it should do (Track, Record, OnReadings,
// OnUpdate; all of which also work later), Start it, and Close it. It is safe
// for use by several goroutines.
type Session struct {
	project *project.Project
	// replayed is the stored recording being played, if one is.
	replayed *project.Recording
	feeds    []*feed
	tracking *tracking
	keeper   *keeper // nil for a stored recording, and in a guest
	mirror   *mirror // nil unless another process counts
	watcher  *watcher
	release  func()

	onReadings listeners[[]site.Reading]
	onUpdate   listeners[site.Update]

	ctx      context.Context
	cancel   context.CancelFunc
	starting sync.Once
	done     chan struct{}

	mu       sync.Mutex
	started  time.Time
	ended    bool
	closed   bool      // every closer has run
	recorder *Recorder // the last one, which may have finished
	closers  []func() error
	closeErr error
	gaps     []project.Gap
	seen     []site.TruthRow // the last from AddTruth
	seenAt   time.Time
	reported map[string]Fault // by kind
}

// NewSession returns a session, not yet started, for reader URLs. With none it
// takes the project's own. A guest's session mirrors its host's, if that has those readers.
func NewSession(p *project.Project, addresses ...string) (*Session, error) {
	if m := mirrorFor(p, addresses); m != nil {
		return m.newSession(), nil
	}
	if len(addresses) == 0 {
		var err error
		if addresses, err = Readers(p); err != nil {
			return nil, err
		}
	}
	if len(addresses) == 0 {
		return nil, fmt.Errorf("%s has no reader yet; add one first", p.Path())
	}
	opened := make([]Reader, len(addresses))
	for i, address := range addresses {
		var err error
		if opened[i], err = OpenReader(p, address); err != nil {
			return nil, err
		}
	}
	return SessionOf(p, opened...), nil
}

// NewReplay returns a session, not yet started, that plays a stored recording
// with its own layout, baseline and truth, speed times as fast as the clock.
func NewReplay(p *project.Project, r project.Recording, speed float64) (*Session, error) {
	if !(speed > 0) {
		return nil, app.Mistake(errors.New("the speed must be above zero"))
	}
	truth, err := p.Truth(r)
	if err != nil {
		return nil, err
	}
	return newSession(p, &r, []Reader{{r.Name, replay.New(p.Readings(r), truth, r.Clock, speed)}}), nil
}

// SessionOf returns a session, not yet started, for sources that are already open.
func SessionOf(p *project.Project, opened ...Reader) *Session { return newSession(p, nil, opened) }

func newSession(p *project.Project, replayed *project.Recording, opened []Reader) *Session {
	s := &Session{project: p, replayed: replayed, done: make(chan struct{}), reported: map[string]Fault{}}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	for _, r := range opened {
		s.feeds = append(s.feeds, newFeed(s, r))
	}
	s.tracking, s.watcher = newTracking(s), newWatcher(s)
	// The visitors of a stored recording can be counted from it at any time, and a guest's host stores its own.
	if replayed == nil && !p.IsGuest() {
		s.keeper = keepTracks(s)
	}
	s.release = p.CloseWith(s)
	return s
}

// Start connects the readers. It does not wait for them.
func (s *Session) Start() {
	s.starting.Do(func() {
		s.mu.Lock()
		s.started = time.Now()
		s.mu.Unlock()
		go s.run()
	})
}

// run owns the session's goroutines, and ends them in the order that loses nothing.
func (s *Session) run() {
	var following, feeding sync.WaitGroup
	stopWatching := func() error { return nil }
	if s.mirror == nil {
		stopWatching = s.watcher.start()
	}
	following.Go(s.tracking.run)
	for _, f := range s.feeds {
		feeding.Go(f.run)
	}
	feeding.Wait()
	s.mu.Lock()
	s.ended = true
	recorder := s.recorder
	s.mu.Unlock()
	var err error
	if recorder != nil && recorder.Active() {
		_, err = recorder.stop(false)
	}
	s.tracking.inbox.close()
	following.Wait()
	err = errors.Join(err, stopWatching())

	for closers := s.takeClosers(); len(closers) > 0; closers = s.takeClosers() {
		for _, closer := range slices.Backward(closers) {
			err = errors.Join(err, closer())
		}
	}
	if rescued := s.project.Store().Rescued(); rescued != "" && err == nil && s.Counts() {
		err = fmt.Errorf("%s was moved, deleted or replaced; all that it held, and the visitors since, are in %s", s.project.Path(), rescued)
	}
	s.closeErr = err
	s.release()
	close(s.done)
}

// saveAtLast stores what still waits in memory. If the project file is gone, that goes into the copy that was rescued of it.
func (s *Session) saveAtLast(save func(*project.Project) error) error {
	err := save(s.project)
	path := s.project.Store().Rescued()
	if err == nil || path == "" {
		return err
	}
	rescued, failed := project.Open(path)
	if failed != nil {
		return errors.Join(err, failed)
	}
	return errors.Join(save(rescued), rescued.Close())
}

// takeClosers hands over the closers that have not run. Once there are none, the session is closed.
func (s *Session) takeClosers() (closers []func() error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	closers, s.closers, s.closed = s.closers, nil, len(s.closers) == 0
	return closers
}

// Close disconnects, finishes any recording, and returns once all has stopped.
func (s *Session) Close() error {
	s.cancel()
	s.Start()
	<-s.done
	return s.closeErr
}

// Done is closed when the session is over: closed, or with every reader ended or failed.
func (s *Session) Done() <-chan struct{} { return s.done }

// Context ends when Close is called.
func (s *Session) Context() context.Context { return s.ctx }

// Err returns why readers have failed for good, or nil if none has.
func (s *Session) Err() (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.feeds {
		err = errors.Join(err, f.err)
	}
	return err
}

// Project returns the project that the session belongs to.
func (s *Session) Project() *project.Project { return s.project }

// Origin says whether the readings are live, replayed or simulated. Anything
// made up or old among them keeps the whole from passing as live. A reader
// that proves to be the emulator turns it to Simulated before its first reading.
func (s *Session) Origin() site.Origin {
	if s.replayed != nil {
		return project.ShownOrigin(*s.replayed)
	}
	origin := site.Live
	for _, f := range s.feeds {
		if own := f.Source.Origin(); own != site.Live && origin != site.Simulated {
			origin = own
		}
	}
	return origin
}

// OnReadings has f called with every batch of readings, one call at a time. It
// must be quick, must not keep the batch, and must not call remove itself.
func (s *Session) OnReadings(f func([]site.Reading)) (remove func()) { return s.onReadings.add(f) }

// OnUpdate has f called with every update of the tracker that is not Blind, which
// it may keep. It must be quick, and must not call remove itself.
func (s *Session) OnUpdate(f func(site.Update)) (remove func()) { return s.onUpdate.add(f) }

// OnClose has f called when the session is over, after the last update, and
// Close returns its error. If it is over already, f is called at once.
func (s *Session) OnClose(f func() error) {
	s.mu.Lock()
	closed := s.closed
	if !closed {
		s.closers = append(s.closers, f)
	}
	s.mu.Unlock()
	if closed {
		_ = f() // Close has returned, so there is nobody to tell
	}
}

// Stage returns the simulated room behind the session, if there is one.
func (s *Session) Stage() (readers.Steerable, bool) {
	for _, f := range s.feeds {
		if stage, ok := f.Source.(readers.Steerable); ok {
			return stage, true
		}
	}
	return nil, false
}

// AddTruth gives truth from outside the readers, such as a camera, in the
// readings' time. It is shown, and stored with any recording in progress.
func (s *Session) AddTruth(rows ...site.TruthRow) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seen, s.seenAt = slices.Clone(rows), time.Now()
	if s.recorder != nil {
		s.recorder.addTruth(rows, true)
	}
}

// Filmed reports whether truth is coming from outside the readers.
func (s *Session) Filmed() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Since(s.seenAt) < truthLasts
}

// KnowsTruth reports whether any source knows where people are, as a simulator does.
func (s *Session) KnowsTruth() bool {
	return slices.ContainsFunc(s.feeds, func(f *feed) bool { _, ok := f.Source.(readers.TruthSource); return ok })
}

// TruthAt returns what the sources know of where people are at t.
func (s *Session) TruthAt(t float64) (rows []site.TruthRow) {
	for _, f := range s.feeds {
		if witness, ok := f.Source.(readers.TruthSource); ok {
			rows = append(rows, witness.TruthAt(t)...)
		}
	}
	return rows
}

// clock says how the readings' times are spelled.
func (s *Session) clock() site.Clock {
	for _, f := range s.feeds {
		if source, ok := f.Source.(*replay.Source); ok {
			return source.Clock()
		}
	}
	return site.Clock{}
}

// ReadingTime returns the time of the newest reading, or unknown.
func (s *Session) ReadingTime() float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	newest := site.Unknown
	for _, f := range s.feeds {
		if site.Known(f.latest) && !(f.latest < newest) {
			newest = f.latest
		}
	}
	return newest
}
