//go:build !nogui

package visitorspage

import (
	"fmt"
	"reflect"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/ui/internal/kit"
)

const cellWidth = 92

// zones is the table of visits to each zone, and those of the moves between them and of the doors.
type zones struct {
	content             fyne.CanvasObject
	tabs                *kit.Tabs
	none                fyne.CanvasObject
	dwell, flows, doors *grid
}

func newZones(env *kit.Env) *zones {
	z := &zones{tabs: kit.NewTabs(env), dwell: newGrid("Zone", "Visits", "Usual stay", "Longest", "In all"), flows: newGrid("Move", "Times"), doors: newGrid("Door", "Came in", "Went out")}
	z.none = container.NewVScroll(kit.Inset(kit.Section("No zones yet",
		kit.Paragraph("Draw zones round the exhibits to see how long people stay at each. That works for days gone by, too."),
		container.NewHBox(kit.NewButton("Draw zones", nil, func() { env.GoTo("Site") }))), 6, 10))
	z.tabs.Add("Where they stayed", func(*kit.Env) fyne.CanvasObject { return container.NewStack(z.dwell.content, z.none) })
	z.tabs.Add("Where they went next", func(*kit.Env) fyne.CanvasObject { return z.flows.content })
	z.tabs.Add("Doors", func(*kit.Env) fyne.CanvasObject { return z.doors.content })
	z.content = z.tabs
	return z
}

func (z *zones) show(r visitors.Report) {
	kit.SetVisible(z.none, len(r.Zones) == 0)
	kit.SetVisible(z.dwell.content, len(r.Zones) > 0)
	var dwell, flows [][]string
	for _, d := range r.Zones {
		row := []string{d.Name, strconv.Itoa(d.Visits), visitors.Duration(d.Median), visitors.Duration(d.Longest), visitors.Duration(d.Total)}
		if r.Total.Known == 0 {
			row = []string{d.Name, "?", "?", "?", "?"}
		} else if d.Blind {
			row = []string{d.Name + " (blind spot)", "No data", "?", "?", "?"}
		}
		dwell = append(dwell, row)
	}
	for _, f := range r.Flows {
		flows = append(flows, []string{fmt.Sprintf("%s, then %s", r.Zones[f.From].Name, r.Zones[f.To].Name), strconv.Itoa(f.Moves)})
	}
	if len(flows) == 0 {
		flows = [][]string{{"No moves between zones were seen.", ""}}
	}
	z.dwell.show(dwell)
	z.flows.show(flows)
	z.doors.show(doorRows(r))
}

func doorRows(r visitors.Report) (rows [][]string) {
	for _, d := range r.Doors {
		row := []string{d.Name, strconv.Itoa(d.Arrivals), strconv.Itoa(d.Departures)}
		if r.Total.Known == 0 {
			row[1], row[2] = "?", "?"
		}
		if len(r.Doors) > 1 {
			row[0] += fmt.Sprintf(", at %.1f, %.1f m", d.At.X, d.At.Y)
		}
		rows = append(rows, row)
	}
	return rows
}

// grid is a heading above rows that scroll, each a name at the left and figures at the right.
type grid struct {
	content fyne.CanvasObject
	list    *widget.List
	rows    [][]string
}

func newGrid(headings ...string) *grid {
	g := &grid{}
	g.list = widget.NewList(func() int { return len(g.rows) },
		func() fyne.CanvasObject { return newRow(len(headings), false) },
		func(i int, o fyne.CanvasObject) {
			if i < len(g.rows) {
				o.(*row).show(g.rows[i])
			}
		})
	g.list.HideSeparators, g.list.OnSelected = true, g.list.Unselect
	heading := newRow(len(headings), true)
	heading.show(headings)
	g.content = kit.Inset(kit.Edges(heading, nil, nil, nil, g.list), 2, 10)
	return g
}

func (g *grid) show(rows [][]string) {
	if !reflect.DeepEqual(rows, g.rows) {
		g.rows = rows
		g.list.Refresh()
	}
}

type row struct {
	widget.BaseWidget
	cells []*widget.Label
}

func newRow(cells int, bold bool) *row {
	r := &row{}
	for range cells {
		r.cells = append(r.cells, &widget.Label{Text: " ", Alignment: fyne.TextAlignTrailing, TextStyle: fyne.TextStyle{Bold: bold}, Truncation: fyne.TextTruncateEllipsis})
	}
	r.cells[0].Alignment = fyne.TextAlignLeading
	r.ExtendBaseWidget(r)
	return r
}

func (r *row) show(texts []string) {
	for i, text := range texts {
		kit.SetText(r.cells[i], text)
	}
}

func (r *row) CreateRenderer() fyne.WidgetRenderer {
	figures := container.New(layout.NewCustomPaddedHBoxLayout(0))
	for _, cell := range r.cells[1:] {
		figures.Add(kit.Width(cellWidth, cell))
	}
	return widget.NewSimpleRenderer(kit.Inset(kit.Edges(nil, nil, nil, figures, r.cells[0]), -2, 0))
}
