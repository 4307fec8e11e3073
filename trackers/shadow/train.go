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

// mark corrects the model for one path and one cell of the floor.
type mark struct {
	// gain is added to a person's gain, and scale multiplies their variance.
	gain, scale float32
}

// imprint gathers, from training, where each path reacts otherwise than the
// model says: behind an inner wall, say, or on a strong reflection.
type imprint struct {
	grid  site.Grid
	tails float32
	// cells holds, for each path that has any, the sums at each cell.
	cells map[*path][]imprintSums
}

// imprintSums are weighted sums of errors, and their weights in seconds.
type imprintSums struct{ gain, gainWeight, scale, scaleWeight float32 }

func (s imprintSums) plus(o imprintSums, gain, scale float32) imprintSums {
	return imprintSums{s.gain + gain*o.gain, s.gainWeight + gain*o.gainWeight, s.scale + scale*o.scale, s.scaleWeight + scale*o.scaleWeight}
}

const (
	imprintCell = 0.15 // m
	// imprintMemory bounds the cells times the paths.
	imprintMemory = 2e6
	// A mark spreads over a width, in metres, and is weighed against a prior of no correction, in seconds.
	gainWidth, scaleWidth = 0.2, 0.5
	gainPrior, scalePrior = 1.5, 2
)

func newImprint(r *room) *imprint {
	cells := int(max(imprintMemory/float64(len(r.paths)), 50))
	return &imprint{grid: site.NewGrid(r.layout.Floor(), imprintCell, cells), tails: float32(r.tails), cells: map[*path][]imprintSums{}}
}

// add takes an observation of dt seconds, with the effects of people at those
// places. Its error is shared among them by the variance that each brings.
func (m *imprint) add(o *observation, places []site.Point, effects []effect, all effect, dt float64) {
	if m.cells[o.path] == nil {
		m.cells[o.path] = make([]imprintSums, m.grid.Len())
	}
	v, nu := o.noise+all.variance, m.tails
	squares, gain := o.misfit(all)
	squares /= v
	// The weight of an outlier, and the ratio of its square to that expected, are those of Student's t.
	robust := (nu + o.count) / (nu + squares)
	// Channels in a fade, whose slope is small, tell little of the gain.
	ratio, told := robust*squares/o.count, robust*min(o.aa/o.count, 1)
	for k, at := range places {
		share, own := effects[k].variance/v, float32(dt)*effects[k].variance/max(all.variance, 1e-9)
		sums := &m.cells[o.path][m.grid.Cell(at)]
		*sums = sums.plus(imprintSums{gain * told * own, told * own, 2 * (ratio - 1) * share, share * share}, 1, float32(dt))
	}
}

// press turns the sums into each path's marks. They are smoothed over the floor,
// and shrink to nothing where the training did not go.
func (m *imprint) press() {
	// Standing in one cell for longer than this, in seconds, shows nothing new.
	const enough = 2
	for p, cells := range m.cells {
		for i, s := range cells {
			cells[i] = imprintSums{}.plus(s, enough/(enough+s.gainWeight), enough/(enough+s.scaleWeight))
		}
		size := m.grid.CellSize()
		cells = smear(smear(cells, m.grid.Cols, size.X), m.grid.Rows, size.Y)
		p.marks = make([]mark, len(cells))
		for i, s := range cells {
			scale := clamp(float64(s.scale/(s.scaleWeight+scalePrior)), -2, 2)
			p.marks[i] = mark{s.gain / (s.gainWeight + gainPrior), float32(math.Exp(scale))}
		}
	}
}

// smear adds up each cell's neighbours along rows of that length, with Gaussian
// weights, and returns the result transposed.
func smear(cells []imprintSums, length int, size float64) []imprintSums {
	var gains, scales []float32
	for d := 0.0; d < 2.5*max(scaleWidth, gainWidth); d += size {
		gains, scales = append(gains, float32(math.Exp(-square(d/gainWidth)/2))), append(scales, float32(math.Exp(-square(d/scaleWidth)/2)))
	}
	out, rows := make([]imprintSums, len(cells)), len(cells)/length
	for i, s := range cells {
		if s.gainWeight == 0 && s.scaleWeight == 0 {
			continue
		}
		row, col := i/length, i%length
		for to := max(col-len(gains)+1, 0); to < min(col+len(gains), length); to++ {
			d := max(to-col, col-to)
			out[to*rows+row] = out[to*rows+row].plus(s, gains[d], scales[d])
		}
	}
	return out
}
