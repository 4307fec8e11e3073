package calibrate

import (
	"context"
	"errors"
	"testing"

	"shadowfix/app/internal/apptest"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestAWalkTestByTheMap(t *testing.T) {
	p, scene := apptest.Room(t, "corner")
	_, err := p.AddSimulated(t.Context(), "empty", site.Baseline, scene.WithPeople().Take(25, 1))
	expect.NoError(t, err)
	nobody := func() *Guide { return guideOn(t, p, crowded{sim.NewSource(scene.WithPeople(), 40, 1)}, "") }

	g := nobody()
	ctx, cancel := context.WithCancel(t.Context())
	g.session.OnReadings(func([]site.Reading) {
		if g.Cue().At.Known() {
			cancel()
		}
	})
	if _, _, err = g.RecordWalkTest(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("stopping gave %v", err)
	}
	expect.NoError(t, g.session.Close())

	r, take, err := nobody().RecordWalkTest(t.Context())
	expect.NoError(t, err)
	truth, err := p.Truth(r)
	expect.NoError(t, err)
	route, err := WalkTestRoute(p)
	expect.NoError(t, err)
	if all, _ := p.Recordings(); len(all) != 2 || take.Source != walktest.Map || len(take.Stands) != len(route.Spots) || take.Empty.To > truth.Span().From {
		t.Fatalf("%d recordings, and the take %+v", len(all), take)
	}
	for i, stand := range take.Stands {
		if there, _ := truth.At(nil, stand.Span.From+4); len(there) != 1 || there[0].Point != route.Spots[i] {
			t.Errorf("on spot %v the truth is %v", route.Spots[i], there)
		}
		if _, known := truth.At(nil, stand.Span.To+1); known {
			t.Errorf("the truth claims to know the way from spot %d", i+1)
		}
	}
	if there, _ := truth.At(nil, take.Loop.From+1); len(there) != 1 || there[0].Dist(route.Loop()[0]) < 0.49 || there[0].Dist(route.Loop()[0]) > 0.51 {
		t.Errorf("a second into the loop the truth is %v", there)
	}
}
