//go:build !nogui

package analyse

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/render/table"
	"shadowfix/ui/internal/kit"
)

// widestText, in points, keeps one long name from crowding out the numbers.
const widestText = 220

// columns lays out a row of a table. Each column has the width of its text, and
// an equal part of the room that is over or lacking.
type columns struct {
	widths  []float32
	numeric []bool
	// whole keeps every column as wide as its text, on a page that scrolls sideways.
	whole bool
}

func columnsOf(t table.Table, lines [][]string) columns {
	c := columns{widths: make([]float32, len(t.Columns)), numeric: t.Numeric()}
	// The first rows are enough to judge by, and measuring text is slow.
	for i, line := range lines[:min(len(lines), 100)] {
		for j, text := range line {
			for part := range strings.SplitSeq(text, "\n") {
				width := fyne.MeasureText(part, theme.TextSize(), fyne.TextStyle{Bold: i == 0}).Width
				c.widths[j] = max(c.widths[j], min(width, widestText)+2*theme.InnerPadding()+2)
			}
		}
	}
	return c
}

func (c columns) Layout(cells []fyne.CanvasObject, size fyne.Size) {
	spare := size.Width
	for _, width := range c.widths {
		spare -= width
	}
	var x float32
	for j, cell := range cells {
		width := c.widths[j] + spare/float32(len(cells))
		cell.Move(fyne.NewPos(x, 0))
		cell.Resize(fyne.NewSize(width, size.Height))
		x += width
	}
}

func (c columns) MinSize(cells []fyne.CanvasObject) (size fyne.Size) {
	for j, cell := range cells {
		if size.Height = max(size.Height, cell.MinSize().Height); c.whole {
			size.Width += c.widths[j]
		}
	}
	return size
}

func (c columns) row(texts []string, bold bool) *fyne.Container {
	row := container.New(c)
	for j, text := range texts {
		label := &widget.Label{Text: text, Truncation: fyne.TextTruncateEllipsis, TextStyle: fyne.TextStyle{Bold: bold}}
		if c.numeric[j] {
			label.Alignment = fyne.TextAlignTrailing
		}
		if c.whole && c.numeric[j] {
			label.Truncation = fyne.TextTruncateOff
		}
		row.Objects = append(row.Objects, label)
	}
	return row
}

// shortTable shows every row of a table at once. An interval goes under its
// value and a unit under its heading, so that the table fits a small window.
func shortTable(t table.Table) fyne.CanvasObject {
	lines, numeric := t.Shown(), t.Numeric()
	for i, line := range lines {
		for j, text := range line {
			if short := t.Columns[j].Short; i == 0 && short != "" {
				text = short
			}
			if numeric[j] {
				line[j] = strings.Replace(text, " ", "\n", 1)
			}
		}
	}
	c, rows := columnsOf(t, lines), container.New(layout.NewCustomPaddedVBoxLayout(0))
	c.whole = true
	for i, line := range lines {
		if rows.Add(c.row(line, i == 0)); i == 0 {
			rows.Add(widget.NewSeparator())
		}
	}
	return kit.Section(t.Title, kit.Card(rows))
}

// longTable shows a table whose rows scroll and can be chosen.
func longTable(t table.Table) (view fyne.CanvasObject, rows *widget.List) {
	lines := t.Shown()
	c := columnsOf(t, lines)
	rows = widget.NewList(
		func() int { return len(t.Rows) },
		func() fyne.CanvasObject { return c.row(make([]string, len(t.Columns)), false) },
		func(i widget.ListItemID, row fyne.CanvasObject) {
			for j, cell := range row.(*fyne.Container).Objects {
				kit.SetText(cell.(*widget.Label), lines[i+1][j])
			}
		})
	return kit.Inset(kit.Edges(kit.Edges(nil, widget.NewSeparator(), nil, nil, c.row(lines[0], true)), nil, nil, nil, rows), 4, 10), rows
}
