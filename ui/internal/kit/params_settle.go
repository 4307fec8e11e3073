//go:build !nogui

package kit

import (
	"errors"

	"fyne.io/fyne/v2"
)

// Settle takes in the value being typed, which a click on a button does not,
// and returns the first that was refused.
func (p *Params) Settle() error {
	if c := fyne.CurrentApp().Driver().CanvasForObject(p); c != nil {
		if entry, typing := c.Focused().(*Entry); typing {
			entry.done()
		}
	}
	for _, row := range p.rows.Objects {
		parts, ok := row.(*fyne.Container)
		for i := 0; ok && i < len(parts.Objects); i++ {
			if problem, is := parts.Objects[i].(*Notice); is && problem.Visible() {
				return errors.New(problem.label.Text)
			}
		}
	}
	return nil
}
