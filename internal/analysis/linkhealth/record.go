package linkhealth

import (
	"cmp"
	"context"
	"math"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

// Record is how one link between two nodes fared through a recording.
type Record struct {
	// Link's Rate and RSSI are means over the recording.
	Link
	// Ends are the positions of Tx and Rx in the layout's Nodes.
	Ends [2]int
	// Spread is the standard deviation of RSSI within channels, and Silence the longest without a read.
	Spread, Silence float64
	// Fault is empty for a good link.
	Fault string
}

// Measure returns the links between nodes in the order of the layout, those with a fault first.
func Measure(ctx context.Context, layout site.Layout, readings site.Stream, span site.Span) ([]Record, error) {
	var (
		stats   linkstat.Keyed[[2]int]
		gaps    []linkstat.Gaps
		records []Record
	)
	index := site.NewIndex(layout.Nodes)
	err := readings.EachPossible(ctx, func(r site.Reading) {
		tx, rx := index.Find(r.Tx), index.Find(r.Rx)
		if tx < 0 || rx < 0 {
			return
		}
		if link, _, ok := stats.Add([2]int{tx, rx}, r); ok {
			if link == len(gaps) {
				gaps, records = append(gaps, linkstat.Gaps{Last: span.From}), append(records, Record{Ends: stats.Keys[link]})
			}
			gaps[link].Read(r.T)
			records[link].Phase, records[link].FreqMHz = r.Phase, r.FreqMHz
		}
	})
	rates := make([]float64, len(records))
	for i, l := range stats.Links {
		r := &records[i]
		r.Tx, r.Rx = layout.Nodes[r.Ends[0]].ID, layout.Nodes[r.Ends[1]].ID
		r.Reads, r.Rate, r.Silence = l.Reads, float64(l.Reads)/span.Duration(), gaps[i].Longest(span.To)
		if r.RSSI = l.RSSI.Mean; l.RSSI.N == 0 {
			r.RSSI = site.Unknown
		}
		noise, _ := stats.Noise(i)
		r.Spread, rates[i] = math.Sqrt(noise.Squares/noise.Freedom), r.Rate // unknown if no channel was read twice
	}
	slices.Sort(rates)
	for i, r := range records {
		records[i].Fault = r.fault(rates[len(rates)/2])
	}
	slices.SortFunc(records, func(a, b Record) int {
		return cmp.Or(cmp.Compare(b.Fault, a.Fault), slices.Compare(a.Ends[:], b.Ends[:]))
	})
	return records, err
}
