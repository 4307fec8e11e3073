// Package calibrate leads the user through recording a baseline, spots and
// walks, and judges the fingerprints that they give.
package calibrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/render/chime"
	"shadowfix/site"
)

// MaxCountdown is in seconds.
const MaxCountdown = 600

// Cue is what a guide wants of the person in the room.
type Cue struct {
	// Title is a few words to read from afar, and Detail a sentence.
	Title, Detail string
	// Figure, unless it is empty, is shown largest, in place of the progress.
	Figure string
	// Seconds is what is left of a countdown, or unknown while recording.
	Seconds float64
	// Progress reaches 1 when a recording is long enough. It is unknown if only the user can say.
	Progress float64
	// Warning says what is going wrong, if anything is.
	Warning string
	// At is where to be, if that is known.
	At site.Point
}

// Guide leads someone through recording a baseline, spots or a walk, by
// countdowns and sounds. It runs by the readings' time, so nothing is counted
// before they come. One goroutine calls one of its Record methods, once; any
// may call the others.
type Guide struct {
	Calibration
	session *live.Session
	cue     atomic.Pointer[Cue]
	wake    chan struct{}
	tunes   chan chime.Tune

	mu sync.Mutex
	// latest is the time of the last reading, which arrived at heard.
	latest float64
	heard  time.Time
	stay   *fingerprint.Stay // of the spot being recorded
	// waypoints are those of the walk being recorded, if walking is set.
	waypoints []site.TruthRow
	walking   bool
}

// NewGuide returns a guide for a session, which need not have started.
func NewGuide(s *live.Session, c Calibration) *Guide {
	g := &Guide{Calibration: c, session: s, latest: site.Unknown, wake: make(chan struct{}, 1), tunes: make(chan chime.Tune, 1)}
	g.show(Cue{Title: "Waiting for readings", Seconds: site.Unknown, Progress: site.Unknown, At: nowhere})
	return g
}

var nowhere = site.Point{X: site.Unknown, Y: site.Unknown}

// Cue returns what to show now.
func (g *Guide) Cue() Cue { return *g.cue.Load() }

func (g *Guide) show(c Cue) { g.cue.Store(&c) }

// lead is accompany with tracking paused, as each new recording would have the tracker trained again.
func (g *Guide) lead(ctx context.Context, work func() error) error {
	defer g.session.PauseTracking()()
	return g.accompany(ctx, work)
}

// accompany runs work with the readings heard and the sounds played.
func (g *Guide) accompany(ctx context.Context, work func() error) error {
	s := g.session
	if !(g.Countdown >= 0 && g.Countdown <= MaxCountdown) {
		return app.Mistake(fmt.Errorf("the countdown must be from 0 to %d s, not %g", MaxCountdown, g.Countdown))
	}
	if r := s.Recorder(); r != nil && r.Active() {
		return errors.New("a recording is already going on; stop it first")
	}
	defer s.OnReadings(g.hear)()
	if stage, ok := s.Stage(); ok {
		defer stage.Resume()
	}
	var playing sync.WaitGroup
	defer playing.Wait()
	defer close(g.tunes)
	playing.Go(func() {
		for tune := range g.tunes {
			tune.Play(context.WithoutCancel(ctx), os.Stderr)
		}
	})
	err := g.until(ctx, func(now float64) bool {
		g.show(Cue{Title: "Waiting for readings", Seconds: site.Unknown, Progress: site.Unknown, Warning: g.silence(), At: nowhere})
		return site.Known(now)
	})
	if err == nil {
		err = work()
	}
	if err != nil && ctx.Err() == nil {
		g.sound(chime.Trouble)
	}
	return err
}

func (g *Guide) hear(batch []site.Reading) {
	g.mu.Lock()
	g.latest, g.heard = batch[len(batch)-1].T, time.Now()
	if g.stay != nil {
		g.stay.Add(batch)
	}
	g.mu.Unlock()
	if g.session.Origin() != site.Live { // which may run much faster than the clock
		select {
		case g.wake <- struct{}{}:
		default:
		}
	}
}

// now returns the readings' time, which for live ones runs on between scans.
func (g *Guide) now() float64 {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.session.Origin() != site.Live {
		return g.latest
	}
	return g.latest + time.Since(g.heard).Seconds()
}

// sound drops a tune rather than fall behind.
func (g *Guide) sound(tune chime.Tune) {
	if !g.Silent {
		select {
		case g.tunes <- tune:
		default:
		}
	}
}

