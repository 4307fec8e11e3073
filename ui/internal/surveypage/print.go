//go:build !nogui

package surveypage

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision"
	"shadowfix/vision/marker"
	"shadowfix/vision/sheet"
)

type printForm struct {
	env                      *kit.Env
	paper, dictionary        *kit.Select
	size, nodes, floor, hats *kit.Entry
	notice                   *kit.Notice
}

func (p *page) newPrintStep(env *kit.Env) fyne.CanvasObject {
	count := len(env.Project.Layout().Nodes)
	f := &printForm{env: env, notice: kit.NewNotice(kit.Info, ""), size: kit.NewEntry(""),
		nodes: kit.NewEntry(strconv.Itoa(cmp.Or(count, 24))), floor: kit.NewEntry("4"), hats: kit.NewEntry("2"),
		paper: kit.NewSelect([]string{"A4", "Letter", "A3"}, "A4", nil)}
	f.dictionary = kit.NewSelect(marker.DictionaryNames(), "", func(string) { f.keep() })
	f.size.OnDone = func(string) { f.keep() }
	env.OnShow(func() {
		m, err := camera.MarkersOf(env.Project)
		f.notice.SetError(err)
		f.dictionary.Set(marker.DictionaryNames(), m.Dictionary)
		f.size.Set(kit.Metres(m.Size))
	})
	panel := kit.Column(
		kit.Section("Markers", kit.Fields(kit.Field{Label: "Dictionary", Input: f.dictionary}, kit.Field{Label: "Size (m)", Input: f.size}),
			kit.Hint("The dictionary is the family of patterns, and seldom needs changing. The size is the side of the black square. If the printer shrank it, enter what you measure.")),
		kit.Section("Sheets", kit.Fields(kit.Field{Label: "Paper", Input: f.paper}, kit.Field{Label: "For nodes", Input: f.nodes},
			kit.Field{Label: "For the floor", Input: f.floor}, kit.Field{Label: "For hats", Input: f.hats}),
			kit.Primary("Save the PDF…", theme.DocumentPrintIcon(), f.save), f.notice),
	)
	return step(printGuide(), panel, p.next(filmStep, "film the room"))
}

func printGuide() fyne.CanvasObject {
	guide := container.NewVBox()
	for _, part := range [][2]string{
		{"Print at 100%", "Never \"fit to page\". The ruler on each sheet must measure 100 mm. Matt paper is best."},
		{"One sheet for each node", "Stick the tag, antenna or radio on the cross below the marker, and fix the sheet flat where the node belongs."},
		{"A few sheets on the floor", "They join the walls to each other and say which way is up. Only sheet 0 is the origin."},
		{"Keep three sheets up", "After the survey, leave three or more sheets where they are, far apart, on the floor or the walls. A later survey, or a camera for ground truth, finds its place from them. The rest can go. To measure a node again, put its sheet back."},
		{"The chessboard and the hats", "Glue both to card. The board is optional: it calibrates a camera if a survey asks for that. A hat marker lets the camera follow a person on the Live page."},
	} {
		guide.Add(kit.Card(container.NewVBox(kit.Heading(part[0]), kit.Paragraph(part[1]))))
	}
	guide.Add(kit.Hint("No printer or camera at hand? Every step also works with the simulated camera, which films your planned nodes, or else the demo room."))
	return container.NewVScroll(kit.Inset(guide, 14, 18))
}

// keep stores the dictionary and the size, and makes any survey follow.
func (f *printForm) keep() (m camera.Markers, ok bool) {
	before, err := camera.MarkersOf(f.env.Project)
	m = before
	if m.Dictionary = f.dictionary.Selected; err == nil {
		m.Size, err = kit.Number("size", f.size.Text)
	}
	if err == nil && m != before {
		if err = camera.SetMarkers(f.env.Project, m); err == nil {
			solveAgain(f.env)
		}
	}
	f.notice.SetError(err)
	return m, err == nil
}

func solveAgain(env *kit.Env) {
	env.Run("Solving the survey again", func(ctx context.Context, progress site.Progress) error {
		return camera.SolveSurvey(ctx, env.Project, progress)
	}, func(err error) { env.Error("Could not solve the survey", err) })
}

// whole reads a count or an id.
func whole(name, text string) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n < 0 {
		return 0, fmt.Errorf("the %s must be a whole number, not %q", name, text)
	}
	return n, nil
}

func (f *printForm) sheets(m camera.Markers) (sheet.Kit, error) {
	paper, paperErr := sheet.PaperNamed(f.paper.Selected)
	dictionary, dictionaryErr := marker.DictionaryNamed(m.Dictionary)
	nodes, nodesErr := whole("number of sheets for nodes", f.nodes.Text)
	floor, floorErr := whole("number of sheets for the floor", f.floor.Text)
	hats, hatsErr := whole("number of sheets for hats", f.hats.Text)
	s, surveyErr := camera.SurveyOf(f.env.Project)
	k := sheet.Kit{Paper: paper, Dictionary: dictionary, Size: m.Size, Board: vision.DefaultBoard, Labels: camera.MarkerLabels(s.Bindings)}
	if err := cmp.Or(paperErr, dictionaryErr, nodesErr, floorErr, hatsErr, surveyErr, k.Number(floor, nodes, hats)); err != nil {
		return k, err
	}
	return k, k.Validate()
}

func (f *printForm) save() {
	m, ok := f.keep()
	if !ok {
		return
	}
	k, err := f.sheets(m)
	if f.notice.SetError(err); err != nil {
		return
	}
	f.env.SaveFile("Save the markers", "markers.pdf", func(path string) {
		f.env.Run("Making the PDF", func(context.Context, site.Progress) error { return camera.PrintMarkers(path, k) }, func(err error) {
			if f.notice.SetError(err); err == nil {
				f.notice.Set(kit.Good, fmt.Sprintf("Saved %s. Print them at 100%%.", kit.Count(len(slices.Concat(k.Floor, k.Nodes, k.Hats))+1, "page")))
			}
		})
	})
}
