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

// autosave is the state of the page's reads and writes. Edits show at
// once and are written in the background, one at a time, newest only.
type autosave struct {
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

func (a *autosave) write(project *project.Project, d draft, last bool) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed {
		return nil
	}
	a.closed = last
	if !sameLayout(d.layout, a.stored.layout) {
		if err := project.SetLayout(d.layout); err != nil {
			return err
		}
		a.stored.layout = d.layout
	}
	if d.plan != a.stored.plan {
		if err := project.SetFloorPlan(d.plan.Stored); err != nil {
			return err
		}
	}
	a.stored = d
	return nil
}

// read returns what the project holds.
func (a *autosave) read(env *kit.Env) (d draft, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	d.layout = env.Project.Layout()
	if d.plan.Stored, d.plan.Picture, err = env.FloorPlan(); err != nil {
		return d, err
	}
	if samePlan(d.plan.Stored, a.stored.plan.Stored) {
		d.plan = a.stored.plan
	}
	a.stored = d
	return d, nil
}

func samePlan(a, b *site.FloorPlan) bool {
	return a == b || a != nil && b != nil && a.MetresPerPixel == b.MetresPerPixel && a.TopLeft == b.TopLeft && bytes.Equal(a.Picture, b.Picture)
}

func (p *page) save() {
	p.autosave.edits++
	p.sync()
}

func (p *page) load() {
	p.autosave.reload = true
	p.sync()
}

// sync starts the next write or read, unless one is under way.
func (p *page) sync() {
	a := &p.autosave
	switch present := p.history.present; {
	case a.busy:
	case a.saved != a.edits:
		a.busy, a.saved = true, a.edits
		p.env.Go(func(context.Context) error { return a.write(p.env.Project, present, false) }, func(err error) {
			a.busy = false
			p.env.Error("Could not save the site", err)
			// This reads the site back, so that the page never shows as saved what is not.
			p.env.Changed()
			p.sync()
		})
	case a.reload:
		a.busy, a.reload = true, false
		kit.Load(p.env, func(context.Context) (draft, error) { return a.read(p.env) }, func(stored draft, err error) {
			a.busy = false
			if !p.env.Error("Could not read the site", err) && a.saved == a.edits {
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
	case !p.autosave.loaded:
		p.autosave.loaded, p.history.present = true, stored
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
	if a := &p.autosave; a.loaded && (a.busy || a.saved != a.edits) && a.edits > 0 {
		if err := a.write(p.env.Project, p.history.present, true); err != nil {
			fyne.LogError("saving the site", err)
		}
	}
}
