//go:build !nogui

package analyse

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/study"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const (
	trailSeconds = 4
	// mostMaps fit side by side on a small screen. More methods share one map.
	mostMaps   = 2
	sideBySide = "Side by side"
)

var speeds = []string{"0.25×", "0.5×", "1×", "2×", "4×", "8×", "16×", "64×"}

// replay shows one moment of a study on maps, above the timeline.
type replay struct {
	player
	plan *mapdraw.Plan
	// apart gives each entry a map of its own.
	apart bool

	maps     [mostMaps]*mapview.Map
	row      *fyne.Container
	timeline *timeline
	play     *kit.Button
	peak     *kit.Button
	clock    *widget.Label
	view     *kit.Select
}

func (p *page) newReplay(e *kit.Env) fyne.CanvasObject {
	r := &replay{row: container.NewGridWithRows(1), clock: kit.Line("")}
	r.speed, r.changed, r.timeline = 1, r.show, newTimeline(e, &r.player)
	for i := range r.maps {
		r.maps[i] = mapview.New()
	}
	content := kit.Edges(nil, kit.Edges(r.controls(), nil, nil, nil, kit.Height(148, r.timeline)), nil, nil, r.row)
	e.Every(kit.FrameInterval, r.tick)
	e.OnHide(func() { r.playing = false })
	e.OnPlan(func(plan *mapdraw.Plan) {
		if r.plan = plan; r.Evaluation != nil {
			r.show()
		}
	})
	p.onStudy = append(p.onStudy, func() { r.playing = false })
	return p.studyView(e, false, content, r.setStudy)
}

func (r *replay) controls() fyne.CanvasObject {
	r.play, r.peak = kit.Primary("Play", theme.MediaPlayIcon(), r.thenKeys(r.toggle)), kit.NewButton("Next peak", nil, r.thenKeys(r.nextPeak))
	speed := kit.NewSelect(speeds, "1×", func(text string) { r.speed, _ = strconv.ParseFloat(strings.TrimSuffix(text, "×"), 64) })
	r.view = kit.NewSelect(nil, "", func(string) {
		i := r.view.SelectedIndex()
		if r.apart = i == len(r.Entries); !r.apart {
			r.leading = r.Entries[i]
		}
		r.arrange()
	})
	back := kit.NewButton("", theme.MediaSkipPreviousIcon(), r.thenKeys(func() { r.step(-1) }))
	forward := kit.NewButton("", theme.MediaSkipNextIcon(), r.thenKeys(func() { r.step(1) }))
	left := container.NewHBox(back, kit.Width(92, r.play), forward, kit.Width(86, speed))
	return kit.Inset(kit.Edges(nil, nil, left, container.NewHBox(r.peak, kit.Width(170, r.view)), r.clock), 5, 10)
}

// thenKeys gives the timeline the keyboard after a click on a button. A button
// that was pressed by key has the focus, and keeps it.
func (r *replay) thenKeys(action func()) func() {
	return func() {
		c := fyne.CurrentApp().Driver().CanvasForObject(r.timeline)
		if _, byKey := c.Focused().(*kit.Button); !byKey {
			c.Focus(r.timeline)
		}
		action()
	}
}

func (r *replay) setStudy(s *study.Evaluation) {
	r.load(s.Evaluation)
	r.apart = len(s.Entries) == mostMaps
	r.view.Options = nil
	for _, entry := range s.Entries {
		r.view.Options = append(r.view.Options, "Links of "+entry.Name)
	}
	if r.apart {
		r.view.Options = append(r.view.Options, sideBySide)
	}
	r.view.Refresh()
	kit.SetEnabled(r.peak, len(s.Scored()) > 0)
	r.timeline.SetFigure(s.Timeline())
	r.arrange()
}

func (r *replay) arrange() {
	r.row.Objects = nil
	for i, m := range r.maps {
		if i == 0 || r.apart {
			r.row.Objects = append(r.row.Objects, m)
		}
	}
	r.row.Refresh()
	r.show()
	// The view is held, or it would follow an estimate that strays outside.
	room := mapdraw.Scene{Layout: r.Layout, Plan: r.plan}
	for _, m := range r.maps {
		m.FitTo(room.Bounds())
	}
}

// show draws the player's moment. Its cost does not grow with the recording.
func (r *replay) show() {
	for i, m := range r.maps[:len(r.row.Objects)] {
		if r.apart {
			r.fill(&m.Scene, r.Entries[i], r.Entries[i:i+1])
		} else {
			r.fill(&m.Scene, r.leading, r.Entries)
		}
		m.Redraw()
	}
	if r.playing {
		r.play.Set("Pause", theme.MediaPauseIcon(), widget.HighImportance)
	} else {
		r.play.Set("Play", theme.MediaPlayIcon(), widget.HighImportance)
	}
	view := "Links of " + r.leading.Name
	if r.apart {
		view = sideBySide
	}
	if view != r.view.Selected {
		r.view.Set(r.view.Options, view)
	}
	tenths := math.Round((r.now - r.Span.From) * 10)
	kit.SetText(r.clock, fmt.Sprintf("%s.%.0f of %s", kit.Duration(tenths/10), math.Mod(tenths, 10), kit.Duration(math.Round(r.Span.Duration()))))
	r.timeline.placeCursor()
}

// fill puts the people of some entries and the links of one into a scene.
func (r *replay) fill(s *mapdraw.Scene, linksOf *evaluation.Entry, entries []*evaluation.Entry) {
	links := s.Links[:0]
	s.Reset()
	s.Layout, s.Plan, s.Origin, s.Caption = r.Layout, r.plan, r.Origin, caption(linksOf, r.now)
	s.Links, s.HideNodeLabels = linksOf.Shadows.At(links, r.now), r.apart
	s.Truth, _ = r.Truth.At(s.Truth, r.now)
	for _, entry := range entries {
		i := slices.Index(r.Entries, entry)
		update, _ := entry.At(r.now)
		for _, person := range update.People {
			mark := mapdraw.Mark{Point: person.Point, Ink: mapdraw.Series(i), Shape: mapdraw.Shape(i) % mapdraw.Cross, Size: 6}
			if len(entries) > 1 {
				mark.Label = entry.Name
			}
			if site.Known(person.Sigma) && entry == linksOf {
				mark.Sigma = person.Sigma
			}
			s.Marks = append(s.Marks, mark)
			s.Paths = append(s.Paths, mapdraw.Path{Points: entry.Trail(nil, person.Target, r.now, trailSeconds), Ink: mark.Ink, Trail: true})
		}
	}
}

func caption(entry *evaluation.Entry, t float64) string {
	update, heard := entry.At(t)
	switch distance := entry.ErrorAt(t); {
	case !heard:
		return entry.Name + ": no update"
	case site.Known(distance):
		return fmt.Sprintf("%s: %.2f m off", entry.Name, distance)
	case len(update.People) == 0:
		return entry.Name + ": nobody"
	}
	return entry.Name + ": " + kit.Count(len(update.People), "person/people")
}
