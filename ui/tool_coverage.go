//go:build !nogui

package ui

import (
	"shadowfix/ui/internal/coverage"
	"shadowfix/ui/internal/kit"
)

func init() { addSiteTool(kit.SiteTool{Name: "Coverage", New: coverage.New}) }
