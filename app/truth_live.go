package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/simcam"
)

// liveReach is how many seconds a live camera's clock may be off the readers'.
const liveReach = 3

// Synced says how the clock of a recording's camera truth was set.
type Synced struct {
	Recording string
	// Text is the offset in a sentence, or why none was found.
	Text  string
	Found bool
}

// WatchTruth follows the hats with a fixed camera until ctx, the session or the
// pictures end. The truth is shown with the session and stored with whatever it
// records; when a recording ends, the truth is put on the readers' clock and
// synced is told. Both functions are called from other goroutines.
func (s *Session) WatchTruth(ctx context.Context, f Filming, rig Rig, each func(Watched), synced func(Synced)) error {
	witnessed := slices.ContainsFunc(s.feeds, func(f *feed) bool { _, ok := f.Source.(readers.Witness); return ok })
	if f.Camera.Kind == SimulatedCamera && (!witnessed || s.Origin() != site.Simulated) {
		return errors.New("the simulated camera sees only the people of the simulated gallery: connect the reader " + DemoReader)
	}
	if f.Camera.Kind == Webcam && s.Origin() == site.Replay {
		return errors.New("a webcam shows the room now, and these readings are a replay: connect a reader")
	}
	watching, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(s.ctx, stop)()
	for !site.Known(s.readingTime()) {
		if s.Snapshot().Showing == Ended || !readers.Sleep(watching, 50*time.Millisecond) {
			return cmp.Or(ctx.Err(), errors.New("no readings came"+s.readerTroubles()))
		}
	}
	var fed *recorder
	var hats sync.Map
	err := rig.watch(watching, f, func() (vision.Source, error) { return s.simulatedWatch(rig.Markers) }, s.stamper(watching, f.Camera), func(w Watched) {
		for _, row := range w.Rows {
			hats.Store(row.Target, true)
		}
		s.AddTruth(w.Rows...)
		if r := s.lastRecorder(); r != nil && r != fed && r.active() {
			fed = r
			// The recording may outlast the camera, so the session waits for this, not the caller.
			var done sync.WaitGroup
			done.Go(func() { s.syncTruth(r, &hats, synced) })
			s.OnClose(func() error { done.Wait(); return nil })
		}
		each(w)
	})
	if s.ctx.Err() != nil && ctx.Err() == nil {
		return nil
	}
	return err
}

// readingTime returns the time of the newest reading, or unknown.
func (s *Session) readingTime() float64 {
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

func (s *Session) simulatedWatch(m Markers) (vision.Source, error) {
	return simulatedWatch(m, time.Second/12, func(int) (simcam.Shot, []site.TruthRow, bool) {
		t := s.readingTime()
		return simcam.Shot{T: t + simulatedLatency, Done: site.Unknown}, s.witnessed(t), s.Snapshot().Showing != Ended
	})
}

// stamper plays a video in step with the readings, from now. Cameras stamp their own frames.
func (s *Session) stamper(ctx context.Context, c Camera) func(*vision.Frame) {
	if c.Kind != CameraFiles {
		return nil
	}
	start := s.readingTime()
	return func(frame *vision.Frame) {
		frame.T += start
		for frame.T > s.readingTime() && s.Snapshot().Showing != Ended && readers.Sleep(ctx, 10*time.Millisecond) {
			continue
		}
	}
}

// syncTruth waits for a recording to end, and then sets the clock of its truth.
// Only the hats' rows stay: a simulator gives its own until the camera's come.
func (s *Session) syncTruth(r *recorder, hats *sync.Map, synced func(Synced)) {
	<-r.done
	if !r.result.HasTruth {
		return
	}
	offset, err := s.project.syncTruth(r.result, func(row site.TruthRow) bool {
		_, worn := hats.Load(row.Target)
		return !worn
	})
	if err != nil {
		synced(Synced{r.result.Name, Sentence(err.Error()), false})
		return
	}
	synced(Synced{r.result.Name, offset.String(), true})
}

func (p *Project) syncTruth(r Recording, drop func(site.TruthRow) bool) (offset follow.Offset, err error) {
	truth, err := p.Truth(r)
	search, searchErr := p.SearchRecording(r)
	if err = cmp.Or(err, searchErr); err != nil {
		return offset, err
	}
	if truth = site.NewTruth(slices.DeleteFunc(slices.Clone(truth.Rows()), drop)); truth == nil {
		return offset, errors.New("the camera saw no hat during the recording")
	}
	search.Reach = liveReach
	// This takes a moment, and stopping half way would leave the truth late.
	if offset, err = follow.FindOffset(context.Background(), truth, search); err != nil {
		return offset, cmp.Or(p.SetTruth(r, truth), fmt.Errorf("%w. The truth keeps the times at which the frames arrived", err))
	}
	return offset, p.StoreTruth(r, truth, offset)
}
