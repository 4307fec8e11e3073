package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/calibrate"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/analysis/walktest"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
	"shadowfix/vision/bind"
)

// HandOver returns the surveyor's report on today's site as it is mounted: a
// page to sign, then the readers, the plan, the walk test, the coverage, the
// nodes and the bad links. The parties that are empty are the project's own.
func HandOver(ctx context.Context, p *project.Project, parties Parties, progress site.Progress) (report.Document, error) {
	layout := p.Layout()
	if len(layout.Nodes) == 0 {
		return report.Document{}, fmt.Errorf("the site of %s has no nodes yet, so there is nothing to hand over", p.Name())
	}
	saved, err := SavedParties.Get(p)
	if err != nil {
		return report.Document{}, err
	}
	h := handOver{layout: layout.Mounted(), planned: layout.Planned(), parties: Parties{
		cmp.Or(parties.Site, saved.Site, p.Name()), cmp.Or(parties.Client, saved.Client), cmp.Or(parties.Surveyor, saved.Surveyor),
	}}
	if err := parties.Validate(); err != nil {
		return report.Document{}, app.Mistake(err)
	}
	if err := h.measure(ctx, p, progress); err != nil {
		return report.Document{}, err
	}
	readers, err := h.readerSettings(ctx, p)
	if err != nil {
		return report.Document{}, err
	}
	subtitle := "Site hand-over · " + time.Now().Format(time.DateOnly) + " · " + buildName()
	if h.origin() == site.Simulated {
		subtitle += " · Simulated"
	}
	return report.Document{
		Title: p.Name(), Subtitle: subtitle,
		Sections: slices.Concat(h.front(), []report.Section{readers, h.summary(), h.floor()}, h.walked(), []report.Section{h.covering(), h.nodes(), h.health()}),
	}, nil
}

type handOver struct {
	parties Parties
	// layout has only the mounted nodes, and replaced the planned ones that they stand for.
	layout   site.Layout
	planned  []site.Node
	replaced map[string]site.Node
	picture  *mapdraw.Plan
	baseline *calibrate.Baseline
	test     *WalkTest
	links    []linkhealth.Record
	coverage plan.Coverage
	// basis says what the coverage rests on, and uncovered why there is none.
	basis     string
	uncovered error
}

func (h *handOver) measure(ctx context.Context, p *project.Project, progress site.Progress) (err error) {
	var errs [4]error
	h.picture, errs[0] = p.DrawablePlan()
	h.baseline, errs[1] = calibrate.BaselineOf(p)
	h.test, errs[2] = WalkTestOf(p)
	h.replaced, errs[3] = p.AsPlanned()
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	if r := h.baseline; r != nil {
		readings := project.WithProgress(p.Readings(r.Recording), r.Readings, "Reading "+r.Name, progress)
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
	return project.ShownOrigin(h.baseline.Recording)
}

func (h *handOver) summary() report.Section {
	floor := h.layout.Floor()
	s := report.Section{Heading: "Summary", Facts: []report.Fact{
		{Name: "Floor", Value: fmt.Sprintf("%.1f m², within %.1f by %.1f m", h.layout.Boundary().Area(), floor.Width(), floor.Height())},
		{Name: "Nodes mounted", Value: countKinds(h.layout.Nodes)},
	}}
	_, s.Warnings = fitting(h.problems())
	if len(h.layout.Zones) > 0 {
		var names []string
		for _, z := range h.layout.Zones {
			names = append(names, z.Name)
		}
		s.Facts = append(s.Facts, report.Fact{Name: "Zones", Value: strings.Join(names, ", ")})
	}
	if r := h.baseline; r != nil {
		state := "sound"
		if len(r.Faults()) > 0 {
			state = "to be recorded again"
		}
		s.Facts = append(s.Facts,
			report.Fact{Name: "Empty room", Value: fmt.Sprintf("%s (%s), %.0f s, added %s: %s", r.Name, h.origin(), r.Span.Duration(), r.Added.Local().Format(time.DateOnly), state)},
			report.Fact{Name: "Links", Value: fmt.Sprintf("%d heard; needing a look: %d", len(h.links), len(h.faulty()))})
	}
	if h.uncovered == nil {
		s.Facts = append(s.Facts, report.Fact{Name: "Expected error", Value: fmt.Sprintf("%.2f m or less on half of the floor, and %.2f m on nine tenths; %.0f%% of it is blind",
			h.coverage.Median, h.coverage.P90, 100*h.coverage.Blind)})
	}
	return s
}

func (h *handOver) drawn(s *mapdraw.Scene, caption string) []report.Picture {
	s.Layout, s.Plan = h.layout, h.picture
	return mapPicture(s, caption)
}

// mapPicture draws a map so that two fit a page.
func mapPicture(s *mapdraw.Scene, caption string) []report.Picture {
	const width = 1600
	bounds := s.Bounds()
	height := min(max(width*bounds.Height()/bounds.Width(), 800), 1100)
	return []report.Picture{{Image: mapdraw.Picture(s, width, int(height), mapdraw.Light), Caption: caption}}
}

func (h *handOver) walked() []report.Section {
	t := h.test
	if t == nil {
		return nil
	}
	how := fmt.Sprintf("Recording %q (%s) of %s was tracked by %s, with truth from %s. The error is the distance to the nearest estimate while there is one, and the walker is found if that is within %g m.",
		t.Name, t.Origin, t.Date.Local().Format(time.DateOnly), t.Method, t.Source, walktest.FoundWithin)
	if t.Source == walktest.Map {
		how += fmt.Sprintf(" On the loop the walker may have been %g s off the pace, so error along the way is mostly not seen.", walktest.PaceSlack)
	}
	scene := &mapdraw.Scene{HideNodeLabels: true}
	t.Draw(scene)
	return []report.Section{{Heading: "Walk test", Paragraphs: []string{how}, Pictures: h.drawn(scene, "The median error on each spot, and the loop."), Tables: []table.Table{t.Parts()}}}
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
	if len(h.replaced) > 0 {
		t.Columns = append(t.Columns, table.Column{Title: "Off plan (m)", Digits: 2})
	}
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
		if was, ok := h.replaced[site.Key(n.ID)]; ok {
			t.Rows[i] = append(t.Rows[i], table.Number(bind.Apart(n, was)))
		} else if len(h.replaced) > 0 {
			t.Rows[i] = append(t.Rows[i], table.Number(site.Unknown))
		}
	}
	return report.Section{Heading: "Nodes", Tables: []table.Table{t},
		Paragraphs: []string{"Uncertainty is the survey's sigma. A node that was typed or dragged into place has none, shown as a dash."}}
}
