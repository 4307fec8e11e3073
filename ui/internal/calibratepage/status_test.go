//go:build !nogui

package calibratepage_test

import (
	"testing"

	"shadowfix/app/project"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/calibratepage"
)

func TestAnUnsoundBaselineLosesItsTick(t *testing.T) {
	p, err := project.Open(room(t, "gallery"))
	must(t, err)
	defer p.Close()
	scene, err := sim.Load("gallery")
	must(t, err)
	record := func(name string, people int) error {
		_, err := p.AddSimulated(t.Context(), name, site.Baseline, scene.WithWanderers(people).Take(25, 1))
		return err
	}
	after := func(err error, done bool, text string) {
		t.Helper()
		must(t, err)
		if s := calibratepage.Status(p); s.Done != done || s.Text != text {
			t.Errorf("the sidebar has %+v, want %q", s, text)
		}
	}
	after(record("busy", 3), false, "Baseline disturbed")
	after(record("empty", 0), true, "Baseline recorded")
	after(p.EditLayout(func(l *site.Layout) {
		l.Nodes = append(l.Nodes, site.Node{ID: "more", Kind: site.Tag, X: 1, Z: 1, Planned: true})
	}), true, "Baseline recorded")
	after(p.EditLayout(func(l *site.Layout) { l.Nodes[len(l.Nodes)-1].Planned = false }), false, "Baseline out of date")
	after(p.EditLayout(func(l *site.Layout) { l.Nodes = l.Nodes[:len(l.Nodes)-1] }), true, "Baseline recorded")
	after(p.EditLayout(func(l *site.Layout) { l.Nodes[9].Z += 0.2 }), false, "Baseline out of date")
}
