package calibrate

import (
	"context"
	"errors"
	"fmt"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/internal/render/chime"
	"shadowfix/site"
)

// WalkTest is how a project's walk test is held.
type WalkTest struct {
	walktest.Limits
	// Spots is how many there are. Zero suits them to the floor.
	Spots int `json:"spots"`
	// Empty is the seconds of empty room in which false alarms are counted.
	Empty float64 `json:"empty"`
}

// Validate returns the first reason why no such test can be held.
func (w WalkTest) Validate() error {
	const shortest, longest = 10, 3600
	if !(w.Empty >= shortest && w.Empty <= longest) {
		return fmt.Errorf("the empty room of a walk test must last from %d to %d s, not %g", shortest, longest, w.Empty)
	}
	if w.Spots != 0 && (w.Spots < walktest.FewestSpots || w.Spots > walktest.MostSpots) {
		return fmt.Errorf("a walk test has %d to %d spots, not %d", walktest.FewestSpots, walktest.MostSpots, w.Spots)
	}
	return w.Limits.Validate()
}

// WalkTesting is the project's choice of it.
var WalkTesting = project.Setting[WalkTest]{Key: "walk-test-settings", Default: WalkTest{Limits: walktest.UsualLimits, Empty: 30}}

const (
	// standSeconds is how long each spot is recorded.
	standSeconds = 8
	// In m/s: how fast someone goes to the next spot, and round the loop, and how fast a simulated person walks.
	hurryPace, loopPace, simulatedPace = 0.8, 0.5, 1.0
)

// WalkTestRoute returns where the project's walk test goes.
func WalkTestRoute(p *project.Project) (walktest.Route, error) {
	settings, err := WalkTesting.Get(p)
	if err != nil {
		return walktest.Route{}, err
	}
	return walktest.Propose(p.Layout(), settings.Spots)
}

// ReadyForWalkTest returns what must be done before a walk test, or nil.
func ReadyForWalkTest(p *project.Project) error {
	layout := p.Layout()
	if mounted := layout.Mounted(); len(mounted.Nodes) == len(mounted.Unplaced()) {
		return errors.New("the site has no mounted node in place yet: mount the nodes, and survey or place them")
	}
	switch b, err := BaselineOf(p); {
	case err != nil:
		return err
	case b == nil:
		return errors.New("a walk test needs a baseline: record the empty room first")
	case len(b.Faults()) > 0:
		return errors.New("a walk test needs a sound baseline. " + b.Faults()[0])
	}
	return nil
}

// RecordWalkTest leads one person through a walk test, as one recording. Its
// truth is the camera's if that is on, the simulator's if there is one, and
// otherwise the map's. A test that is cut short is deleted.
func (g *Guide) RecordWalkTest(ctx context.Context) (r project.Recording, take walktest.Take, err error) {
	p := g.session.Project()
	settings, err := WalkTesting.Get(p)
	if err != nil {
		return r, take, err
	}
	if err := settings.Validate(); err != nil {
		return r, take, app.Mistake(err)
	}
	if err := ReadyForWalkTest(p); err != nil {
		return r, take, err
	}
	t := walkTester{Guide: g}
	if t.route, err = walktest.Propose(p.Layout(), settings.Spots); err != nil {
		return r, take, err
	}
	err = g.lead(ctx, func() error {
		t.take = walktest.Take{Source: walktest.Map, Unreached: t.route.Unreached}
		if stage, ok := g.session.Stage(); ok {
			t.take.Source = walktest.Simulator
			stage.Clear()
		}
		if g.session.Filmed() {
			t.take.Source = walktest.Camera
		}
		leave := Cue{Title: "Leave the room", Detail: "The test starts with the empty room. Stay out until the falling chime.", At: nowhere}
		if err := g.countDown(ctx, max(g.Countdown, 1), leave); err != nil {
			return err
		}
		started, err := g.record(ctx, live.Record{Name: "walk test", Role: site.Run}, func(float64, live.RecordingStatus) bool { return true })
		if err == nil {
			err = t.run(ctx, settings.Empty)
		}
		if err != nil {
			if started {
				err = errors.Join(err, g.session.DiscardRecording())
			}
			return err
		}
		if r, err = g.session.StopRecording(); err == nil && t.take.Source == walktest.Map {
			err = p.SetTruth(r, site.NewTruth(t.truth))
		}
		return err
	})
	return r, t.take, err
}

