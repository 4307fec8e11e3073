package trackers

import (
	"fmt"
	"slices"

	"shadowfix/site"
)

// doubts remembers when in a run its count could not be trusted.
type doubts struct {
	started      bool
	began, asked float64
	spells       []spell
}

// spell is a notice, and the first and last times at which it held.
type spell struct {
	site.Notice
	site.Span
}

const mostSpells = 20

// follow asks a tracker for its notices once a second.
func (d *doubts) follow(tracker Tracker, t float64) {
	adviser, ok := tracker.(Adviser)
	if !ok || d.started && t >= d.asked && t < d.asked+1 {
		return
	}
	if d.asked = t; !d.started {
		d.started, d.began = true, t
	}
	for _, n := range adviser.Notices() {
		if i := slices.IndexFunc(d.spells, func(s spell) bool { return s.Text == n.Text }); i >= 0 {
			d.spells[i].To = t
		} else if n.Doubts() && len(d.spells) < mostSpells {
			d.spells = append(d.spells, spell{n, site.Span{From: t, To: t}})
		}
	}
}

// before returns the doubts that have passed, followed by the last notices.
func (d *doubts) before(last []site.Notice) (all []site.Notice) {
	for _, s := range d.spells {
		if !slices.ContainsFunc(last, func(n site.Notice) bool { return n.Text == s.Text }) {
			s.Text = fmt.Sprintf("Between %.0f and %.0f s into the run: %s", s.From-d.began, s.To-d.began+1, s.Text)
			all = append(all, s.Notice)
		}
	}
	return append(all, last...)
}
