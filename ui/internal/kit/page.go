//go:build !nogui

package kit

import (
	"fyne.io/fyne/v2"

	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
)

// Page declares one page of a project.
type Page struct {
	Name string
	Icon fyne.Resource
	// Status says how far the page's work has got. It is called in the
	// background after each change, whether or not the page has been made.
	Status func(*project.Project) Status
	// New makes the page when it is first shown.
	New func(*Env) fyne.CanvasObject
}

// Status is what the sidebar says of a page.
type Status struct {
	Done bool
	// Text is what there is or what is missing, in at most 24 letters:
	// "48 nodes", "No baseline yet".
	Text string
}

// SiteTool is a tab in the Site page's side panel that can draw on its map.
type SiteTool struct {
	Name string
	// New makes the tab when it is first shown.
	New func(*Env, SiteEditor) fyne.CanvasObject
}

// SiteEditor is the Site page, as one of its tabs sees it. The functions
// passed to it are called only while that tab is in view.
type SiteEditor interface {
	// Layout returns the site as it is on the screen. It is never changed
	// afterwards, so it may be handed to another goroutine.
	Layout() site.Layout
	// OnLayout calls f when the tab comes into view and after each edit,
	// including every step of a drag.
	OnLayout(f func(l site.Layout, dragging bool))
	// OnScene lets f add a field, marks and so on to the map before it is drawn.
	OnScene(f func(*mapdraw.Scene))
	// Redraw builds the scene again.
	Redraw()
	// Edit makes and stores one change that can be undone. What names it, as
	// in "add 4 tags".
	Edit(what string, change func(*site.Layout)) error
}

// LiveTool is a tab in the Live page's side panel.
type LiveTool struct {
	Name string
	// New is called when the tab is first shown, with an Env that is in view
	// as long as the tab is. A view that is not nil then stands in for the map.
	New func(*Env) (view, panel fyne.CanvasObject)
}