// walkTester is a walk test under way.
type walkTester struct {
	*Guide
	route walktest.Route
	take  walktest.Take
	// truth is where the map says that the walker is.
	truth []site.TruthRow
}

func (t *walkTester) run(ctx context.Context, empty float64) (err error) {
	if t.take.Empty, err = t.hold(ctx, empty, Cue{Title: "Stay out", Detail: "Counting false alarms in the empty room.", At: nowhere}); err != nil {
		return err
	}
	for i, spot := range t.route.Spots {
		t.sound(chime.Done)
		way, allowed := t.route.Legs[i], 3.0
		if i == 0 {
			way, allowed = t.route.Entry, max(t.Countdown, allowed)
		}
		of := fmt.Sprintf("%d of %d", i+1, len(t.route.Spots))
		cue := Cue{Title: fmt.Sprintf("Go to spot %d", i+1), Detail: fmt.Sprintf("Alone. It is at x %.2f m, y %.2f m (%s).", spot.X, spot.Y, of), At: spot}
		if _, simulated := t.session.Stage(); simulated {
			_, err = t.walk(ctx, way, cue)
		} else {
			err = t.countDown(ctx, allowed+walktest.Length(way)/hurryPace, cue)
		}
		if err != nil {
			return err
		}
		t.sound(chime.Begin)
		span, err := t.hold(ctx, standSeconds, Cue{Title: fmt.Sprintf("Stay on spot %d", i+1), Detail: fmt.Sprintf("Stand as a visitor would, until the falling chime (%s).", of), At: spot})
		if err != nil {
			return err
		}
		t.take.Stands = append(t.take.Stands, walktest.Stand{At: spot, Span: span})
		t.note(span.From, spot)
		t.note(span.To, spot)
		t.note(span.To+0.01, nowhere)
	}
	t.sound(chime.Done)
	loop := t.route.Loop()
	cue := Cue{Title: "Now the loop", Detail: "Walk slowly through all the spots again, from 1, and reach each corner on its tick.", At: loop[0]}
	if err := t.countDown(ctx, 5, cue); err != nil {
		return err
	}
	t.sound(chime.Begin)
	cue.Title = "Walk the loop"
	if t.take.Loop, err = t.walk(ctx, loop, cue); err == nil {
		t.sound(chime.Done)
	}
	return err
}

func (t *walkTester) note(when float64, at site.Point) {
	t.truth = append(t.truth, site.TruthRow{T: when, Target: "1", Point: at})
}

// during shows a cue until a time.
func (t *walkTester) during(ctx context.Context, until float64, cue func(now float64) Cue) error {
	recorder := t.session.Recorder()
	err := t.until(ctx, func(now float64) bool {
		shown := cue(now)
		shown.Seconds, shown.Progress, shown.Warning = site.Unknown, min(max(shown.Progress, 0), 1), t.silence()
		t.show(shown)
		return now >= until || !recorder.Active()
	})
	if status := recorder.Status(); err == nil && !status.Active {
		return errors.Join(errors.New("the recording was stopped before the test was over"), status.Err)
	}
	return err
}

func (t *walkTester) hold(ctx context.Context, seconds float64, cue Cue) (site.Span, error) {
	from := t.now()
	return site.Span{From: from, To: from + seconds}, t.during(ctx, from+seconds, func(now float64) Cue {
		cue.Progress = (now - from) / seconds
		return cue
	})
}

// walk paces the walker along a way, with a tick at each corner, or steers a simulated one.
func (t *walkTester) walk(ctx context.Context, way []site.Point, cue Cue) (site.Span, error) {
	stage, simulated := t.session.Stage()
	span, pace, walked := site.Span{From: t.now(), To: t.now()}, loopPace, 0.0
	if simulated {
		pace = simulatedPace
		stage.Walk(way[0])
	}
	t.note(span.From, way[0])
	for i, to := range way[1:] {
		leg, from := site.Segment{A: way[i], B: to}, span.To
		if simulated {
			from = t.now()
			stage.Walk(to)
		}
		span.To = from + leg.Length()/pace
		err := t.during(ctx, span.To, func(now float64) Cue {
			along := min((now-from)*pace, leg.Length())
			cue.Progress, cue.At = (walked+along)/walktest.Length(way), leg.At(along/leg.Length())
			return cue
		})
		if err != nil {
			return span, err
		}
		t.note(span.To, to)
		if walked += leg.Length(); i+2 < len(way) {
			t.sound(chime.Tick)
		}
	}
	return span, nil
}
