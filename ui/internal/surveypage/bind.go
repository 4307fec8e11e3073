//go:build !nogui

package surveypage

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/bind"
)

type binder struct {
	env                               *kit.Env
	view                              *markerMap
	list                              *markerList
	choose, cover, simulated, placing *kit.Button
	verdict                           *kit.Notice
}

func (p *page) newBindStep(env *kit.Env) fyne.CanvasObject {
	b := &binder{env: env, view: newMarkerMap(env, p.notFilmed()), verdict: kit.NewNotice(kit.Info, "")}
	b.view.decorate = b.decorate
	b.list = newMarkerList(b.view)
	b.list.onSelect = b.enable
	b.choose = kit.NewButton("Choose node…", nil, func() { askNode(env, b.view.survey.Bindings, b.view.selected, b.advance) })
	b.cover = kit.NewButton("Cover its tag…", nil, b.findCovered)
	b.simulated = kit.NewButton("Use the simulated room's list", theme.ListIcon(), func() {
		b.run("Could not bind the markers", camera.BindSimulatedRoom)
	})
	b.placing = kit.Primary("Place the nodes", theme.ConfirmIcon(), func() { b.run("Could not place the nodes", camera.PlaceNodes) })
	onSurvey(env, b.show)
	top := kit.Inset(container.NewVBox(kit.Heading("Which node is on which sheet?"),
		kit.Hint("Pick a marker, then name its node, or cover its tag with a hand while a reader listens."),
		container.NewGridWithColumns(2, b.choose, b.cover), kit.NewButton("Import a CSV list…", theme.FolderOpenIcon(), b.importList), b.simulated), 6, 10)
	return step(kit.Edges(nil, kit.Inset(b.verdict, 4, 6), nil, nil, b.view.content), kit.Edges(top, nil, nil, nil, kit.Inset(b.list.List, 0, 8)), b.placing)
}

func (b *binder) run(failed string, work func(*project.Project) error) {
	b.env.Go(func(context.Context) error { return work(b.env.Project) }, func(err error) { b.env.Error(failed, err) })
}

func (b *binder) enable() {
	kit.SetEnabled(b.choose, b.view.selected != none)
	kit.SetEnabled(b.cover, b.view.selected != none)
}

func (b *binder) show(s *camera.Surveyed) {
	b.view.set(s)
	var rows []row
	for _, k := range s.Map.Markers {
		r := row{id: k.ID, text: fmt.Sprintf("Marker %d", k.ID), detail: "not bound"}
		if node := s.Bindings.Of(k.ID).Node; node != "" {
			r.text, r.detail, r.level = fmt.Sprintf("%d · %s", k.ID, named(s.Bindings.Of(k.ID))), string(k.Status()), kit.Bad
		} else if k.Placed() && s.Centre(k).Z < 0.05 {
			r.detail = "on the floor"
		}
		if i := slices.IndexFunc(s.Placements, func(p bind.Placement) bool { return p.Marker == k.ID }); i >= 0 {
			r.detail, r.level = shift(s.Placements[i])
		}
		rows = append(rows, r)
	}
	b.list.set(rows)
	if b.view.selected == none {
		b.advance()
	}
	b.enable()
	kit.SetVisible(b.simulated, s.Simulated)
	kit.SetEnabled(b.placing, len(s.Placements) > 0 && (s.OnPlan == nil || s.Pending() > 0))
	b.verdict.Set(bindVerdict(s, b.view.offPlan()))
}

// named says what kind of node a bare number, such as an antenna's port, stands for.
func named(b bind.Binding) string {
	if _, err := strconv.ParseUint(b.Node, 10, 16); err == nil {
		return string(b.Kind) + " " + b.Node
	}
	return shortened(b.Node)
}

// shortened keeps the end of a long id, where EPCs differ.
func shortened(id string) string {
	if letters := []rune(id); len(letters) > 14 {
		return "…" + string(letters[len(letters)-12:])
	}
	return id
}

