//go:build !nogui

package analyse

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/internal/render/table"
	"shadowfix/ui/internal/kit"
)

func (p *page) newRecordings(e *kit.Env) fyne.CanvasObject {
	main, name, facts, note := container.NewStack(), kit.Heading(""), kit.Hint(""), kit.Paragraph("")
	name.Wrapping = fyne.TextWrapBreak
	var list *widget.List
	showChosen := func() {
		name.SetText(p.chosen.Name)
		facts.SetText(describe(p.chosen))
		note.SetText(p.chosen.Note)
		kit.SetVisible(note, p.chosen.Note != "")
		if i := slices.IndexFunc(p.recordings, func(r project.Recording) bool { return r.ID == p.chosen.ID }); i >= 0 && list != nil {
			list.Select(i)
		}
	}
	watch(e, &p.onRecordings, func() {
		var view fyne.CanvasObject
		view, list = longTable(recordingsTable(p.recordings))
		list.OnSelected = func(i widget.ListItemID) { p.choose(p.recordings[i]) }
		kit.SetContent(main, view)
		showChosen()
	})
	watch(e, &p.onStudy, showChosen)
	remove := kit.NewButton("Delete…", theme.DeleteIcon(), p.remove)
	buttons := container.NewVBox(
		kit.Primary("Replay and score", theme.MediaPlayIcon(), func() { p.tabs.Select(tabReplay) }),
		container.NewGridWithColumns(2,
			kit.NewButton("Rename…", nil, p.rename), kit.NewButton("Note…", nil, p.annotate),
			kit.NewButton("Role…", nil, p.changeRole), kit.NewButton("Truth…", nil, p.addTruth),
			kit.NewButton("Trim…", nil, p.trim), kit.NewButton("Use today's site…", nil, p.useSite),
			kit.NewButton("Check truth…", nil, p.checkTruth), remove,
			kit.NewButton("Export…", theme.DownloadIcon(), p.exportRecording), kit.NewButton("Data set…", theme.DownloadIcon(), p.exportDataSet)),
		widget.NewSeparator(),
		kit.NewButton("Import another…", theme.ContentAddIcon(), func() { e.Import() }))
	panel := kit.Edges(nil, kit.Inset(buttons, 8, 10), nil, nil, kit.Column(container.NewVBox(name, facts, note)))
	return p.unlessEmpty(e, kit.Beside(main, panel))
}

func recordingsTable(recordings []project.Recording) table.Table {
	t := table.Table{Columns: []table.Column{{Title: "Name"}, {Title: "Role"}, {Title: "Origin"}, {Title: "Length"}, {Title: "Truth"}, {Title: "Added"}}}
	for _, r := range recordings {
		truth := "no"
		if r.HasTruth {
			truth = "yes"
		}
		var row []table.Cell
		for _, text := range []string{r.Name, string(r.Role), string(r.Origin), kit.Duration(math.Round(r.Span.Duration())), truth, r.Added.Format("2006-01-02 15:04")} {
			row = append(row, table.Text(text))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func describe(r project.Recording) string {
	text := fmt.Sprintf("%s in %s, from %s.", kit.Count(r.Readings, "reading"), kit.Duration(math.Round(r.Span.Duration())), cmp.Or(r.Source, "an unknown source"))
	if r.Phases > 0 {
		text += " It has RFID phase."
	}
	if r.HasOdometry {
		text += " It has odometry."
	}
	switch r.State {
	case "recording":
		text += " It is still being recorded."
	case "interrupted":
		text += " It was cut short."
	}
	return text
}
