//go:build !nogui

package importer

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/internal/render/table"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	shownRows  = 3
	widestCell = 34
	// sampleHeight holds a header and shownRows, or a message of three lines.
	sampleHeight = 88
)

// newSample returns a label for a few aligned rows, and its frame.
func newSample() (*widget.Label, fyne.CanvasObject) {
	label := &widget.Label{TextStyle: fyne.TextStyle{Monospace: true}, SizeName: theme.SizeNameCaptionText}
	return label, kit.Card(container.NewHScroll(label))
}

// aligned lays the header and the first rows out in columns.
func aligned(header []string, rows [][]string) string {
	lines := append([][]string{header}, rows[:min(len(rows), shownRows)]...)
	for i, row := range lines {
		lines[i] = slices.Clone(row[:min(len(row), 40)])
		for j, cell := range lines[i] {
			if letters := []rune(cell); len(letters) > widestCell {
				lines[i][j] = string(letters[:widestCell-1]) + "…"
			}
		}
	}
	return strings.TrimRight(table.Align(lines), "\n")
}

func asSaved(p logfile.Preview) string {
	switch {
	case p.Header != nil:
		return aligned(p.Header, p.Rows)
	case p.Format == "":
		return ""
	}
	return "This is " + p.Title + ", which has no columns to choose."
}

func asRead(content logfile.Content, p logfile.Preview) string {
	number := func(v float64) string {
		if !site.Known(v) {
			return "–"
		}
		return strconv.FormatFloat(math.Round(v*1e4)/1e4, 'f', -1, 64)
	}
	time := "time (s)"
	if p.Clock.Calendar {
		time = "time"
	}
	var rows [][]string
	switch content {
	case logfile.OfNodes:
		for _, n := range p.Nodes {
			rows = append(rows, []string{n.ID, string(n.Kind), number(n.X), number(n.Y), number(n.Z)})
		}
		return aligned([]string{"id", "kind", "x (m)", "y (m)", "height (m)"}, rows)
	case logfile.OfTruth:
		for _, r := range p.Positions {
			rows = append(rows, []string{p.Clock.Format(r.T), r.Target, number(r.X), number(r.Y)})
		}
		return aligned([]string{time, "person", "x (m)", "y (m)"}, rows)
	}
	for _, r := range p.Readings {
		channel := site.Unknown
		if r.Channel != 0 {
			channel = float64(r.Channel)
		}
		rows = append(rows, []string{p.Clock.Format(r.T), r.Tx, r.Rx, number(r.RSSI), number(r.Phase), number(r.FreqMHz), number(channel), number(r.Doppler)})
	}
	return aligned([]string{time, "sender", "receiver", "RSSI (dBm)", "phase (rad)", "MHz", "channel", "Doppler (Hz)"}, rows)
}

// verdict says in one line whether the file can be imported as it is.
func verdict(p logfile.Preview) string {
	switch {
	case p.Problem == nil:
		return "Read as " + p.Title + "."
	case p.Format == "":
		return "This file cannot be read."
	}
	return "This file needs a closer look."
}
