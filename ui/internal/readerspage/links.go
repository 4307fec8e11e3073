//go:build !nogui

package readerspage

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// linkView is what the table shows at one moment.
type linkView struct {
	links []linkhealth.Link
	// standing says of each link how its ends stand in the site.
	standing []string
	// all counts the links before filtering.
	all       int
	strangers []site.Node
}

func newLinkView(links []linkhealth.Link, layout site.Layout, filter string) linkView {
	v, index := linkView{all: len(links)}, site.NewIndex(layout.Nodes)
	filter = strings.ToLower(strings.TrimSpace(filter))
	for _, l := range links {
		standing := standingOf(l, layout.Nodes, index)
		// A short filter such as "2" means the antenna, and not every EPC with a 2 in it.
		if filter == "" || strings.EqualFold(l.Rx, filter) || len(filter) > 2 && strings.Contains(strings.ToLower(l.Tx+" "+l.Rx+" "+standing), filter) {
			v.links, v.standing = append(v.links, l), append(v.standing, standing)
		}
	}
	v.strangers = linkhealth.UnknownNodes(v.links, layout)
	return v
}

func standingOf(l linkhealth.Link, nodes []site.Node, index *site.Index) string {
	switch tx, rx := index.Find(l.Tx), index.Find(l.Rx); {
	case l.Silent():
		return "silent " + kit.Duration(l.Age)
	case tx < 0 || rx < 0:
		return "not in site"
	case !nodes[tx].Placed() || !nodes[rx].Placed():
		return "not placed"
	}
	return "in site"
}

// linkTable lists the links heard, above the plot of the chosen one.
type linkTable struct {
	env     *kit.Env
	content fyne.CanvasObject
	view    linkView
	heard   *linkhealth.Monitor
	chosen  site.Link

	summary, why *widget.Label
	filter       *kit.Entry
	add, addOne  *kit.Button
	list         *widget.List
	plot         *plot
}

func newLinkTable(env *kit.Env) *linkTable {
	t := &linkTable{env: env, summary: kit.Line(""), why: kit.Paragraph(""), filter: kit.NewEntry("")}
	t.filter.PlaceHolder = "Filter by tag or antenna"
	t.why.Alignment, t.why.Importance = fyne.TextAlignCenter, widget.LowImportance
	t.add = kit.Primary("", theme.ContentAddIcon(), func() { addNodes(env, t.view.strangers) })
	t.addOne = kit.NewButton("Add only this link's ends", nil, func() { addNodes(env, t.chosenStrangers()) })
	t.plot = newPlot(env, t.addOne)
	t.list = widget.NewList(func() int { return len(t.view.links) }, func() fyne.CanvasObject { return newRow(false) }, t.fill)
	t.list.HideSeparators, t.list.OnSelected = true, t.choose

	heads := newRow(true)
	setRow(heads, "Tag or sender", "Heard by", "Reads/s", "RSSI, dBm", "Phase, rad", "Status")
	bar := container.NewBorder(nil, nil, nil, container.NewHBox(kit.Width(190, t.filter), t.add), t.summary)
	top := kit.Edges(kit.Inset(bar, 6, 10), widget.NewSeparator(), nil, nil, heads)
	t.content = kit.Edges(top, t.plot.content, nil, nil, container.NewStack(t.list, container.NewCenter(kit.Width(440, t.why))))
	return t
}

// reset starts over with the monitor of a new session.
func (t *linkTable) reset(heard *linkhealth.Monitor) {
	t.heard, t.chosen = heard, site.Link{}
	t.plot.watch(heard, t.chosen)
	t.show(linkView{}, &live.Snapshot{})
}

func (t *linkTable) show(view linkView, shot *live.Snapshot) {
	t.view = view
	summary, why := fmt.Sprintf("%s: %s heard", shot.Origin, kit.Count(view.all, "link")), ""
	switch {
	case view.all == 0:
		summary, why = string(shot.Origin), "Nothing has been heard yet. Each reader's card says how it stands."
	case len(view.links) == 0:
		why = "No link matches the filter."
	case len(view.links) < view.all:
		summary += fmt.Sprintf(", %d shown", len(view.links))
	}
	kit.SetText(t.summary, summary)
	kit.SetText(t.why, why)
	t.add.Set(fmt.Sprintf("Add %d to the site", len(view.strangers)), t.add.Icon, t.add.Importance)
	kit.SetVisible(t.add, len(view.strangers) > 0)

	// Rows come and go, and the choice follows its link.
	if row := t.chosenRow(); len(view.links) > 0 {
		t.list.Select(max(row, 0))
		t.choose(max(row, 0))
	} else {
		t.list.UnselectAll()
		kit.SetVisible(t.addOne, false)
	}
	t.list.Refresh()
}

func (t *linkTable) chosenRow() int {
	return slices.IndexFunc(t.view.links, func(l linkhealth.Link) bool { return l.Link == t.chosen })
}

func (t *linkTable) choose(row int) {
	if link := t.view.links[row].Link; link != t.chosen {
		t.chosen = link
		t.plot.watch(t.heard, link)
	}
	kit.SetVisible(t.addOne, len(t.chosenStrangers()) > 0)
}

func (t *linkTable) chosenStrangers() []site.Node {
	return slices.DeleteFunc(slices.Clone(t.view.strangers), func(n site.Node) bool { return n.ID != t.chosen.Tx && n.ID != t.chosen.Rx })
}

func (t *linkTable) fill(i int, row fyne.CanvasObject) {
	if i < len(t.view.links) {
		l := t.view.links[i]
		setRow(row, l.Tx, l.Rx, number(l.Rate, 1), number(l.RSSI, 1), number(l.Phase, 2), t.view.standing[i])
	}
}

func number(v float64, digits int) string {
	if !site.Known(v) {
		return "–"
	}
	return strconv.FormatFloat(v, 'f', digits, 64)
}

// columns lays a row out. The first column takes what the others leave.
type columns []float32

var linkColumns = columns{0, 110, 76, 96, 96, 110}

const rowMargin = 10

func (c columns) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	right := size.Width - rowMargin
	for i := len(cells) - 1; i >= 0; i-- {
		width := c[i]
		if i == 0 {
			width = right - rowMargin
		}
		right -= width
		cells[i].Move(fyne.NewPos(right, 0))
		cells[i].Resize(fyne.NewSize(width, size.Height))
	}
}

func (c columns) MinSize(cells []fyne.CanvasObject) fyne.Size {
	size := fyne.NewSize(100, cells[0].MinSize().Height)
	for _, width := range c {
		size.Width += width
	}
	return size
}

func newRow(head bool) *fyne.Container {
	row := container.New(linkColumns)
	for i := range linkColumns {
		cell := &widget.Label{TextStyle: fyne.TextStyle{Bold: head}, Alignment: fyne.TextAlignTrailing}
		if i < 2 {
			cell.Alignment, cell.Truncation = fyne.TextAlignLeading, fyne.TextTruncateEllipsis
		}
		row.Objects = append(row.Objects, cell)
	}
	return row
}

func setRow(row fyne.CanvasObject, texts ...string) {
	for i, cell := range row.(*fyne.Container).Objects {
		kit.SetText(cell.(*widget.Label), texts[i])
	}
}
