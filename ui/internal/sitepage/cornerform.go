//go:build !nogui

package sitepage

import (
	"errors"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// cornerForm edits one corner of the selected outline, obstacle or zone.
type cornerForm struct {
	*page
	which   *kit.Select
	x, y    *kit.Entry
	remove  *kit.Button
	content *fyne.Container
	// of and number are the shape and the corner that the fields were filled from.
	of     selection
	number int
}

func (p *page) newCornerForm(report func(error)) *cornerForm {
	f := &cornerForm{page: p, x: kit.NewEntry(""), y: kit.NewEntry("")}
	f.which = kit.NewSelect(nil, "", func(string) {
		p.corner = max(f.which.SelectedIndex(), 0)
		p.refresh()
	})
	f.x.OnDone = func(string) { report(f.apply()) }
	f.y.OnDone = f.x.OnDone
	f.remove = kit.NewButton("Remove it", nil, func() {
		report(p.reshape(p.selected, "remove a corner of ", func(g site.Polygon) site.Polygon { return slices.Delete(g, p.corner, p.corner+1) }))
	})
	add := kit.NewButton("Add a corner", nil, func() {
		report(p.addCorner(p.corner, p.selected.corners(p.Layout()).Edge(p.corner).At(0.5)))
	})
	f.content = container.NewVBox(
		kit.Fields(kit.Field{Label: "Corner", Input: f.which}, kit.Field{Label: "x, y, m", Input: container.NewGridWithColumns(2, f.x, f.y)}),
		container.NewGridWithColumns(2, add, f.remove))
	return f
}

func (f *cornerForm) show(corners site.Polygon) {
	numbers := make([]string, len(corners))
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	f.of, f.number = f.selected, f.corner
	f.which.Set(numbers, numbers[f.corner])
	f.x.Set(kit.Metres(corners[f.corner].X))
	f.y.Set(kit.Metres(corners[f.corner].Y))
	kit.SetEnabled(f.remove, len(corners) > 3)
}

func (f *cornerForm) apply() error {
	x, errX := kit.Number("x position", f.x.Text)
	y, errY := kit.Number("y position", f.y.Text)
	shape := f.of.within(f.Layout())
	if err := errors.Join(errX, errY); err != nil || f.number >= len(shape.corners(f.Layout())) {
		return err
	}
	return f.reshape(shape, "move a corner of ", func(g site.Polygon) site.Polygon {
		g[f.number] = site.Point{X: x, Y: y}
		return g
	})
}

// reshape lets change edit a copy of a shape's corners.
func (p *page) reshape(s selection, doing string, change func(site.Polygon) site.Polygon) error {
	return p.Edit(doing+s.name(p.Layout()), func(l *site.Layout) { s.setCorners(l, change(slices.Clone(s.corners(*l)))) })
}

// addCorner puts a corner after another of the selected shape.
func (p *page) addCorner(after int, at site.Point) error {
	p.corner = after + 1
	return p.reshape(p.selected, "add a corner to ", func(g site.Polygon) site.Polygon { return slices.Insert(g, after+1, rounded(at, 1e-3)) })
}
