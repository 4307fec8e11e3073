//go:build !nogui

package truthtab

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/camera"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/mapview"
)

func (t *tab) showAvailability() {
	showAvailability(t.env, "Where truth is available", t.rig.Availability(t.env.Project.Layout(), t.views.Placed()),
		kit.Hint("This is for a hat 1.75 m up. People can still hide each other where only one camera sees."))
}

func showAvailability(env *kit.Env, title string, a camera.Availability, note fyne.CanvasObject) {
	a.Scene.Plan, _ = env.Project.DrawablePlan() // the map serves without it
	view := mapview.New()
	view.Scene = a.Scene
	env.Show(&kit.Dialog{Title: title, Width: 640, Body: container.NewVBox(kit.Height(300, view), note)})
}
