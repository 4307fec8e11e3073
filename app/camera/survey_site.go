package camera

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/app/project"
	"shadowfix/internal/render/words"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/vision/bind"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// Surveyed is a survey as it bears on a site.
type Surveyed struct {
	Survey
	Bindings bind.Bindings
	// Map is scaled by the tapes, and Alignment lays it on the plan, as Aligned says in a sentence.
	Map       survey.Map
	Alignment survey.Alignment
	Aligned   string
	// Adrift is true while nothing ties the map to the plan.
	Adrift bool
	// Placements are where the bound nodes are, and Unplaced says why others are not.
	Placements []bind.Placement
	Unplaced   []string
	// Planned holds, by marker, the planned node whose place its sheet hangs at.
	Planned map[int]site.Node
	// Err is why a tape or the anchors could not be used, and were left out.
	Err error
	// rejoined is true if markers that stayed lay the map on the earlier survey.
	rejoined bool
}

// On works out what the survey means for a layout.
func (s Survey) On(layout site.Layout, bindings bind.Bindings) Surveyed {
	r := Surveyed{Survey: s, Bindings: bindings, Alignment: survey.Alignment{Pose: geom.Identity}}
	if len(s.Filmed.Markers) == 0 {
		return r
	}
	var scaleErr, alignErr error
	r.Map, scaleErr = s.Filmed.ScaledAfter(s.Earlier, s.Tapes)
	r.Alignment, alignErr = r.Map.Align(s.Anchors)
	r.Err = cmp.Or(scaleErr, alignErr)
	onNodes, agreeing, fits := bindings.Align(r.Map, layout)
	// Without its origin or its anchors, a later survey has only the markers that stayed.
	bare := s.Earlier != nil && (r.Map.StandIn || alignErr != nil)
	switch {
	case bare:
		err := r.rejoin()
		if r.Err = cmp.Or(scaleErr, err); err != nil {
			r.Adrift, r.Aligned = true, "Not aligned to the earlier survey."
		}
	case len(s.Anchors) == 1 && alignErr == nil:
		r.Aligned = "One anchor shifts the survey. Add a second to turn it."
	case len(s.Anchors) > 1 && alignErr == nil:
		r.Aligned = fmt.Sprintf("Aligned to %d anchors, which it misses by %.1f cm.", len(s.Anchors), 100*r.Alignment.Misfit)
	case s.OnPlan != nil:
		r.Alignment, r.Aligned = *s.OnPlan, "Aligned as when the nodes were placed."
	case fits:
		r.Alignment, r.Aligned = onNodes, fmt.Sprintf("Aligned to %d nodes of the site, which it misses by %.1f cm.", agreeing, 100*onNodes.Misfit)
	case s.Earlier != nil && !s.EarlierAdrift && r.rejoin() == nil:
	default:
		r.Adrift, r.Aligned = true, fmt.Sprintf("Not aligned: marker %d is at (0, 0), with x to its right.", r.Map.Origin)
		if onPlan, near, ok := bind.AlignToPlan(r.Map, layout); ok {
			r.Adrift, r.Alignment, r.Aligned = false, onPlan, fmt.Sprintf("Aligned to %d planned nodes, which it misses by %.1f cm.", near, 100*onPlan.Misfit)
		}
	}
	if !r.Adrift {
		r.Planned = bind.PlannedAt(r.Map, r.Alignment.Pose, layout)
	}
	r.Placements, r.Unplaced = bindings.Place(r.Map, r.Alignment.Pose, layout)
	return r
}

// SurveyOf returns the project's survey.
func SurveyOf(p *project.Project) (Surveyed, error) {
	s, err := savedSurvey.Get(p)
	bindings, bindErr := savedBindings.Get(p)
	replaced, planErr := p.AsPlanned()
	r := s.On(p.Layout(), bindings)
	for i, placed := range r.Placements {
		if planned, ok := replaced[site.Key(placed.Node.ID)]; ok && placed.Before.Known() && placed.Planned.ID == "" {
			r.Placements[i].Planned = planned
			r.Placements[i].Planned.Planned = false // it is no longer in the site
		}
	}
	return r, cmp.Or(err, bindErr, planErr)
}

// Unbound returns the markers off the floor that have no node, in order.
func (s *Surveyed) Unbound() []survey.Marker {
	return slices.DeleteFunc(slices.Clone(s.Map.Placed()), func(k survey.Marker) bool {
		return s.Bindings.Of(k.ID).Node != "" || s.Centre(k).Z < bind.FloorHeight
	})
}

// KindAt returns what kind of node a marker's sheet carries: as it is bound, or else as planned, or else a tag.
func (s *Surveyed) KindAt(marker int) site.Kind {
	return cmp.Or(s.Bindings.Of(marker).Kind, s.Planned[marker].Kind, site.Tag)
}

