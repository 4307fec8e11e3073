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
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// Options says what was filmed, and with what.
type Options struct {
	Camera lens.Camera
	// Size is the side of a marker's black square, in metres.
	Size float64
	// Origin is the marker whose centre and axes are the map's.
	Origin   int
	Progress site.Progress
}

// errNoOrigin says that the origin marker is in no view yet.
var errNoOrigin = errors.New("the origin marker was not seen")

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
	g := newGraph(views, o.Size)
	origin := g.marker(o.Origin)
	switch {
	case len(g.markers) > maxMarkers:
		return Map{}, fmt.Errorf("the views hold %d markers, and the limit is %d", len(g.markers), maxMarkers)
	case origin == nil:
		return Map{}, fmt.Errorf("%w: marker %d is not among %s", errNoOrigin, o.Origin, listed(ids(g.markers)))
	}
	// No calibration is exact, so the lens may give a little, and what is not
	// known about it counts in every sigma.
	focal := max(o.Camera.FocalSigma/o.Camera.Fx, 0.003)
	g.lensSigma = marker.Correction{focal, 0.0005, focal, focal, 0.005, 0.005}
	seed := g.seed(origin)
	seed.pose = geom.Identity
	if err := g.grow(ctx, seed, func(done float64) { o.Progress.Report("Joining views", done) }); err != nil {
		return Map{}, err
	}
	o.Progress.Report("Adjusting the map", site.Unknown)
	if err := g.refine(ctx, seed); err != nil {
		return Map{}, err
	}
	if origin.twice {
		return Map{}, fmt.Errorf("the origin, marker %d, occurs twice or was moved while filming: remove one sheet, or choose another origin", o.Origin)
	}
	return g.result(origin, &o.Camera), nil
}

// refine tightens the robust loss step by step, gives each pose another chance
// to flip, and rejects what still does not fit.
func (g *graph) refine(ctx context.Context, seed *vertex) error {
	// The wide first loss closes loops that have drifted.
	for _, scale := range []float64{5 * roughScale, roughScale, 0} {
		if scale == 0 {
			scale = fineScale * g.noise
		}
		if err := g.adjust(ctx, seed, scale, 12); err != nil {
			return err
		}
		g.measureNoise()
		for _, v := range slices.Concat(g.order, g.views) {
			if v.placed && ctx.Err() == nil && g.poorlyFitted(v) {
				g.resolve(v, scale)
			}
		}
	}
	g.reject()
	err := g.adjust(ctx, seed, fineScale*g.noise, 20)
	g.measureNoise()
	return err
}

// poorlyFitted reports whether v has few sightings, or one that fits badly.
func (g *graph) poorlyFitted(v *vertex) bool {
	edges := v.neighbours()
	return len(edges) < 4 || slices.ContainsFunc(edges, func(e *edge) bool { return g.squared(e) > geom.Square(fineScale*g.noise) })
}

// measureNoise compares the residuals with what the sightings claim.
func (g *graph) measureNoise() {
	var squares []float64
	poses := len(g.order) - 1
	for _, v := range g.views {
		if v.placed {
			poses++
		}
		for _, e := range v.edges {
			if e.used() {
				squares = append(squares, g.squared(e))
			}
		}
	}
	if len(squares) == 0 {
		return
	}
	slices.Sort(squares)
	// The median of χ² with 8 degrees of freedom, less those that the poses took.
	expected := 7.34 * max(1-6*float64(poses)/float64(8*len(squares)), 0.1)
	g.noise = max(math.Sqrt(squares[len(squares)/2]/expected), 1)
}

