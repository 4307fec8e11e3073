//go:build !nogui

package venueview

import (
	"image"
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"rsc.io/qr"

	"shadowfix/app/serve"
	"shadowfix/internal/net/listen"
	"shadowfix/ui/internal/kit"
)

const qrSize = 210

var (
	reaches      = []serve.Reach{serve.Nobody, serve.ThisComputer, serve.Network}
	reachTitles  = []string{"Nobody", "Browsers on this computer", "Phones and tablets on this network"}
	reachAdvices = map[serve.Reach]string{
		serve.Nobody:       "The live page shows the map, the count, the alerts and the day's figures in any browser. It cannot change anything.",
		serve.ThisComputer: "A phone cannot reach this address. To let it, choose phones and tablets above.",
		serve.Network:      "Point a camera at the code. It holds the page's key, so show it only to staff. The page works while this window is open.",
	}
)

// ShowScreens opens the dialog that puts the room on other screens.
func ShowScreens(env *kit.Env) {
	if env.Project.IsGuest() {
		env.Inform("Other screens", kit.Info, "The Shadowfix that counts this room serves its page. If that is serve, its log gives the address.")
		return
	}
	s, preferences := served[env.Project], fyne.CurrentApp().Preferences()
	code := &canvas.Image{FillMode: canvas.ImageFillContain, ScaleMode: canvas.ImageScalePixels}
	code.SetMinSize(fyne.NewSquareSize(qrSize))
	advice, problem := kit.Hint(""), kit.NewNotice(kit.Bad, "")
	var address *kit.Select
	link := func() string { return s.server.WithToken(address.Selected) }
	address = kit.NewSelect(nil, "", func(string) { s.changed() })
	copyLink := kit.NewButton("Copy the address", nil, func() { fyne.CurrentApp().Clipboard().SetContent(link()) })
	renew := kit.NewButton("Change the key…", nil, func() {
		env.Confirm("Change the key?", "Every phone and tablet will have to scan the new code.", "Change", func() {
			preferences.SetString(tokenKey, listen.NewToken())
			s.review()
		})
	})
	tools := container.NewVBox(address, container.NewHBox(copyLink, renew))
	who := kit.NewSelect(reachTitles, "", nil)
	who.OnChanged = func(string) {
		preferences.SetString(s.key(), string(reaches[who.SelectedIndex()]))
		s.review()
	}
	dialog := &kit.Dialog{Title: "Other screens", Width: 600, Focus: who, OnDismiss: func() { s.changed = func() {} }, Body: container.NewVBox(
		kit.Fields(kit.Field{Label: "Open to", Input: who}), problem,
		kit.Height(qrSize, kit.Edges(nil, nil, code, nil, kit.Inset(container.NewVBox(tools, advice), 0, 8))),
	)}
	s.changed = func() {
		for i, reach := range reaches {
			if reach == s.serving.reach {
				who.Set(reachTitles, reachTitles[i])
			}
		}
		kit.SetText(advice, reachAdvices[s.serving.reach])
		problem.SetError(s.err)
		kit.SetVisible(tools, s.server != nil)
		kit.SetVisible(renew, s.serving.token != "" && listen.EnvironmentToken() == "")
		if code.Image = nil; s.server != nil {
			links, chosen := s.server.Links(), address.Selected
			if !slices.Contains(links, chosen) {
				chosen = links[0]
			}
			address.Set(links, chosen)
			code.Image = qrPicture(link())
		}
		kit.SetVisible(code, code.Image != nil)
		code.Refresh()
	}
	s.changed()
	env.Show(dialog)
}

// qrPicture has a pixel for each module, and the white margin that scanners need.
func qrPicture(text string) image.Image {
	const margin = 4
	code, err := qr.Encode(text, qr.M)
	if err != nil {
		return nil // a token of thousands of characters; the link can still be copied
	}
	picture := image.NewGray(image.Rect(0, 0, code.Size+2*margin, code.Size+2*margin))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			if !code.Black(x-margin, y-margin) {
				picture.SetGray(x, y, color.Gray{Y: 255})
			}
		}
	}
	return picture
}