func shift(p bind.Placement) (string, kit.Level) {
	switch {
	case p.Moved:
		return "moved " + centimetres(p.Shift), kit.Warning
	case !site.Known(p.Shift):
		return "to be placed", kit.Info
	}
	return "in place", kit.Good
}

func bindVerdict(s *camera.Surveyed, offPlan bool) (kit.Level, string) {
	var problems []string
	if offPlan {
		problems = append(problems, "The markers do not lie on your plan yet. Anchor two of them in step 4 before you place the nodes.")
	}
	if moved := s.Moved(); len(moved) > 0 {
		problems = append(problems, fmt.Sprintf("%s moved. The farthest from its place on the site is %s, by %s.", kit.Count(len(moved), "node has/nodes have"), moved[0].Node.ID, centimetres(moved[0].Shift)))
	}
	if len(s.Unplaced) > 0 {
		problems = append(problems, fmt.Sprintf("%s no surveyed marker. %s", kit.Count(len(s.Unplaced), "bound node has/bound nodes have"), s.Unplaced[0]))
	}
	switch {
	case s.Err != nil:
		return kit.Bad, kit.Sentence(s.Err.Error())
	case problems != nil:
		return kit.Warning, strings.Join(problems, " ")
	case len(s.Placements) == 0:
		return kit.Info, ""
	case s.OnPlan == nil || s.Pending() > 0:
		return kit.Info, fmt.Sprintf("%s ready to be placed. %s", kit.Count(len(s.Placements), "node is/nodes are"), s.Aligned)
	}
	return kit.Good, fmt.Sprintf("The site has %s in place. Next, see on the Site page how well they cover the floor.", kit.Count(len(s.Placements), "surveyed node"))
}

func (b *binder) decorate(scene *mapdraw.Scene) {
	for _, p := range b.view.survey.Moved() {
		scene.Arrows = append(scene.Arrows, mapdraw.Arrow{Segment: site.Segment{A: p.Before, B: p.Node.Point()}, Ink: mapdraw.Warning, Weight: 0.3})
		scene.Flagged = append(scene.Flagged, p.Node.ID)
	}
}

// advance selects the next marker off the floor that has no node.
func (b *binder) advance() {
	s := b.view.survey
	for _, k := range s.Map.Placed() {
		if k.ID > b.view.selected && s.Bindings.Of(k.ID).Node == "" && s.Centre(k).Z >= 0.05 {
			b.list.choose(k.ID)
			return
		}
	}
}

func (b *binder) importList() {
	b.env.OpenFile("Import a list with the columns marker and node", []string{".csv", ".tsv", ".txt", ".xlsx"}, func(path string) {
		b.run("Could not import the list", func(p *project.Project) error {
			all, err := camera.ReadBindings(path)
			if err != nil {
				return err
			}
			return camera.Bind(p, all...)
		})
	})
}

func (b *binder) findCovered() {
	if readers, _ := live.Readers(b.env.Project); len(readers) == 0 && !b.env.Live.Running() {
		b.env.Show(&kit.Dialog{Title: "No reader yet", Confirm: "Go to Readers",
			Body: kit.Paragraph("A reader has to hear the tag fade under your hand. Add one, or the emulator, and then come back to this step."),
			OnConfirm: func() error {
				b.env.Do(func() { b.env.GoTo("Readers") })
				return nil
			}})
		return
	}
	if !b.env.Live.Running() && b.env.Error("Could not listen for the tag", b.env.Live.Connect()) {
		return
	}
	session, id, tag := b.env.Live.Session(), b.view.selected, ""
	b.env.Run(fmt.Sprintf("Cover the tag of marker %d", id), func(ctx context.Context, progress site.Progress) (err error) {
		if tag, err = camera.FindCovered(ctx, session, id, site.Tag, progress); err != nil {
			return err
		}
		return camera.Bind(b.env.Project, bind.Binding{Marker: id, Node: tag, Kind: site.Tag})
	}, func(err error) {
		if !b.env.Error("Could not find the tag", err) {
			b.env.Notify(fmt.Sprintf("Marker %d is bound to %s", id, tag))
			b.advance()
		}
	})
}
