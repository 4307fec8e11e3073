//go:build !nogui

package coverage

import (
	"cmp"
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
	// counts holds the budget of each kind.
	counts   map[site.Kind]*kit.Entry
	task     *kit.Task
	refusal  *kit.Notice
	accept   *kit.Button
	decision fyne.CanvasObject
	// edits counts changes to the site, so that a proposal for an earlier one is dropped.
	edits int
}

func (t *tab) newProposer() fyne.CanvasObject {
	t.counts = map[site.Kind]*kit.Entry{}
	usual, budget := plan.UsualRequest(t.editor.Layout()), container.NewGridWithColumns(len(site.Kinds))
	for _, kind := range site.Kinds {
		t.counts[kind] = kit.NewEntry(strconv.Itoa(usual[kind]))
		t.counts[kind].OnSubmitted = func(string) { t.propose() }
		budget.Add(container.NewVBox(kit.Line(plural(kind)), t.counts[kind]))
	}
	t.task, t.refusal = kit.NewTask(t.env), kit.NewNotice(kit.Bad, "")
	t.accept = kit.Primary("Add", nil, t.addProposed)
	t.decision = container.NewGridWithColumns(2, t.accept, kit.NewButton("Discard", nil, t.remap))
	return kit.Section("Nodes to add", budget, kit.NewButton("Propose places", nil, t.propose), t.task, t.refusal, t.decision, t.sheet)
}

func plural(kind site.Kind) string { return strings.ToUpper(string(kind[:1])) + string(kind[1:]) + "s" }

func (t *tab) request() (plan.Request, error) {
	request, total := plan.Request{}, 0
	for _, kind := range site.Kinds {
		count, err := strconv.Atoi(cmp.Or(strings.TrimSpace(t.counts[kind].Text), "0"))
		if err != nil || count < 0 || count > plan.MaxProposals {
			return nil, fmt.Errorf("%s must be a whole number from 0 to %d", plural(kind), plan.MaxProposals)
		}
		request[kind], total = count, total+count
	}
	if total == 0 {
		return nil, errors.New("say how many antennas, tags or radios to add")
	}
	return request, nil
}

func (t *tab) propose() {
	request, err := t.request()
	if t.refusal.SetError(err); err != nil {
		return
	}
	layout, room, edits := t.editor.Layout(), t.room, t.edits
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
		t.accept.SetText("Add " + counted(nodes))
	}
	kit.SetVisible(t.decision, len(nodes) > 0)
}

func (t *tab) addProposed() {
	nodes := t.prediction.Proposed
	if len(nodes) == 0 {
		return
	}
	what := counted(nodes)
	err := t.editor.Edit("add "+what, func(l *site.Layout) { l.Nodes = project.MergeNodes(l.Nodes, nodes) })
	if t.refusal.SetError(err); err == nil {
		t.env.Notify("Added " + what + " as planned. Print the mounting sheet next.")
		for kind, count := range plan.UsualRequest(t.editor.Layout()) {
			t.counts[kind].Set(strconv.Itoa(count))
		}
	}
}

// counted returns "5 tags", or "28 nodes" if they are of several kinds.
func counted(nodes []site.Node) string {
	if slices.ContainsFunc(nodes, func(n site.Node) bool { return n.Kind != nodes[0].Kind }) {
		return kit.Count(len(nodes), "node")
	}
	return kit.Count(len(nodes), string(nodes[0].Kind))
}
