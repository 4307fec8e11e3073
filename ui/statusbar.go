//go:build !nogui

package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/assets"
	"shadowfix/ui/internal/kit"
)

// messageTime is how long a passing message stays.
const messageTime = 10 * time.Second

// statusBar has a passing message at the left, and at the right what is going on.
type statusBar struct {
	content    fyne.CanvasObject
	message    *widget.Label
	expiry     *time.Timer
	row        *fyne.Container
	indicators map[string]*indicator
}

type indicator struct {
	content fyne.CanvasObject
	level   kit.Level
	icon    *widget.Icon
	label   *widget.Label
}

func newStatusBar(env *kit.Env) *statusBar {
	b := &statusBar{message: kit.Line(""), row: container.NewHBox(), indicators: map[string]*indicator{}}
	b.message.Importance = widget.MediumImportance
	b.expiry = time.AfterFunc(messageTime, func() { env.Do(func() { b.message.SetText("") }) })
	b.expiry.Stop()
	bar := container.NewStack(kit.NewSurface(assets.ColourSidebar, 0), kit.Inset(kit.Edges(nil, nil, nil, b.row, b.message), -1, 8))
	b.content = kit.Edges(widget.NewSeparator(), nil, nil, nil, bar)
	return b
}

func (b *statusBar) notify(text string) {
	b.message.SetText(text)
	b.expiry.Reset(messageTime)
}

func (b *statusBar) indicate(key string, level kit.Level, text string) {
	shown, ok := b.indicators[key]
	switch {
	case !ok && text == "":
	case text == "":
		delete(b.indicators, key)
		b.row.Remove(shown.content)
	case !ok:
		shown = &indicator{level: level, icon: widget.NewIcon(level.Icon()), label: widget.NewLabel(text)}
		shown.content = kit.Edges(nil, nil, container.NewCenter(shown.icon), nil, shown.label)
		b.indicators[key] = shown
		b.row.Add(shown.content)
	default:
		if shown.level != level {
			shown.level = level
			shown.icon.SetResource(level.Icon())
		}
		kit.SetText(shown.label, text)
	}
}

func (b *statusBar) clear() {
	b.row.RemoveAll()
	clear(b.indicators)
	b.message.SetText("")
}
