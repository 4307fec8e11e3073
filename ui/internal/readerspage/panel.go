//go:build !nogui

package readerspage

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"shadowfix/app/live"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/readers"
	"shadowfix/ui/internal/kit"
)

// panel is the side of the page: a card for each reader, and the verdicts.
type panel struct {
	page    *page
	content *container.Scroll

	names    []string
	saved    []string
	cards    []*card
	cardList *fyne.Container
	room     *simulatedRoom
	boards   *boardList
	findings *findings
	verdicts *fyne.Container
}

func newPanel(p *page) *panel {
	s := &panel{page: p, cardList: container.NewVBox(), findings: newFindings()}
	s.room, s.boards = newSimulatedRoom(p.env), newBoardList(p.env)
	s.verdicts = kit.Section("Verdicts", s.findings.content)
	s.content = kit.Column(s.room.content, s.cardList, s.boards.content, s.verdicts)
	return s
}

// showReaders shows the project's readers, and any other that the session has. The snapshot may be nil.
func (s *panel) showReaders(shot *live.Snapshot) {
	names, statuses := slices.Clone(s.page.saved), map[string]live.ReaderStatus{}
	if shot != nil {
		for _, r := range shot.Readers {
			if statuses[r.Name] = r; !slices.Contains(names, r.Name) && s.page.env.Live.Running() {
				names = append(names, r.Name)
			}
		}
	}
	if !slices.Equal(names, s.names) || !slices.Equal(s.page.saved, s.saved) {
		s.names, s.saved, s.cards, s.cardList.Objects = names, s.page.saved, nil, nil
		for i, name := range names {
			s.cards = append(s.cards, newCard(s.page, name, i < len(s.saved)))
			s.cardList.Add(s.cards[i].content)
		}
		s.content.Refresh()
	}
	for i, c := range s.cards {
		c.findings.show(healthOf(statuses[names[i]]))
	}
	if s.room.refresh(); s.boards.refresh() {
		s.content.Refresh()
	}
}

func (s *panel) showVerdicts(verdicts []linkhealth.Verdict) {
	s.findings.show(verdictsOf(verdicts))
	kit.SetVisible(s.verdicts, len(verdicts) > 0)
}

type card struct {
	content  fyne.CanvasObject
	findings *findings
}

func newCard(p *page, name string, saved bool) *card {
	c := &card{findings: newFindings()}
	address, options, _ := strings.Cut(name, "?")
	title, subtitle := kit.Heading(address), kit.Hint(strings.ReplaceAll(options, "&", "  "))
	title.Wrapping, subtitle.Hidden = fyne.TextWrapBreak, options == ""
	head := container.New(layout.NewCustomPaddedVBoxLayout(-10), title, subtitle)
	var foot fyne.CanvasObject = kit.Hint("Not one of the project's readers.")
	if saved {
		foot = container.NewGridWithColumns(3,
			kit.NewButton("Test", nil, func() { p.test(p.address(name)) }),
			kit.NewButton("Edit", nil, func() { p.edit(p.address(name), name) }),
			kit.NewButton("Remove", nil, func() { p.remove(name) }))
	}
	c.content = kit.Card(kit.Edges(head, kit.Inset(foot, 4, 4), nil, nil, c.findings.content))
	return c
}

// healthOf puts a reader's status in words. The zero status is that of one not connected.
func healthOf(r live.ReaderStatus) (lines []finding) {
	level, state := kit.Info, "Not connected"
	switch r.State {
	case readers.Connecting:
		state = "Connecting"
	case readers.Connected:
		if level, state = kit.Good, "Connected"; r.PerSecond > 0 {
			state += ", " + kit.Count(int(r.PerSecond+0.5), "read") + " a second"
		}
	case readers.Reconnecting:
		level, state = kit.Warning, "Trying again"
	case readers.Failed:
		level, state = kit.Bad, "Failed"
	default:
		return []finding{{level, state + "."}}
	}
	lines = []finding{{level, strings.TrimSpace(state + ".\n" + kit.Sentence(r.Detail))}}
	for _, w := range r.Warnings {
		lines = append(lines, finding{kit.Warning, kit.Sentence(w)})
	}
	if r.Skipped > 0 {
		lines = append(lines, finding{kit.Warning, fmt.Sprintf("Skipped %s.", kit.Count(int(r.Skipped), "malformed message"))})
	}
	return lines
}
