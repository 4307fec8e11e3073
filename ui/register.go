//go:build !nogui

package ui

import (
	"cmp"
	"slices"

	"shadowfix/ui/internal/kit"
)

// What has plugged into the window, each from the init of its own file.
var (
	pages     []kit.Page
	actions   []kit.Action
	siteTools []kit.SiteTool
	liveTools []kit.LiveTool
	// projectHooks are called for each project that is opened, for what goes on behind every page.
	projectHooks []func(*kit.Env)
	// kiosk is what --kiosk does once the project is open.
	kiosk func(*kit.Env)
)

func addPage(p kit.Page) {
	pages = append(pages, p)
	slices.SortFunc(pages, func(a, b kit.Page) int { return cmp.Compare(a.Order, b.Order) })
}

func addAction(a kit.Action)     { actions = append(actions, a) }
func addSiteTool(t kit.SiteTool) { siteTools = append(siteTools, t) }
func addLiveTool(t kit.LiveTool) { liveTools = append(liveTools, t) }
