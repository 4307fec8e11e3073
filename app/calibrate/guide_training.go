package calibrate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/internal/render/chime"
	"shadowfix/site"
)

// RecordSpots leads a person to each of the spots at those positions, and
// records them there until there is enough. A spot's old recordings are deleted
// once its new one is stored. It returns how many spots it finished.
func (g *Guide) RecordSpots(ctx context.Context, spots []Spot, which []int) (finished int, err error) {
	const pace, stride = 0.8, 2.5 // m/s; the metres that the countdown itself allows for
	if g.session.Filmed() {
		return 0, errFilmed
	}
	p := g.session.Project()
	// Keeping the plan makes sure that it is the same after a restart, whatever happens to the site.
	if err := editSpots(p, func(planned []site.Point) []site.Point { return planned }); err != nil {
		return 0, err
	}
	err = g.lead(ctx, func() error {
		from := nowhere
		for _, i := range which {
			spot, distance := spots[i], p.Layout().Floor().Diagonal()
			if from.Known() {
				distance = from.Dist(spot.Point)
			}
			if stage, ok := g.session.Stage(); ok {
				if !from.Known() {
					stage.Clear()
				}
				stage.Walk(spot.Point)
			}
			left := fmt.Sprintf("%d of %d", finished+1, len(which))
			cue := Cue{Title: fmt.Sprintf("Go to spot %d", i+1), Detail: fmt.Sprintf("It is at x %.2f m, y %.2f m (%s).", spot.X, spot.Y, left), At: spot.Point}
			if err := g.countDown(ctx, g.Countdown+max(distance-stride, 0)/pace, cue); err != nil {
				return err
			}
			cue.Title, cue.Detail = fmt.Sprintf("Stay on spot %d", i+1), fmt.Sprintf("Turn slowly until the falling chime says that there is enough (%s).", left)
			if err := g.recordSpot(ctx, spot, cue); err != nil {
				return err
			}
			from, finished = spot.Point, finished+1
			g.sound(chime.Done)
		}
		return nil
	})
	return finished, err
}

func (g *Guide) recordSpot(ctx context.Context, spot Spot, cue Cue) error {
	p, name := g.session.Project(), fmt.Sprintf("spot %.2f %.2f", spot.X, spot.Y)
	stay, marked, began := &fingerprint.Stay{Device: g.Device}, site.Unknown, g.now()
	defer g.watchStay(nil)
	cue.Seconds, cue.Progress = site.Unknown, 0
	started, err := g.record(ctx, live.Record{Name: name, Role: site.Training}, func(now float64, _ live.RecordingStatus) bool {
		if !(now < marked+1) { // so that what a crash leaves has its truth
			marked = now
			g.session.Recorder().AddTruth(site.TruthRow{T: now, Target: g.target(), Point: spot.Point})
		}
		cue.Progress, cue.Warning = max(cue.Progress, g.watchStay(stay)), g.silence()
		if cue.Progress == 0 && cue.Warning == "" && g.Device != "" && now > began+fingerprint.Absence {
			cue.Warning = fmt.Sprintf("Device %s is not heard.", g.Device)
		}
		g.show(cue)
		return cue.Progress >= 1
	})
	if err != nil {
		if started {
			err = errors.Join(err, g.session.DiscardRecording())
		}
		return err
	}
	r, err := g.session.StopRecording()
	if err != nil {
		return err
	}
	err = p.SetTruth(r, site.NewTruth([]site.TruthRow{{T: r.Span.From, Target: g.target(), Point: spot.Point}, {T: r.Span.To, Target: g.target(), Point: spot.Point}}))
	for _, old := range spot.Recordings {
		if err == nil {
			err = p.Delete(old)
		}
	}
	if err == nil && r.Name != name {
		err = p.Rename(r, p.FreeName(name))
	}
	return err
}

// watchStay has the readings go to stay, and returns its progress.
func (g *Guide) watchStay(stay *fingerprint.Stay) float64 {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.stay = stay; stay == nil {
		return 0
	}
	return stay.Progress()
}

