package live

import (
	"context"
	"encoding/gob"
	"net"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/readers"
	"shadowfix/site"
)

const (
	bulletinEvery = 50 * time.Millisecond
	// A guest that takes nothing for guestPatience, or lets guestBacklog readings wait, is dropped.
	guestPatience = 10 * time.Second
	guestBacklog  = 200_000
)

// bulletin is what a host sends its guests, as gob. Both are the same program, so it is no promise.
type bulletin struct {
	// Shot has no Layout and no Recording: a guest has its own.
	Shot *Snapshot
	// Readings came since the last bulletin.
	Readings []site.Reading
	// Staged is true of a simulated room, whose people take directions.
	Staged bool
}

// direction is what a guest sends: one call of readers.Steerable. With no flag set it is Resume.
type direction struct {
	Clear, Walk bool
	To          site.Point
}

// Counts reports whether the session is the one that counts its project's room and stores the visitors.
func (s *Session) Counts() bool { return s.keeper != nil }

// Host lets the same user's other Shadowfix processes watch the session and
// change its project, and follows their changes, until ctx or the session ends.
func (s *Session) Host(ctx context.Context) error {
	listener, err := s.project.ListenForGuests()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	var working sync.WaitGroup
	defer working.Wait()
	defer cancel()
	working.Go(func() { s.project.Follow(ctx) })
	working.Go(func() { s.followMethod(ctx) })
	working.Go(func() {
		select {
		case <-ctx.Done():
		case <-s.done:
			cancel()
		}
		_ = listener.Close() // it only ends Accept
	})
	for ctx.Err() == nil {
		if guest, err := listener.Accept(); err == nil {
			working.Go(func() { s.attend(ctx, guest) })
		} else {
			readers.Sleep(ctx, time.Second) // it may be out of files for a while
		}
	}
	return nil
}

// followMethod tracks anew when a guest saves another method.
func (s *Session) followMethod(ctx context.Context) {
	revision := s.project.Revision()
	known, _ := SavedMethod.Get(s.project) // one that cannot be read is no choice
	for readers.Sleep(ctx, lookEvery) {
		if revision == s.project.Revision() {
			continue
		}
		revision = s.project.Revision()
		saved, err := SavedMethod.Get(s.project)
		if err != nil || reflect.DeepEqual(saved, known) {
			continue
		}
		known = saved
		if inUse := s.tracking.request.Load(); inUse != nil && !reflect.DeepEqual(saved, inUse.options) {
			s.Track(saved)
		}
	}
}

// attend keeps one guest informed. A stalled one holds up nothing.
func (s *Session) attend(ctx context.Context, guest net.Conn) {
	var obeying sync.WaitGroup
	defer obeying.Wait()
	defer guest.Close()
	defer context.AfterFunc(ctx, func() { _ = guest.Close() })()
	obeying.Go(func() { s.obey(guest) })

	waiting := newInbox(guestBacklog)
	var overrun atomic.Bool // its recordings would have a hole that no gap marks
	defer s.OnReadings(func(batch []site.Reading) {
		if waiting.put(batch, false) > 0 {
			overrun.Store(true)
		}
	})()
	var b bulletin
	_, b.Staged = s.Stage()
	for out := gob.NewEncoder(guest); ; {
		b.Readings, _ = waiting.take(b.Readings)
		b.Shot = s.Snapshot()
		b.Shot.Layout, b.Shot.Recording = site.Layout{}, nil
		if overrun.Load() || guest.SetWriteDeadline(time.Now().Add(guestPatience)) != nil || out.Encode(b) != nil || !readers.Sleep(ctx, bulletinEvery) {
			return
		}
	}
}

// obey passes a guest's directions to the simulated room, and takes them back when the guest goes.
func (s *Session) obey(guest net.Conn) {
	stage, staged := s.Stage()
	directed := false
	for in := gob.NewDecoder(guest); staged; {
		var d direction
		if in.Decode(&d) != nil {
			break
		}
		switch directed = d.Clear || d.Walk; {
		case d.Clear:
			stage.Clear()
		case d.Walk:
			stage.Walk(d.To)
		default:
			stage.Resume()
		}
	}
	if directed {
		stage.Resume()
	}
}
