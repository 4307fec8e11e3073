package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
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

// WatchTruth follows the hats with the rig's cameras until ctx, the session or the
// pictures end. The truth is shown with the session and stored with whatever it
// records; when a recording ends, the truth is put on the readers' clock and
// synced is told. Both functions are called from other goroutines, each for one frame at a time.
func WatchTruth(ctx context.Context, s *live.Session, f Filming, rig Rig, each func(Watched), synced func(Synced)) error {
	cameras := rig.cameras(f)
	for i, c := range cameras {
		switch {
		case c.Camera.Kind == SimulatedCamera && (!s.KnowsTruth() || s.Origin() != site.Simulated):
			return errors.New("the simulated camera sees only the people of the simulated gallery: connect the reader " + live.DemoReader)
		case c.Camera.Kind == Webcam && s.Origin() == site.Replay:
			return errors.New("a webcam shows the room now, and these readings are a replay: connect a reader")
		case c.Camera.Kind != f.Camera.Kind:
			return errors.New("cameras that watch together must be of one kind, so that they share a clock")
		case c.Camera.Kind == Webcam && slices.ContainsFunc(cameras[:i], func(o fixedCamera) bool { return o.Camera.Is(c.Camera) }):
			return fmt.Errorf("%s is chosen twice", c.Camera.Name)
		}
	}
	watching, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(s.Context(), stop)()
	for !site.Known(s.ReadingTime()) {
		if s.Status().Showing == live.Ended || !readers.Sleep(watching, 50*time.Millisecond) {
			return cmp.Or(ctx.Err(), errors.New("no readings came"+s.ReaderTroubles()))
		}
	}
	var fed *live.Recorder
	var hats sync.Map
	var one sync.Mutex
	trail, latest := follow.NewTrail(len(cameras)), make([][]site.TruthRow, len(cameras))
	take := func(w Watched) {
		one.Lock()
		defer one.Unlock()
		w.Rows = trail.Add(w.Number, w.T, w.Heads)
		for _, row := range w.Rows {
			hats.Store(row.Target, true)
		}
		// The session shows what it was last given, which a camera that adds nothing must not wipe.
		if latest[w.Number] = w.Rows; len(w.Rows) > 0 || len(slices.Concat(latest...)) == 0 {
			s.AddTruth(w.Rows...)
		}
		if r := s.Recorder(); r != nil && r != fed && r.Active() {
			fed = r
			// The recording may outlast the camera, so the session waits for this, not the caller.
			var done sync.WaitGroup
			done.Go(func() { syncWhenRecorded(s, r, &hats, synced) })
			s.OnClose(func() error { done.Wait(); return nil })
		}
		each(w)
	}
	// One camera that fails ends them all, so that nobody trusts a floor that is no longer watched.
	group, watching := errgroup.WithContext(watching)
	for i, c := range cameras {
		starts := 0.0
		if i > 0 && rig.Others[i-1].Starts != nil {
			starts = *rig.Others[i-1].Starts
		}
		simulate, stamp := func() (vision.Source, error) { return watchSimulatedRoom(s, rig.Markers, i) }, stamper(watching, s, c.Camera, starts)
		group.Go(func() error {
			return c.blame(rig.watch(watching, c, simulate, stamp, func(w Watched) {
				w.Number, w.Problem = i, c.blame(w.Problem)
				take(w)
			}))
		})
	}
	err := group.Wait()
	if s.Context().Err() != nil && ctx.Err() == nil {
		return nil
	}
	return err
}

// RecordWithTruth starts a session, records it with the camera's truth from the
// first frame in which the camera knows its place, and closes it. It ends with
// ctx, the pictures or the recording. It also returns the cameras as they last stood.
func RecordWithTruth(ctx context.Context, s *live.Session, f Filming, rig Rig, record live.Record, warn func(string), synced func(Synced)) (project.Recording, []follow.View, error) {
	s.Start()
	filming, stop := context.WithCancel(ctx)
	defer stop()
	progress := f.Progress
	f.Progress = nil
	started, told := false, ""
	var refused error
	var views Views
	err := WatchTruth(filming, s, f, rig, func(w Watched) {
		views.Note(w)
		switch shot := s.Status(); {
		case w.Problem != nil && told == "":
			told = w.Problem.Error()
			warn(told)
		case w.Problem == nil && !started:
			if started, told, refused = true, "", s.Record(record); refused != nil {
				stop()
			}
		case refused != nil || started && !shot.Recording.Active:
			stop()
		case started:
			progress.Report(fmt.Sprintf("Recording %s (%s): %d hats in view", record.Name, shot.Origin, len(w.Heads)), shot.Recording.Seconds/record.For)
		}
	}, synced)
	if !started || refused != nil {
		return project.Recording{}, nil, errors.Join(cmp.Or(refused, err, errors.New(told)), s.Close())
	}
	if errors.Is(err, context.Canceled) {
		err = nil
	}
	r, stopErr := s.StopRecording()
	return r, views.Placed(), errors.Join(err, stopErr, s.Close())
}

func watchSimulatedRoom(s *live.Session, m Markers, camera int) (vision.Source, error) {
	return simulatedWatch(m, camera, time.Second/12, func(int) (simcam.Shot, []site.TruthRow, bool) {
		t := s.ReadingTime()
		return simcam.Shot{T: t + simulatedLatency, Done: site.Unknown}, s.TruthAt(t), s.Status().Showing != live.Ended
	})
}

// stamper plays a video in step with the readings, from now. Cameras stamp their own frames.
func stamper(ctx context.Context, s *live.Session, c Camera, starts float64) func(*vision.Frame) {
	if c.Kind != Files {
		return nil
	}
	start := s.ReadingTime() + starts
	return func(frame *vision.Frame) {
		frame.T += start
		for frame.T > s.ReadingTime() && s.Status().Showing != live.Ended && readers.Sleep(ctx, 10*time.Millisecond) {
			continue
		}
	}
}

// syncWhenRecorded waits for a recording to end, and then sets the clock of its truth.
// Only the hats' rows stay: a simulator gives its own until the camera's come.
func syncWhenRecorded(s *live.Session, r *live.Recorder, hats *sync.Map, synced func(Synced)) {
	recorded := r.Await()
	if !recorded.HasTruth {
		return
	}
	offset, err := syncTruth(s.Project(), recorded, func(row site.TruthRow) bool {
		_, worn := hats.Load(row.Target)
		return !worn
	})
	if err != nil {
		synced(Synced{recorded.Name, app.Sentence(err.Error()), false})
		return
	}
	synced(Synced{recorded.Name, offset.String(), true})
}

func syncTruth(p *project.Project, r project.Recording, drop func(site.TruthRow) bool) (offset truthfit.Offset, err error) {
	truth, err := p.Truth(r)
	search, searchErr := SearchRecording(p, r)
	if err = cmp.Or(err, searchErr); err != nil {
		return offset, err
	}
	if truth = site.NewTruth(slices.DeleteFunc(slices.Clone(truth.Rows()), drop)); truth == nil {
		return offset, errors.New("the camera saw no hat during the recording")
	}
	search.Reach = liveReach
	// This takes a moment, and stopping half way would leave the truth late.
	if offset, err = truthfit.FindOffset(context.Background(), truth, search); err != nil {
		return offset, cmp.Or(p.SetTruth(r, truth), fmt.Errorf("%w. The truth keeps the times at which the frames arrived", err))
	}
	return offset, StoreTruth(p, r, truth, offset)
}
