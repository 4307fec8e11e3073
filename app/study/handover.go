package study

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// HandOver returns the surveyor's report on today's site: its plan, nodes, link
// health and coverage. Links are judged by the newest baseline.
func HandOver(ctx context.Context, p *project.Project, progress site.Progress) (report.Document, error) {
	in, err := p.InputsOf(project.Recording{}, project.TrackOptions{})
	if err != nil {
		return report.Document{}, err
	}
	if len(in.Layout.Nodes) == 0 {
		return report.Document{}, fmt.Errorf("the site of %s has no nodes yet, so there is nothing to hand over", p.Name())
	}
	h := handOver{layout: in.Layout, baseline: in.Baseline}
	if h.picture, err = p.DrawablePlan(); err != nil {
		return report.Document{}, err
	}
	if err := h.measure(ctx, p, progress); err != nil {
		return report.Document{}, err
	}
	subtitle := "Site hand-over · " + time.Now().Format(time.DateOnly) + " · " + buildName()
	if h.origin() == site.Simulated {
		subtitle += " · Simulated"
	}
	return report.Document{
		Title: p.Name(), Subtitle: subtitle,
		Sections: []report.Section{h.summary(), h.floor(), h.covering(), h.nodes(), h.health()},
	}, nil
}

type handOver struct {
	layout   site.Layout
	picture  *mapdraw.Plan
	baseline *project.Recording
	links    []linkhealth.Record
	coverage plan.Coverage
	// basis says what the coverage rests on, and uncovered why there is none.
	basis     string
	uncovered error
}

func (h *handOver) measure(ctx context.Context, p *project.Project, progress site.Progress) (err error) {
	if r := h.baseline; r != nil {
		readings := project.WithProgress(p.Readings(*r), r.Readings, "Reading "+r.Name, progress)
		if h.links, err = linkhealth.Measure(ctx, h.layout, readings, r.Span); err != nil {
			return err
		}
	}
	progress.Report("Working out the coverage", site.Unknown)
	var room plan.Room
	if room, h.basis, err = PlanningRoom(ctx, p); err != nil {
		return err
	}
	h.coverage, h.uncovered = plan.Cover(ctx, h.layout, room)
	return ctx.Err()
}

func (h *handOver) origin() site.Origin {
	if h.baseline == nil {
		return ""
	}
	return project.ShownOrigin(*h.baseline)
}

func (h *handOver) summary() report.Section {
	floor, kinds := h.layout.Floor(), []string{}
	for _, kind := range site.Kinds {
		if n := len(slices.DeleteFunc(slices.Clone(h.layout.Nodes), func(n site.Node) bool { return n.Kind != kind })); n > 0 {
			kinds = append(kinds, fmt.Sprintf("%ss: %d", kind, n))
		}
	}
	s := report.Section{Heading: "Summary", Facts: []report.Fact{
		{Name: "Floor", Value: fmt.Sprintf("%.1f by %.1f m", floor.Width(), floor.Height())},
		{Name: "Nodes", Value: strings.Join(kinds, ", ")},
	}}
	if len(h.layout.Zones) > 0 {
		var names []string
		for _, z := range h.layout.Zones {
			names = append(names, z.Name)
		}
		s.Facts = append(s.Facts, report.Fact{Name: "Zones", Value: strings.Join(names, ", ")})
	}
	if ids := h.layout.Unplaced(); len(ids) > 0 {
		s.Warnings = append(s.Warnings, "These nodes have no position, and are not used: "+app.Listed(ids, 10)+".")
	}
	if r := h.baseline; r != nil {
		doubtful := len(slices.DeleteFunc(slices.Clone(h.links), func(l linkhealth.Record) bool { return l.Fault == "" }))
		s.Facts = append(s.Facts,
			report.Fact{Name: "Empty room", Value: fmt.Sprintf("%s (%s), %.0f s, added %s", r.Name, h.origin(), r.Span.Duration(), r.Added.Format(time.DateOnly))},
			report.Fact{Name: "Links", Value: fmt.Sprintf("%d heard; needing a look: %d", len(h.links), doubtful)})
	} else {
		s.Warnings = append(s.Warnings, "The empty room has not been recorded, so link health is unknown and the coverage assumes usual conditions.")
	}
	if ids := h.unheard(); len(ids) > 0 {
		s.Warnings = append(s.Warnings, "These nodes were not heard in the empty room: "+app.Listed(ids, 10)+".")
	}
	if h.uncovered == nil {
		s.Facts = append(s.Facts, report.Fact{Name: "Expected error", Value: fmt.Sprintf("%.2f m or less on half of the floor, and %.2f m on nine tenths; %.0f%% of it is blind",
			h.coverage.Median, h.coverage.P90, 100*h.coverage.Blind)})
	}
	return s
}

