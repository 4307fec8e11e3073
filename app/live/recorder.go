package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/baseline"
	"shadowfix/site"
	"shadowfix/store"
)

const (
	// commitEvery leaves room for the commit itself within the second that a crash may cost.
	commitEvery = 400 * time.Millisecond
	// recorderBacklog is how many readings may wait for the disk before the readers must.
	recorderBacklog = 200_000
	// witnessEvery is the time between rows of a simulator's or a replay's truth.
	witnessEvery = 0.1
)

// Record says what to record.
type Record struct {
	Name string
	Role site.Role
	Note string
	// For ends the recording by itself after this many seconds of readings. Zero never does.
	For float64
}

// RecordingStatus is how a recording in progress, or the last one, stands.
type RecordingStatus struct {
	Record
	// Active is false once it has ended, and then Err says if that went wrong.
	Active   bool
	Err      error
	Readings int
	Seconds  float64
	// Baseline says, for that role, whether it is long enough and anyone moved.
	Baseline baseline.Verdict
}

// Recorder writes one recording on a goroutine of its own.
type Recorder struct {
	session *Session
	writer  *store.Writer
	inbox   *inbox
	done    chan struct{}
	// These may be read once done is closed.
	result     project.Recording
	discardErr error

	// These belong to the goroutine.
	watch     baseline.Watch
	span      site.Span
	witnessed float64

	mu      sync.Mutex
	status  RecordingStatus
	discard bool
	truth   []site.TruthRow
	gaps    []project.Gap
	// observed is set once truth comes from outside, which then replaces the sources' own.
	observed bool
}

// Record starts to store the readings. A session records one thing at a time.
func (s *Session) Record(r Record) error {
	names := make([]string, len(s.feeds))
	for i, f := range s.feeds {
		names[i] = f.Name
	}
	writer, err := s.project.Store().Record(project.Recording{Name: r.Name, Role: r.Role, Note: r.Note, Origin: s.Origin(), Source: strings.Join(names, ", ")})
	if err != nil {
		return err
	}
	s.mu.Lock()
	switch {
	case s.ended:
		err = errors.New("the readers have stopped, so there is nothing to record")
	case s.recorder != nil && s.recorder.Active():
		err = errors.New("a recording is already going on; stop it first")
	default:
		s.recorder = &Recorder{
			session: s, writer: writer, inbox: newInbox(recorderBacklog), done: make(chan struct{}),
			span: site.NoSpan(), witnessed: math.Inf(-1),
			status: RecordingStatus{Record: r, Active: true}, observed: time.Since(s.seenAt) < truthLasts,
		}
		go s.recorder.run()
	}
	s.mu.Unlock()
	if err != nil {
		return errors.Join(err, writer.Discard())
	}
	return s.project.Changed(nil)
}

// StopRecording ends the recording, or returns how it ended by itself.
func (s *Session) StopRecording() (project.Recording, error) {
	r := s.Recorder()
	if r == nil {
		return project.Recording{}, errNotRecording
	}
	return r.stop(false)
}

var errNotRecording = errors.New("nothing is being recorded")

// DiscardRecording deletes the recording that was being made, even if it has ended by itself.
func (s *Session) DiscardRecording() error {
	r := s.Recorder()
	if r == nil {
		return errNotRecording
	}
	// Whatever ended it early has been told by its status.
	if stored, _ := r.stop(true); stored.ID != 0 {
		return s.project.Delete(stored)
	}
	return r.discardErr
}

// AwaitRecording waits until the recording ends by itself, or ctx does, and then is StopRecording.
func (s *Session) AwaitRecording(ctx context.Context) (project.Recording, error) {
	if r := s.Recorder(); r != nil {
		select {
		case <-r.done:
		case <-ctx.Done():
		}
	}
	return s.StopRecording()
}

// Recorder returns the recorder at work, or else the last one, or nil.
func (s *Session) Recorder() *Recorder {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.recorder
}

func (r *Recorder) stop(discard bool) (project.Recording, error) {
	r.mu.Lock()
	r.discard = r.discard || discard
	r.mu.Unlock()
	r.inbox.close()
	<-r.done
	return r.result, r.Status().Err
}

