//go:build !nogui

package livepage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// The panel has room for so many lines of each; the rest are counted.
const (
	maxPeopleLines = 8
	maxNotices     = 4
)

func (p *page) newNowTab(env *kit.Env) fyne.CanvasObject {
	count, people, sources := kit.Title(""), widget.NewLabel(""), kit.Hint("")
	count.SizeName, people.Truncation = theme.SizeNameHeadingText, fyne.TextTruncateEllipsis
	notices := kit.NewNotice(kit.Warning, "")
	checks := container.New(layout.NewGridLayoutWithColumns(2))
	for _, l := range allLayers {
		checks.Add(kit.NewCheck(string(l), p.layers[l], func(on bool) {
			p.layers.set(l, on)
			p.stale = true
		}))
	}
	env.Every(textInterval, func() {
		shot := env.Live.Snapshot()
		if shot == nil {
			shot = &live.Snapshot{}
		}
		kit.SetText(count, countText(shot))
		kit.SetText(people, peopleText(shot))
		kit.SetText(sources, readersText(shot))
		notices.Set(kit.Warning, noticesText(shot))
	})
	// The height is fixed, so that the layers stay under the pointer as people come and go.
	head := kit.Card(kit.Edges(count, nil, nil, nil, kit.Height(68, container.NewVScroll(people))))
	return kit.Column(kit.Inset(head, 4, 0), kit.Section("Layers", checks), kit.Section("Readings", sources), notices)
}

func countText(shot *live.Snapshot) string {
	switch {
	case !shot.Counted():
		return "No count"
	case len(shot.People) == 0:
		return "Nobody"
	}
	return kit.Count(len(shot.People), "person/people")
}

func peopleText(shot *live.Snapshot) string {
	switch {
	case !shot.Counted():
		return "The map says why."
	case len(shot.People) == 0:
		return shot.Why
	}
	var lines []string
	for _, person := range shot.People[:min(len(shot.People), maxPeopleLines)] {
		line := fmt.Sprintf("%s:  (%.1f, %.1f) ± %.2f m", person.Target, person.X, person.Y, person.Sigma)
		if off := nearestTruth(person.Point, shot.Truth); site.Known(off) {
			line += fmt.Sprintf(",  error %.2f m", off)
		}
		lines = append(lines, line)
	}
	return strings.Join(withRest(lines, len(shot.People)), "\n")
}

func withRest(lines []string, total int) []string {
	if total > len(lines) {
		lines = append(lines, fmt.Sprintf("And %d more.", total-len(lines)))
	}
	return lines
}

func nearestTruth(p site.Point, truth []site.TruthRow) float64 {
	distance := math.Inf(1)
	for _, row := range truth {
		distance = min(distance, p.Dist(row.Point))
	}
	return distance
}

func readersText(shot *live.Snapshot) string {
	if len(shot.Readers) == 0 {
		return "Nothing is connected."
	}
	var lines []string
	for _, r := range shot.Readers {
		if r.State == readers.Connected {
			lines = append(lines, fmt.Sprintf("%s: %s a second", r.Name, kit.Count(int(r.PerSecond+0.5), "reading")))
		} else {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s: %s. %s", r.Name, r.State, kit.Sentence(r.Detail))))
		}
	}
	if len(shot.Gaps) > 0 {
		lines = append(lines, "The connection was lost "+kit.Count(len(shot.Gaps), "time")+".")
	}
	if shot.Counted() {
		lines = append(lines, "Tracked by "+shot.Method+".")
	}
	return strings.Join(lines, "\n")
}

func noticesText(shot *live.Snapshot) string {
	var all []string
	for _, f := range shot.Health.Faults {
		// The map, the readings and the notices below tell the others.
		if f.Detail != shot.Why && f.Kind != "reader" && !slices.ContainsFunc(shot.Notices, func(n site.Notice) bool { return n.Text == f.Detail }) {
			all = append(all, f.Headline+". "+f.Detail)
		}
	}
	for _, r := range shot.Readers {
		for _, warning := range r.Warnings {
			all = append(all, kit.Sentence(warning))
		}
	}
	for _, notice := range shot.Notices {
		all = append(all, notice.Text)
	}
	return strings.Join(withRest(all[:min(len(all), maxNotices)], len(all)), "\n")
}
