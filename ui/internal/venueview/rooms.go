//go:build !nogui

package venueview

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/assets"
	"shadowfix/internal/net/venue"
	"shadowfix/site"
	"shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

const (
	cardWidth = 156
	mapWidth  = 420
)

// rooms is a card for each room, beside the map of the chosen one.
type rooms struct {
	content fyne.CanvasObject
	grid    *widget.GridWrap
	view    *mapview.Map
	faces   []face
	chosen  string
	// drawn is the room as it is on the map.
	drawn face
}

// face is what a room's card says.
type face struct {
	id, name, count, state string
	level                  kit.Level
	chosen                 bool
}

func newRooms() *rooms {
	r := &rooms{view: mapview.New()}
	r.view.Scene.HideNodes = true
	r.grid = widget.NewGridWrap(func() int { return len(r.faces) }, newCard, func(i int, o fyne.CanvasObject) {
		if i < len(r.faces) {
			o.(*card).show(r.faces[i])
		}
	})
	r.grid.OnSelected = func(i int) {
		r.chosen = r.faces[i].id
		r.view.Fit()
	}
	r.content = kit.Edges(nil, nil, nil, kit.Width(mapWidth, r.view), kit.Inset(r.grid, 0, 8))
	return r
}

func (r *rooms) show(all []venue.Room, now time.Time) {
	faces := make([]face, len(all))
	for i, room := range all {
		faces[i] = faceOf(room, now)
	}
	old, chosen := r.faces, max(slices.IndexFunc(faces, func(f face) bool { return f.id == r.chosen }), 0)
	r.faces, faces[chosen].chosen = faces, true
	if !slices.EqualFunc(old, faces, func(a, b face) bool { return a.id == b.id }) {
		r.grid.Refresh()
		r.grid.Select(chosen)
	} else {
		for i := range faces {
			if faces[i] != old[i] {
				r.grid.RefreshItem(i)
			}
		}
	}
	r.draw(all[chosen], faces[chosen])
}

func (r *rooms) draw(room venue.Room, f face) {
	scene, layout := &r.view.Scene, room.Layout()
	for i, z := range room.Zones {
		if n, counted := room.InZones[z.ID]; counted {
			layout.Zones[i].Name += ": " + strconv.Itoa(n)
		}
	}
	// A target's name may be the address of somebody's phone.
	people := slices.Clone(room.People)
	for i := range people {
		people[i].Target = ""
	}
	sameZones := slices.EqualFunc(layout.Zones, scene.Layout.Zones, func(a, b site.Zone) bool { return a.Name == b.Name })
	if f == r.drawn && sameZones && slices.Equal(people, scene.People) {
		return
	}
	scene.Layout, scene.People, scene.Origin, scene.Caption = layout, people, room.Origin, room.Name
	if room.State != venue.Current {
		// A badge that says Live would promise what the map cannot show.
		scene.Origin, scene.Caption = "", room.Name+": "+f.state
	}
	r.drawn, r.view.Time = f, room.T
	r.view.Redraw()
}

func faceOf(room venue.Room, now time.Time) face {
	summary := room.Summary(now)
	f := face{id: room.ID, name: room.Name, count: "?", state: summary.Words, level: kiosk.LevelOf(live.Tone(summary.Tone))}
	if room.State == venue.Current {
		if f.count = strconv.Itoa(room.Count); room.Capacity > 0 {
			f.count = fmt.Sprintf("%d of %d", room.Count, room.Capacity)
		}
	}
	return f
}

type card struct {
	widget.BaseWidget
	ground, rim        *kit.Surface
	name, count, state *widget.Label
	level              kit.Level
}

func newCard() fyne.CanvasObject {
	c := &card{rim: kit.NewSurface(theme.ColorNamePrimary, 8), ground: kit.NewSurface(assets.ColourCard, 6), name: kit.Heading("Room"), count: kit.Title("0"), state: kit.Line("State"), level: kit.Good}
	c.name.Truncation, c.count.SizeName, c.state.SizeName = fyne.TextTruncateEllipsis, theme.SizeNameHeadingText, theme.SizeNameCaptionText
	c.ExtendBaseWidget(c)
	return c
}

func (c *card) show(f face) {
	if f.level != c.level {
		c.level = f.level
		c.ground.SetColour(map[kit.Level]fyne.ThemeColorName{kit.Good: assets.ColourCard, kit.Warning: assets.ColourWarningTint, kit.Bad: assets.ColourErrorTint}[f.level])
		c.state.Importance = map[kit.Level]widget.Importance{kit.Good: widget.LowImportance, kit.Warning: widget.WarningImportance, kit.Bad: widget.DangerImportance}[f.level]
		c.state.Refresh()
	}
	kit.SetVisible(c.rim, f.chosen)
	kit.SetText(c.name, f.name)
	kit.SetText(c.count, f.count)
	kit.SetText(c.state, f.state)
}

func (c *card) CreateRenderer() fyne.WidgetRenderer {
	lines := container.New(layout.NewCustomPaddedVBoxLayout(-11), c.name, c.count, c.state)
	face := container.NewStack(c.ground, kit.Inset(lines, 1, 5))
	// The grid's own mark of the keyboard's place shows in the margin.
	return widget.NewSimpleRenderer(kit.Width(cardWidth, kit.Inset(container.NewStack(c.rim, kit.Inset(face, 2, 2)), 2, 2)))
}
