//go:build !nogui

package readerspage

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"shadowfix/ui/internal/kit"
)

// simulatedRoom sends the people out of a simulated room, and lets them in again.
type simulatedRoom struct {
	env     *kit.Env
	content fyne.CanvasObject
	button  *kit.Button
}

func newSimulatedRoom(env *kit.Env) *simulatedRoom {
	r := &simulatedRoom{env: env}
	r.button = kit.NewButton("", nil, func() {
		if session := env.Live.Session(); session != nil {
			env.Error("Could not direct the room", session.EmptyRoom(!session.RoomEmptied()))
		}
		r.refresh()
	})
	r.content = kit.Inset(r.button, 4, 0)
	return r
}

// refresh asks the room itself, since the Calibrate page directs it too.
func (r *simulatedRoom) refresh() {
	simulated := r.env.Live.Running()
	if simulated {
		_, simulated = r.env.Live.Session().Stage()
	}
	switch kit.SetVisible(r.content, simulated); {
	case !simulated:
	case r.env.Live.Session().RoomEmptied():
		r.button.Set("Let the people back in", nil, widget.HighImportance)
	default:
		r.button.Set("Empty the simulated room", nil, widget.MediumImportance)
	}
}
