package project

import "shadowfix/store"

// AddRecording stores what fill writes as one recording, whole or not at all.
func (p *Project) AddRecording(r Recording, fill func(*store.Writer) error) (Recording, error) {
	w, err := p.store.Import(r)
	if err != nil {
		return Recording{}, err
	}
	if err := fill(w); err != nil {
		_ = w.Discard() // it is hidden, and the next Open removes it
		return Recording{}, err
	}
	if err := p.Changed(w.Finish()); err != nil {
		return Recording{}, err
	}
	return p.RecordingByID(w.ID())
}
