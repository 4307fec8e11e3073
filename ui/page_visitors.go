//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"

	"shadowfix/assets"
	kioskview "shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/venueview"
	"shadowfix/ui/internal/visitorspage"
)

func init() {
	addPage(kit.Page{Name: "Visitors", Order: 70, Icon: assets.VisitorsIcon, Status: visitorspage.Status, New: visitorspage.New})
	addAction(kit.Action{Menu: "View", Label: "Kiosk", Key: fyne.KeyK, NeedsProject: true, Run: kioskview.Open})
	addAction(kit.Action{Menu: "View", Label: "Watch a venue", Welcome: "The counts of many rooms on one screen.", Icon: assets.VenueIcon, Run: venueview.Open})
	kiosk = kioskview.Open
	projectHooks = append(projectHooks, venueview.Share)
}
