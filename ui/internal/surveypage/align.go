//go:build !nogui

package surveypage

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// poorFit is the misfit at the anchors, in metres, past which one is probably wrong.
const poorFit = 0.1

type alignment struct {
	env            *kit.Env
	view           *markerMap
	tapes, anchors *fyne.Container
	verdict        *kit.Notice
	buttons        []*kit.Button
}

func (p *page) newAlignStep(env *kit.Env) fyne.CanvasObject {
	a := &alignment{env: env, view: newMarkerMap(env, p.notFilmed()), tapes: container.NewVBox(), anchors: container.NewVBox(), verdict: kit.NewNotice(kit.Info, "")}
	a.view.decorate, a.view.OnTap = a.decorate, a.tapped
	a.buttons = []*kit.Button{
		kit.NewButton("Add a distance…", theme.ContentAddIcon(), a.askTape),
		kit.NewButton("Add an anchor…", theme.ContentAddIcon(), func() { a.askAnchor(site.Point{X: site.Unknown, Y: site.Unknown}) }),
		kit.NewButton("Export the markers…", theme.DocumentSaveIcon(), func() { env.Export("Export the markers", "markers.csv", a.view.survey.WriteMarkers) }),
	}
	onSurvey(env, a.show)
	panel := kit.Column(
		kit.Section("Scale", kit.Hint("Optional. Tape one long distance between the centres of two markers, to check or fix the scale."), a.tapes, a.buttons[0]),
		kit.Section("Floor plan", kit.Hint("Click a marker, then its true place on the plan. Two such anchors, far apart, lay the survey on the plan."), a.anchors, a.buttons[1], a.verdict),
	)
	return step(a.view.content, panel, container.NewVBox(a.buttons[2], p.next(bindStep, "bind and place")))
}

func (a *alignment) show(s *camera.Surveyed) {
	a.view.set(s)
	for _, b := range a.buttons {
		kit.SetEnabled(b, len(s.Map.Placed()) > 0)
	}
	a.tapes.RemoveAll()
	for i, tape := range s.Tapes {
		use := " It fixes the scale."
		if tape.CheckOnly {
			use = " A check only."
		}
		a.addRow(a.tapes, s.Filmed.Compare(tape)+use, func() error { return camera.SetTapes(a.env.Project, slices.Delete(slices.Clone(s.Tapes), i, i+1)) })
	}
	a.anchors.RemoveAll()
	for i, anchor := range s.Anchors {
		text := fmt.Sprintf("Marker %d at %s, %s", anchor.ID, kit.Metres(anchor.At.X), kit.Metres(anchor.At.Y))
		a.addRow(a.anchors, text, func() error { return camera.SetAnchors(a.env.Project, slices.Delete(slices.Clone(s.Anchors), i, i+1)) })
	}
	switch {
	case s.Err != nil:
		a.verdict.SetError(s.Err)
	case s.Alignment.Misfit > poorFit:
		a.verdict.Set(kit.Warning, s.Aligned+" Check the anchors, and the scale of the plan.")
	case s.Simulated && len(s.Anchors) < 2 && s.OnPlan == nil:
		a.verdict.Set(kit.Info, s.Aligned+" "+camera.SimulatedAnchorsHint(a.env.Project))
	default:
		a.verdict.Set(kit.Info, s.Aligned)
	}
}

func (a *alignment) addRow(rows *fyne.Container, text string, remove func() error) {
	button := kit.NewButton("", theme.DeleteIcon(), func() { a.env.Error("Could not remove it", remove()) })
	rows.Add(kit.Edges(nil, nil, nil, container.NewCenter(button), kit.Paragraph(text)))
}

func (a *alignment) decorate(scene *mapdraw.Scene) {
	s := a.view.survey
	for _, tape := range s.Tapes {
		from, errFrom := s.Map.Find(tape.A)
		to, errTo := s.Map.Find(tape.B)
		if errFrom == nil && errTo == nil {
			scene.Paths = append(scene.Paths, mapdraw.Path{Points: []site.Point{geom.Below(s.Centre(from)), geom.Below(s.Centre(to))}, Ink: mapdraw.Accent, Dashed: true})
		}
	}
	for _, anchor := range s.Anchors {
		scene.Marks = append(scene.Marks, mapdraw.Mark{Point: anchor.At, Shape: mapdraw.Cross, Ink: mapdraw.Accent, Size: 9})
	}
}

// tapped picks a marker, and with the next tap says where it belongs.
func (a *alignment) tapped(p mapview.Pointer) {
	if a.view.selected != none {
		a.askAnchor(p.Point)
		return
	}
	a.view.selected = a.view.markerAt(p)
	a.view.draw()
}

// takeSelection returns an entry with the selected marker's id, and ends the selection.
func (a *alignment) takeSelection() *kit.Entry {
	entry := kit.NewEntry("")
	if a.view.selected != none {
		entry.Set(strconv.Itoa(a.view.selected))
	}
	a.view.selected = none
	a.view.draw()
	return entry
}

func (a *alignment) askAnchor(at site.Point) {
	id, x, y := a.takeSelection(), kit.NewEntry(kit.Metres(at.X)), kit.NewEntry(kit.Metres(at.Y))
	a.env.Show(&kit.Dialog{Title: "Anchor a marker on the plan", Confirm: "Anchor", Focus: id,
		Body: kit.Fields(kit.Field{Label: "Marker", Input: id}, kit.Field{Label: "x (m)", Input: x}, kit.Field{Label: "y (m)", Input: y}),
		OnConfirm: func() error {
			var anchor survey.Anchor
			var errID, errX, errY error
			anchor.ID, errID = whole("marker", id.Text)
			anchor.At.X, errX = kit.Number("x", x.Text)
			anchor.At.Y, errY = kit.Number("y", y.Text)
			s := a.view.survey
			anchors := append(slices.DeleteFunc(slices.Clone(s.Anchors), func(old survey.Anchor) bool { return old.ID == anchor.ID }), anchor)
			_, unseen := s.Map.Find(anchor.ID)
			if err := cmp.Or(errID, errX, errY, unseen); err != nil {
				return err
			}
			return camera.SetAnchors(a.env.Project, anchors)
		}})
}

func (a *alignment) askTape() {
	from, to, metres := a.takeSelection(), kit.NewEntry(""), kit.NewEntry("")
	fix := kit.NewCheck("Fix the scale by it", true, nil)
	a.env.Show(&kit.Dialog{Title: "Add a taped distance", Confirm: "Add it", Focus: from,
		Body: container.NewVBox(kit.Fields(kit.Field{Label: "From marker", Input: from}, kit.Field{Label: "To marker", Input: to}, kit.Field{Label: "Distance (m)", Input: metres}),
			fix, kit.Hint("Measure in a straight line between the centres of the black squares.")),
		OnConfirm: func() error {
			tape := survey.Tape{CheckOnly: !fix.Checked}
			var errFrom, errTo, errMetres error
			tape.A, errFrom = whole("first marker", from.Text)
			tape.B, errTo = whole("second marker", to.Text)
			tape.Metres, errMetres = kit.Number("distance", metres.Text)
			if err := cmp.Or(errFrom, errTo, errMetres); err != nil {
				return err
			}
			return camera.SetTapes(a.env.Project, append(slices.Clone(a.view.survey.Tapes), tape))
		}})
}
