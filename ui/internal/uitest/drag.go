//go:build !nogui

package uitest

import (
	"fmt"
	"math"
	"time"

	"shadowfix/site"
)

// MeasureDrag is Measure while the mouse drags from one place of the map to another and back, again and again.
func (w *Window) MeasureDrag(from, to site.Point, period time.Duration) Performance {
	w.t.Helper()
	const rate = 60 // moves a second
	a, b := w.positionOf(from), w.positionOf(to)
	w.moveTo(a)
	w.xdotool("mousedown", "1")
	w.look()
	var moves []string
	for i := range int(rate * (period.Seconds() + 1)) {
		share := float32(1-math.Cos(2*float64(i)/rate)) / 2
		moves = append(moves, "mousemove", fmt.Sprintf("%.0f", a.X+share*(b.X-a.X)), fmt.Sprintf("%.0f", a.Y+share*(b.Y-a.Y)), "sleep", fmt.Sprint(1.0/rate))
	}
	hand := w.command("xdotool", moves...)
	w.check(hand.Start())
	p := w.Measure(period)
	w.check(hand.Wait())
	w.xdotool("mouseup", "1")
	return p
}
