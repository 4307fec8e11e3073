//go:build !nogui

package analyse

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"shadowfix/app"
	"shadowfix/app/study"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/render/chart"
	"shadowfix/ui/internal/chartview"
	"shadowfix/ui/internal/kit"
)

func (p *page) newScores(e *kit.Env) fyne.CanvasObject {
	content := container.NewStack()
	return p.studyView(e, true, content, func(*study.Evaluation) {
		s := p.pooled
		columns := kit.NewButton("Columns…", nil, func() { editColumns(e, p.look, evaluation.ColumnKeys(), p.setLook) })
		latex := kit.NewButton("LaTeX…", nil, func() { e.Export("Save the tables", app.FileName(s.Name()+"-scores.tex"), s.WriteLaTeX) })
		rows := []fyne.CanvasObject{kit.Edges(nil, nil, nil, container.NewHBox(columns, latex), kit.Line(string(s.Origin())+" · "+s.Subject()))}
		if err := p.study.Err(); err != nil {
			rows = append(rows, kit.NewNotice(kit.Bad, kit.Sentence(err.Error())))
		}
		if len(s.Warnings) > 0 {
			rows = append(rows, kit.NewNotice(kit.Warning, "Note: "+strings.Join(s.Warnings, "\nNote: ")))
		}
		for _, t := range s.Explained() {
			rows = append(rows, container.NewVBox(shortTable(t.Table), kit.Hint(t.Meaning)))
		}
		column := kit.Column(rows...)
		column.Direction = container.ScrollBoth
		content.Objects = []fyne.CanvasObject{column}
	})
}

func (p *page) newFigures(e *kit.Env) fyne.CanvasObject {
	g := newGallery(e, func(f chart.Figure) { editLook(e, p.look, f, p.setLook) })
	return p.studyView(e, true, g.content, func(*study.Evaluation) { g.set(p.pooled.Figures()) })
}

// gallery shows one of several figures, and saves it.
type gallery struct {
	content fyne.CanvasObject
	figures []chart.Figure
	choice  *kit.Select
	view    *chartview.View
}

func newGallery(e *kit.Env, restyle func(chart.Figure)) *gallery {
	g := &gallery{view: &chartview.View{}}
	g.view.Extend(g.view, e)
	g.choice = kit.NewSelect(nil, "", func(string) { g.view.SetFigure(g.chosen()) })
	buttons := container.NewHBox(layout.NewSpacer(), kit.NewButton("Size and axes…", nil, func() { restyle(g.chosen()) }))
	for _, format := range chart.Formats {
		buttons.Add(saveFigureButton(e, format, g.chosen))
	}
	bar := container.NewBorder(nil, nil, kit.Heading("Figure"), nil, g.choice)
	g.content = kit.Inset(kit.Edges(kit.Inset(bar, 4, 0), buttons, nil, nil, g.view), 4, 10)
	return g
}

func (g *gallery) chosen() chart.Figure { return g.figures[max(g.choice.SelectedIndex(), 0)] }

// set keeps to the figure on show, if there is still one of its title.
func (g *gallery) set(figures []chart.Figure) {
	titles := make([]string, len(figures))
	for i, f := range figures {
		titles[i] = f.Title
	}
	g.figures = figures
	g.choice.Set(titles, titles[max(slices.Index(titles, g.choice.Selected), 0)])
	g.view.SetFigure(g.chosen())
}