// Await waits for the recording to end, and returns it. It is the zero Recording if nothing was stored.
func (r *Recorder) Await() project.Recording {
	<-r.done
	return r.result
}

// AddTruth gives the recording truth, which replaces what the sources know.
func (r *Recorder) AddTruth(rows ...site.TruthRow) { r.addTruth(rows, true) }

// Status returns how the recording stands.
func (r *Recorder) Status() RecordingStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.status
}

// Active reports whether the recording is still going on.
func (r *Recorder) Active() bool { return r.Status().Active }

func (r *Recorder) addTruth(rows []site.TruthRow, observed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.observed = r.observed || observed; r.status.Active && observed == r.observed {
		r.truth = append(r.truth, rows...)
	}
}

func (r *Recorder) addGap(g project.Gap) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.status.Active {
		r.gaps = append(r.gaps, g)
	}
}

func (r *Recorder) run() {
	defer close(r.done)
	err := r.write()
	r.inbox.close()
	err = r.finish(err)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.status.Active, r.status.Err = false, r.session.project.Changed(err)
}

// write stores readings until they end or the recording is long enough.
func (r *Recorder) write() error {
	commit := time.NewTicker(commitEvery)
	defer commit.Stop()
	var batch []site.Reading
	for more := true; more; {
		select {
		case <-r.inbox.ready:
			batch, more = r.inbox.take(batch)
			full, err := r.add(batch)
			if full || err != nil {
				return err
			}
		case <-commit.C:
			r.handOver()
			if err := r.writer.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Recorder) add(batch []site.Reading) (full bool, err error) {
	want := r.Status().Record
	for i, reading := range batch {
		if want.For > 0 && reading.T > r.span.From+want.For {
			batch, full = batch[:i], true
			break
		}
		r.span = r.span.Including(reading.T)
		if reading.T >= r.witnessed+witnessEvery {
			r.witnessed = reading.T
			r.addTruth(r.session.TruthAt(reading.T), false)
		}
	}
	if want.Role == site.Baseline {
		r.watch.Add(batch)
	}
	r.mu.Lock()
	r.status.Readings += len(batch)
	r.status.Seconds, r.status.Baseline = max(r.span.Duration(), 0), r.watch.Verdict()
	r.mu.Unlock()
	return full, r.writer.Add(batch)
}

// handOver gives the writer the truth and gaps that have gathered.
func (r *Recorder) handOver() {
	r.writer.SetClock(r.session.clock())
	r.writer.SetOrigin(r.session.Origin())
	r.mu.Lock()
	defer r.mu.Unlock()
	r.writer.AddTruth(slices.DeleteFunc(r.truth, func(row site.TruthRow) bool { return !site.Known(row.T) })...)
	for _, g := range r.gaps {
		if g.From = max(g.From, r.span.From); g.From < g.To {
			r.writer.AddGap(g)
		}
	}
	r.truth, r.gaps = r.truth[:0], r.gaps[:0]
}

func (r *Recorder) finish(failure error) error {
	r.mu.Lock()
	discard := r.discard
	r.mu.Unlock()
	if discard {
		r.discardErr = r.writer.Discard()
		return errors.Join(failure, r.discardErr)
	}
	s := r.session
	s.mu.Lock()
	for _, f := range s.feeds {
		if gap, open := f.gapUntil(f.now()); open {
			r.addGap(gap)
		}
	}
	s.mu.Unlock()
	r.handOver()
	err := r.writer.Finish()
	if err == nil {
		r.result, err = s.project.RecordingByID(r.writer.ID())
	}
	switch {
	case failure == nil && err == nil:
		return nil
	case failure == nil && errors.Is(err, store.ErrNoReadings):
		return fmt.Errorf("%w%s", err, s.ReaderTroubles())
	case failure != nil && err != nil && failure.Error() != err.Error():
		return fmt.Errorf("the recording stopped early: %w; then %w", failure, err)
	}
	return fmt.Errorf("the recording stopped early: %w", cmp.Or(failure, err))
}
