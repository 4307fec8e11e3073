package shadow

import (
	"context"
	"fmt"
	"math"

	"shadowfix/site"
	"shadowfix/trackers"
)

// lesson takes a frame, dt seconds long, in which people were at these places.
type lesson func(f *frame, places []site.Point, dt float64)

// train fits the model's terms to recordings whose truth is known, and then
// marks where each path still departs from it.
func (t *tracker) train(ctx context.Context, recordings []trackers.Training, progress site.Progress) error {
	if len(recordings) == 0 {
		return nil
	}
	imprint := newImprint(t.room)
	t.step = t.longestFrame
	// No time passes for the terms, so that the whole of the training counts alike.
	fit := func(f *frame, _ []site.Point, _ float64) {
		t.learner.learnSense(f, 1)
		t.learner.learn(f, t.tempering(len(t.paths)), 1, 0)
		t.learner.learnPaths(f, t.tempering(len(t.paths)), quirk{1, 1, 1, 1}, 0)
	}
	mark := func(f *frame, places []site.Point, dt float64) {
		for i := range f.observations {
			if o := &f.observations[i]; o.count > 0 {
				all := t.learner.all(o.response)
				imprint.add(o, places, t.learner.effects, all, dt)
			}
		}
	}
	for pass, teach := range []lesson{fit, mark} {
		for i, r := range recordings {
			err := t.replay(ctx, r, teach, func(done float64) {
				progress.Report("Learning from "+r.Name, (float64(pass)+(float64(i)+done)/float64(len(recordings)))/2)
			})
			if err != nil {
				return fmt.Errorf("learning from %s: %w", r.Name, err)
			}
		}
	}
	imprint.press()
	for _, p := range t.paths {
		p.taught = p.own
	}
	for i := range t.media {
		t.media[i].settle()
	}
	t.markGrid, t.learner.cloud.grid = imprint.grid, imprint.grid
	return nil
}

// settle makes what training taught the prior, from which other bodies may differ.
func (m *medium) settle() {
	// Among reflections a crowd varies a link by less than the sum of its members,
	// so the variance that suits one person would hide the third and fourth.
	m.body[scatter] -= 0.35 * (1 - m.clarity())
	m.prior, m.strengths, m.information = m.body, m.body.strengths(), body{}
}

// replay teaches every frame of a recording in which people were seen. Readings
// of a node that has since been moved are left out.
func (t *tracker) replay(ctx context.Context, training trackers.Training, teach lesson, report func(done float64)) error {
	index, moved := site.NewIndex(training.Layout.Nodes), movedNodes(training.Layout, t.layout)
	stale := func(id string) bool { i := index.Find(id); return i >= 0 && moved[i] }
	span := training.Truth.Span()
	var rows []site.TruthRow
	var places []site.Point
	due, last := math.Inf(-1), math.Inf(-1)
	finish := func() {
		f := t.close()
		if f == nil {
			return
		}
		var complete bool
		if rows, complete = training.Truth.At(rows[:0], f.t); complete && len(rows) > 0 {
			places = places[:0]
			t.learner.cloud.reset(len(rows))
			for i, row := range rows {
				places = append(places, row.Point)
				t.learner.cloud.points[i], t.learner.cloud.figures[i] = row.Point, figureOf(adultHeight, t.crowd.radius)
			}
			teach(f, places, clamp(f.t-last, 0, 1))
			report(clamp((f.t-span.From)/max(span.Duration(), 1), 0, 1))
		}
		last = f.t
	}
	err := training.Readings.EachPossible(ctx, func(r site.Reading) {
		if math.IsInf(due, -1) {
			t.startRoll(r.T)
		}
		if r.T > due {
			finish()
			due = t.stepEnd(r.T)
		}
		if !stale(r.Tx) && !stale(r.Rx) {
			t.hear(r)
		}
	})
	finish()
	return err
}

// movedNodes says of each node of then whether it is now elsewhere.
func movedNodes(then, now site.Layout) []bool {
	const tolerance = 0.15 // m
	index, moved := site.NewIndex(now.Nodes), make([]bool, len(then.Nodes))
	for i, n := range then.Nodes {
		j := index.Find(n.ID)
		moved[i] = j >= 0 && n.Point().Dist(now.Nodes[j].Point()) > tolerance
	}
	return moved
}
