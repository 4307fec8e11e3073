//go:build !nogui

package coverage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/plan"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// proposer is the part of the tab that asks for further nodes.
type proposer struct {
	kind     *kit.Select
	count    *kit.Entry
	task     *kit.Task
	refusal  *kit.Notice
	accept   *kit.Button
	decision fyne.CanvasObject
	// edits counts changes to the site, so that a proposal for an earlier one is dropped.
	edits int
}

// usualCount is how many nodes of a kind are asked for at first.
var usualCount = map[site.Kind]string{site.Tag: "4", site.Antenna: "1", site.Radio: "2"}

func (t *tab) newProposer() fyne.CanvasObject {
	first := site.Tag
	if nodes := t.editor.Layout().Nodes; len(nodes) > 0 && !slices.ContainsFunc(nodes, func(n site.Node) bool { return n.Kind != site.Radio }) {
		first = site.Radio
	}
	t.count = kit.NewEntry(usualCount[first])
	t.count.OnSubmitted = func(string) { t.propose() }
	t.kind = kit.NewKindSelect(first, func(kind site.Kind) { t.count.Set(usualCount[kind]) })
	t.task, t.refusal = kit.NewTask(t.env), kit.NewNotice(kit.Bad, "")
	t.accept = kit.Primary("Add", nil, t.addProposed)
	t.decision = container.NewGridWithColumns(2, t.accept, kit.NewButton("Discard", nil, t.remap))
	return kit.Section("Where next",
		kit.Fields(kit.Field{Label: "Kind", Input: t.kind}, kit.Field{Label: "How many", Input: t.count}),
		kit.NewButton("Propose places", nil, t.propose), t.task, t.refusal, t.decision,
	)
}

func (t *tab) propose() {
	count, err := strconv.Atoi(strings.TrimSpace(t.count.Text))
	if err != nil || count < 1 || count > plan.MaxProposals {
		t.refusal.Set(kit.Bad, fmt.Sprintf("How many must be a whole number from 1 to %d.", plan.MaxProposals))
		return
	}
	t.refusal.SetError(nil)
	layout, room, request, edits := t.editor.Layout(), t.room, plan.Request{site.Kind(t.kind.Selected): count}, t.edits
	var prediction plan.Prediction
	t.task.Start("Trying places", func(ctx context.Context, progress site.Progress) (err error) {
		prediction, err = plan.Predict(ctx, layout, room, request, progress)
		return err
	}, func(err error) {
		switch {
		case errors.Is(err, context.Canceled) || edits != t.edits:
		case err != nil:
			t.refusal.SetError(err)
		default:
			t.problem.SetError(nil)
			t.show(prediction)
		}
	})
}

func (t *tab) showProposal() {
	nodes := t.prediction.Proposed
	if len(nodes) > 0 {
		t.accept.SetText("Add " + kit.Count(len(nodes), string(nodes[0].Kind)))
	}
	kit.SetVisible(t.decision, len(nodes) > 0)
}

func (t *tab) addProposed() {
	nodes := t.prediction.Proposed
	if len(nodes) == 0 {
		return
	}
	what := kit.Count(len(nodes), string(nodes[0].Kind))
	err := t.editor.Edit("add "+what, func(l *site.Layout) { l.Nodes = project.MergeNodes(l.Nodes, nodes) })
	if t.refusal.SetError(err); err == nil {
		t.env.Notify("Added " + what + ". Give each its real id once it is mounted.")
	}
}
