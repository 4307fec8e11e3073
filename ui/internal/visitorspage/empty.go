//go:build !nogui

package visitorspage

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
)

func (p *page) nothingYet() fyne.CanvasObject {
	return kit.Empty(assets.VisitorsIcon, "No visitors have been counted yet",
		"While Shadowfix is counting, it keeps where people were, and this page shows how many came and where they stayed.",
		kit.Primary("Start counting", theme.MediaPlayIcon(), func() {
			p.startCounting()
			p.load(false)
		}))
}

func (p *page) showFailure(err error) {
	title, why := "The visitors could not be counted", kit.Sentence(err.Error())
	switch {
	case errors.Is(err, context.Canceled):
		title, why = "Counting was cancelled", "Choose something else above, or try again."
	case errors.As(err, &untrackable{}):
		why = "This recording cannot be followed with what the project has. The Analyse page says what is missing."
	}
	p.report = nil
	p.export.Disable()
	kit.SetContent(p.stage, kit.Empty(assets.VisitorsIcon, title, why, kit.NewButton("Try again", theme.ViewRefreshIcon(), func() { p.reload(true) })))
}
