package live

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// staleAfter is the silence after which nobody is shown, so that it is told within 3 s.
	staleAfter = 2500 * time.Millisecond
	// truthLasts is how long truth from a camera stays on show.
	truthLasts = time.Second
)

// Showing says what a map of a snapshot shows, and so why it is empty.
type Showing int

// What a snapshot can show.
const (
	// NoReadings have come yet.
	NoReadings Showing = iota
	// Stopped readings make the count unknown.
	Stopped
	// Ended is a replay that is over, or readers that failed for good.
	Ended
	// NotTracking is a session that was not asked to.
	NotTracking
	// Preparing is a tracker being made or trained.
	Preparing
	// Unplaced nodes are all that is heard.
	Unplaced
	// Strangers, which are no nodes of the site, are all that is heard.
	Strangers
	// NoBaseline is there for a method that needs one.
	NoBaseline
	// CannotTrack is any other reason, which Why gives.
	CannotTrack
	// Blind is a tracker that has lost most of its links.
	Blind
	// Behind is a tracker whose last update is too old to show.
	Behind
	// Nobody is there.
	Nobody
	// People are there.
	People
)

// Snapshot is a session at one moment. Nothing in it ever changes, and none of it may be changed.
type Snapshot struct {
	Origin  site.Origin
	Showing Showing
	// Why is a sentence on why there are no People, and what to do about it.
	Why string
	// Progress is the share of Preparing that is done, or unknown.
	Progress float64

	// Layout is today's site, or that of the recording being replayed.
	Layout site.Layout
	// Method is the one in use, once that is decided.
	Method string
	// Update has people only while they are current. Its time is that of the
	// last update, or else of the last reading, or else unknown.
	site.Update
	Trails  []Trail
	Truth   []site.TruthRow
	Shadows []site.Shadow
	Image   site.Field
	// Notices hold the tracker's own and the warnings about its inputs.
	Notices []site.Notice
	Tally   trackers.Tally

	Health Health
	// Zones follow the order of the site's.
	Zones []ZoneCount
	// Alerts are the incidents that are going on.
	Alerts []visits.Incident
	// Capacity is the room's, or zero. Closed is true outside its opening hours,
	// and Guarded if it has a rule that matters then.
	Capacity        int
	Closed, Guarded bool

	Readers []ReaderStatus
	// Gaps are the latest, oldest first.
	Gaps []project.Gap
	// Recording is the one in progress or the last one, or nil.
	Recording *RecordingStatus
	// Replayed is the stored recording being played, or nil.
	Replayed *project.Recording
}

// Counted reports whether the number of People is known.
func (s *Snapshot) Counted() bool { return s.Showing == Nobody || s.Showing == People }

// Snapshot is Status for a map: it also has the tracker make its image and
// shadows, for the calls that follow.
func (s *Session) Snapshot() *Snapshot {
	s.tracking.pulled.Store(time.Now().UnixNano())
	return s.Status()
}

// Status returns the session as it is now. It is cheap and never waits for the tracker or the disk.
func (s *Session) Status() *Snapshot {
	if s.mirror != nil {
		return s.mirror.status()
	}
	now, f := time.Now(), s.tracking.frame.Load()
	request := s.tracking.request.Load()
	if f.request != request {
		f = &frame{layout: f.layout}
	}
	shot := &Snapshot{Origin: s.Origin(), Replayed: s.replayed, Layout: f.layout, Method: f.method, Tally: f.tally, Progress: site.Unknown}
	if s.replayed == nil || len(f.layout.Nodes) == 0 {
		shot.Layout = s.project.Layout()
	}
	heard, current, ended := s.readerState(shot, now, time.Duration(f.patience*float64(time.Second))-time.Second/2)
	switch behind := s.tracking.lag.behind(now); {
	case ended:
		shot.Showing, shot.Why = Ended, "The readings have ended"+s.ReaderTroubles()+"."
	case heard.IsZero():
		shot.Showing, shot.Why = NoReadings, "No readings have come yet"+s.ReaderTroubles()+"."
	case !current:
		shot.Showing, shot.Why = Stopped, fmt.Sprintf("No readings for %.0f s%s.", now.Sub(heard).Seconds(), s.ReaderTroubles())
	case request == nil:
		shot.Showing, shot.Why = NotTracking, "Readings are coming in, and tracking is off."
	case behind > lateAfter:
		shot.Showing, shot.Why = Behind, fmt.Sprintf("The tracker is %.0f s behind the readings. Use a longer interval, a lighter method or a faster computer.", behind.Seconds())
	case shot.Origin == site.Live && f.stalled(now) > 0: // only real readings must keep the clock's pace
		shot.Showing, shot.Why = Stopped, fmt.Sprintf("Readings arrive, but have brought no update for %.0f s. Their times may stand still, or their RSSI be impossible.", f.stalled(now).Seconds())
	default:
		f.describe(shot)
	}
	if dropped := s.tracking.dropped.Load(); dropped > 0 {
		shot.Notices = append(shot.Notices, site.Notice{Text: fmt.Sprintf("The tracker fell behind and skipped %d readings. Recordings have them all.", dropped)})
	}
	if shot.Truth == nil && shot.Showing > Ended {
		shot.Truth = s.TruthAt(shot.T)
	}
	shot.Truth = slices.DeleteFunc(shot.Truth, func(r site.TruthRow) bool { return !r.Known() })
	s.watcher.describe(shot, now, f.carried)
	shot.Health = s.health(shot, f, s.tracking.lag.shedding(now))
	return shot
}

