package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/render/report"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// readerSettings lists every option of the project's readers, and what they gave in the baseline.
func (h *handOver) readerSettings(ctx context.Context, p *project.Project) (report.Section, error) {
	s := report.Section{Heading: "Reader settings", NewPage: true}
	addresses, err := live.Readers(p)
	if err != nil {
		return s, err
	}
	if len(addresses) == 0 {
		s.Warnings = []string{"The project has no reader of its own."}
	}
	for _, address := range addresses {
		form, err := live.ReaderFormOf(address)
		if err != nil {
			return s, err
		}
		t := table.Table{Title: form.Scheme.Title + ": " + address, Columns: []table.Column{{Title: "Setting"}, {Title: "Value"}, {Title: "Meaning"}}}
		for _, o := range form.Scheme.Options {
			if value := cmp.Or(form.Options[o.Name], o.Default); value != "" && !o.Secret {
				t.Rows = append(t.Rows, []table.Cell{table.Text(o.Name), table.Text(value), table.Text(o.Help)})
			}
		}
		s.Tables = append(s.Tables, t)
	}
	if h.baseline == nil {
		return s, nil
	}
	r, bands := h.baseline.Recording, map[site.Band]bool{}
	err = p.Readings(r).EachPossible(ctx, func(reading site.Reading) {
		if reading.Band() > 0 {
			bands[reading.Band()] = true
		}
	})
	channels, phase := "not reported", "without phase"
	if kHz := slices.Sorted(maps.Keys(bands)); len(kHz) == 1 {
		channels = fmt.Sprintf("%g MHz", float64(kHz[0])/1000)
	} else if len(kHz) > 1 {
		channels = fmt.Sprintf("%d, from %g to %g MHz", len(kHz), float64(kHz[0])/1000, float64(kHz[len(kHz)-1])/1000)
	}
	if r.Phases > 0 {
		phase = "with phase"
	}
	s.Facts = []report.Fact{
		{Name: "Baseline read from", Value: r.Source},
		{Name: "Reads", Value: fmt.Sprintf("%.0f a second, %s", float64(r.Readings)/max(r.Span.Duration(), 1), phase)},
		{Name: "Channels", Value: channels},
	}
	return s, err
}
