package phase

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
)

// maxListed bounds each list of ids.
const maxListed = 10

// list adds an id. One past maxListed shows that there are more.
func list(ids *[]string, id string) {
	if len(*ids) <= maxListed && !slices.Contains(*ids, id) {
		*ids = append(*ids, id)
	}
}

func noticeOf(notices []site.Notice, ids []string, format string) []site.Notice {
	if len(ids) == 0 {
		return notices
	}
	text := strings.Join(slices.Sorted(slices.Values(ids[:min(len(ids), maxListed)])), ", ")
	if len(ids) > maxListed {
		text += " and more"
	}
	notice := site.Notice{Text: fmt.Sprintf(format, text)}
	if len(ids) == 1 {
		notice.Node = ids[0]
	}
	return append(notices, notice)
}

// Notices implements trackers.Adviser.
func (t *tracker) Notices() (notices []site.Notice) {
	d := t.detector
	var stuck, silent, unlearnt []string
	for _, l := range d.Links.Links[len(d.watched):] {
		list(&unlearnt, t.layout.Nodes[l.Tx].ID)
	}
	for i := range d.watched {
		l := &d.watched[i]
		if l.stuck(shifted) || l.stuck(weakened) {
			list(&stuck, t.layout.Nodes[d.Links.Links[i].Tx].ID)
		}
		if t.now-max(d.lastHeard[l.antenna], t.began) > linkhealth.NodeSilence {
			list(&silent, t.layout.Nodes[l.antenna].ID)
		}
	}
	notices = noticeOf(notices, silent, "These antennas have stopped hearing tags, so check their cables: %s.")
	notices = noticeOf(notices, stuck, "These tags no longer match the empty room, and count for less; mend them or record a new baseline: %s.")
	return noticeOf(notices, unlearnt, "These tags have links that the baseline lacks, which are ignored until a new one is recorded: %s.")
}
