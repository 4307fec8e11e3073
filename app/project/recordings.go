package project

import (
	"fmt"
	"slices"
	"strconv"

	"shadowfix/app"
	"shadowfix/site"
	"shadowfix/store"
)

// Recording describes one recording.
type Recording = store.Recording

// Gap is a time during which a reader was not connected.
type Gap = store.Gap

// Recordings lists the recordings, oldest first.
func (p *Project) Recordings() ([]Recording, error) { return p.store.Recordings() }

// Recording returns the recording of that name.
func (p *Project) Recording(name string) (Recording, error) {
	all, err := p.Recordings()
	if err != nil {
		return Recording{}, err
	}
	return p.RecordingIn(all, name)
}

// RecordingIn is Recording, among those already listed.
func (p *Project) RecordingIn(all []Recording, name string) (Recording, error) {
	names := make([]string, len(all))
	for i, r := range all {
		if r.Name == name {
			return r, nil
		}
		names[i] = r.Name
	}
	if len(all) == 0 {
		return Recording{}, fmt.Errorf("%s has no recording %q, nor any other; import or record one first", p.Path(), name)
	}
	return Recording{}, fmt.Errorf("%s has no recording %q; it has %s", p.Path(), name, app.Listed(names, 12))
}

// RecordingByID returns a recording as it is now, whatever it is called.
func (p *Project) RecordingByID(id store.RecordingID) (Recording, error) {
	all, err := p.Recordings()
	if err != nil {
		return Recording{}, err
	}
	if i := slices.IndexFunc(all, func(r Recording) bool { return r.ID == id }); i >= 0 {
		return all[i], nil
	}
	return Recording{}, fmt.Errorf("%s: that recording has been deleted", p.Path())
}

// FreeName returns base, or base and a number if a recording has that name.
func (p *Project) FreeName(base string) string {
	all, _ := p.Recordings() // a fault shows when the name is used
	name := base
	for n := 2; slices.ContainsFunc(all, func(r Recording) bool { return r.Name == name }); n++ {
		name = base + " " + strconv.Itoa(n)
	}
	return name
}

// Readings streams a whole recording in time order.
func (p *Project) Readings(r Recording) site.Stream { return p.ReadingsIn(r, store.Always) }

// ReadingsIn streams part of a recording, and reads no more of the file than that needs.
func (p *Project) ReadingsIn(r Recording, span site.Span) site.Stream {
	return p.store.Readings(r.ID, span)
}

// Links lists the links heard in a recording.
func (p *Project) Links(r Recording) ([]site.Link, error) { return p.store.Links(r.ID) }

// Truth returns a recording's truth, or nil.
func (p *Project) Truth(r Recording) (*site.Truth, error) { return p.store.Truth(r.ID) }

// Odometry returns a recording's odometry.
func (p *Project) Odometry(r Recording) ([]site.Odometry, error) { return p.store.Odometry(r.ID) }

// Gaps lists the times during which one of a recording's readers was not connected.
func (p *Project) Gaps(r Recording) ([]Gap, error) { return p.store.Gaps(r.ID) }

// LayoutOf returns the layout that a recording was made with. One that was
// added before any node had a position has today's.
func (p *Project) LayoutOf(r Recording) (site.Layout, error) {
	today, id := p.site()
	if r.Layout == id {
		return today, nil
	}
	own, err := p.store.Layout(r.Layout)
	if err == nil && !slices.ContainsFunc(own.Nodes, site.Node.Placed) {
		if id == 0 { // OpenToSalvage could not read it
			return today, fmt.Errorf("%s: %w: its site cannot be read", p.Path(), store.ErrDamaged)
		}
		return today, nil
	}
	return own, err
}

// SetTruth replaces a recording's truth. Nil removes it.
func (p *Project) SetTruth(r Recording, truth *site.Truth) error {
	return p.Changed(p.store.SetTruth(r.ID, truth))
}

// Rename gives a recording a name that no other has.
func (p *Project) Rename(r Recording, name string) error {
	return p.Changed(p.store.Rename(r.ID, name))
}

// Annotate replaces a recording's note.
func (p *Project) Annotate(r Recording, note string) error {
	return p.Changed(p.store.Annotate(r.ID, note))
}

// SetRole changes what a recording is for.
func (p *Project) SetRole(r Recording, role site.Role) error {
	return p.Changed(p.store.SetRole(r.ID, role))
}

// UseSite gives a recording today's layout, for when its own was wrong or unfinished.
func (p *Project) UseSite(r Recording) error { return p.Changed(p.store.UseSite(r.ID)) }

// Trim removes for good all of a recording outside keep, which is in the recording's own time.
func (p *Project) Trim(r Recording, keep site.Span) error { return p.Changed(p.store.Trim(r.ID, keep)) }

// Delete removes a recording for good.
func (p *Project) Delete(r Recording) error { return p.Changed(p.store.Delete(r.ID)) }

// ShownOrigin returns what a view or a report of a stored recording says it is:
// Simulated if it was, and otherwise Replay.
func ShownOrigin(r Recording) site.Origin {
	if r.Origin == site.Simulated {
		return site.Simulated
	}
	return site.Replay
}
