//go:build !nogui

package surveypage

import (
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/camera"
	"shadowfix/assets"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

// none stands for no marker.
const none = -1

// markerMap shows the surveyed markers on the site.
type markerMap struct {
	*mapview.Map
	env     *kit.Env
	content fyne.CanvasObject
	empty   fyne.CanvasObject

	survey   *camera.Surveyed
	selected int
	plan     *mapdraw.Plan
	// alone leaves out the site until the survey is aligned to it.
	alone bool
	// fitted is what the view was last made to show.
	fitted site.Rect
	// decorate, if set, adds to the scene.
	decorate func(*mapdraw.Scene)
}

// newMarkerMap returns a map that shows empty in its place until there are markers.
func newMarkerMap(env *kit.Env, empty fyne.CanvasObject) *markerMap {
	m := &markerMap{Map: mapview.New(), env: env, empty: empty, survey: &camera.Surveyed{}, selected: none}
	m.content = container.NewStack(m.Map, empty)
	m.Hide()
	env.OnPlan(func(plan *mapdraw.Plan) {
		m.plan = plan
		m.draw()
	})
	return m
}

func (p *page) notFilmed() fyne.CanvasObject {
	return kit.Empty(assets.SurveyIcon, "No markers on the map yet", "This step needs a survey. Film the room first.",
		kit.Primary("Go to filming", nil, func() { p.tabs.Select(filmStep) }))
}

func (m *markerMap) set(s *camera.Surveyed) {
	m.survey = s
	kit.SetVisible(m.Map, len(s.Map.Markers) > 0)
	kit.SetVisible(m.empty, len(s.Map.Markers) == 0)
	m.draw()
}

// offPlan reports whether the site has a plan or an area that the markers are not aligned to.
func (m *markerMap) offPlan() bool {
	return m.survey.Adrift && (m.plan != nil || m.env.Project.Layout().HasFloor())
}

func (m *markerMap) draw() {
	scene := &m.Scene
	scene.Reset()
	scene.Layout, scene.Origin, scene.HideNodeLabels = m.env.Project.Layout(), "", true
	scene.Layout.Zones, scene.Plan = nil, m.plan
	if m.alone && m.survey.Adrift {
		scene.Layout, scene.Plan = site.Layout{}, nil
	}
	if m.survey.Simulated {
		scene.Origin = site.Simulated
	}
	for _, k := range m.survey.Map.Markers {
		if !k.Joined {
			continue
		}
		mark := mapdraw.Mark{Point: geom.Below(m.survey.Centre(k)), Label: strconv.Itoa(k.ID), Shape: mapdraw.Square, Ink: mapdraw.Good, Sigma: m.survey.Map.Sigma(k), Size: 4}
		switch k.Status() {
		case survey.NeedsViews:
			mark.Shape, mark.Ink, mark.Size = mapdraw.Triangle, mapdraw.Warning, 6
		case survey.OccursTwice:
			mark.Shape, mark.Ink, mark.Size = mapdraw.Cross, mapdraw.Bad, 6
		}
		scene.Marks = append(scene.Marks, mark)
		if k.ID == m.selected {
			scene.Marks = append(scene.Marks, mapdraw.Mark{Point: mark.Point, Shape: mapdraw.Ring, Ink: mapdraw.Accent, Size: 11})
		}
	}
	if m.decorate != nil {
		m.decorate(scene)
	}
	m.fit()
	m.Redraw()
}

// fit shows the site and every marker, unless they still fill the same part of the floor.
func (m *markerMap) fit() {
	whole := m.Scene.Bounds()
	for _, mark := range m.Scene.Marks {
		whole = site.Bounds(whole.Min, whole.Max, mark.Point)
	}
	if whole.Min.Dist(m.fitted.Min)+whole.Max.Dist(m.fitted.Max) > 0.2 {
		m.fitted = whole
		m.FitTo(whole)
	}
}

// markerAt returns the marker under the pointer, or none.
func (m *markerMap) markerAt(p mapview.Pointer) int {
	id, nearest := none, p.Reach
	for _, k := range m.survey.Map.Placed() {
		if d := geom.Below(m.survey.Centre(k)).Dist(p.Point); d < nearest {
			id, nearest = k.ID, d
		}
	}
	return id
}

// row is one marker in a list.
type row struct {
	id           int
	text, detail string
	// level colours the detail, unless it is Info.
	level kit.Level
}

// markerList lists markers, and keeps its selection in step with a map's.
type markerList struct {
	*widget.List
	view *markerMap
	rows []row
	// onSelect, if set, is called when the selection has changed.
	onSelect func()
}

func newMarkerList(view *markerMap) *markerList {
	l := &markerList{view: view}
	describe := func(i int) (string, string, kit.Level) { return l.rows[i].text, l.rows[i].detail, l.rows[i].level }
	l.List = kit.NewList(func() int { return len(l.rows) }, describe, func(i int) {
		view.selected = l.rows[i].id
		view.draw()
		if l.onSelect != nil {
			l.onSelect()
		}
	})
	view.OnTap = func(p mapview.Pointer) { l.choose(view.markerAt(p)) }
	return l
}

func (l *markerList) set(rows []row) {
	l.rows = rows
	l.Refresh()
	l.choose(l.view.selected)
}

func (l *markerList) choose(id int) {
	if i := slices.IndexFunc(l.rows, func(r row) bool { return r.id == id }); i >= 0 {
		l.Select(i)
	}
}
