//go:build !nogui

package livepage

import (
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"shadowfix/app/live"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// layer is a part of the map that can be switched off, by its name on the screen.
type layer string

const (
	trailsLayer      layer = "Trails"
	uncertaintyLayer layer = "Uncertainty"
	shadowsLayer     layer = "Shadowed links"
	linksLayer       layer = "Clear links"
	imageLayer       layer = "Image"
	truthLayer       layer = "Truth"
	zonesLayer       layer = "Zones"
	planLayer        layer = "Floor plan"
	nodesLayer       layer = "Nodes"
	namesLayer       layer = "Node names"
)

var allLayers = []layer{trailsLayer, uncertaintyLayer, shadowsLayer, linksLayer, imageLayer, truthLayer, zonesLayer, planLayer, nodesLayer, namesLayer}

// layers says which are shown. The choice is the user's, not the project's.
type layers map[layer]bool

func savedLayers() layers {
	shown := layers{}
	for _, l := range allLayers {
		shown[l] = fyne.CurrentApp().Preferences().BoolWithFallback("layer "+string(l), l != namesLayer)
	}
	return shown
}

func (shown layers) set(l layer, on bool) {
	shown[l] = on
	fyne.CurrentApp().Preferences().SetBool("layer "+string(l), on)
}

// compose fills a scene with the chosen layers of a snapshot.
func (p *page) compose(s *mapdraw.Scene, shot *live.Snapshot) {
	show := p.layers
	s.Reset()
	s.Layout, s.Origin, s.Caption = shot.Layout, shot.Origin, shot.Method
	s.HideNodes, s.HideNodeLabels = !show[nodesLayer], !show[namesLayer]
	s.Links, s.HideClearLinks, s.HideShadows = shot.Shadows, !show[linksLayer], !show[shadowsLayer]
	s.People, s.HideSigma = p.people.shown, !show[uncertaintyLayer]
	if !show[zonesLayer] {
		s.Layout.Zones = nil
	}
	if show[planLayer] {
		s.Plan = p.plan
	}
	if show[imageLayer] {
		s.Field, s.FieldStyle = shot.Image, mapdraw.Glow
	}
	if show[truthLayer] {
		s.Truth = append(s.Truth, shot.Truth...)
	}
	if show[trailsLayer] {
		s.Paths = p.people.appendTrails(s.Paths, shot.Trails)
	}
	for _, notice := range shot.Notices {
		if notice.Node != "" {
			s.Flagged = append(s.Flagged, notice.Node)
		} else if notice.Kind == site.Moved && notice.Where != nil {
			s.Marks = append(s.Marks, mapdraw.Mark{Point: *notice.Where, Label: "Moved", Shape: mapdraw.Square})
		}
	}
}

// easingTime is the time constant, in seconds, with which a dot follows its
// estimate: short beside the time between updates, yet enough for the eye to follow.
const easingTime = 0.05

// easing moves the dots smoothly from one update to the next.
type easing struct {
	shown, before []site.Estimate
	at            time.Time
	points        []site.Point
}

// follow moves the dots towards people, and reports whether the picture has changed.
func (g *easing) follow(people []site.Estimate, now time.Time) bool {
	share := 1 - math.Exp(-now.Sub(g.at).Seconds()/easingTime)
	g.shown, g.before, g.at = g.before[:0], g.shown, now
	g.shown = append(g.shown, people...)
	for i := range g.shown {
		dot := &g.shown[i]
		if was, ok := find(g.before, dot.Target); ok && was.Dist(dot.Point) > 0.002 {
			dot.Point, dot.Sigma = was.Lerp(dot.Point, share), was.Sigma+share*(dot.Sigma-was.Sigma)
		}
	}
	return !slices.Equal(g.shown, g.before)
}

func find(people []site.Estimate, target string) (site.Estimate, bool) {
	i := slices.IndexFunc(people, func(e site.Estimate) bool { return e.Target == target })
	if i < 0 {
		return site.Estimate{}, false
	}
	return people[i], true
}

// appendTrails ends each trail at its dot, which has yet to reach the last estimate.
func (g *easing) appendTrails(paths []mapdraw.Path, trails []live.Trail) []mapdraw.Path {
	g.points = g.points[:0]
	for _, trail := range trails {
		if dot, ok := find(g.shown, trail.Target); ok && len(trail.Points) > 1 {
			start := len(g.points)
			g.points = append(append(g.points, trail.Points[:len(trail.Points)-1]...), dot.Point)
			paths = append(paths, mapdraw.Path{Points: g.points[start:], Ink: mapdraw.TargetInk(trail.Target), Trail: true, Width: 3})
		}
	}
	return paths
}
