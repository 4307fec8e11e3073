package calibrate

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func guideOn(t *testing.T, p *project.Project, source readers.Source, device string) *Guide {
	session := live.SessionOf(p, live.Reader{Name: "simulator", Source: source})
	session.Start()
	t.Cleanup(func() { _ = session.Close() })
	return NewGuide(session, Calibration{Countdown: 4, Device: device, Silent: true})
}

// cued returns a channel that is closed once the guide shows that title. It
// looks with every batch of readings, so that no cue passes unseen.
func cued(g *Guide, title string) <-chan struct{} {
	seen := make(chan struct{})
	tell := sync.OnceFunc(func() { close(seen) })
	g.session.OnReadings(func([]site.Reading) {
		if g.Cue().Title == title {
			tell()
		}
	})
	return seen
}

// crowded is a simulated room that cannot be told to empty.
type crowded struct{ readers.Source }

func TestGuidedBaseline(t *testing.T) {
	p, scene := apptest.Room(t, "gallery")
	r, err := guideOn(t, p, sim.NewSource(scene, 40, 1), "").RecordBaseline(t.Context(), 0)
	expect.NoError(t, err)
	if warnings := p.Review(r); r.Role != site.Baseline || r.HasTruth || len(warnings) > 0 {
		t.Errorf("the baseline is %+v, with warnings %q", r, warnings)
	}

	g := guideOn(t, p, crowded{sim.NewSource(scene.WithWanderers(3), 40, 1)}, "")
	warned := cued(g, "Someone moved")
	r, err = g.RecordBaseline(t.Context(), 0)
	select {
	case <-warned:
	default:
		t.Error("nobody was told that someone moved")
	}
	expect.NoError(t, err)
	if all, _ := p.Recordings(); len(all) != 2 || !strings.Contains(strings.Join(p.Review(r), ""), "moved") {
		t.Errorf("%d recordings, the last with warnings %q", len(all), p.Review(r))
	}
}

func TestGuidedSpotsResumeRedoAndTrain(t *testing.T) {
	p, scene := apptest.Room(t, "office")
	expect.NoError(t, ProposeSpots(p, 2))
	record := func(ctx context.Context, g *Guide, which ...int) (int, error) {
		spots, err := Spots(p)
		expect.NoError(t, err)
		if which == nil {
			which = ToDo(spots)
		}
		return g.RecordSpots(ctx, spots, which)
	}
	ctx, cancel := context.WithCancel(t.Context())
	g := guideOn(t, p, sim.NewSource(scene, 30, 1), "")
	third := cued(g, "Stay on spot 3")
	go func() { <-third; cancel() }()
	first, err := record(ctx, g)
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}

	expect.NoError(t, p.Close())
	p, err = project.Open(p.Path())
	expect.NoError(t, err)
	defer p.Close()
	rest, err := record(t.Context(), guideOn(t, p, sim.NewSource(scene, 100, 2), ""))
	expect.NoError(t, err)
	_, err = record(t.Context(), guideOn(t, p, sim.NewSource(scene, 100, 3), ""), 0)
	expect.NoError(t, err)
	spots, _ := Spots(p)
	if all, _ := p.Recordings(); first < 2 || first+rest != 12 || len(all) != 12 || len(ToDo(spots)) != 0 || all[11].Name != "spot 1.00 1.00" {
		t.Fatalf("%d spots and then %d left %d recordings, the last %q", first, rest, len(all), all[len(all)-1].Name)
	}

	if _, err := LoadFingerprints(t.Context(), p, project.TrackOptions{}, nil); err == nil || !strings.Contains(err.Error(), "record the empty room") {
		t.Errorf("without a baseline: %v", err)
	}
	_, err = p.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(30, 5))
	expect.NoError(t, err)
	expect.NoError(t, DeleteSpot(p, spots[5]))
	f, err := LoadFingerprints(t.Context(), p, project.TrackOptions{}, nil)
	expect.NoError(t, err)
	if spots, _ = Spots(p); len(spots) != 11 || len(f.Places) != 11 || f.Carried {
		t.Errorf("after one was deleted: %d spots, and %q", len(spots), f.Summary())
	}

	expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Nodes[0].X++ }))
	if spots, _ = Spots(p); spots[0].State() != "to redo" {
		t.Errorf("after a node was moved, a spot is %s", spots[0].State())
	}
}

func TestGuidedWalks(t *testing.T) {
	p, scene := apptest.Room(t, "beacon")
	route := []site.Point{{X: 1, Y: 1}, {X: 8, Y: 1}, {X: 8, Y: 8}}
	r, err := guideOn(t, p, sim.NewSource(scene, 30, 1), "beacon").RecordWalk(t.Context(), false, route)
	expect.NoError(t, err)
	truth, _ := p.Truth(r)
	if rows := truth.Rows(); rows[0].Target != "beacon" || rows[len(rows)-1].Dist(route[2]) > 0.6 {
		t.Errorf("the walk ends with %v", rows[len(rows)-1])
	}

	for _, clicks := range []int{1, 3} {
		ctx, stop := context.WithCancel(t.Context())
		g := guideOn(t, p, sim.NewSource(scene, 30, 1), "")
		go func() {
			defer stop()
			<-cued(g, "Walk")
			g.Mark(site.Point{X: 99})
			g.Unmark()
			for _, at := range route[:clicks] {
				for began := g.now(); g.now() < began+2; {
					time.Sleep(time.Millisecond)
				}
				g.Mark(at)
			}
		}()
		r, err = g.RecordWalk(ctx, true, nil)
		if (clicks == 1) != (err != nil) {
			t.Fatalf("with %d waypoints: %v", clicks, err)
		}
	}
	truth, _ = p.Truth(r)
	if all, _ := p.Recordings(); len(all) != 2 || len(truth.Rows()) != 3 || truth.Rows()[1].Point != route[1] || !r.Span.Contains(truth.Rows()[1].T) {
		t.Errorf("%d recordings, the last with truth %v", len(all), truth.Rows())
	}
}

func TestGuidedWalkByCamera(t *testing.T) {
	p, scene := apptest.Room(t, "beacon")
	g := guideOn(t, p, crowded{sim.NewSource(scene, 30, 1)}, "")
	if _, err := g.RecordWalk(t.Context(), false, nil); err == nil || !strings.Contains(err.Error(), "the camera is off") {
		t.Fatalf("with no camera: %v", err)
	}
	g.session.OnReadings(func([]site.Reading) { g.session.AddTruth() }) // a camera that sees nobody
	expect.Eventually(t, "the camera", g.session.Filmed)
	if _, err := g.RecordSpots(t.Context(), nil, nil); !errors.Is(err, errFilmed) {
		t.Errorf("spots while filmed: %v", err)
	}
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		defer stop()
		<-cued(g, "Walk")
		for began := g.now(); g.now() < began+3; time.Sleep(time.Millisecond) {
			g.session.AddTruth(site.TruthRow{T: g.now(), Target: "hat", Point: site.Point{X: g.now() - began}})
		}
	}()
	r, err := g.RecordWalk(ctx, false, nil)
	expect.NoError(t, err)
	if truth, _ := p.Truth(r); len(truth.Paths()) != 1 || truth.Rows()[0].Target != "hat" {
		t.Errorf("the truth is %v", truth.Rows())
	}
}
