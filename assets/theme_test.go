//go:build !nogui

package assets

import (
	"image/color"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

func TestAMenusShortcutsCanBeRead(t *testing.T) {
	for _, appearance := range []Appearance{Light, Dark} {
		test.NewTempApp(t).Settings().SetTheme(Theme(appearance))
		item := &fyne.MenuItem{Label: "Open", Shortcut: &desktop.CustomShortcut{KeyName: fyne.KeyO, Modifier: fyne.KeyModifierControl}}
		opacity := map[string]uint8{}
		for _, o := range test.LaidOutObjects(widget.NewMenu(fyne.NewMenu("File", item))) {
			if text, ok := o.(*canvas.Text); ok {
				opacity[text.Text] = color.NRGBAModel.Convert(text.Color).(color.NRGBA).A
			}
		}
		if opacity["Open"] != 255 || opacity["O"] < 180 {
			t.Errorf("in the %s theme the opacities are %v", appearance, opacity)
		}
	}
}
