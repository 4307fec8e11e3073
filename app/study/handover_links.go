package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	tally "shadowfix/internal/analysis/census"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// What makes a link of the empty room need a look.
const (
	// seldomShare is of the median link's reads.
	seldomShare = 0.25
	// unsteadyDB is a spread of RSSI as large as a person's shadow.
	unsteadyDB = 3.0
	// A dropout is a silence of this many seconds, and this many times the usual wait.
	dropoutSeconds, dropoutWaits = 5.0, 15.0
	// mostLinkRows keeps a hand-over to a few pages.
	mostLinkRows = 250
)

// linkRecord is how one link between two nodes fared through a recording.
type linkRecord struct {
	tx, rx        int
	reads         int
	last, silence float64
	// RSSI is kept by channel, since channels differ with nobody there.
	channels map[site.Band]*rssiSums
	phase    float64
	rate     float64
	fault    string
}

type rssiSums struct{ n, sum, squares float64 }

func (l *linkRecord) add(r site.Reading) {
	l.reads++
	l.silence, l.last = max(l.silence, r.T-l.last), r.T
	l.phase = r.Phase
	if !site.Known(r.RSSI) {
		return
	}
	c := l.channels[r.Band()]
	if c == nil {
		c = &rssiSums{}
		l.channels[r.Band()] = c
	}
	c.n, c.sum, c.squares = c.n+1, c.sum+r.RSSI, c.squares+r.RSSI*r.RSSI
}

// rssi returns the mean, and the standard deviation pooled over channels.
func (l *linkRecord) rssi() (mean, spread float64) {
	var n, sum, residual float64
	for _, c := range l.channels {
		n, sum, residual = n+c.n, sum+c.sum, residual+c.squares-c.sum*c.sum/c.n
	}
	return sum / n, math.Sqrt(max(residual, 0) / (n - float64(len(l.channels))))
}

// recordLinks returns the links between nodes in the order of the layout, those with a fault first.
func recordLinks(ctx context.Context, layout site.Layout, readings site.Stream, span site.Span) ([]*linkRecord, error) {
	index, byEnds := site.NewIndex(layout.Nodes), map[[2]int]*linkRecord{}
	err := readings(func(batch []site.Reading) error {
		for _, r := range batch {
			ends := [2]int{index.Find(r.Tx), index.Find(r.Rx)}
			if ends[0] < 0 || ends[1] < 0 || !r.Possible() {
				continue
			}
			if byEnds[ends] == nil {
				byEnds[ends] = &linkRecord{tx: ends[0], rx: ends[1], last: span.From, channels: map[site.Band]*rssiSums{}}
			}
			byEnds[ends].add(r)
		}
		return ctx.Err()
	})
	links := slices.SortedFunc(maps.Values(byEnds), func(a, b *linkRecord) int { return a.reads - b.reads })
	for _, l := range links {
		l.judge(span, links[len(links)/2].reads)
	}
	slices.SortFunc(links, func(a, b *linkRecord) int { return cmp.Or(cmp.Compare(b.fault, a.fault), a.tx-b.tx, a.rx-b.rx) })
	return links, err
}

func (l *linkRecord) judge(span site.Span, usualReads int) {
	l.rate, l.silence = float64(l.reads)/span.Duration(), max(l.silence, span.To-l.last)
	switch _, spread := l.rssi(); {
	case float64(l.reads) < seldomShare*float64(usualReads):
		l.fault = "seldom read"
	case l.silence > max(dropoutSeconds, dropoutWaits*span.Duration()/float64(usualReads)):
		l.fault = "drops out"
	case spread > unsteadyDB:
		l.fault = "unsteady"
	}
}

func (h *handOver) linksByNode() []int {
	counts := make([]int, len(h.layout.Nodes))
	for _, l := range h.links {
		counts[l.tx]++
		counts[l.rx]++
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

// objections returns what the Readers page would want done about these links.
// It judges the site as a whole, where a link's own state compares it with the rest.
func (h *handOver) objections() (texts []string) {
	links := make([]tally.Link, len(h.links))
	for i, l := range h.links {
		links[i] = tally.Link{Link: site.Link{Tx: h.layout.Nodes[l.tx].ID, Rx: h.layout.Nodes[l.rx].ID}, Reads: l.reads, Rate: l.rate, Phase: l.phase}
	}
	for _, v := range tally.Verdicts(links, h.layout) {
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
	s.Warnings = h.objections()
	s.Paragraphs = []string{fmt.Sprintf("Measured in the empty room. A link is seldom read below %.0f%% of the usual rate, drops out if it has a long silence, "+
		"and is unsteady if its RSSI spreads by more than %g dB. Those come first.", 100*seldomShare, unsteadyDB)}
	t := table.Table{Columns: []table.Column{
		{Title: "From"}, {Title: "To"}, {Title: "Reads/s", Digits: 1}, {Title: "RSSI (dBm)", Digits: 1}, {Title: "Spread (dB)", Digits: 1},
		{Title: "Silence (s)", Digits: 1}, {Title: "State"},
	}}
	if len(h.links) > mostLinkRows {
		t.Title = fmt.Sprintf("The first %d of %d links", mostLinkRows, len(h.links))
	}
	for _, l := range h.links[:min(len(h.links), mostLinkRows)] {
		mean, spread := l.rssi()
		t.Rows = append(t.Rows, []table.Cell{
			table.Text(h.layout.Nodes[l.tx].ID), table.Text(h.layout.Nodes[l.rx].ID),
			table.Number(l.rate), table.Number(mean), table.Number(spread), table.Number(l.silence), table.Text(cmp.Or(l.fault, "good")),
		})
	}
	s.Tables = []table.Table{t}
	return s
}
