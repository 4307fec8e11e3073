package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
)

// result moves the map to the origin marker, levels it, and works out the uncertainties.
func (g *graph) result(origin *vertex, size float64) Map {
	var sightings, rejected float64
	for _, m := range g.order {
		if !m.twice {
			sightings, rejected = sightings+float64(len(m.neighbours())), rejected+float64(len(m.neighbours())-len(m.used()))
		}
	}
	g.keepJoined(origin)
	toOrigin := origin.pose.Inverse()
	for _, v := range slices.Concat(g.order, g.views) {
		v.pose = toOrigin.Mul(v.pose)
	}
	origin.pose = geom.Identity
	s := g.newSystem(origin)
	determined := s.factor(fineScale*g.noise, 1e-14)
	result := Map{Origin: origin.id, Size: size, Views: len(s.views), Error: pixelError(g.views), Rejected: rejected / max(sightings, 1), Scale: 1, ScaleSigma: sizeSigma}
	for _, m := range g.markers {
		found := Marker{ID: m.id, Twice: m.twice, Joined: m == origin || m.placed && determined}
		for _, e := range m.edges {
			if len(e.view.edges) > 1 && slices.ContainsFunc(e.view.edges, func(beside *edge) bool { return beside != e && beside.used() }) {
				found.Beside++
			}
		}
		if found.Joined {
			found.Pose, found.Views, found.Spread = m.pose, len(m.used()), m.spread(m.used())
			if found.Resized = m.resized; m.resized {
				found.Size = m.size()
			} else if m.stated != size {
				found.Size = m.stated
			}
		}
		if found.Joined && m != origin {
			found.ShapeSigma = s.levelledSigma(m, fitFloor(nil))
		}
		result.Markers = append(result.Markers, found)
	}
	if !determined {
		return result
	}
	floor := findFloor(result.Placed(), origin.id, size)
	result.Floor = floor.markers()
	for i, m := range g.markers {
		if k := &result.Markers[i]; k.Joined {
			k.Pose, k.LevelSigma = floor.level().Mul(k.Pose), floor.sigma(k.Pose.At)
			if m != origin {
				k.ShapeSigma = s.levelledSigma(m, floor)
			}
		}
	}
	g.findNudges(result.Markers, origin)
	for _, v := range g.views {
		if joined := slices.DeleteFunc(slices.Clone(v.edges), func(e *edge) bool { return !e.marker.placed || e.marker.twice }); v.name != "" && len(joined) > 1 && len(v.used()) < 2 {
			result.Unfit = append(result.Unfit, v.name)
		}
	}
	for _, o := range g.optics {
		if fitted := s.fitted(o); fitted.Views > 0 {
			result.Lenses = append(result.Lenses, fitted)
		}
	}
	return result
}

// keepJoined takes out of the map whatever no chain of good sightings joins to the origin.
func (g *graph) keepJoined(origin *vertex) {
	reached := map[*vertex]bool{origin: true}
	for queue := []*vertex{origin}; len(queue) > 0; queue = queue[1:] {
		for _, e := range queue[0].used() {
			for _, v := range [2]*vertex{e.view, e.marker} {
				if !reached[v] {
					reached[v], queue = true, append(queue, v)
				}
			}
		}
	}
	if !origin.placed {
		g.order = append(g.order, origin)
	}
	for _, v := range slices.Concat(g.order, g.views) {
		v.placed = reached[v]
	}
	g.order = slices.DeleteFunc(g.order, func(m *vertex) bool { return !m.placed })
}

// spread returns about the widest angle between two of a marker's sightings.
func (v *vertex) spread(edges []*edge) (widest float64) {
	var rays []r3.Vec
	for _, e := range edges {
		rays = append(rays, r3.Unit(r3.Sub(e.view.pose.At, v.pose.At)))
	}
	for i := 0; i < len(rays); i += 1 + len(rays)/30 {
		for _, ray := range rays {
			widest = max(widest, math.Acos(min(r3.Dot(ray, rays[i]), 1)))
		}
	}
	return widest
}

// pixelError returns the RMS reprojection error of the corners that were used.
func pixelError(views []*vertex) float64 {
	sum, corners := 0.0, 0.0
	for _, v := range views {
		for _, e := range v.used() {
			r := e.errors(&v.state, &e.marker.state, nil)
			sum, corners = sum+r.Squared(), corners+4
		}
	}
	return math.Sqrt(sum / max(corners, 1))
}
