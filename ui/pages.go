//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"

	"shadowfix/assets"
	"shadowfix/ui/internal/analyse"
	"shadowfix/ui/internal/calibratepage"
	"shadowfix/ui/internal/coverage"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/livepage"
	"shadowfix/ui/internal/readerspage"
	"shadowfix/ui/internal/sitepage"
	"shadowfix/ui/internal/surveypage"
	"shadowfix/ui/internal/truthtab"
	"shadowfix/ui/internal/visitorspage"
)

// pages are in the order of the sidebar, which follows the work.
var pages = []kit.Page{
	{Name: "Site", Icon: assets.SiteIcon, Status: sitepage.Status, New: func(env *kit.Env) fyne.CanvasObject {
		return sitepage.New(env, kit.SiteTool{Name: "Coverage", New: coverage.New})
	}},
	{Name: "Survey", Icon: assets.SurveyIcon, Status: surveypage.Status, New: surveypage.New},
	{Name: "Readers", Icon: assets.ReadersIcon, Status: readerspage.Status, New: readerspage.New},
	{Name: "Calibrate", Icon: assets.CalibrateIcon, Status: calibratepage.Status, New: calibratepage.New},
	{Name: "Live", Icon: assets.LiveIcon, Status: livepage.Status, New: func(env *kit.Env) fyne.CanvasObject {
		return livepage.New(env, kit.LiveTool{Name: "Camera", New: truthtab.New})
	}},
	{Name: "Analyse", Icon: assets.AnalyseIcon, Status: analyse.Status, New: analyse.New},
	{Name: "Visitors", Icon: assets.VisitorsIcon, Status: visitorspage.Status, New: visitorspage.New},
}
