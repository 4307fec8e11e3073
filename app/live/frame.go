package live

import (
	"cmp"
	"slices"
	"time"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	trailSeconds = 8.0
	// drawEvery spares a fast replay from copying pictures that no screen could show.
	drawEvery = 15 * time.Millisecond
	// adviseEvery is in seconds of readings.
	adviseEvery = 0.5
	// watchedFor is how long after a snapshot pictures are still made for the next.
	watchedFor = 2 * time.Second
)

// frame is the tracker's part of a snapshot. It never changes once published.
type frame struct {
	request *request
	layout  site.Layout
	method  string
	// patience is the silence that the method bridges, and interval the time between its updates.
	patience, interval float64
	// carried is true of a method that follows devices.
	carried  bool
	warnings []string
	err      error
	doing    string
	progress float64

	// built is when the tracker was ready.
	built time.Time
	// at is when the update was made, and is zero before the first.
	at      time.Time
	update  site.Update
	tally   trackers.Tally
	trails  []Trail
	shadows []site.Shadow
	image   site.Field
	notices []site.Notice
	silence silence
}

// stalled returns for how long a sound tracker has made no update, if one is long overdue, and else zero.
func (f *frame) stalled(now time.Time) time.Duration {
	idle := now.Sub(cmp.Or(f.at, f.built))
	if f.built.IsZero() || f.err != nil || idle.Seconds() <= (lateAfter+staleAfter).Seconds()+f.patience+f.interval {
		return 0
	}
	return idle
}

// Trail is where one person has lately been, oldest first.
type Trail struct {
	Target string
	Points []site.Point
	times  []float64
}

// trails only ever appends to and reslices its points, so published ones stay as they were.
type trails []Trail

func (old trails) after(u site.Update) trails {
	next := make(trails, len(u.People))
	for i, e := range u.People {
		t := Trail{Target: e.Target}
		if j := slices.IndexFunc(old, func(t Trail) bool { return t.Target == e.Target }); j >= 0 {
			t = old[j]
		}
		for len(t.times) > 0 && !(t.times[0] >= u.T-trailSeconds && t.times[0] < u.T) {
			t.Points, t.times = t.Points[1:], t.times[1:]
		}
		next[i] = Trail{e.Target, append(t.Points, e.Point), append(t.times, u.T)}
	}
	return next
}

// emit takes each update from the driver.
func (f *tracking) emit(u site.Update) {
	u.People = slices.Clone(u.People)
	now, state, tracker := time.Now(), &f.state, f.driver.Tracker()
	f.trails = f.trails.after(u)
	gap := u.T - state.update.T
	state.at, state.update, state.trails, state.tally = now, u, f.trails, f.driver.Tally()
	if now.Sub(f.drawn) >= drawEvery && now.UnixNano()-f.pulled.Load() < int64(watchedFor) {
		f.drawn = now
		if t, ok := tracker.(trackers.Shadower); ok {
			state.shadows = t.Shadows(make([]site.Shadow, 0, len(state.shadows)))
		}
		if t, ok := tracker.(trackers.Imager); ok {
			state.image = t.Image()
			state.image.Values = slices.Clone(state.image.Values)
		}
	}
	if due(u.T, f.advised, adviseEvery) || state.tally.Updates <= 1 {
		var notices []site.Notice
		if t, ok := tracker.(trackers.Adviser); ok {
			notices = t.Notices()
		}
		f.advised, state.silence = u.T, f.hearing.silence()
		state.notices = state.silence.notices(f.upkeep.notices(notices))
	}
	f.upkeep.update(u, gap, state.notices)
	f.publish()
	// What a blind tracker finds is not the room, so this time has no data.
	if !state.silence.blinds() {
		f.session.watcher.update(f.session.keeper.update(u))
		f.session.onUpdate.call(u)
	}
}
