//go:build !nogui

package ui_test

import (
	"testing"

	"shadowfix/ui/internal/uitest"
)

func TestTabScrollsToAControlBelowTheWindow(t *testing.T) {
	w := uitest.Keyboard{Window: uitest.Start(t)}
	w.Click("Try the demo")
	w.Click("Stop")
	w.Click("Method")
	w.Choose("Track with", "shadow")
	w.Click("Restore defaults") // the last of a form that is taller than the window
	w.Screenshot("live-method-scrolled")
	w.Quit()
}