func (h *handOver) drawn(s *mapdraw.Scene, caption string) []report.Picture {
	const width = 1600
	s.Layout, s.Plan = h.layout, h.picture
	bounds := s.Bounds()
	height := min(max(width*bounds.Height()/bounds.Width(), 900), 1300)
	return []report.Picture{{Image: mapdraw.Picture(s, width, int(height), mapdraw.Light), Caption: caption}}
}

func (h *handOver) floor() report.Section {
	return report.Section{Heading: "Plan", Pictures: h.drawn(&mapdraw.Scene{Flagged: h.unheard()}, "Nodes, walls and zones, to scale, in metres.")}
}

func (h *handOver) covering() report.Section {
	s := report.Section{Heading: "Coverage"}
	if h.uncovered != nil {
		s.Warnings = []string{"There is no coverage to show: " + h.uncovered.Error() + "."}
		return s
	}
	s.Paragraphs = []string{fmt.Sprintf("This is the error to expect in following one person, predicted from the links and not measured. Where it passes %g m the floor counts as blind. %s", plan.BlindError, h.basis)}
	scene := &mapdraw.Scene{Field: h.coverage.Error, HideNodeLabels: true}
	spots := table.Table{Title: "Blind spots", Columns: []table.Column{{Title: "Spot"}, {Title: "x (m)", Digits: 1}, {Title: "y (m)", Digits: 1}, {Title: "Area (m²)", Digits: 1}}}
	for i, spot := range h.coverage.BlindSpots {
		label := strconv.Itoa(i + 1)
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: spot.At, Label: label, Shape: mapdraw.Cross, Ink: mapdraw.Bad})
		spots.Rows = append(spots.Rows, []table.Cell{table.Text(label), table.Number(spot.At.X), table.Number(spot.At.Y), table.Number(spot.Area)})
	}
	s.Pictures = h.drawn(scene, "Expected error over the floor.")
	if len(spots.Rows) > 0 {
		s.Tables = []table.Table{spots}
	}
	return s
}

func (h *handOver) nodes() report.Section {
	t := table.Table{Columns: []table.Column{
		{Title: "Node"}, {Title: "Kind"}, {Title: "x (m)", Digits: 3}, {Title: "y (m)", Digits: 3}, {Title: "z (m)", Digits: 3},
		{Title: "Uncertainty (m)", Digits: 3}, {Title: "Links heard"},
	}}
	links := h.linksByNode()
	for i, n := range h.layout.Nodes {
		sigma, heard := site.Unknown, site.Unknown
		if n.Sigma > 0 {
			sigma = n.Sigma
		}
		if h.baseline != nil {
			heard = float64(links[i])
		}
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(n.ID), table.Text(string(n.Kind)), table.Number(n.X), table.Number(n.Y), table.Number(n.Z), table.Number(sigma), table.Number(heard),
		})
	}
	return report.Section{Heading: "Nodes", Tables: []table.Table{t},
		Paragraphs: []string{"Uncertainty is the survey's sigma. A node that was typed or dragged into place has none, shown as a dash."}}
}
