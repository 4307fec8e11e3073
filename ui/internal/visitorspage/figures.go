//go:build !nogui

package visitorspage

import (
	"fmt"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
)

// figures is the row of headline numbers.
type figures struct {
	content                fyne.CanvasObject
	now, came, peak, usual figure
	start                  fyne.CanvasObject
}

type figure struct{ value, note *widget.Label }

func newFigures(startCounting func()) *figures {
	f := &figures{}
	f.start = container.NewHBox(kit.Inset(kit.NewButton("Start", theme.MediaPlayIcon(), startCounting), 3, 5))
	card := func(title string, of *figure, over ...fyne.CanvasObject) fyne.CanvasObject {
		of.value, of.note = kit.Title(""), kit.Line("")
		of.value.Truncation, of.note.SizeName = fyne.TextTruncateEllipsis, theme.SizeNameCaptionText
		value := container.NewStack(append([]fyne.CanvasObject{of.value}, over...)...)
		return kit.Card(container.New(layout.NewCustomPaddedVBoxLayout(-6), kit.Line(title), value, of.note))
	}
	f.content = container.NewGridWithColumns(4, card("In now", &f.now, f.start), card("Visitors", &f.came), card("Most at once", &f.peak), card("Usual stay", &f.usual))
	return f
}

func (f figure) set(value, note string) {
	kit.SetText(f.value, value)
	kit.SetText(f.note, note)
}

func (f *figures) showNow(shot *live.Snapshot, running bool) {
	idle := !running || shot.Showing == live.NotTracking
	kit.SetVisible(f.start, idle)
	switch {
	case idle:
		f.now.set("", "Not counting")
	case shot.Resting():
		f.now.set("?", "Closed")
	case !shot.Counted():
		f.now.set("?", "Unknown")
	case shot.Capacity > 0:
		f.now.set(fmt.Sprintf("%s of %d", kiosk.CountOf(shot), shot.Capacity), string(shot.Origin))
	default:
		f.now.set(kiosk.CountOf(shot), string(shot.Origin))
	}
}

func (f *figures) show(r visitors.Report) {
	if r.Total.Known == 0 {
		for _, unknown := range []figure{f.came, f.peak, f.usual} {
			if r.Total.Shut() {
				unknown.set("–", "Closed")
			} else {
				unknown.set("?", "No data")
			}
		}
		return
	}
	when, longest := "", ""
	if r.Total.Peak > 0 {
		when = r.PeakTime()
	}
	if r.Room.Visits > 0 {
		longest = "Up to " + visitors.Duration(r.Room.Longest)
	}
	f.came.set(strconv.Itoa(r.Total.Arrivals), "During "+visitors.Duration(float64(r.Total.Known)))
	f.peak.set(strconv.Itoa(r.Total.Peak), when)
	f.usual.set(visitors.Duration(r.Room.Median), longest)
}
