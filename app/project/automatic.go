package project

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/site"
	"shadowfix/store"
)

// automaticSource marks a baseline that a live session took by itself.
const automaticSource = "taken by itself in the empty room"

// keptAutomatic is how many of those stay, beside the ones that a recording is tracked against.
const keptAutomatic = 7

// Automatic reports whether a recording is a baseline that nobody asked for.
func Automatic(r Recording) bool { return r.Role == site.Baseline && r.Source == automaticSource }

// RecordedBefore returns the readings of the last real baseline that a user made before an automatic one, or nil.
func (p *Project) RecordedBefore(automatic Recording) site.Stream {
	all, _ := p.Recordings() // whoever found the automatic one has read them
	for _, r := range slices.Backward(fitting(all, site.Baseline, site.Live)) {
		if r.ID < automatic.ID && !Automatic(r) {
			return p.Readings(r)
		}
	}
	return nil
}

// learnedKey names what a method has learned live, on top of a baseline. A new
// baseline is the user's word on the room, so it starts afresh.
func learnedKey(method string, baseline *Recording) string {
	var id store.RecordingID
	if baseline != nil {
		id = baseline.ID
	}
	return fmt.Sprintf("%s/learned/%d", method, id)
}

// Learned returns what a method had learned of the room when it last tracked live with these inputs, or nil.
func (p *Project) Learned(in Inputs, method string) []byte {
	learned, _ := p.store.Model(learnedKey(method, in.Baseline))
	return learned
}

// KeepLearned keeps that for the next start.
func (p *Project) KeepLearned(in Inputs, method string, learned []byte) {
	p.store.CacheModel(learnedKey(method, in.Baseline), learned)
}

// AddAutomaticBaseline stores live readings of the empty room as the newest
// baseline, carries what a method has learned over to it, and deletes the older
// ones of its kind that nothing needs.
func (p *Project) AddAutomaticBaseline(readings []site.Reading, method string, learned []byte) error {
	name := p.FreeName("automatic " + site.Time(readings[0].T).Local().Format("2006-01-02"))
	w, err := p.store.Import(Recording{Name: name, Role: site.Baseline, Origin: site.Live, Source: automaticSource})
	if err != nil {
		return err
	}
	if learned != nil {
		p.store.CacheModel(learnedKey(method, &Recording{ID: w.ID()}), learned)
	}
	if err := w.Add(readings); err != nil {
		return errors.Join(err, w.Discard())
	}
	if err := w.Finish(); err != nil {
		return err
	}
	return p.Changed(p.pruneAutomatic())
}

func (p *Project) pruneAutomatic() error {
	all, err := p.Recordings()
	kept := 0
	for _, r := range slices.Backward(all) {
		needed := func(run Recording) bool { return run.Role != site.Baseline && run.Baseline == r.ID }
		if !Automatic(r) {
			continue
		}
		if kept++; kept > keptAutomatic && !slices.ContainsFunc(all, needed) {
			err = errors.Join(err, p.store.Delete(r.ID))
		}
	}
	return err
}
