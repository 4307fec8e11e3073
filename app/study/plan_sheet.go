package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
	"shadowfix/vision/bind"
)

// MountingSheet returns the installer's sheet: where each planned node of a layout goes.
func MountingSheet(p *project.Project, layout site.Layout) (report.Document, error) {
	nodes := plan.RoundTheRoom(layout, slices.DeleteFunc(layout.Planned(), func(n site.Node) bool { return !n.Placed() }))
	if len(nodes) == 0 {
		return report.Document{}, errors.New("the site has no planned node to mount: propose some first")
	}
	picture, err := p.DrawablePlan()
	if err != nil {
		return report.Document{}, err
	}
	scene := &mapdraw.Scene{Layout: layout.Mounted(), Plan: picture, HideNodeLabels: true}
	t := table.Table{Columns: []table.Column{
		{Title: "No."}, {Title: "Node"}, {Title: "Wall"}, {Title: "From left (m)", Digits: 2}, {Title: "Height (m)", Digits: 2},
		{Title: "x (m)", Digits: 2}, {Title: "y (m)", Digits: 2}, {Title: "Note"}, {Title: "Done"},
	}}
	var walls []site.Segment // the first piece of each
	for i, n := range nodes {
		wall, along := plan.RunAt(layout, n.Point())
		if !slices.Contains(walls, wall[0]) {
			walls = append(walls, wall[0])
			middle, out := wall.At(wall.Length() / 2)
			scene.Marks = append(scene.Marks, mapdraw.Mark{Point: middle.Add(out.Scale(layout.Floor().Diagonal() / 25)), Label: "Wall " + wallName(len(walls)-1), Shape: mapdraw.NoShape, Ink: mapdraw.Muted})
		}
		mark := mapdraw.Mark{Point: n.Point(), Label: strconv.Itoa(i + 1), Ink: mapdraw.Accent}
		if n.Kind != site.Tag {
			mark.Shape, mark.Ink, mark.Size = mapdraw.Triangle, mapdraw.Warning, 7
		}
		scene.Marks = append(scene.Marks, mark)
		note := mountingNote(layout, n)
		if wall.Curved() {
			note = fmt.Sprintf("Along the curve from %.1f, %.1f. %s", wall[0].A.X, wall[0].A.Y, note)
		}
		t.Rows = append(t.Rows, slices.Concat(
			[]table.Cell{table.Number(i + 1), table.Text(n.ID), table.Text(wallName(slices.Index(walls, wall[0])))},
			table.Numbers(along, n.Z, n.X, n.Y),
			[]table.Cell{table.Text(note), table.Text("[    ]")}))
	}
	return report.Document{
		Title: p.Name(), Subtitle: "Mounting sheet · " + time.Now().Format(time.DateOnly) + " · " + countKinds(nodes),
		Sections: []report.Section{
			{Heading: "Where each node goes", Pictures: mapPicture(scene, "Planned nodes, numbered round the room. A triangle is an antenna or a radio, and a dot a tag."), Paragraphs: []string{
				"Face the wall from inside the room. Measure from its left end, and up from the floor to the middle of the node. Ten centimetres off does no harm, since the survey finds the true place.",
				"Put each node on the cross of a marker sheet. Use the sheets in rising order as you go down this list: binding calls them in that order.",
			}},
			{Heading: "Nodes", Tables: []table.Table{t}},
		},
	}, nil
}

// wallName returns A to Z, and then A2 and so on.
func wallName(i int) string {
	name := string(rune('A' + i%26))
	if i >= 26 {
		name += strconv.Itoa(i/26 + 1)
	}
	return name
}

// mountingNote says how far a node stands off its wall, and which way an antenna looks.
func mountingNote(layout site.Layout, n site.Node) (note string) {
	wall, out := plan.WallAt(layout, n.Point())
	if off := wall.Dist(n.Point()); off > 0.1 {
		note = fmt.Sprintf("%.2f m out from the wall. ", off)
	}
	var towards site.Point
	for _, tag := range layout.Nodes {
		way := site.Segment{A: n.Point(), B: tag.Point()}
		if n.Kind == site.Antenna && tag.Kind == site.Tag && way.Length() > 0 && !layout.Blocked(way.At(0.02), way.At(0.98)) {
			towards = towards.Add(way.B.Sub(way.A).Scale(1 / way.Length()))
		}
	}
	// Whoever faces the wall has on their right what the antenna has on its left.
	switch turn := 5 * math.Round(math.Atan2(out.Cross(towards), out.Dot(towards))*36/math.Pi); {
	case towards == site.Point{}:
		return note
	case turn > 0:
		return note + fmt.Sprintf("Turn it %.0f° to the right.", turn)
	case turn < 0:
		return note + fmt.Sprintf("Turn it %.0f° to the left.", -turn)
	}
	return note + "Aim it straight out."
}

// AsBuilt lists the mounted nodes that replaced planned ones, and how far off each is.
func AsBuilt(p *project.Project) (table.Table, error) {
	t := table.Table{Title: "As built, against the plan", Columns: []table.Column{
		{Key: "id", Title: "Node"}, {Key: "planned", Title: "Planned as"}, {Key: "dx", Title: "dx (m)", Digits: 2}, {Key: "dy", Title: "dy (m)", Digits: 2},
		{Key: "dz", Title: "dz (m)", Digits: 2}, {Key: "off", Title: "Off (m)", Digits: 2},
	}}
	replaced, err := p.AsPlanned()
	for _, n := range p.Layout().Mounted().Nodes {
		if was, ok := replaced[site.Key(n.ID)]; ok {
			t.Rows = append(t.Rows, append([]table.Cell{table.Text(n.ID), table.Text(was.ID)}, table.Numbers(n.X-was.X, n.Y-was.Y, n.Z-was.Z, bind.Apart(n, was))...))
		}
	}
	return t, err
}
