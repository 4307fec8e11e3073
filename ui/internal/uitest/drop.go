//go:build !nogui

package uitest

import (
	"reflect"

	"fyne.io/fyne/v2"
)

// Drop drops files on the window.
func (w *Window) Drop(paths ...string) {
	w.t.Helper()
	w.ask(question{Drop: paths})
}

// drop calls what GLFW calls when files are dropped, since xdotool cannot drag
// from another program. Setting a callback is the only way to get the last one.
func drop(window fyne.Window, paths []string) {
	field := reflect.ValueOf(window).Elem().FieldByName("viewport")
	viewport := reflect.NewAt(field.Type().Elem(), field.UnsafePointer())
	set := viewport.MethodByName("SetDropCallback")
	callback := set.Call([]reflect.Value{reflect.Zero(set.Type().In(0))})[0]
	set.Call([]reflect.Value{callback})
	callback.Call([]reflect.Value{viewport, reflect.ValueOf(paths)})
}
