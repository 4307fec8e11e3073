package app

import "shadowfix/store"

// add stores what fill writes as one recording, whole or not at all.
func (p *Project) add(r Recording, fill func(*store.Writer) error) (Recording, error) {
	w, err := p.store.Import(r)
	if err != nil {
		return Recording{}, err
	}
	if err := fill(w); err != nil {
		_ = w.Discard() // it is hidden, and the next Open removes it
		return Recording{}, err
	}
	if err := p.changed(w.Finish()); err != nil {
		return Recording{}, err
	}
	return p.recordingByID(w.ID())
}
