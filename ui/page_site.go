//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/sitepage"
)

func init() {
	addPage(kit.Page{
		Name: "Site", Order: 10, Icon: assets.SiteIcon, Status: sitepage.Status,
		New: func(env *kit.Env) fyne.CanvasObject { return sitepage.New(env, siteTools) },
	})
}
