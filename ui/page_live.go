//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/livepage"
)

func init() {
	addPage(kit.Page{
		Name: "Live", Order: 50, Icon: assets.LiveIcon, Status: livepage.Status,
		New: func(env *kit.Env) fyne.CanvasObject { return livepage.New(env, liveTools) },
	})
}
