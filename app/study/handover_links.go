package study

import (
	"fmt"
	"slices"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
)

// mostLinkRows keeps a hand-over to a few pages.
const mostLinkRows = 60

func (h *handOver) linksByNode() []int {
	counts := make([]int, len(h.layout.Nodes))
	for _, l := range h.links {
		counts[l.Ends[0]]++
		counts[l.Ends[1]]++
	}
	return counts
}

// unheard returns the ids of nodes that are in no link of the baseline.
func (h *handOver) unheard() (ids []string) {
	for i, links := range h.linksByNode() {
		if links == 0 && h.baseline != nil {
			ids = append(ids, h.layout.Nodes[i].ID)
		}
	}
	return ids
}

func (h *handOver) faulty() []linkhealth.Record {
	return slices.DeleteFunc(slices.Clone(h.links), func(l linkhealth.Record) bool { return l.Fault == "" })
}

// objections returns what the Readers page would want done about these links.
// It judges the site as a whole, where a link's own state compares it with the rest.
func (h *handOver) objections() (texts []string) {
	links := make([]linkhealth.Link, len(h.links))
	for i, l := range h.links {
		links[i] = l.Link
	}
	for _, v := range linkhealth.Verdicts(links, h.layout) {
		if !v.Good {
			texts = append(texts, v.Text)
		}
	}
	return texts
}

func (h *handOver) health() report.Section {
	s := report.Section{Heading: "Link health"}
	if len(h.links) == 0 {
		s.Warnings = []string{"No link between two nodes has been heard in an empty room. Record one on the Calibrate page."}
		return s
	}
	faulty := h.faulty()
	s.Warnings = h.objections()
	s.Paragraphs = []string{fmt.Sprintf("Measured in the empty room. A link is seldom read below %.0f%% of the usual rate, drops out if it has a long silence, "+
		"and is unsteady if its RSSI spreads by more than %g dB. %d of the %d links are good, and are not listed.", 100*linkhealth.SeldomShare, linkhealth.UnsteadyDB, len(h.links)-len(faulty), len(h.links))}
	if len(faulty) == 0 {
		return s
	}
	t := table.Table{Columns: []table.Column{
		{Title: "From"}, {Title: "To"}, {Title: "Reads/s", Digits: 1}, {Title: "RSSI (dBm)", Digits: 1}, {Title: "Spread (dB)", Digits: 1},
		{Title: "Silence (s)", Digits: 1}, {Title: "State"},
	}}
	if len(faulty) > mostLinkRows {
		t.Title = fmt.Sprintf("The first %d of %d bad links", mostLinkRows, len(faulty))
	}
	for _, l := range faulty[:min(len(faulty), mostLinkRows)] {
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(l.Tx), table.Text(l.Rx),
			table.Number(l.Rate), table.Number(l.RSSI), table.Number(l.Spread), table.Number(l.Silence), table.Text(l.Fault),
		})
	}
	s.Tables = []table.Table{t}
	return s
}
