//go:build !nogui

package readerspage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/ui/internal/kit"
)

// mostFindings keeps a site of hundreds of antennas from slowing the page.
const mostFindings = 100

type finding struct {
	level kit.Level
	text  string
}

func verdictsOf(verdicts []linkhealth.Verdict) (lines []finding) {
	for _, v := range verdicts {
		level := kit.Warning
		if v.Good {
			level = kit.Good
		}
		lines = append(lines, finding{level, v.Text})
	}
	return lines
}

// findings is a column of sentences, each behind the icon of its level.
type findings struct {
	content *fyne.Container
	rows    []*findingRow
}

type findingRow struct {
	level kit.Level
	icon  *widget.Icon
	label *widget.Label
}

func newFindings() *findings {
	return &findings{content: container.New(layout.NewCustomPaddedVBoxLayout(-4))}
}

// show redraws only what differs.
func (f *findings) show(lines []finding) {
	lines = lines[:min(len(lines), mostFindings)]
	for i, line := range lines {
		if i == len(f.rows) {
			row := &findingRow{line.level, widget.NewIcon(line.level.Icon()), kit.Paragraph(line.text)}
			f.rows = append(f.rows, row)
			icon := container.NewVBox(container.New(layout.NewCustomPaddedLayout(6, 0, 4, 0), row.icon))
			f.content.Add(kit.Edges(nil, nil, icon, nil, row.label))
		}
		if row := f.rows[i]; row.level != line.level {
			row.level = line.level
			row.icon.SetResource(line.level.Icon())
		}
		kit.SetText(f.rows[i].label, line.text)
	}
	if len(f.rows) > len(lines) {
		f.rows, f.content.Objects = f.rows[:len(lines)], f.content.Objects[:len(lines)]
		f.content.Refresh()
	}
}