// readerState fills in the readers' part of a snapshot, and returns when the
// last reading came and whether any reader is still sending.
func (s *Session) readerState(shot *Snapshot, now time.Time, patience time.Duration) (heard time.Time, current, ended bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	shot.T, shot.Gaps = site.Unknown, s.gaps
	for _, f := range s.feeds {
		status := f.status
		if now.Sub(f.heard) > f.pace.stale(patience) {
			status.PerSecond = 0
		} else {
			current = true
		}
		shot.Readers = append(shot.Readers, status)
		if f.heard.After(heard) {
			heard, shot.T = f.heard, f.latest
		}
	}
	if s.recorder != nil {
		status := s.recorder.Status()
		shot.Recording = &status
	}
	if now.Sub(s.seenAt) < truthLasts {
		shot.Truth = append([]site.TruthRow{}, s.seen...)
	}
	return heard, current, s.ended
}

// ReaderTroubles returns, to end a sentence with, what the readers that are not connected say.
func (s *Session) ReaderTroubles() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var troubles []string
	for _, f := range s.feeds {
		if f.status.Detail != "" && (f.lost != "" || f.status.State != readers.Connected && f.status.State != readers.Ended || f.status.Readings == 0) {
			troubles = append(troubles, f.Name+": "+strings.TrimSuffix(f.status.Detail, "."))
		}
	}
	if len(troubles) == 0 {
		return ""
	}
	return " (" + strings.Join(troubles, "; ") + ")"
}

// describe fills in the tracker's part of a snapshot, while readings are coming.
func (f *frame) describe(shot *Snapshot) {
	for _, w := range f.warnings {
		shot.Notices = append(shot.Notices, site.Notice{Text: app.Sentence(w)})
	}
	shot.Notices = append(shot.Notices, f.notices...)
	switch {
	case f.err != nil:
		shot.Showing, shot.Why = showingOf(f.err), app.Sentence(f.err.Error())
	case f.doing != "":
		shot.Showing, shot.Why, shot.Progress = Preparing, app.Sentence(f.doing), f.progress
	case f.at.IsZero():
		shot.Showing, shot.Why = Preparing, "Listening to the first readings."
	case f.silence.blinds():
		shot.Showing, shot.Why = Blind, f.silence.String()
	default:
		shot.Update, shot.Trails, shot.Shadows, shot.Image = f.update, f.trails, f.shadows, f.image
		if shot.Showing = People; len(shot.People) == 0 {
			shot.Showing, shot.Why = Nobody, "Nobody is there."
		}
	}
}

func showingOf(err error) Showing {
	switch {
	case errors.Is(err, project.ErrUnplaced):
		return Unplaced
	case errors.Is(err, project.ErrStrangers):
		return Strangers
	case errors.Is(err, project.ErrNoBaseline):
		return NoBaseline
	}
	return CannotTrack
}

// Doubts returns the notices that keep the count from being trusted.
func (s *Snapshot) Doubts() []site.Notice {
	return slices.DeleteFunc(slices.Clone(s.Notices), func(n site.Notice) bool { return !n.Doubts() })
}
