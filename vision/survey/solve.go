package survey

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/marker"
)

// Options says what was filmed, and with what.
type Options struct {
	Lenses []Lens
	// Size is the side of the black square of the origin and of most markers, in
	// metres. Sizes has those that are known to differ.
	Size  float64
	Sizes map[int]float64
	// Ignore has the ids to leave out.
	Ignore map[int]bool
	// Origin is the marker whose centre and axes are the map's. If it is gone,
	// the most often seen of StandIns takes its place.
	Origin   int
	StandIns []int
	Progress site.Progress
}

// errNoOrigin says that the origin marker is in no view yet.
var errNoOrigin = errors.New("the origin marker was not seen")

var errOriginTwice = errors.New("occurs twice or was moved while filming")

const (
	// fineScale is the scale of the robust loss and fineLimit the residual past
	// which a sighting is rejected, in units of the noise. Eight good residuals
	// have a length of about 2.8.
	fineScale, fineLimit = 6, 15
	// sizeSigma is the relative error that may remain in a marker's measured
	// size, and so in the scale of a map that no tape has fixed.
	sizeSigma = 0.002
)

// Solve makes the map of every marker that a chain of views joins to the origin.
func Solve(ctx context.Context, views []View, o Options) (Map, error) {
	if err := marker.CheckSize(o.Size); err != nil {
		return Map{}, err
	}
	if slices.ContainsFunc(views, func(v View) bool { return v.Lens < 0 || v.Lens >= len(o.Lenses) }) {
		return Map{}, errors.New("a stored view names a lens that the survey lacks: start a new survey")
	}
	m, err := solveFrom(ctx, views, o, (*optic).findFocal)
	// A lens that was guessed far wrong can end in a false minimum, which fits badly.
	guessed := slices.ContainsFunc(o.Lenses, func(l Lens) bool { return l.Source != Calibrated })
	for _, fisheye := range []bool{true, false} {
		if !guessed || err == nil && m.trouble() < 1 || err != nil && !errors.Is(err, errOriginTwice) {
			break
		}
		other, otherErr := solveFrom(ctx, views, o, func(optic *optic) { optic.startWide(fisheye) })
		if otherErr == nil && (err != nil || other.trouble() < 0.8*m.trouble()) {
			m, err = other, nil
		}
	}
	if ctx.Err() != nil {
		return Map{}, ctx.Err()
	}
	return m, err
}

// trouble is below 1 for a map that explains its pictures as well as most do.
func (m Map) trouble() float64 {
	sum := m.Rejected/0.1 + m.Error
	for _, l := range m.Lenses {
		sum += (l.Breathing + l.Sway/l.Fx) / 0.06 * float64(l.Views) / float64(m.Views)
	}
	return sum
}

// solveFrom makes the map from the lenses that start leaves.
func solveFrom(ctx context.Context, views []View, o Options, start func(*optic)) (Map, error) {
	g := newGraph(views, o)
	origin := g.origin(o)
	switch {
	case len(g.markers) > maxMarkers:
		return Map{}, fmt.Errorf("the views hold %d markers, and the limit is %d", len(g.markers), maxMarkers)
	case origin == nil:
		return Map{}, fmt.Errorf("%w: marker %d is not among %s", errNoOrigin, o.Origin, listed(ids(g.markers)))
	}
	for _, optic := range g.optics {
		start(optic)
	}
	seed := g.seed(origin)
	seed.pose = geom.Identity
	if err := g.grow(ctx, seed, func(done float64) { o.Progress.Report("Joining views", done) }); err != nil {
		return Map{}, err
	}
	g.refine(ctx, seed, origin, func(done float64) { o.Progress.Report("Adjusting the map", done) })
	switch {
	case ctx.Err() != nil:
		return Map{}, ctx.Err()
	case origin.twice:
		return Map{}, fmt.Errorf("the origin, marker %d, %w: remove one sheet, or choose another origin", origin.id, errOriginTwice)
	}
	m := g.result(origin, o.Size)
	m.StandIn = origin.id != o.Origin
	return m, nil
}

func (g *graph) origin(o Options) *vertex {
	best := g.marker(o.Origin)
	if best != nil {
		return best
	}
	for _, id := range o.StandIns {
		if m := g.marker(id); m != nil && !m.twice && (best == nil || len(m.edges) > len(best.edges)) {
			best = m
		}
	}
	return best
}

