//go:build !nogui

package livepage

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// reason stands on the map while it has no count to show. It says why, and offers the next step.
type reason struct {
	env        *kit.Env
	source     *sourceBar
	content    fyne.CanvasObject
	title, why *widget.Label
	buttons    [2]*kit.Button
}

// step is a button that leads on.
type step struct {
	label string
	take  func()
}

func newReason(env *kit.Env, source *sourceBar) *reason {
	r := &reason{env: env, source: source, title: kit.Title(""), why: kit.Paragraph("")}
	r.buttons = [2]*kit.Button{kit.Primary("", nil, nil), kit.NewButton("", nil, nil)}
	r.content = container.NewCenter(kit.Callout(r.title, r.why, r.buttons[0], r.buttons[1]))
	env.OnSession(func(*live.Session) { r.refresh() })
	env.Every(textInterval, r.refresh)
	return r
}

func (r *reason) refresh() {
	title, why, steps := r.explain(r.env.Live.Snapshot())
	kit.SetText(r.title, title)
	kit.SetText(r.why, why)
	for i, button := range r.buttons {
		if i < len(steps) {
			button.OnTapped = steps[i].take
			button.Set(steps[i].label, nil, button.Importance)
		}
		kit.SetVisible(button, i < len(steps))
	}
	kit.SetVisible(r.content, title != "")
}

func (r *reason) goTo(label, page string) step { return step{label, func() { r.env.GoTo(page) }} }

// explain returns no title if the map speaks for itself.
func (r *reason) explain(shot *live.Snapshot) (title, why string, steps []step) {
	if shot == nil {
		return r.explainIdle()
	}
	switch shot.Showing {
	case live.NoReadings, live.Stopped:
		if shot.Origin == site.Live {
			steps = []step{r.goTo("Check the readers", "Readers")}
		}
		return "No readings", shot.Why, steps
	case live.Ended:
		if shot.Origin == site.Live {
			return "The readers have stopped", shot.Why, []step{{"Connect again", r.source.start}, r.goTo("Check the readers", "Readers")}
		}
		return "That was the end", shot.Why, []step{{"Play again", r.source.start}, r.goTo("Analyse", "Analyse")}
	case live.Preparing:
		if site.Known(shot.Progress) {
			return "Getting ready", fmt.Sprintf("%s %.0f%%", shot.Why, 100*shot.Progress), nil
		}
		return "Getting ready", shot.Why, nil
	case live.Unplaced:
		return "Nodes without positions", shot.Why, []step{r.goTo("Place them", "Site"), r.goTo("Survey them", "Survey")}
	case live.Strangers:
		return "None of the site's nodes is heard", shot.Why, []step{r.goTo("See what is heard", "Readers"), r.goTo("See the nodes", "Site")}
	case live.NoBaseline:
		return "No baseline", shot.Why, []step{r.goTo("Record the empty room", "Calibrate")}
	case live.Blind:
		return shot.Health.Headline, shot.Why, []step{r.goTo("Check the readers", "Readers")}
	case live.Behind:
		return shot.Health.Headline, shot.Why, nil
	case live.CannotTrack, live.NotTracking:
		return "Not tracking", shot.Why, nil
	}
	return "", "", nil
}

func (r *reason) explainIdle() (title, why string, steps []step) {
	importing, adding := step{"Import a recording…", func() { r.env.Import() }}, r.goTo("Add a reader", "Readers")
	start := step{"Start watching", r.source.start}
	switch choices := r.source.choices; {
	case len(choices) == 0:
		return "No readings", "This project has no reader and no recording, and too few nodes to simulate.", []step{adding, importing}
	case choices[0].label == simulationLabel && r.source.chooser.Selected == simulationLabel:
		return "No readings", "This project has no reader yet. A simulation shows how its layout would do.", []step{{"Simulate this site", r.source.start}, adding}
	}
	return "No readings", "Nothing is being watched. Choose a reader, a recording or a simulation above.", []step{start}
}
