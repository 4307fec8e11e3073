//go:build !nogui

package ui

import (
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/unattended"
	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
)

// workspace is an open project: the sidebar, and the page chosen in it.
type workspace struct {
	// env lasts as long as the project is open. pagesEnv is hidden while a view
	// has taken over the window.
	env, pagesEnv *kit.Env
	content       fyne.CanvasObject
	holder        *fyne.Container
	entries       []*sidebarEntry
	current       *sidebarEntry
	// lock guards the way out of the kiosk.
	lock unattended.Lock
	// revision is the project's when the pages were last told of a change.
	revision uint64
	// announced is true while a change waits to be passed on. checking is true
	// while the statuses are being worked out, and recheck if they are stale already.
	announced, checking, recheck bool
}

// sidebarEntry is one page of the workspace. It has no content until it is first shown.
type sidebarEntry struct {
	kit.Page
	tile    *kit.Tile
	env     *kit.Env
	content fyne.CanvasObject
}

func newWorkspace(env *kit.Env) *workspace {
	w := &workspace{env: env, pagesEnv: env.Part(), holder: container.NewStack()}
	tiles := container.New(layout.NewCustomPaddedVBoxLayout(2))
	for _, page := range pages {
		tile := kit.NewTile(page.Icon, page.Name, "", assets.ColourSidebar, func() {
			env.Window.Canvas().Unfocus()
			w.show(page.Name)
		})
		w.entries = append(w.entries, &sidebarEntry{Page: page, tile: tile})
		tiles.Add(tile)
	}
	name := kit.Heading(env.Project.Name())
	name.Truncation = fyne.TextTruncateEllipsis
	head := kit.Inset(kit.Edges(nil, nil, kit.Picture(assets.Icon, 28), nil, name), 9, 15)
	list := kit.Inset(tiles, 2, 8)
	sidebar := container.NewStack(kit.NewSurface(assets.ColourSidebar, 0), kit.Edges(head, nil, nil, nil, list))
	fold := &sidebarLayout{onNarrow: func(narrow bool) {
		kit.SetVisible(head, !narrow)
		for _, entry := range w.entries {
			entry.tile.SetNarrow(narrow)
		}
		margin := map[bool]float32{false: 8, true: 3}[narrow]
		list.Layout = layout.NewCustomPaddedLayout(2, 2, margin, margin)
	}}
	// In a window too small for it, a page scrolls; left alone it would push the window off the screen.
	w.content = container.New(fold, kit.Edges(nil, nil, nil, widget.NewSeparator(), sidebar), container.NewScroll(w.holder))
	env.SetShown(true)
	w.pagesEnv.SetShown(true)
	w.revision = env.Project.Revision()
	env.Every(250*time.Millisecond, w.poll)
	return w
}

func (w *workspace) poll() {
	indicateSession(w.env)
	if w.revision != w.env.Project.Revision() {
		w.changed()
	}
}

func (w *workspace) show(name string) {
	i := slices.IndexFunc(w.entries, func(p *sidebarEntry) bool { return p.Name == name })
	if i < 0 || w.entries[i] == w.current {
		return
	}
	if w.current != nil {
		w.env.Window.Canvas().Unfocus()
		w.current.env.SetShown(false)
		w.current.tile.SetSelected(false)
	}
	next := w.entries[i]
	if w.current = next; next.env == nil {
		next.env = w.pagesEnv.Part()
		next.content = next.New(next.env)
	}
	next.tile.SetSelected(true)
	w.holder.Objects = []fyne.CanvasObject{next.content}
	next.env.SetShown(true)
	w.holder.Refresh()
	w.checkStatuses()
}

// changed passes a change on once the caller has returned, so that several make one.
func (w *workspace) changed() {
	if w.announced {
		return
	}
	w.announced = true
	w.env.Do(func() {
		w.announced, w.revision = false, w.env.Project.Revision()
		w.env.Broadcast()
		w.checkStatuses()
	})
}

func (w *workspace) checkStatuses() {
	if w.recheck = w.checking; w.checking {
		return
	}
	w.checking = true
	statuses := make([]kit.Status, len(pages))
	w.env.Go(func(context.Context) error {
		for i, page := range pages {
			statuses[i] = page.Status(w.env.Project)
		}
		return nil
	}, func(error) {
		for i, status := range statuses {
			w.entries[i].tile.SetStatus(status)
		}
		if w.checking = false; w.recheck {
			w.checkStatuses()
		}
	})
}