// reject drops the sightings that do not fit, and finds the ids that a view,
// well placed by other markers, shows somewhere else altogether.
func (g *graph) reject() {
	fitting := map[*vertex]int{}
	for _, m := range g.order {
		for _, e := range m.neighbours() {
			if e.rejected = g.squared(e) > geom.Square(fineLimit*g.noise); !e.rejected {
				fitting[e.view]++
			}
		}
	}
	for _, m := range g.order {
		var strays []r3.Vec
		for _, e := range m.neighbours() {
			if !e.rejected || fitting[e.view] < 2 {
				continue
			}
			seen := g.poses(e)[0].At
			at, tolerance := e.view.pose.Apply(seen), max(g.size/2, 0.05*r3.Norm(seen))
			// A spoilt corner misjudges the distance, but hardly the direction.
			if expected := e.view.pose.Undo(m.pose.At); r3.Norm(r3.Cross(expected, r3.Unit(seen))) > g.size/2 || geom.Dist(expected, seen) > 0.3*r3.Norm(seen) {
				// One stray among many may be a misread id; two that agree are a sheet.
				m.twice = m.twice || len(m.edges) < 4 || slices.ContainsFunc(strays, func(p r3.Vec) bool { return geom.Dist(p, at) < tolerance })
				strays = append(strays, at)
			}
		}
	}
}

// result moves the map to the origin marker and works out the uncertainties.
func (g *graph) result(origin *vertex, camera *lens.Camera) Map {
	toOrigin := origin.pose.Inverse()
	for _, v := range slices.Concat(g.order, g.views) {
		v.pose = toOrigin.Mul(v.pose)
	}
	origin.pose = geom.Identity
	s := g.newSystem(origin)
	determined := s.factor(fineScale*g.noise, 0)
	result := Map{Origin: origin.id, Size: g.size, Views: len(s.views), Error: g.pixelError(camera), Scale: 1, ScaleSigma: sizeSigma}
	for _, m := range g.markers {
		found := Marker{ID: m.id, Twice: m.twice}
		for _, e := range m.edges {
			if e.used() {
				found.Views++
			}
		}
		if found.Joined = m == origin || found.Views > 0 && determined; found.Joined {
			found.Pose, found.Spread = m.pose, g.spread(m)
			found.ShapeSigma = g.noise * s.positionSigma(m)
		}
		// What hangs on the slack alone has lost its last good sighting.
		if found.ShapeSigma > 10 {
			found = Marker{ID: m.id, Twice: m.twice}
		}
		result.Markers = append(result.Markers, found)
	}
	return result
}

// positionSigma returns the root of the summed variances of a marker's x, y and z.
func (s *system) positionSigma(m *vertex) float64 {
	sum := 0.0
	for axis := 3; axis < 6 && m.block >= 0; axis++ {
		clear(s.gradient)
		s.gradient[6*m.block+axis] = 1
		sum += s.matrix.Variance(s.gradient)
	}
	return math.Sqrt(sum)
}

// spread returns about the widest angle between two views of a marker.
func (g *graph) spread(m *vertex) (widest float64) {
	var rays []r3.Vec
	for _, e := range m.edges {
		if e.used() {
			rays = append(rays, r3.Unit(r3.Sub(e.view.pose.At, m.pose.At)))
		}
	}
	for i := 0; i < len(rays); i += 1 + len(rays)/30 {
		for _, ray := range rays {
			widest = max(widest, math.Acos(min(r3.Dot(ray, rays[i]), 1)))
		}
	}
	return widest
}

// pixelError returns the RMS reprojection error of the corners that were used.
func (g *graph) pixelError(camera *lens.Camera) float64 {
	sum, corners := 0.0, 0.0
	for _, m := range g.order {
		for _, e := range m.edges {
			if e.used() {
				plain := marker.NewSighting(e.ID, e.Corners, 1, camera)
				plain.Ideal = e.Ideal // the view may be another camera's
				r := plain.Residuals(&e.view.pose, &m.pose, g.size, &g.lens, nil)
				sum, corners = sum+r.Squared(), corners+4
			}
		}
	}
	return math.Sqrt(sum / max(corners, 1))
}

func ids(markers []*vertex) []int {
	all := make([]int, len(markers))
	for i, m := range markers {
		all[i] = m.id
	}
	return all
}
