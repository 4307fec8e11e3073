//go:build !nogui

package kit

import (
	"context"
	"errors"
	"slices"

	"shadowfix/app/live"
)

// Live holds the one session that all the pages of a project share. It goes on
// whichever page is shown, and tracks as the project's app.LiveMethod says.
type Live struct {
	// Demo is set for the demo project, whose counting nobody relies on.
	Demo bool

	env      *Env
	session  *live.Session
	watchers []sessionWatcher
	// typed holds, by the names that the project keeps, the URLs that came with a password.
	typed map[string]string
	// released is closed once every earlier session has let go of its readers.
	released chan struct{}
}

type sessionWatcher struct {
	env  *Env
	tell func(*live.Session)
}

func newLive(env *Env) *Live {
	l := &Live{env: env, typed: map[string]string{}, released: make(chan struct{})}
	close(l.released)
	return l
}

// Session returns the session, or nil if there is none. One that has ended by
// itself stays until it is replaced.
func (l *Live) Session() *live.Session { return l.session }

// Snapshot returns the session as it is now, or nil if there is none.
func (l *Live) Snapshot() *live.Snapshot {
	if l.session == nil {
		return nil
	}
	return l.session.Snapshot()
}

// Running reports whether there is a session that has not ended.
func (l *Live) Running() bool {
	if l.session == nil {
		return false
	}
	select {
	case <-l.session.Done():
		return false
	default:
		return true
	}
}

// Recording reports whether the session is being recorded.
func (l *Live) Recording() bool {
	shot := l.Snapshot()
	return shot != nil && shot.Recording != nil && shot.Recording.Active
}

var errRecording = errors.New("a recording is going on; stop it first")

// Connect replaces the session by one for these reader URLs, or with none for
// the project's own. It does not wait for them, and refuses while recording. A
// password that was given once serves until the project is closed.
func (l *Live) Connect(addresses ...string) (err error) {
	if addresses = slices.Clone(addresses); len(addresses) == 0 && !l.env.Project.IsGuest() {
		if addresses, err = live.Readers(l.env.Project); err != nil {
			return err
		}
	}
	for i, address := range addresses {
		if name, err := live.ReaderName(address); err == nil && name != address {
			l.typed[name] = address
		} else if whole, ok := l.typed[address]; ok {
			addresses[i] = whole
		}
	}
	session, err := live.NewSession(l.env.Project, addresses...)
	if err != nil {
		return err
	}
	return l.Use(session)
}

// Use replaces the session by one that has not been started, and starts it. It
// refuses while recording, and closes the new session then.
func (l *Live) Use(session *live.Session) error {
	if l.Recording() {
		l.env.Go(func(context.Context) error { return session.Close() }, nil)
		return errRecording
	}
	// A setting that cannot be read leaves the best method, which the snapshots name.
	options, _ := live.SavedMethod.Get(l.env.Project)
	session.Track(options)
	l.replace(session)
	return nil
}

// Disconnect ends the session. A recording in progress is finished and kept.
func (l *Live) Disconnect() { l.replace(nil) }

func (l *Live) replace(next *live.Session) {
	old, earlier, released := l.session, l.released, make(chan struct{})
	l.session, l.released = next, released
	l.watchers = slices.DeleteFunc(l.watchers, func(w sessionWatcher) bool { return w.env.ctx.Err() != nil })
	for _, w := range slices.Clone(l.watchers) {
		w.tell(next)
	}
	// A reader takes one client, so the old session lets go before the new one connects.
	l.env.Go(func(context.Context) (err error) {
		<-earlier
		if old != nil {
			err = old.Close()
		}
		close(released)
		if next != nil {
			next.Start()
		}
		return err
	}, func(err error) { l.env.Error("The session did not end cleanly", err) })
}

// OnSession calls f now with the shared session, and then with each that
// replaces it, before that one starts, whether or not the page is in view.
// The session is nil while nothing is connected.
func (e *Env) OnSession(f func(*live.Session)) {
	e.Live.watchers = append(e.Live.watchers, sessionWatcher{e, f})
	f(e.Live.session)
}
