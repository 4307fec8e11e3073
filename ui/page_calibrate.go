//go:build !nogui

package ui

import (
	"shadowfix/assets"
	"shadowfix/ui/internal/calibratepage"
	"shadowfix/ui/internal/kit"
)

func init() {
	addPage(kit.Page{Name: "Calibrate", Order: 40, Icon: assets.CalibrateIcon, Status: calibratepage.Status, New: calibratepage.New})
}