// refine tightens the robust loss step by step, and gives each pose another
// chance to flip. It decides on the sizes and then on the lenses, each while
// the other is still free, and rejects what does not fit.
func (g *graph) refine(ctx context.Context, seed, origin *vertex, report func(done float64)) {
	const rounds = 9
	done := 0.0
	settle := func(scale float64) {
		report(done / rounds)
		done++
		g.adjust(ctx, seed, scale, 12)
		g.measureNoise()
	}
	// The wide first loss closes loops that have drifted.
	for _, wide := range []float64{5 * roughScale, roughScale, 0} {
		scale := max(wide, fineScale*g.noise)
		settle(scale)
		g.freeAspects(ctx, seed, scale)
		g.tryOtherModel(ctx, seed, scale)
		g.rightViews(scale)
		for _, v := range slices.Concat(g.order, g.views) {
			if v.placed && ctx.Err() == nil && g.poorlyFitted(v) {
				v.resolve(scale)
			}
		}
	}
	// What is plainly wrong must not pass for a shaking camera.
	g.reject(4 * fineLimit)
	g.remeasure()
	settle(fineScale * g.noise)
	g.learnShake(seed)
	settle(fineScale * g.noise)
	g.settleSizes(seed, origin)
	settle(roughScale + fineScale*g.noise)
	g.learnShake(seed)
	settle(fineScale * g.noise)
	for n := 0; n < 6 && g.reviewSizes(seed); n++ {
		g.adjust(ctx, seed, fineScale*g.noise, 12)
	}
	g.reject(fineLimit)
	g.remeasure()
	g.learnShake(seed)
	settle(fineScale * g.noise)
	g.checkCalibrations(ctx, seed)
	settle(fineScale * g.noise)
}

// poorlyFitted reports whether v has few sightings, or one that fits badly.
func (g *graph) poorlyFitted(v *vertex) bool {
	edges := v.neighbours()
	return len(edges) < 4 || slices.ContainsFunc(edges, func(e *edge) bool { return e.squared() > geom.Square(fineScale*g.noise) })
}

// measureNoise compares the residuals with what the sightings claim.
func (g *graph) measureNoise() {
	var squares []float64
	unknowns := g.absorbed + 7*float64(len(g.order)-1)
	for _, v := range g.views {
		if v.placed {
			unknowns += 6
		}
		for _, e := range v.used() {
			squares = append(squares, e.squared())
		}
	}
	if len(squares) == 0 {
		return
	}
	// The median of χ² with 8 degrees of freedom, less those that the unknowns took.
	expected := 7.34 * max(1-unknowns/float64(8*len(squares)), 0.1)
	g.noise = max(math.Sqrt(median(squares)/expected), 1)
}

// reject drops the sightings that do not fit, and finds the ids that a view,
// well placed by other markers, shows somewhere else altogether.
func (g *graph) reject(limit float64) {
	fitting := map[*vertex]int{}
	for _, m := range g.order {
		for _, e := range m.neighbours() {
			if e.rejected = e.squared() > geom.Square(limit*g.noise); !e.rejected {
				fitting[e.view]++
			}
		}
	}
	for _, m := range g.order {
		var strays []r3.Vec
		misfits := 0
		for _, e := range m.neighbours() {
			if !e.rejected || fitting[e.view] < 2 {
				continue
			}
			misfits++
			seen := e.poses(m.size())[0].At
			at, tolerance := e.view.pose.Apply(seen), max(m.size()/2, 0.05*r3.Norm(seen))
			// A spoilt corner misjudges the distance, but hardly the direction.
			if expected := e.view.pose.Undo(m.pose.At); r3.Norm(r3.Cross(expected, r3.Unit(seen))) > m.size()/2 || geom.Dist(expected, seen) > 0.3*r3.Norm(seen) {
				// One stray among many may be a misread id; two that agree are a sheet.
				m.twice = m.twice || len(m.edges) < 4 || slices.ContainsFunc(strays, func(p r3.Vec) bool { return geom.Dist(p, at) < tolerance })
				strays = append(strays, at)
			}
		}
		// Another size can make two sheets pass for one between them, and bend the map.
		m.twice = m.twice || m.resized && misfits > 1 && 3*misfits >= len(m.edges)
		for _, e := range m.edges {
			e.rejected = e.rejected || m.twice && math.Abs(m.more[growth]) > leastResize
		}
	}
}

func ids(markers []*vertex) []int {
	all := make([]int, len(markers))
	for i, m := range markers {
		all[i] = m.id
	}
	return all
}