// AgainstPlan says in a sentence how far the nodes are from their planned places. It is empty if none had one.
func (s *Surveyed) AgainstPlan() string {
	planned := slices.DeleteFunc(slices.Clone(s.Placements), func(p bind.Placement) bool { return p.Planned.ID == "" })
	if len(planned) == 0 {
		return ""
	}
	slices.SortFunc(planned, func(a, b bind.Placement) int { return cmp.Compare(a.OffPlan(), b.OffPlan()) })
	worst := planned[len(planned)-1]
	return fmt.Sprintf("Against the plan: %s, typically %.0f cm off. The farthest is on marker %d, %.0f cm from %s.",
		words.Count(len(planned), "node"), 100*planned[len(planned)/2].OffPlan(), worst.Marker, 100*worst.OffPlan(), worst.Planned.ID)
}

// Centre returns where on the plan a marker is.
func (s *Surveyed) Centre(k survey.Marker) r3.Vec { return s.Alignment.Pose.Apply(k.Pose.At) }

// Landmarks returns the centres of the markers that have a position.
func (s *Surveyed) Landmarks() follow.Landmarks {
	landmarks := follow.Landmarks{}
	for _, k := range s.Map.Placed() {
		landmarks[k.ID] = s.Centre(k)
	}
	return landmarks
}

// Summary says in a sentence how good the map is.
func (s *Surveyed) Summary() string {
	placed, worst := s.Map.Placed(), 0.0
	for _, k := range placed {
		worst = max(worst, s.Map.Sigma(k))
	}
	return fmt.Sprintf("%d of %d markers placed from %d views, to ± %.1f cm or better. They fit the pictures to %.2f px.", len(placed), len(s.Map.Markers), s.Map.Views, math.Ceil(1000*worst)/10, s.Map.Error)
}

// Moved returns the placements of the nodes that are not where the site has them, farthest first.
func (s *Surveyed) Moved() []bind.Placement {
	moved := slices.DeleteFunc(slices.Clone(s.Placements), func(p bind.Placement) bool { return !p.Moved })
	slices.SortStableFunc(moved, func(a, b bind.Placement) int { return cmp.Compare(b.Shift, a.Shift) })
	return moved
}

// Pending counts the bound nodes that the site does not have where the survey does. Before the first placing, that is all.
func (s *Surveyed) Pending() (count int) {
	for _, p := range s.Placements {
		if s.OnPlan == nil || p.Planned.Planned || !(p.Shift < 0.0005) {
			count++
		}
	}
	return count
}

// WriteMarkers writes the centres on the plan as CSV.
func (s *Surveyed) WriteMarkers(w io.Writer) error {
	text := []byte("id,x,y,z,sigma\n")
	round := func(v float64) float64 { return math.Round(v*1e4)/1e4 + 0 }
	for _, k := range s.Map.Placed() {
		at := s.Centre(k)
		text = fmt.Appendf(text, "%d,%.4f,%.4f,%.4f,%.4f\n", k.ID, round(at.X), round(at.Y), round(at.Z), max(math.Ceil(s.Map.Sigma(k)*1e4), 1)/1e4)
	}
	_, err := w.Write(text)
	return err
}

// WriteNodes writes the bound nodes as a nodes file.
func (s *Surveyed) WriteNodes(w io.Writer) error {
	return logfile.WriteNodes(w, bind.Apply(site.Layout{}, s.Placements).Nodes)
}

// PlaceNodes puts the bound nodes where the survey has them, and adds those
// that are new in place of planned ones.
func PlaceNodes(p *project.Project) error {
	s, err := SurveyOf(p)
	if err = cmp.Or(err, s.Err); err != nil {
		return err
	}
	if len(s.Placements) == 0 {
		return errors.New("no surveyed marker is bound to a node yet")
	}
	replaced := map[string]site.Node{}
	for _, placed := range s.Placements {
		if placed.Planned.Planned {
			replaced[placed.Node.ID] = placed.Planned
		}
	}
	if err := p.KeepPlanned(replaced); err != nil {
		return err
	}
	if err := p.EditLayout(func(l *site.Layout) { *l = bind.Apply(*l, s.Placements) }); err != nil {
		return err
	}
	return savedSurvey.Update(p, func(saved *Survey) { saved.OnPlan = &s.Alignment })
}

// ReadLandmarks reads markers' centres from a table such as a survey's CSV.
func ReadLandmarks(path string) (follow.Landmarks, error) {
	landmarks := follow.Landmarks{}
	columns := []logfile.Column{{Name: "id", Aliases: []string{"marker", "markerid"}, Quantity: logfile.Number},
		{Name: "x", Quantity: logfile.Length}, {Name: "y", Quantity: logfile.Length}, {Name: "z", Quantity: logfile.Length}}
	return landmarks, logfile.Table(path, columns, func(r logfile.Row) error {
		id, err := markerID(r.Number("id"))
		if _, twice := landmarks[id]; twice && err == nil {
			err = fmt.Errorf("marker %d is listed twice", id)
		}
		if at := (r3.Vec{X: r.Number("x"), Y: r.Number("y"), Z: r.Number("z")}); err == nil && geom.Known(at) {
			landmarks[id] = at
		}
		return err
	})
}

func markerID(v float64) (int, error) {
	if !(v >= 0 && v < 10_000 && v == math.Floor(v)) {
		return 0, errors.New("a marker's id is a whole number from 0 to 9999")
	}
	return int(v), nil
}
