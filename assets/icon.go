//go:build !nogui

// Package assets holds the look of the window: its icons and its theme. It and
// the packages below it are the application's own, and not for import.
package assets

import (
	"embed"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// icon.png is icon.svg at 256 pixels.
//
//go:embed icon.png icons
var files embed.FS

func resource(name string) fyne.Resource {
	content, err := files.ReadFile(name)
	if err != nil {
		panic(err)
	}
	return fyne.NewStaticResource(name, content)
}

// Icon is the application's icon.
var Icon = resource("icon.png")

// The icons of the pages, in the theme's colour.
var (
	SiteIcon      fyne.Resource = theme.NewThemedResource(resource("icons/site.svg"))
	SurveyIcon    fyne.Resource = theme.NewThemedResource(resource("icons/survey.svg"))
	ReadersIcon   fyne.Resource = theme.NewThemedResource(resource("icons/readers.svg"))
	CalibrateIcon fyne.Resource = theme.NewThemedResource(resource("icons/calibrate.svg"))
	LiveIcon      fyne.Resource = theme.NewThemedResource(resource("icons/live.svg"))
	AnalyseIcon   fyne.Resource = theme.NewThemedResource(resource("icons/analyse.svg"))
	VisitorsIcon  fyne.Resource = theme.NewThemedResource(resource("icons/visitors.svg"))
)

// VenueIcon stands for many rooms. Fyne's own icons cannot be had before the
// window starts, which is when actions are registered.
var VenueIcon fyne.Resource = theme.NewThemedResource(resource("icons/venue.svg"))
