//go:build !nogui

package ui

import (
	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// titleBar is the room that is left for the window manager's, in Fyne's units.
const titleBar = 30

// fitScreen shrinks a window that its scale has made larger than the screen. Fyne
// does not tell a screen's size, so this asks its driver, on the UI goroutine.
func fitScreen(window fyne.Window) {
	monitor := glfw.GetPrimaryMonitor()
	if monitor == nil {
		return
	}
	_, _, width, height := monitor.GetWorkarea()
	canvas := window.Canvas()
	room := fyne.NewSize(float32(width)/canvas.Scale(), float32(height)/canvas.Scale())
	if width > 0 && height > 0 && canvas.Size().Min(room) != canvas.Size() {
		window.Resize(canvas.Size().Min(room.SubtractWidthHeight(0, titleBar)))
	}
}
