//go:build !nogui

package ui

import (
	"shadowfix/assets"
	"shadowfix/ui/internal/analyse"
	"shadowfix/ui/internal/kit"
)

func init() {
	addPage(kit.Page{Name: "Analyse", Order: 60, Icon: assets.AnalyseIcon, Status: analyse.Status, New: analyse.New})
	addAction(kit.Action{Menu: "File", Label: "Hand-over report…", NeedsProject: true, Run: analyse.SaveHandOver})
}
