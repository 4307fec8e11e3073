// Package truthfit holds truth against the readings: it finds the offset between
// their clocks, and notices a wrong unit or swapped axes. It uses no baseline
// and no tracker, so no method's lag or bias gets into the truth.
package truthfit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"shadowfix/site"
)

const (
	// reach is how many seconds from a guess a shift is looked for.
	reach = 120.0
	// convincing is how many times the spread of chance a fit must be.
	convincing = 3.5
	// farBetter is the ratio of fits at which a repair is proposed.
	farBetter = 1.25
	// leastShift, in seconds, is the least that is proposed.
	leastShift = 0.3
	// mostOutside is the share of truth that may be off the floor, as at a door.
	mostOutside = 0.1
)

// scales turn centimetres, millimetres, feet and inches into metres, or undo such a turn.
var scales = []float64{1, 0.01, 0.001, 0.3048, 0.0254, 100, 1000}

// Repair is a change to truth. The zero value changes nothing.
type Repair struct {
	// Shift is added to each time, in seconds.
	Shift float64
	// Scale multiplies each position, unless it is zero.
	Scale float64
	// Swap exchanges x and y.
	Swap bool
	// Rough is true of a shift that was found from a carried device's RSSI alone.
	Rough bool
}

// Apply returns the repaired truth.
func (r Repair) Apply(truth *site.Truth) *site.Truth {
	rows := slices.Clone(truth.Rows())
	for i := range rows {
		row := &rows[i]
		if row.T += r.Shift; r.Scale != 0 {
			row.Point = row.Scale(r.Scale)
		}
		if r.Swap {
			row.X, row.Y = row.Y, row.X
		}
	}
	return site.NewTruth(rows)
}

// String says what the repair does, as in "with its x and y swapped".
func (r Repair) String() string {
	var parts []string
	if r.Scale != 0 && r.Scale != 1 {
		parts = append(parts, "positions scaled by "+strconv.FormatFloat(r.Scale, 'f', -1, 64))
	}
	if r.Swap {
		parts = append(parts, "x and y swapped")
	}
	if r.Shift != 0 {
		parts = append(parts, fmt.Sprintf("times shifted by %+.2f s", r.Shift))
	}
	if parts == nil {
		return "as it is"
	}
	if r.Rough {
		parts[len(parts)-1] += ", which a carried device's RSSI gives only to within about a second"
	}
	return "with its " + strings.Join(parts, " and its ")
}

// Recording is what truth is held against.
type Recording struct {
	// Readings streams those of a part of Span.
	Readings func(site.Span) site.Stream
	Span     site.Span
	Layout   site.Layout
	// Odometry is the steps of a carried device, if there are any, on the readings' clock.
	Odometry []site.Odometry
}

// Finding is what Check makes of truth.
type Finding struct {
	// Outside is the share of positions off the floor, or zero if they are few.
	Outside float64
	Bounds  site.Rect
	Fit
}

// Fit is what the readings make of truth.
type Fit struct {
	// Repair is zero unless one would fit far better.
	Repair Repair
	// Heard is true if the readings bear the repaired truth out. Otherwise they
	// say nothing, and a repair is only what brings the truth onto the floor.
	Heard bool
	// Move is zero unless the repaired truth would fit far better with that added to its positions.
	Move site.Point
	// Contradicted is true if people cross many links in truth, and the links show nothing of it.
	Contradicted bool
}

// Check looks for a shift, a scale and a swap, alone or together, with which
// truth would fit the readings far better. It looks at five minutes at most.
func Check(ctx context.Context, truth *site.Truth, r Recording) (Finding, error) {
	var f Finding
	places := placesOf(truth)
	if len(places) == 0 || r.Layout.Floor().Empty() {
		return f, nil
	}
	if f.Bounds, f.Outside = site.Bounds(places...), outside(places, r.Layout); f.Outside <= mostOutside {
		f.Outside = 0
	}
	shapes := plausibleShapes(truth, r.Layout)
	for _, guess := range guesses(truth, r.Span) {
		w, err := r.window(ctx, truth, guess)
		if err != nil {
			return f, err
		}
		fit := w.best(truth, shapes)
		if fit.Heard {
			f.Fit = fit
			return f, nil
		}
		f.Contradicted = f.Contradicted || fit.Contradicted
	}
	if f.Outside > 0.5 && len(shapes) > 1 {
		f.Repair = shapes[1]
	}
	return f, nil
}

// FindShift returns the shift that truth needs, which is otherwise right.
func FindShift(ctx context.Context, truth *site.Truth, r Recording) (Repair, error) {
	why := "the links do not follow the truth at any shift within two minutes of its own times, or of the start of the readings. Its positions must be right, and somebody must walk for 10 s or more"
	for _, guess := range guesses(truth, r.Span) {
		w, err := r.window(ctx, truth, guess)
		if err != nil {
			return Repair{}, err
		}
		switch p := w.search(truth); {
		case p.clear():
			by, top := w.findOrigin(bridged(truth), p)
			shift, rough := w.sharpen(ctx, moved(truth, by), r, top.shift)
			return Repair{Shift: math.Round(shift*1000) / 1000, Rough: rough}, ctx.Err()
		case p.heard:
			why = "the walk repeats itself, so several shifts fit alike"
		}
	}
	return Repair{}, fmt.Errorf("%w: %s", ErrNoOffset, why)
}

