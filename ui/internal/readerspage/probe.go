//go:build !nogui

package readerspage

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/live"
	"shadowfix/readers/llrp"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	failed        = "The test failed"
	listenSeconds = 3
	// longList is the number of rows from which a dialog scrolls.
	longList = 7
)

// test listens to one reader for a moment. A reader takes one client, so the
// shared session lets go of it meanwhile.
func (p *page) test(address string) {
	if !p.holds(address) || p.env.Live.Recording() {
		p.runTest(address)
		return
	}
	p.env.Live.AskToStop("For a few seconds, the test", func() { p.runTest(address) }, nil)
}

func (p *page) runTest(address string) {
	var paused *live.Session
	if p.holds(address) {
		if p.env.Live.Recording() {
			p.env.Error(failed, errors.New("this reader is being recorded; stop the recording first"))
			return
		}
		paused = p.env.Live.Session()
		p.env.Live.Disconnect()
	}
	var result live.ReaderTest
	p.env.Run("Testing the reader", func(ctx context.Context, progress site.Progress) (err error) {
		if paused != nil {
			<-paused.Done()
		}
		result, err = live.CaptureReaders(ctx, p.env.Project, listenSeconds, progress, address)
		return err
	}, func(err error) {
		if paused != nil {
			p.reconnect()
		}
		if !p.env.Error(failed, err) {
			p.showTest(result)
		}
	})
}

func (p *page) showTest(result live.ReaderTest) {
	title, lines := "The reader works", append(healthOf(result.Readers[0]), verdictsOf(result.Verdicts)...)
	if err := result.Err(); err != nil {
		title, lines = failed, []finding{{kit.Bad, kit.Sentence(err.Error())}}
	} else if result.Origin != site.Live {
		title += " (" + string(result.Origin) + ")"
	}
	f := newFindings()
	f.show(lines)
	p.env.Show(&kit.Dialog{
		Title: title, Width: 520,
		Body:  container.NewVBox(scrollIfLong(f.content), kit.Hint("A capture has the bytes exchanged, for a report of a fault. "+live.CaptureCaution)),
		Extra: []fyne.CanvasObject{kit.NewButton("Save a capture…", nil, func() { p.env.Export("Save a capture", "capture.jsonl", result.Capture.Write) })},
	})
}

func scrollIfLong(rows *fyne.Container) fyne.CanvasObject {
	if len(rows.Objects) > longList {
		return kit.Height(300, container.NewVScroll(rows))
	}
	return rows
}

// find asks before it asks the network, and offers those that answer.
func (p *page) find() {
	only := kit.NewEntry("")
	only.PlaceHolder = "the whole local network"
	d := &kit.Dialog{Title: "Find readers", Confirm: "Find", Body: container.NewVBox(
		kit.Paragraph("This asks by mDNS which RFID readers are there. It reaches no further than the nearest router."),
		kit.Fields(kit.Field{Label: "Ask", Input: only}),
	)}
	d.OnConfirm = func() error {
		var found []llrp.Found
		address := only.Text
		p.env.Run("Looking for readers", func(ctx context.Context, progress site.Progress) (err error) {
			progress.Report("Waiting for answers", site.Unknown)
			found, err = live.FindReaders(ctx, address, listenSeconds)
			return err
		}, func(err error) {
			switch {
			case errors.Is(err, context.Canceled):
			case err != nil:
				d.SetError(err)
			case len(found) == 0:
				d.SetError(errors.New("no reader answered; check its cable and that mDNS is on, or add it by its address"))
			default:
				d.Close()
				p.offer(found)
			}
		})
		return kit.StayOpen
	}
	p.env.Show(d)
}

func (p *page) offer(found []llrp.Found) {
	rows := container.NewVBox()
	d := &kit.Dialog{Title: kit.Count(len(found), "reader") + " answered", Width: 520}
	for _, f := range found {
		rows.Add(container.NewBorder(nil, nil, nil, kit.NewButton("Add", nil, func() {
			d.Close()
			p.edit(f.URL, "")
		}), kit.Line(f.Name+", "+f.URL)))
	}
	d.Body = scrollIfLong(rows)
	p.env.Show(d)
}