// RecordWalk counts down, and records a training walk until ctx ends. Its truth
// is straight lines between the calls of Mark if byWaypoints is set, and
// otherwise what the session is given by a camera or knows from its simulator.
// A simulated person walks the route, and the walk ends with it.
func (g *Guide) RecordWalk(ctx context.Context, byWaypoints bool, route []site.Point) (r project.Recording, err error) {
	_, staged := g.session.Stage()
	switch filmed := g.session.Filmed(); {
	case filmed && byWaypoints:
		return r, errFilmed
	case !filmed && !byWaypoints && !staged:
		return r, errors.New("the camera is off: switch it on in the Live page's Camera tab, or take the truth from clicks on the map")
	}
	err = g.lead(ctx, func() error {
		stage, simulated := g.session.Stage()
		if simulated = simulated && len(route) > 0; simulated {
			stage.Clear()
			stage.Walk(route[0])
		}
		if err := g.countDown(ctx, g.Countdown, Cue{Title: "Get ready", Detail: "Go to where the walk starts. Everyone else leaves.", At: nowhere}); err != nil {
			return err
		}
		defer g.setWalking(false)
		started, err := g.record(ctx, live.Record{Name: "training walk", Role: site.Training}, func(now float64, status live.RecordingStatus) bool {
			g.setWalking(byWaypoints)
			g.show(g.walkCue(byWaypoints, status))
			if simulated && slices.ContainsFunc(g.session.TruthAt(now), func(row site.TruthRow) bool { return row.Dist(route[0]) < 0.05 }) {
				if route = route[1:]; len(route) == 0 {
					return true
				}
				stage.Walk(route[0])
			}
			return false
		})
		if !started {
			return err
		}
		r, err = g.keepWalk(byWaypoints) // whatever ended it
		return err
	})
	return r, err
}

func (g *Guide) walkCue(byWaypoints bool, status live.RecordingStatus) Cue {
	cue := Cue{Title: "Walk", Detail: "Cover the whole floor slowly, in view of the camera.", Seconds: site.Unknown, Progress: site.Unknown, Warning: g.silence(), At: nowhere}
	switch {
	case byWaypoints:
		cue.Detail = "Go straight and steadily. Click the map where you start, turn, stop and set off."
	case g.session.Origin() == site.Simulated:
		cue.Detail = "The simulated person covers the floor."
	case cue.Warning == "" && status.Seconds > 2 && len(g.session.Status().Truth) == 0:
		cue.Warning = "The camera sees nobody, so this stretch will not be used."
	}
	return cue
}

// keepWalk ends the recording and settles its truth. One without any is deleted.
func (g *Guide) keepWalk(byWaypoints bool) (project.Recording, error) {
	p := g.session.Project()
	r, err := g.session.StopRecording()
	if err != nil {
		return r, err
	}
	rows := g.Waypoints()
	switch {
	case byWaypoints && len(rows) < 2:
		return project.Recording{}, errors.Join(errors.New("the walk was not kept: it needs at least two waypoints, clicked on the map as you pass them"), p.Delete(r))
	case byWaypoints:
		err = p.SetTruth(r, site.NewTruth(rows))
	case !r.HasTruth:
		return project.Recording{}, errors.Join(errors.New("the walk was not kept, because the camera never saw anyone"), p.Delete(r))
	}
	if err != nil {
		return r, err
	}
	g.sound(chime.Done)
	return p.RecordingByID(r.ID)
}

// errFilmed keeps a camera from storing its truth over that of spots or waypoints.
var errFilmed = errors.New("the camera is on, and would give the truth: switch it off in the Live page's Camera tab, or record a walk with it")

func (g *Guide) setWalking(walking bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.walking = walking
}

// Mark says that the walker is at a place now. It does nothing unless a walk is
// being recorded by waypoints.
func (g *Guide) Mark(at site.Point) {
	row := site.TruthRow{T: g.now(), Target: g.target(), Point: at}
	g.mu.Lock()
	walking := g.walking && at.Known()
	if walking {
		g.waypoints = append(g.waypoints, row)
	}
	g.mu.Unlock()
	if walking {
		g.session.Recorder().AddTruth(row) // so that what a crash leaves has its truth
	}
}

// Unmark takes back the last Mark.
func (g *Guide) Unmark() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.waypoints = g.waypoints[:max(len(g.waypoints)-1, 0)]
}

// Waypoints returns those marked so far.
func (g *Guide) Waypoints() []site.TruthRow {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Clone(g.waypoints)
}
