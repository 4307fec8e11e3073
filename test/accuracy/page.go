package main

import (
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"

	"shadowfix/app"
	"shadowfix/internal/analysis/score"
	"shadowfix/site"
)

//go:embed page.md.tmpl
var pageText string

func writePage(w io.Writer, rows []row) error {
	return template.Must(template.New("page").Parse(pageText)).Execute(w, map[string]string{
		"Real": comparison(rows, realRooms), "Devices": comparison(rows, realDevices), "Simulated": comparison(rows, simulated),
		"Papers": papers(rows), "Detail": detail(rows), "Days": workingDays(rows),
	})
}

func line(b *strings.Builder, cells ...string) {
	fmt.Fprintf(b, "| %s |\n", strings.Join(cells, " | "))
}

func heading(b *strings.Builder, cells ...string) {
	line(b, cells...)
	fmt.Fprintf(b, "%s|\n", strings.Repeat("|---", len(cells)))
}

// share rounds down, so that 100% means every update.
func share(v float64) string { return fmt.Sprintf("%d%%", int(100*v+1e-9)) }

func metres(v float64) string {
	if !site.Known(v) {
		return "none"
	}
	return fmt.Sprintf("%.2f", v)
}

func (r row) cell(entry string) string {
	result, ok := r.results[entry]
	switch {
	case !ok:
		return ""
	case r.empty:
		return "(" + share(result.CountExact) + ")"
	}
	return errorsAndCount(result)
}

func errorsAndCount(r score.Result) string {
	if r.Pairs == 0 {
		return "none (" + share(r.CountExact) + ")"
	}
	return fmt.Sprintf("%s / %s (%s)", metres(r.Median), metres(r.RMSE), share(r.CountExact))
}

// comparison returns a group's table, with a column for each method that any of its runs allows.
func comparison(all []row, g group) string {
	rows := slices.DeleteFunc(slices.Clone(all), func(r row) bool { return r.group != g })
	var entries []string
	for _, m := range app.Methods() {
		if entries = append(entries, m.Name); m.Name == ours {
			entries = append(entries, trained)
		}
	}
	return table(rows, entries)
}

// papers returns the table of the presets, less the days, on which none is run.
func papers(all []row) string {
	var entries []string
	for _, m := range app.Methods() {
		entries = append(entries, presets(m)...)
	}
	return table(slices.DeleteFunc(slices.Clone(all), func(r row) bool { return r.group == days }), entries)
}

func table(rows []row, entries []string) string {
	entries = slices.DeleteFunc(entries, func(entry string) bool {
		return !slices.ContainsFunc(rows, func(r row) bool { return r.cell(entry) != "" })
	})
	var b strings.Builder
	heading(&b, slices.Concat([]string{"run"}, entries, []string{"centre"})...)
	for _, r := range rows {
		cells, centre := []string{strings.TrimPrefix(r.name, "synthetic/")}, ""
		for _, entry := range entries {
			cells = append(cells, r.cell(entry))
			if result, ok := r.results[entry]; ok && !r.empty && centre == "" {
				centre = metres(result.Centre.Median) + " / " + metres(result.Centre.RMSE)
			}
		}
		line(&b, append(cells, centre)...)
	}
	return b.String()
}

// detail returns the further figures of the default method.
func detail(rows []row) string {
	var b strings.Builder
	heading(&b, "run", "data", "causal", "F1", "90th percentile", "`sigma` held", "identity switches", "with `--smooth`")
	for _, r := range rows {
		if result, ok := r.results[ours]; ok && !r.empty && r.group != days {
			origin := "real"
			if r.group == simulated {
				origin = "simulated"
			}
			line(&b, strings.TrimPrefix(r.name, "synthetic/"), origin, r.cell(ours), metres(result.F1), metres(result.P90),
				share(result.SigmaHeld), fmt.Sprint(result.Switches), r.cell(smoothed))
			if result, ok := r.results[cold]; ok {
				line(&b, r.name+", no baseline", origin, r.cell(cold), metres(result.F1), metres(result.P90), share(result.SigmaHeld), fmt.Sprint(result.Switches), "")
			}
		}
	}
	return b.String()
}

// workingDays returns a table with a column for each room of the days.
func workingDays(rows []row) string {
	rooms, runs, cells := []string{"run"}, []string{}, map[string][]string{}
	for _, r := range rows {
		room, run, _ := strings.Cut(strings.TrimPrefix(r.name, "days/"), " ")
		if r.group == days && !slices.Contains(rooms, room) {
			rooms = append(rooms, room)
		}
		for _, entry := range []string{ours, cold} {
			result, ok := r.results[entry]
			if !ok || r.group != days {
				continue
			}
			name, cell := run+strings.TrimPrefix(entry, ours), r.cell(entry)
			if !r.empty {
				cell = fmt.Sprintf("%.2f (%s), %s m, %d, %s", result.F1, share(result.CountExact), metres(result.Median), result.Switches, share(result.SigmaHeld))
			}
			if cells[name] = append(cells[name], cell); len(cells[name]) == 1 {
				runs = append(runs, name)
			}
		}
	}
	var b strings.Builder
	heading(&b, rooms...)
	for _, run := range runs {
		line(&b, append([]string{run}, cells[run]...)...)
	}
	return b.String()
}
