//go:build !nogui

package kit

import (
	"context"
	"time"

	"fyne.io/fyne/v2"
)

// FrameInterval is the time between frames of a live view.
const FrameInterval = time.Second / 30

// Every calls f on the UI goroutine each interval while the page is shown, and
// at once when it comes into view. A slow screen skips calls; they never queue.
func (e *Env) Every(interval time.Duration, f func()) {
	stop := func() {}
	e.OnShow(func() {
		stop = e.tick(interval, f)
		f()
	})
	e.OnHide(func() { stop() })
}

// tick calls f on the UI goroutine until stop is called there.
func (e *Env) tick(interval time.Duration, f func()) (stop func()) {
	ctx, stop := context.WithCancel(e.ctx)
	called := make(chan struct{}, 1)
	call := func() {
		if ctx.Err() == nil {
			f()
		}
		called <- struct{}{}
	}
	go func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			fyne.Do(call)
			select {
			case <-ctx.Done():
				return
			case <-called:
			}
		}
	}()
	return stop
}
