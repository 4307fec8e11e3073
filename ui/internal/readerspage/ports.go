//go:build !nogui

package readerspage

import (
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/readers"
	"shadowfix/readers/serial"
	"shadowfix/ui/internal/kit"
)

// listPorts offers the serial ports, and follows them as boards are plugged in.
func (p *page) listPorts() {
	rows := container.NewVBox(kit.Hint("Looking for ports."))
	d := &kit.Dialog{Title: "Serial ports", Width: 560, Body: container.NewVBox(
		kit.Paragraph("For a kit of ESP32 boards, copy the firmware to each board, plug any one of them in, and use its port. No real board has been tried."),
		kit.Height(170, container.NewVScroll(rows)),
	)}
	d.Extra = []fyne.CanvasObject{kit.NewButton("Save the firmware…", nil, func() {
		p.env.Export("Save the firmware", live.FirmwareName, live.WriteFirmware)
	})}
	var stop func()
	show := func(ports []serial.Port, err error) {
		d.SetError(err)
		if rows.Objects = nil; len(ports) == 0 {
			rows.Add(kit.Hint(live.NoPorts))
		}
		for _, port := range ports {
			rows.Add(kit.Edges(nil, nil, nil, kit.NewButton("Use", nil, func() {
				stop()
				d.Close()
				p.edit(port.URL, "")
			}), widget.NewLabel(port.Device)))
		}
	}
	stop = p.env.Go(func(ctx context.Context) error {
		var shown []serial.Port
		for first := true; first || readers.Sleep(ctx, time.Second); first = false {
			if ports, err := live.SerialPorts(); first || !slices.Equal(ports, shown) {
				shown = ports
				p.env.Do(func() { show(ports, err) })
			}
		}
		return nil
	}, nil)
	d.OnDismiss = stop
	p.env.Show(d)
}
