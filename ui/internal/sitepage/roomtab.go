//go:build !nogui

package sitepage

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/floorplan"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// roomTab lists the floor, its doors and obstacles, the zones and the walls, and edits the selected one.
type roomTab struct {
	*page
	list    *widget.List
	rows    []selection
	heading *widget.Label
	name    *kit.Entry
	// ends are x and y of the ends of a wall or a door, or of the area's corners.
	ends                   [4]*kit.Entry
	nameRow, endRows, form *fyne.Container
	shape                  *cornerForm
	problem                *kit.Notice
	none                   fyne.CanvasObject
}

func (p *page) newRoomTab(env *kit.Env) fyne.CanvasObject {
	t := &roomTab{page: p, heading: kit.Heading(""), name: kit.NewEntry(""), problem: kit.NewNotice(kit.Bad, "")}
	t.list = kit.NewList(func() int { return len(t.rows) }, t.describe, func(i int) {
		if !p.selected.has(t.rows[i]) {
			p.useTool(selectTool)
			p.choose(t.rows[i])
		}
	})
	t.name.OnDone = func(string) { t.problem.SetError(t.rename()) }
	for i := range t.ends {
		t.ends[i] = kit.NewEntry("")
		t.ends[i].OnDone = func(string) { t.problem.SetError(t.moveEnds()) }
	}
	t.nameRow = kit.Fields(kit.Field{Label: "Name", Input: t.name})
	t.endRows = kit.Fields(
		kit.Field{Label: "From x, y", Input: container.NewGridWithColumns(2, t.ends[0], t.ends[1])},
		kit.Field{Label: "To x, y", Input: container.NewGridWithColumns(2, t.ends[2], t.ends[3])},
	)
	t.shape = p.newCornerForm(t.problem.SetError)
	t.form = inspector(kit.Edges(nil, nil, nil, kit.NewButton("Delete", theme.DeleteIcon(), p.removeSelected), t.heading), t.nameRow, t.endRows, t.shape.content, t.problem)
	t.none = kit.Inset(kit.Hint("The outline, or a rectangular area, is where people can be. They come and go by its doors, and walk through no wall or obstacle. Visits are counted for each zone. Draw them with the tools above the map."), 4, 10)
	actions := container.NewGridWithColumns(2,
		kit.NewButton("Type the area…", nil, p.askArea),
		kit.NewButton("Wall in the area", nil, p.wallIn),
	)
	p.whileShown(env, t.refresh)
	return kit.Edges(kit.Inset(actions, 8, 10), container.NewVBox(t.none, t.form), nil, nil, kit.Inset(t.list, 0, 8))
}

func (t *roomTab) describe(i int) (name, detail string, level kit.Level) {
	l, row := t.Layout(), t.rows[i].within(t.Layout())
	unless := func(offFloor bool, name, detail string) (string, string, kit.Level) {
		if offFloor {
			return name, "off the floor", kit.Warning
		}
		return name, detail, kit.Info
	}
	switch row.part {
	case area:
		return "Area", fmt.Sprintf("%.2f × %.2f m", l.Area.Width(), l.Area.Height()), kit.Info
	case outline:
		return "Outline", fmt.Sprintf("%.1f m²", l.Outline.Area()), kit.Info
	case door:
		d := l.Doors[row.indexes[0]]
		return unless(floorplan.DoorOffFloor(l, d), fmt.Sprint("Door ", row.indexes[0]+1), fmt.Sprintf("%.2f m", d.Length()))
	case obstacle:
		g := l.Obstacles[row.indexes[0]]
		return unless(floorplan.ShapeOffFloor(l, g), fmt.Sprint("Obstacle ", row.indexes[0]+1), fmt.Sprintf("%.2f m²", g.Area()))
	case zone:
		z := l.Zones[row.indexes[0]]
		return unless(floorplan.ShapeOffFloor(l, z.Outline), z.Name, "zone")
	case wall:
		return fmt.Sprint("Wall ", row.indexes[0]+1), fmt.Sprintf("%.2f m", l.Walls[row.indexes[0]].Length()), kit.Info
	}
	return "", "", kit.Info
}

