//go:build !nogui

package surveypage

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"shadowfix/app/calibrate"
	"shadowfix/app/camera"
	"shadowfix/app/live"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/bind"
)

// listen makes sure of a session, or says why there is none and reports false.
func (b *binder) listen() bool {
	if readers, _ := live.Readers(b.env.Project); len(readers) == 0 && !b.env.Live.Running() {
		b.env.Show(&kit.Dialog{Title: "No reader yet", Confirm: "Go to Readers",
			Body: kit.Paragraph("A reader has to hear the tag fade under your hand. Add one, or the emulator, and then come back to this step."),
			OnConfirm: func() error {
				b.env.Do(func() { b.env.GoTo("Readers") })
				return nil
			}})
		return false
	}
	return b.env.Live.Running() || !b.env.Error("Could not listen for the tag", b.env.Live.Connect())
}

func (b *binder) findCovered() {
	if !b.listen() {
		return
	}
	session, bound := b.env.Live.Session(), bind.Binding{Marker: b.view.selected, Kind: b.view.survey.KindAt(b.view.selected)}
	b.env.Run(fmt.Sprintf("Cover the %s of marker %d", bound.Kind, bound.Marker), func(ctx context.Context, progress site.Progress) (err error) {
		if bound.Node, err = camera.FindCovered(ctx, session, bound.Marker, bound.Kind, progress); err != nil {
			return err
		}
		return camera.Bind(b.env.Project, bound)
	}, func(err error) {
		if !b.env.Error("Could not find the tag", err) {
			b.env.Notify(fmt.Sprintf("Marker %d is bound to %s", bound.Marker, bound.Node))
			b.advance()
		}
	})
}

// callMarkers binds hands-free. It goes on whichever page is shown.
func (b *binder) callMarkers() {
	if b.caller != nil || !b.listen() {
		return
	}
	settings, _ := calibrate.Calibrating.Get(b.env.Project) // one that cannot be read leaves the sounds on
	caller := camera.NewCaller(b.env.Live.Session(), settings.Silent)
	var (
		bound   int
		skipped []int
	)
	b.stopCalling = b.env.Go(func(ctx context.Context) (err error) {
		bound, skipped, err = caller.Run(ctx)
		return err
	}, func(err error) {
		b.setCaller(nil)
		switch {
		case !errors.Is(err, context.Canceled) && b.env.Error("Could not go on binding", err):
		case len(skipped) > 0:
			b.env.Inform("Some markers were skipped", kit.Warning, fmt.Sprintf("%s bound. Nothing was covered at %s. Bind hands-free again, or choose their nodes.",
				kit.Count(bound, "marker was/markers were"), strings.ReplaceAll(strings.Trim(fmt.Sprint(skipped), "[]"), " ", ", ")))
		default:
			b.env.Notify(kit.Count(bound, "marker") + " bound")
		}
	})
	b.setCaller(caller)
	b.env.Window.Canvas().Focus(b.banner.Stop)
}

func (b *binder) setCaller(c *camera.Caller) {
	status := ""
	if b.caller = c; c != nil {
		status = "Binding"
		b.banner.Show(c.Cue())
	}
	b.env.Indicate("bind", kit.Info, status)
	kit.SetVisible(b.banner.Content, c != nil)
	for _, part := range b.idleOnly {
		kit.SetVisible(part, c == nil)
	}
	b.stage.Refresh()
	b.enable()
}

// followCaller shows which marker is being called.
func (b *binder) followCaller() {
	if b.caller == nil {
		return
	}
	cue := b.caller.Cue()
	b.banner.Show(cue)
	for _, k := range b.view.survey.Unbound() {
		if at := b.view.survey.Centre(k); k.ID != b.view.selected && cue.At == (site.Point{X: at.X, Y: at.Y}) {
			b.list.choose(k.ID)
		}
	}
}

func (b *binder) skip() {
	if b.caller != nil {
		b.caller.Skip()
	}
}
