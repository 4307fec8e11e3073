//go:build !nogui

package kit

import "fyne.io/fyne/v2/layout"

// Tighten sets the names closer together, so that five fit a side panel.
func (t *Tabs) Tighten() { t.bar.Layout = layout.NewCustomPaddedHBoxLayout(-4) }
