//go:build !nogui

package sitepage

import (
	"bytes"
	"context"
	"sync"

	"fyne.io/fyne/v2"

	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// keeper is the state of the page's traffic with the project. Edits show at
// once and are written behind the user's back, one at a time, newest only.
type keeper struct {
	loaded bool
	// busy is true while a read or a write is under way, and reload says that a read is due after it.
	busy, reload bool
	// edits counts the user's changes, and saved is the count at the last write.
	edits, saved int

	// mu guards what follows, and is held throughout a read or a write.
	mu sync.Mutex
	// stored is what the project holds. After closed nothing more is written.
	stored draft
	closed bool
}

func (k *keeper) write(project *project.Project, d draft, last bool) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.closed {
		return nil
	}
	k.closed = last
	if !sameLayout(d.layout, k.stored.layout) {
		if err := project.SetLayout(d.layout); err != nil {
			return err
		}
		k.stored.layout = d.layout
	}
	if d.plan != k.stored.plan {
		if err := project.SetFloorPlan(d.plan); err != nil {
			return err
		}
	}
	k.stored = d
	return nil
}

// read returns what the project holds.
func (k *keeper) read(env *kit.Env) (d draft, err error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	d.layout = env.Project.Layout()
	if d.plan, d.picture, err = env.FloorPlan(); err != nil {
		return d, err
	}
	if samePlan(d.plan, k.stored.plan) {
		d.plan, d.picture = k.stored.plan, k.stored.picture
	}
	k.stored = d
	return d, nil
}

func samePlan(a, b *site.FloorPlan) bool {
	return a == b || a != nil && b != nil && a.MetresPerPixel == b.MetresPerPixel && a.TopLeft == b.TopLeft && bytes.Equal(a.Picture, b.Picture)
}

func (p *page) save() {
	p.keeper.edits++
	p.sync()
}

func (p *page) load() {
	p.keeper.reload = true
	p.sync()
}

// sync starts the next write or read, unless one is under way.
func (p *page) sync() {
	k := &p.keeper
	switch present := p.history.present; {
	case k.busy:
	case k.saved != k.edits:
		k.busy, k.saved = true, k.edits
		p.env.Go(func(context.Context) error { return k.write(p.env.Project, present, false) }, func(err error) {
			k.busy = false
			p.env.Error("Could not save the site", err)
			// This reads the site back, so that the page never shows as saved what is not.
			p.env.Changed()
			p.sync()
		})
	case k.reload:
		k.busy, k.reload = true, false
		var stored draft
		p.env.Go(func(context.Context) (err error) {
			stored, err = k.read(p.env)
			return err
		}, func(err error) {
			k.busy = false
			if !p.env.Error("Could not read the site", err) && k.saved == k.edits {
				p.adopt(stored)
			}
			p.sync()
		})
	}
}

// adopt shows what the project holds. Another page's change becomes a step that can be undone.
func (p *page) adopt(stored draft) {
	before := p.history.present
	switch {
	case !p.keeper.loaded:
		p.keeper.loaded, p.history.present = true, stored
	case stored.plan == before.plan && sameLayout(stored.layout, before.layout):
		return
	default:
		p.history.push("a change made elsewhere", stored)
		p.keepSelection(before.layout)
		p.view.Fit()
	}
	p.layoutChanged()
}

// flush writes the last edits as the project closes.
func (p *page) flush() {
	if k := &p.keeper; k.loaded && (k.busy || k.saved != k.edits) && k.edits > 0 {
		if err := k.write(p.env.Project, p.history.present, true); err != nil {
			fyne.LogError("saving the site", err)
		}
	}
}