func (t *roomTab) refresh() {
	l := t.Layout()
	if t.rows = t.rows[:0]; len(l.Outline) > 0 {
		t.rows = append(t.rows, one(outline, 0))
	} else if !l.Area.Empty() {
		t.rows = append(t.rows, one(area, 0))
	}
	for i := range l.Doors {
		t.rows = append(t.rows, one(door, i))
	}
	for i := range l.Obstacles {
		t.rows = append(t.rows, one(obstacle, i))
	}
	for i := range l.Zones {
		t.rows = append(t.rows, one(zone, i))
	}
	for i := range l.Walls {
		t.rows = append(t.rows, one(wall, i))
	}
	row := slices.IndexFunc(t.rows, t.selected.has)
	markRow(t.list, row)
	kit.SetVisible(t.none, row < 0)
	kit.SetVisible(t.form, row >= 0)
	if row < 0 {
		return
	}
	t.problem.SetError(nil)
	kit.SetText(t.heading, map[part]string{area: "Area, in metres", outline: "Outline", obstacle: "Obstacle", zone: "Zone", door: "Door, in metres", wall: "Wall, in metres"}[t.selected.part])
	kit.SetVisible(t.nameRow, t.selected.part == zone)
	kit.SetVisible(t.endRows, !t.selected.isShape())
	kit.SetVisible(t.shape.content, t.selected.isShape())
	t.name.Set(t.selected.name(l))
	corners := t.selected.corners(l)
	if t.selected.isShape() {
		t.shape.show(corners)
		return
	}
	from, to := corners[0], corners[len(corners)/2]
	for i, v := range [...]float64{from.X, from.Y, to.X, to.Y} {
		t.ends[i].Set(kit.Metres(v))
	}
}

func (t *roomTab) rename() error {
	i, ok := t.selected.only(zone)
	if !ok {
		return nil
	}
	return t.Edit("rename "+t.Layout().Zones[i].Name, func(l *site.Layout) { l.Zones[i].Name = strings.TrimSpace(t.name.Text) })
}

func (t *roomTab) moveEnds() error {
	var v [4]float64
	for i, entry := range t.ends {
		var err error
		if v[i], err = kit.Number("position", entry.Text); err != nil {
			return err
		}
	}
	from, to := site.Point{X: v[0], Y: v[1]}, site.Point{X: v[2], Y: v[3]}
	if t.selected.part == wall || t.selected.part == door {
		return t.reshape(t.selected, "move ", func(site.Polygon) site.Polygon { return site.Polygon{from, to} })
	}
	if t.selected.part != area {
		return nil
	}
	return t.setArea(site.Bounds(from, to))
}

func (p *page) setArea(to site.Rect) error {
	if to.Empty() {
		return errors.New("the area needs a width and a depth above zero")
	}
	return p.Edit("set the area", func(l *site.Layout) { l.Area, l.Outline = to, nil })
}

func (p *page) askArea() {
	now := p.view.Scene.Bounds()
	if p.Layout().HasFloor() {
		now = p.Layout().Floor()
	}
	width, depth := kit.NewEntry(kit.Metres(now.Width())), kit.NewEntry(kit.Metres(now.Height()))
	p.env.Show(&kit.Dialog{
		Title: "Size of the room", Confirm: "Set the area", Focus: width,
		Body: kit.Fields(kit.Field{Label: "Width, m", Input: width}, kit.Field{Label: "Depth, m", Input: depth}),
		OnConfirm: func() error {
			x, errX := kit.Number("width", width.Text)
			y, errY := kit.Number("depth", depth.Text)
			if err := errors.Join(errX, errY); err != nil {
				return err
			}
			defer p.view.Fit()
			return p.setArea(site.Rect{Min: now.Min, Max: now.Min.Add(site.Point{X: x, Y: y})})
		},
	})
	width.SelectAll()
}

// wallIn puts a wall on each side of the floor that has none.
func (p *page) wallIn() {
	if !p.Layout().HasFloor() {
		p.env.Notify("There is no area yet. Draw it, or type its size.")
		return
	}
	p.change("wall in the area", func(l *site.Layout) {
		boundary := l.Boundary()
		for i := range boundary {
			side := boundary.Edge(i)
			if !slices.Contains(l.Walls, side) && !slices.Contains(l.Walls, site.Segment{A: side.B, B: side.A}) {
				l.Walls = append(l.Walls, side)
			}
		}
	})
}

func (p *page) nameZone(corners site.Polygon) {
	name := "Zone 1"
	for slices.ContainsFunc(p.Layout().Zones, func(z site.Zone) bool { return z.Name == name }) {
		name = nextID(name)
	}
	p.env.Ask("Name the zone", "Name", name, "Add the zone", func(name string) error {
		name = strings.TrimSpace(name)
		return p.Edit("add "+name, func(l *site.Layout) { l.Zones = append(l.Zones, site.Zone{Name: name, Outline: corners}) })
	})
}
