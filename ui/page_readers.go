//go:build !nogui

package ui

import (
	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/readerspage"
)

func init() {
	addPage(kit.Page{Name: "Readers", Order: 30, Icon: assets.ReadersIcon, Status: readerspage.Status, New: readerspage.New})
}
