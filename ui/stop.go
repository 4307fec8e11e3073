//go:build !nogui

package ui

import "fyne.io/fyne/v2"

// stoppable is the part of Fyne's lifecycle that its interface leaves out.
type stoppable interface {
	OnStopped() func()
	SetOnStoppedHookExecuted(func())
}

// takeStopHook takes over what Fyne does last, which is to save the preferences, for
// the caller to do once the loop has ended.
//
// Fyne 2.7 posts that hook to its loop from another goroutine while the loop is closing,
// and waits for it. On a busy machine it can arrive just too late, and the program never exits.
func takeStopHook(l fyne.Lifecycle) func() {
	s, ok := l.(stoppable)
	if !ok || s.OnStopped() == nil {
		return func() {}
	}
	hook := s.OnStopped()
	s.SetOnStoppedHookExecuted(nil)
	return hook
}
