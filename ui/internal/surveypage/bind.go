//go:build !nogui

package surveypage

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/words"
	"shadowfix/site"
	"shadowfix/ui/internal/cueview"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/bind"
)

type binder struct {
	env                                          *kit.Env
	view                                         *markerMap
	list                                         *markerList
	handsFree, choose, cover, simulated, placing *kit.Button
	verdict                                      *kit.Notice
	banner                                       *cueview.Banner
	stage                                        *fyne.Container
	// idleOnly make room for the banner.
	idleOnly []fyne.CanvasObject

	// caller is binding hands-free, or is nil.
	caller      *camera.Caller
	stopCalling func()
	// heard follows the session, and relist updates the list of an open form from it.
	heard  *linkhealth.Monitor
	relist func()
}

func (p *page) newBindStep(env *kit.Env) fyne.CanvasObject {
	b := &binder{env: env, view: newMarkerMap(env, p.notFilmed()), verdict: kit.NewNotice(kit.Info, "")}
	b.view.decorate = b.decorate
	b.list = newMarkerList(b.view)
	b.list.onSelect = b.enable
	b.handsFree = kit.NewButton("Bind hands-free", theme.VolumeUpIcon(), b.callMarkers)
	b.choose = kit.NewButton("Choose node…", nil, b.askNode)
	b.cover = kit.NewButton("Cover its tag…", nil, b.findCovered)
	b.simulated = kit.NewButton("Use the simulated room's list", theme.ListIcon(), func() {
		b.run("Could not bind the markers", camera.BindSimulatedRoom)
	})
	b.placing = kit.Primary("Place the nodes", theme.ConfirmIcon(), b.place)
	b.banner = cueview.NewBanner(func() { b.stopCalling() }, kit.NewButton("Skip", theme.MediaSkipNextIcon(), b.skip))
	b.banner.Content.Hide()
	onSurvey(env, b.show)
	env.OnSession(func(session *live.Session) {
		if b.heard = new(linkhealth.Monitor); session != nil {
			session.OnReadings(b.heard.Readings)
		}
	})
	env.Every(200*time.Millisecond, func() {
		if b.followCaller(); b.relist != nil {
			b.relist()
		}
	})
	top := kit.Inset(container.NewVBox(kit.Heading("Which node is on which sheet?"),
		kit.Hint("Hands-free, each marker is called in turn. Cover its node until the chime."), b.handsFree,
		container.NewGridWithColumns(2, b.choose, b.cover), kit.NewButton("Import a CSV list…", theme.FolderOpenIcon(), b.importList), b.simulated), 6, 10)
	verdict := kit.Inset(b.verdict, 4, 6)
	b.idleOnly = []fyne.CanvasObject{top, verdict}
	b.stage = kit.Edges(b.banner.Content, nil, nil, nil,
		step(kit.Edges(nil, verdict, nil, nil, b.view.content), kit.Edges(top, nil, nil, nil, kit.Inset(b.list.List, 0, 8)), b.placing))
	return b.stage
}

func (b *binder) place() {
	b.env.Go(func(context.Context) error { return camera.PlaceNodes(b.env.Project) }, func(err error) {
		// A simulation of the site follows its nodes only when it starts.
		if !b.env.Error("Could not place the nodes", err) && b.env.Live.Running() && !b.env.Live.Recording() && b.env.Live.Session().Origin() == site.Simulated {
			if readers, _ := live.Readers(b.env.Project); len(readers) > 0 {
				b.env.Error("Could not connect again", b.env.Live.Connect())
			}
		}
	})
}

func (b *binder) run(failed string, work func(*project.Project) error) {
	b.env.Go(func(context.Context) error { return work(b.env.Project) }, func(err error) { b.env.Error(failed, err) })
}

func (b *binder) enable() {
	s, idle := b.view.survey, b.caller == nil
	kit.SetEnabled(b.handsFree, idle && len(s.Unbound()) > 0)
	kit.SetEnabled(b.choose, idle && b.view.selected != none)
	kit.SetEnabled(b.cover, idle && b.view.selected != none)
	kit.SetEnabled(b.simulated, idle)
	kit.SetEnabled(b.placing, idle && s.Pending() > 0)
}

func (b *binder) show(s *camera.Surveyed) {
	b.view.set(s)
	var rows []row
	for _, k := range s.Map.Markers {
		r := row{id: k.ID, text: fmt.Sprintf("Marker %d", k.ID), detail: "not bound"}
		if node := s.Bindings.Of(k.ID).Node; node != "" {
			r.text, r.detail, r.level = fmt.Sprintf("%d · %s", k.ID, named(s.Bindings.Of(k.ID))), string(k.Status()), kit.Bad
		} else if k.Placed() && s.Centre(k).Z < bind.FloorHeight {
			r.detail = "on the floor"
		} else if planned, ok := s.Planned[k.ID]; ok {
			r.detail = string(planned.Kind) + ", not bound"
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
	b.verdict.Set(bindVerdict(s, b.view.offPlan()))
}

// named says what kind of node a bare number, such as an antenna's port, stands for.
func named(b bind.Binding) string {
	if _, err := strconv.ParseUint(b.Node, 10, 16); err == nil {
		return string(b.Kind) + " " + b.Node
	}
	return words.Tail(b.Node, 14)
}

// farOffPlan is the distance from its planned place, in metres, at which a node is pointed out.
const farOffPlan = 0.25

func shift(p bind.Placement) (string, kit.Level) {
	switch {
	case p.Moved:
		return "moved " + centimetres(p.Shift), kit.Warning
	case p.OffPlan() > farOffPlan:
		return fmt.Sprintf("%.0f cm off plan", 100*p.OffPlan()), kit.Warning
	case site.Known(p.OffPlan()):
		return fmt.Sprintf("%.0f cm off plan", 100*p.OffPlan()), kit.Good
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
	case len(s.Placements) == 0 && len(s.Planned) > 0:
		return kit.Info, s.Aligned
	case len(s.Placements) == 0:
		return kit.Info, ""
	case s.Pending() > 0:
		return kit.Info, fmt.Sprintf("%s ready to be placed. %s", kit.Count(s.Pending(), "node is/nodes are"), cmp.Or(s.AgainstPlan(), s.Aligned))
	}
	return kit.Good, fmt.Sprintf("The site has %s in place. %s", kit.Count(len(s.Placements), "surveyed node"),
		cmp.Or(s.AgainstPlan(), "Next, see on the Site page how well they cover the floor."))
}

func (b *binder) decorate(scene *mapdraw.Scene) {
	for _, p := range b.view.survey.Moved() {
		scene.Arrows = append(scene.Arrows, mapdraw.Arrow{Segment: site.Segment{A: p.Before, B: p.Node.Point()}, Ink: mapdraw.Warning, Weight: 0.3})
		scene.Flagged = append(scene.Flagged, p.Node.ID)
	}
	for _, p := range b.view.survey.Placements {
		if p.OffPlan() > farOffPlan {
			scene.Arrows = append(scene.Arrows, mapdraw.Arrow{Segment: site.Segment{A: p.Planned.Point(), B: p.Node.Point()}, Ink: mapdraw.Muted, Weight: 0.2})
		}
	}
}

// advance selects the next marker off the floor that has no node.
func (b *binder) advance() {
	for _, k := range b.view.survey.Unbound() {
		if k.ID > b.view.selected {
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
