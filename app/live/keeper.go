package live

import (
	"cmp"
	"math"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	saveTracksEvery = time.Second
	// emptySeconds of an empty room are saved at a time, to spare a memory card.
	emptySeconds = 10
	forgetEvery  = time.Hour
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

	// There is an encoder for each origin, since a reader may turn out to be an emulator.
	encoders map[site.Origin]*visits.Encoder

	// tidied belongs to the saving goroutine.
	tidied time.Time
}

func keepTracks(s *Session) *keeper {
	k := &keeper{session: s, began: time.Now(), encoders: map[site.Origin]*visits.Encoder{}}
	for _, origin := range visits.TrackOrigins {
		k.encoders[origin] = &visits.Encoder{}
	}
	stop, stopped := make(chan struct{}), make(chan error)
	go func() { stopped <- k.run(stop) }()
	s.OnClose(func() error {
		close(stop)
		return <-stopped
	})
	return k
}

// update stores an update, and returns it with the time under which it is stored.
func (k *keeper) update(u site.Update) site.Update {
	if k == nil {
		return u
	}
	if f, origin := k.session.tracking, k.session.Origin(); f.driver != k.driver || origin != k.origin {
		k.driver, k.origin, k.sampler, k.shift = f.driver, origin, visitors.NewSampler(f.state.interval, k.encoders[origin].Add), 0
		if behind := site.Seconds(time.Now()) - u.T; origin != site.Live && math.Abs(behind) > 60 {
			k.shift = math.Round(behind)
		}
	}
	u.T += k.shift
	k.sampler.Add(u)
	return u
}

// interval returns the time between the updates of the tracker in use.
func (f *tracking) interval() float64 {
	// The tracker was made from this name and these settings, so both are sound.
	m, _ := app.Method(f.state.method)
	values, _ := m.Values(f.serving.options.Settings...)
	return values["interval"]
}

func (k *keeper) run(stop <-chan struct{}) error {
	ticker := time.NewTicker(saveTracksEvery)
	defer ticker.Stop()
	for ticks := 0; ; ticks++ {
		select {
		case <-stop:
			return k.session.saveAtLast(func(p *project.Project) error { return k.saveAll(p, true) })
		case <-ticker.C:
			k.session.ReportFault(storingFault, k.saveAll(k.session.project, ticks%emptySeconds == 0))
		}
	}
}

func (k *keeper) saveAll(p *project.Project, evenEmpty bool) (err error) {
	for _, origin := range visits.TrackOrigins {
		err = cmp.Or(err, k.save(p, origin, evenEmpty))
	}
	return err
}

// save writes the seconds that wait, and now and then looks after the stored ones.
func (k *keeper) save(p *project.Project, origin site.Origin, evenEmpty bool) error {
	saved, err := k.encoders[origin].Save(p, origin, evenEmpty)
	if !saved || time.Since(k.tidied) < forgetEvery {
		return err
	}
	k.tidied = time.Now()
	// By the time elapsed, so that a clock which jumps ahead deletes nothing.
	return visits.Tidy(p, origin, k.began.Add(time.Since(k.began)))
}