// silence returns a warning if the readers have stopped.
func (g *Guide) silence() string {
	g.mu.Lock()
	heard := g.heard
	g.mu.Unlock()
	troubles := g.session.ReaderTroubles()
	if heard.IsZero() && troubles == "" || time.Since(heard).Seconds() < fingerprint.Absence/2 {
		return ""
	}
	return "No readings are coming" + troubles + "."
}

// until returns when done, which is asked several times a second, reports true.
func (g *Guide) until(ctx context.Context, done func(now float64) bool) error {
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for !done(g.now()) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-g.session.Done():
			return cmp.Or(g.session.Err(), errors.New("the readings ended before there were enough"))
		case <-g.wake:
		case <-tick.C:
		}
	}
	return ctx.Err()
}

func (g *Guide) countDown(ctx context.Context, seconds float64, cue Cue) error {
	last, ticked := g.now(), math.Inf(1)
	cue.Progress = site.Unknown
	return g.until(ctx, func(now float64) bool {
		seconds, last = seconds-max(now-last, 0), now
		cue.Seconds, cue.Warning = math.Ceil(seconds), g.silence()
		if cue.Seconds < ticked && cue.Seconds <= 3 && cue.Seconds > 0 {
			ticked = cue.Seconds
			g.sound(chime.Tick)
		}
		if seconds > 0 {
			g.show(cue)
		}
		return seconds <= 0
	})
}

// record stores readings until enough reports true, or an error stops it. It
// leaves the recording for the caller to stop or discard, unless it never started.
func (g *Guide) record(ctx context.Context, r live.Record, enough func(now float64, status live.RecordingStatus) bool) (started bool, err error) {
	r.Name = g.session.Project().FreeName(r.Name)
	if err := g.session.Record(r); err != nil {
		return false, err
	}
	recorder := g.session.Recorder()
	g.sound(chime.Begin)
	err = g.until(ctx, func(now float64) bool { return !recorder.Active() || enough(now, recorder.Status()) })
	if status := recorder.Status(); err == nil && !status.Active {
		err = cmp.Or(status.Err, g.session.Err(), errors.New("the recording was stopped before it was long enough"))
	}
	return true, err
}

// target names the person in truth: after the device, if they carry one.
func (g *Guide) target() string { return cmp.Or(g.Device, "1") }

// RecordBaseline counts down for everyone to leave, and records the empty room
// until it is long enough and at least that many seconds. If someone moves it
// starts over, twice at most. Cancelled, it keeps only what is long enough.
func (g *Guide) RecordBaseline(ctx context.Context, seconds float64) (r project.Recording, err error) {
	const attempts = 3
	err = g.accompany(ctx, func() error {
		if stage, ok := g.session.Stage(); ok {
			stage.Clear()
		}
		cue := Cue{Title: "Leave the room", Detail: "Shut the door, and stay out until the falling chime.", At: nowhere}
		for attempt := 1; ; attempt++ {
			if err := g.countDown(ctx, g.Countdown, cue); err != nil {
				return err
			}
			again, err := g.recordEmpty(ctx, seconds, attempt < attempts)
			if err != nil {
				return err
			}
			if !again {
				r, err = g.session.StopRecording()
				g.sound(chime.Done)
				return err
			}
			g.sound(chime.Trouble)
			cue.Title, cue.Detail = "Someone moved", "That recording was thrown away. Leave the room, and it starts over."
		}
	})
	return r, err
}

// recordEmpty leaves a recording to keep, unless it returns an error or asks to go again.
func (g *Guide) recordEmpty(ctx context.Context, seconds float64, mayRetry bool) (again bool, err error) {
	enough := false
	started, err := g.record(ctx, live.Record{Name: "empty room", Role: site.Baseline}, func(_ float64, status live.RecordingStatus) bool {
		v := status.Baseline
		cue := Cue{Title: "Stay out", Detail: fmt.Sprintf("Recording the empty room: %d links in %.0f s.", v.Links, v.Seconds), Seconds: site.Unknown, Warning: g.silence(), At: nowhere}
		if cue.Progress = min(v.Progress, 1); v.Seconds < seconds {
			cue.Progress = min(v.Progress, v.Seconds/seconds)
		}
		if enough = v.Enough(); enough {
			cue.Detail += " That is long enough."
		}
		if v.Moved {
			cue.Warning = fmt.Sprintf("Someone seems to have moved %.0f s in.", v.MovedAt)
		}
		g.show(cue)
		again = v.Moved && mayRetry
		return again || cue.Progress >= 1
	})
	if started && (again || err != nil && !enough) {
		return again, errors.Join(err, g.session.DiscardRecording())
	}
	if enough {
		return false, nil
	}
	return false, err
}
