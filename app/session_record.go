package app

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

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

// recorder writes one recording on a goroutine of its own.
type recorder struct {
	session *Session
	writer  *store.Writer
	inbox   *inbox
	done    chan struct{}
	result  Recording

	// These belong to the goroutine.
	watch     baseline.Watch
	span      site.Span
	witnessed float64

	mu      sync.Mutex
	status  RecordingStatus
	discard bool
	truth   []site.TruthRow
	gaps    []Gap
	// observed is set once truth comes from outside, which then replaces the sources' own.
	observed bool
}

// Record starts to store the readings. A session records one thing at a time.
func (s *Session) Record(r Record) error {
	names := make([]string, len(s.feeds))
	for i, f := range s.feeds {
		names[i] = f.Name
	}
	writer, err := s.project.store.Record(Recording{Name: r.Name, Role: r.Role, Note: r.Note, Origin: s.Origin(), Source: strings.Join(names, ", ")})
	if err != nil {
		return err
	}
	s.mu.Lock()
	switch {
	case s.ended:
		err = errors.New("the readers have stopped, so there is nothing to record")
	case s.recorder != nil && s.recorder.active():
		err = errors.New("a recording is already going on; stop it first")
	default:
		s.recorder = &recorder{
			session: s, writer: writer, inbox: newInbox(recorderBacklog), done: make(chan struct{}),
			span: site.Span{From: math.Inf(1), To: math.Inf(-1)}, witnessed: math.Inf(-1),
			status: RecordingStatus{Record: r, Active: true}, observed: time.Since(s.seenAt) < truthLasts,
		}
		go s.recorder.run()
	}
	s.mu.Unlock()
	if err != nil {
		return errors.Join(err, writer.Discard())
	}
	return s.project.changed(nil)
}

// StopRecording ends the recording, or returns how it ended by itself.
func (s *Session) StopRecording() (Recording, error) { return s.endRecording(false) }

// DiscardRecording ends the recording in progress and deletes it.
func (s *Session) DiscardRecording() error {
	_, err := s.endRecording(true)
	return err
}

// AwaitRecording waits until the recording ends by itself, or ctx does, and then is StopRecording.
func (s *Session) AwaitRecording(ctx context.Context) (Recording, error) {
	if r := s.lastRecorder(); r != nil {
		select {
		case <-r.done:
		case <-ctx.Done():
		}
	}
	return s.StopRecording()
}

func (s *Session) lastRecorder() *recorder {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.recorder
}

func (s *Session) endRecording(discard bool) (Recording, error) {
	r := s.lastRecorder()
	if r == nil {
		return Recording{}, errors.New("nothing is being recorded")
	}
	return r.stop(discard)
}

func (r *recorder) stop(discard bool) (Recording, error) {
	r.mu.Lock()
	r.discard = r.discard || discard
	r.mu.Unlock()
	r.inbox.close()
	<-r.done
	return r.result, r.state().Err
}

func (r *recorder) state() RecordingStatus {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.status
}

func (r *recorder) active() bool { return r.state().Active }

func (r *recorder) addTruth(rows []site.TruthRow, observed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.observed = r.observed || observed; r.status.Active && observed == r.observed {
		r.truth = append(r.truth, rows...)
	}
}

func (r *recorder) addGap(g Gap) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.status.Active {
		r.gaps = append(r.gaps, g)
	}
}

func (r *recorder) run() {
	defer close(r.done)
	err := r.write()
	r.inbox.close()
	err = r.finish(err)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.status.Active, r.status.Err = false, r.session.project.changed(err)
}

// write stores readings until they end or the recording is long enough.
func (r *recorder) write() error {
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

func (r *recorder) add(batch []site.Reading) (full bool, err error) {
	want := r.state().Record
	for i, reading := range batch {
		if want.For > 0 && reading.T > r.span.From+want.For {
			batch, full = batch[:i], true
			break
		}
		r.span = site.Span{From: min(r.span.From, reading.T), To: max(r.span.To, reading.T)}
		if reading.T >= r.witnessed+witnessEvery {
			r.witnessed = reading.T
			r.addTruth(r.session.witnessed(reading.T), false)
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
func (r *recorder) handOver() {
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

func (r *recorder) finish(failure error) error {
	r.mu.Lock()
	discard := r.discard
	r.mu.Unlock()
	if discard {
		return r.writer.Discard()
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
	if errors.Is(err, store.ErrNoReadings) {
		return fmt.Errorf("%w%s", err, s.readerTroubles())
	}
	if err != nil {
		return fmt.Errorf("the recording stopped early: %w", err)
	}
	if r.result, err = s.project.recordingByID(r.writer.ID()); failure != nil {
		return fmt.Errorf("the recording stopped early: %w", failure)
	}
	return err
}
