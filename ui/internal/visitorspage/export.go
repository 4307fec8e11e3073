//go:build !nogui

package visitorspage

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/visits"
	"shadowfix/ui/internal/kit"
)

// export is something to save: a table of the report, or without one the map.
type export struct{ title, table string }

var exports = []export{
	{"Visits and stays in each zone (CSV)", "zones"},
	{"People over time (CSV)", "counts"},
	{"Every single visit (CSV)", "visits"},
	{"Moves between zones (CSV)", "flows"},
	{"Arrivals and departures at each door (CSV)", "doors"},
	{"Every passage through a door (CSV)", "passages"},
	{"Heat map as numbers (CSV)", "heat"},
	{"Heat map and moves as a picture (PNG)", ""},
}

func (p *page) askExport() {
	if p.report == nil {
		return
	}
	report, layout, caption := *p.report, p.floor.layout, p.caption
	var titles []string
	for _, e := range exports {
		titles = append(titles, e.title)
	}
	what := kit.NewSelect(titles, titles[0], nil)
	dialog := &kit.Dialog{
		Title: "Export", Confirm: "Save…", Focus: what,
		Body: container.NewVBox(kit.Fields(kit.Field{Label: "What", Input: what}), kit.Hint(caption+". CSV files open in any spreadsheet.")),
	}
	dialog.Extra = append(dialog.Extra, kit.NewButton("Weekly report…", nil, func() {
		dialog.Close()
		WeeklyReport(p.env)
	}))
	dialog.OnConfirm = func() error {
		chosen := exports[slices.Index(titles, what.Selected)]
		dialog.Close()
		p.env.Export("Export", chosen.fileName(caption), func(w io.Writer) error {
			if chosen.table == "" {
				return visits.DrawMap(p.env.Project, w, layout, report, caption)
			}
			table, err := report.Table(chosen.table)
			if err != nil {
				return err
			}
			return table.WriteCSV(w)
		})
		return nil
	}
	p.env.Show(dialog)
}

func (e export) fileName(caption string) string {
	words := strings.FieldsFunc(caption, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if e.table == "" {
		return "map " + strings.Join(words, " ") + ".png"
	}
	return e.table + " " + strings.Join(words, " ") + ".csv"
}
