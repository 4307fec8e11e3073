//go:build !nogui

package ui

import (
	"testing"

	"fyne.io/fyne/v2/test"
)

func TestFyneHasNothingToPostWhileItsLoopCloses(t *testing.T) {
	lifecycle := test.NewTempApp(t).Lifecycle()
	s, ok := lifecycle.(stoppable)
	if !ok {
		t.Fatal("Fyne's lifecycle has changed: see whether takeStopHook is still needed")
	}
	saved := 0
	s.SetOnStoppedHookExecuted(func() { saved++ })
	hook := takeStopHook(lifecycle)
	if s.OnStopped() != nil {
		t.Error("Fyne still has a hook to post")
	}
	if hook(); saved != 1 {
		t.Errorf("the preferences were saved %d times", saved)
	}
}
