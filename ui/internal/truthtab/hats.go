//go:build !nogui

package truthtab

import (
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/ui/internal/kit"
)

// hatForm says which markers are hats, where the usual guess will not do.
type hatForm struct {
	content   fyne.CanvasObject
	ids, size *kit.Entry
}

func newHatForm() *hatForm {
	f := &hatForm{ids: kit.NewEntry(""), size: kit.NewEntry("")}
	f.ids.PlaceHolder, f.size.PlaceHolder = "Any at head height", "As the other markers"
	f.content = kit.Fields(kit.Field{Label: "Ids", Input: f.ids}, kit.Field{Label: "Size (m)", Input: f.size})
	return f
}

// rig returns the project's rig with these hats.
func (f *hatForm) rig(p *project.Project, cam camera.Camera) (camera.Rig, error) {
	rig, err := camera.RigOf(p, cam.Name)
	if err == nil && strings.TrimSpace(f.size.Text) != "" {
		rig.HatSize, err = kit.Number("hats' size", f.size.Text)
	}
	for _, word := range strings.Fields(strings.ReplaceAll(f.ids.Text, ",", " ")) {
		id, err := strconv.Atoi(word)
		if err != nil {
			return rig, fmt.Errorf("the hats' ids are whole numbers, such as 249, 248, not %q", word)
		}
		rig.Hats = append(rig.Hats, id)
	}
	return rig, err
}