// guesses are that the clocks agree, that truth and readings start together, and that they differ by a time zone.
func guesses(truth *site.Truth, readings site.Span) []float64 {
	const zone = 900 // s
	all, together := []float64{0}, readings.From-truth.Span().From
	for _, guess := range []float64{together, zone * math.Round(together/zone)} {
		if !slices.ContainsFunc(all, func(g float64) bool { return math.Abs(g-guess) < reach/2 }) {
			all = append(all, guess)
		}
	}
	return all
}

// placesOf returns a few thousand of the known positions at most.
func placesOf(truth *site.Truth) (places []site.Point) {
	for rows := range slices.Chunk(truth.Rows(), len(truth.Rows())/2000+1) {
		if rows[0].Known() {
			places = append(places, rows[0].Point)
		}
	}
	return places
}

// outside returns the share of places well off the floor. Where none was drawn
// the nodes' bounds stand for it, and those are only a hint.
func outside(places []site.Point, l site.Layout) float64 {
	margin, count := 0.5, 0
	if !l.HasFloor() {
		margin = max(1, l.Floor().Diagonal()/5)
	}
	for _, p := range places {
		if l.NearestOnFloor(p).Dist(p) > margin {
			count++
		}
	}
	return float64(count) / float64(len(places))
}

// plausibleShapes returns no change, and then the scales and swaps that leave
// the truth on the floor and no mere speck, the likeliest first.
func plausibleShapes(truth *site.Truth, l site.Layout) []Repair {
	var shapes []Repair
	places := placesOf(truth)
	for _, scale := range scales {
		for _, swap := range []bool{false, true} {
			shaped := make([]site.Point, len(places))
			for i, p := range places {
				if shaped[i] = p.Scale(scale); swap {
					shaped[i].X, shaped[i].Y = shaped[i].Y, shaped[i].X
				}
			}
			shape := Repair{Scale: scale, Swap: swap}
			if scale == 1 {
				shape.Scale = 0
			}
			extent := site.Bounds(append(shaped, l.Floor().Min)...).Diagonal()
			if shape != (Repair{}) && outside(shaped, l) <= mostOutside && extent > l.Floor().Diagonal()/10 {
				shapes = append(shapes, shape)
			}
		}
	}
	return append([]Repair{{}}, shapes...)
}

// window is the evidence for a part of the truth, about a guess of its shift.
type window struct {
	evidence
	walk, heard site.Span
	guess       float64
}

func (r Recording) window(ctx context.Context, truth *site.Truth, guess float64) (w window, err error) {
	from := max(truth.Span().From, r.Span.From-guess-reach)
	w.guess, w.walk = guess, site.Span{From: from, To: min(truth.Span().To, from+longestWalk, r.Span.To-guess+reach)}
	w.heard = site.Span{From: max(from+guess-reach, r.Span.From), To: min(w.walk.To+guess+reach, r.Span.To)}
	if w.walk.Duration() > 2 && w.heard.Duration() > 2 {
		w.evidence, err = gather(ctx, truth, r.Readings(w.heard), r.Layout, w.heard)
	}
	return w, err
}

func (w window) search(truth *site.Truth) peak {
	if len(w.links) < 2 {
		return peak{}
	}
	return w.expect(bridged(truth), w.walk).search(w.guess)
}

// best finds the least repair that no other beats by far, and whether the readings bear it out.
func (w window) best(truth *site.Truth, shapes []Repair) (f Fit) {
	if len(w.links) < 2 {
		return f
	}
	truth = bridged(truth)
	given := w.expect(truth, w.walk)
	top := given.search(w.guess)
	// A wrong shape that is heard at all is heard at the right time.
	asItIs, bar := top, farBetter*top.fit
	for _, shape := range shapes[1:] {
		x := w.expect(shape.Apply(truth), w.walk)
		if asItIs.clear() && asItIs.strong && x.fit(asItIs.shift) <= bar {
			continue
		}
		if p := x.search(w.guess); p.heard && p.fit > bar {
			f.Repair, top, bar = shape, p, p.fit
		}
	}
	if f.Heard = top.clear() || top.heard && top.fit <= farBetter*top.unshifted; !f.Heard {
		return w.unheard(truth, given, top)
	}
	if f.Repair.Scale != 0 {
		f.Repair = w.findScale(truth, f.Repair, top)
		top = w.search(f.Repair.Apply(truth))
	}
	f.Move, top = w.findOrigin(f.Repair.Apply(truth), top)
	if top.clear() && math.Abs(top.shift) >= leastShift && top.fit > farBetter*top.unshifted {
		f.Repair.Shift = math.Round(top.shift*100) / 100
	}
	return f
}

// sharpen times the crossings of the links, where there are enough of them, or a carried device's steps.
// Failing those it has only the device's levels, and the shift stays rough.
func (w window) sharpen(ctx context.Context, truth *site.Truth, r Recording, shift float64) (_ float64, rough bool) {
	if w.carriers != nil {
		truth = bridged(truth)
		if fine, ok := w.sharpenByOdometry(r.Odometry, truth, shift); ok {
			return fine, false
		}
		return w.sharpenCarried(ctx, truth, shift), true
	}
	fine, err := FindOffset(ctx, truth, Search{Readings: r.Readings(w.heard), Span: w.heard, Layout: r.Layout, Guess: shift, Reach: 3})
	if err == nil && fine.Sigma < step/4 && math.Abs(fine.Seconds-shift) < step {
		shift = fine.Seconds
	}
	return shift, false
}
