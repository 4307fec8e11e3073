package app

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/store"
	"shadowfix/trackers"
)

func init() { sessionHooks = append(sessionHooks, keepTracks) }

const (
	saveTracksEvery = time.Second
	// emptySeconds of an empty room are saved at a time, to spare a memory card.
	emptySeconds = 10
	// maxUnsavedStrips is a day of tracks, held while the disk takes none.
	maxUnsavedStrips = 24 * 60
	forgetEvery      = time.Hour
)

// keeper stores what a session tracks, under the session's origin. The disk is
// written on a goroutine of its own, so that it never holds up the tracker.
type keeper struct {
	session *Session
	began   time.Time

	// These belong to the tracker's goroutine.
	driver  *trackers.Driver
	origin  site.Origin
	sampler *visitors.Sampler
	// shift brings a replayed file's own times to the present.
	shift float64

	// mu guards the strippers. There is one for each origin, since a reader
	// may turn out to be an emulator.
	mu        sync.Mutex
	strippers map[site.Origin]*stripper

	// tidied belongs to the saving goroutine.
	tidied time.Time
}

// keepingProblems holds an error for each *Session whose last save failed.
var keepingProblems sync.Map

// KeepingProblem returns why the session's tracks are not being stored, or nil.
func (s *Session) KeepingProblem() error {
	problem, _ := keepingProblems.Load(s)
	err, _ := problem.(error)
	return err
}

// keepTracks leaves out a stored recording, whose visitors can be counted from it at any time.
func keepTracks(s *Session) {
	if s.replayed != nil {
		return
	}
	k := &keeper{session: s, began: time.Now(), strippers: map[site.Origin]*stripper{}}
	for _, origin := range TrackOrigins {
		k.strippers[origin] = &stripper{}
	}
	s.OnUpdate(k.update)
	stop, stopped := make(chan struct{}), make(chan error)
	go func() { stopped <- k.run(stop) }()
	s.OnClose(func() error {
		close(stop)
		return <-stopped
	})
}

func (k *keeper) update(u site.Update) {
	if f, origin := k.session.follower, k.session.Origin(); f.driver != k.driver || origin != k.origin {
		k.driver, k.origin, k.sampler, k.shift = f.driver, origin, visitors.NewSampler(f.interval(), k.add), 0
		if behind := site.Seconds(time.Now()) - u.T; origin != site.Live && math.Abs(behind) > 60 {
			k.shift = math.Round(behind)
		}
	}
	u.T += k.shift
	k.sampler.Add(u)
}

// interval returns the time between the updates of the tracker in use.
func (f *follower) interval() float64 {
	// The tracker was made from this name and these settings, so both are sound.
	m, _ := Method(f.state.method)
	values, _ := m.Values(f.granted.options.Settings...)
	return values["interval"]
}

func (k *keeper) add(second visitors.Second) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if strips := k.strippers[k.origin]; len(strips.unsaved) < maxUnsavedStrips {
		strips.add(second)
	}
}

func (k *keeper) run(stop <-chan struct{}) error {
	ticker := time.NewTicker(saveTracksEvery)
	defer ticker.Stop()
	defer keepingProblems.Delete(k.session)
	for ticks := 0; ; ticks++ {
		select {
		case <-stop:
			return k.saveAll(true)
		case <-ticker.C:
			keepingProblems.Store(k.session, k.saveAll(ticks%emptySeconds == 0))
		}
	}
}

func (k *keeper) saveAll(evenEmpty bool) (err error) {
	for _, origin := range TrackOrigins {
		err = cmp.Or(err, k.save(origin, evenEmpty))
	}
	return err
}

// save writes the seconds that wait. What fails to be written is tried again.
func (k *keeper) save(origin site.Origin, evenEmpty bool) error {
	s := k.strippers[origin]
	k.mu.Lock()
	strips, waiting, due := slices.Clone(s.unsaved), s.waiting, s.urgent || evenEmpty
	s.urgent = false
	k.mu.Unlock()
	if waiting == 0 || !due {
		return nil
	}
	err := k.session.project.store.SaveStrips(origin, strips)
	k.mu.Lock()
	if s.urgent = s.urgent || err != nil; err == nil {
		s.saved(strips, waiting)
	}
	k.mu.Unlock()
	if err != nil {
		return fmt.Errorf("visitors are not being stored: %w", err)
	}
	return k.tidy(origin)
}

func (k *keeper) tidy(origin site.Origin) error {
	if time.Since(k.tidied) < forgetEvery {
		return nil
	}
	k.tidied = time.Now()
	p := k.session.project
	if origin == site.Live {
		if err := errors.Join(p.pinTimeZone(), p.summariseYesterday()); err != nil {
			return err
		}
	}
	// By the time elapsed, so that a clock which jumps ahead deletes nothing.
	return p.forgetOldTracks(k.began.Add(time.Since(k.began)))
}

// stripper packs seconds into strips for the store.
type stripper struct {
	open visitors.Strip
	// unsaved ends with the open strip, and holds the others until they are saved.
	unsaved []store.Strip
	// waiting seconds are not saved yet, and urgent says that someone is in them.
	waiting int
	urgent  bool
}

func (s *stripper) add(second visitors.Second) {
	if len(s.unsaved) == 0 || !s.open.Append(second) {
		s.open = visitors.Strip{}
		s.open.Append(second)
		s.unsaved = append(s.unsaved, store.Strip{Start: second.T})
	}
	last := &s.unsaved[len(s.unsaved)-1]
	last.Seconds, last.Data = s.open.Seconds, s.open.Data
	s.waiting, s.urgent = s.waiting+1, s.urgent || len(second.People) > 0
}

// saved lets go of the first strips, except the last of them, which may have grown since.
func (s *stripper) saved(strips []store.Strip, seconds int) {
	last := len(strips) - 1
	s.unsaved = slices.Delete(s.unsaved, 0, last)
	s.unsaved[0].ID = strips[last].ID
	s.waiting -= seconds
}
