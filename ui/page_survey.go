//go:build !nogui

package ui

import (
	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/surveypage"
	"shadowfix/ui/internal/truthtab"
)

func init() {
	addPage(kit.Page{Name: "Survey", Order: 20, Icon: assets.SurveyIcon, Status: surveypage.Status, New: surveypage.New})
	addLiveTool(kit.LiveTool{Name: "Camera", New: truthtab.New})
}
