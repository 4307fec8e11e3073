//go:build !nogui

package livepage

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	simulationLabel = "A simulation of this site"
	servedLabel     = "The room, as it is counted"
	replayPrefix    = "Replay: "
)

var speeds = []string{"0.25×", "0.5×", "1×", "2×", "4×", "10×", "30×"}

// choice is something to watch: readers, or else a recording.
type choice struct {
	label     string
	addresses []string
	recording *project.Recording
}

// sourceBar chooses what the shared session is of, and starts and stops it.
type sourceBar struct {
	env           *kit.Env
	content       fyne.CanvasObject
	choices       []choice
	chooser       *kit.Select
	speed         *kit.Select
	replayOptions fyne.CanvasObject
	position      *widget.Label
	toggle        *kit.Button
	// picked is true once the choice is the user's, which a change of the project then leaves alone.
	picked bool
}

func newSourceBar(env *kit.Env) *sourceBar {
	b := &sourceBar{env: env, position: kit.Line("")}
	b.chooser = kit.NewSelect(nil, "", func(string) { env.Live.AskToStop("Watching something else", b.start, b.show) })
	b.chooser.PlaceHolder = "Nothing to watch yet"
	b.speed = kit.NewSelect(speeds, "1×", func(string) {
		if env.Live.Running() && !env.Live.Counting() {
			b.start()
		}
	})
	b.speed.PlaceHolder = "0.25×"
	b.toggle = kit.Primary("Start", theme.MediaPlayIcon(), func() {
		if env.Live.Running() {
			env.Live.AskToStop("This", b.stop, nil)
		} else {
			b.start()
		}
	})
	b.replayOptions = container.NewHBox(widget.NewLabel("Speed"), b.speed, kit.Width(120, b.position))
	row := container.NewHBox(widget.NewLabel("Watch"), kit.Width(280, b.chooser), kit.Width(84, b.toggle), b.replayOptions)
	b.content = kit.Edges(nil, widget.NewSeparator(), nil, nil, kit.Inset(row, 4, 10))
	kit.Watch(env, choicesOf, b.list)
	env.OnSession(func(*live.Session) { b.show() })
	env.Every(textInterval, b.refresh)
	return b
}

func readersLabel(addresses []string) string {
	if len(addresses) == 1 {
		return "Reader: " + addresses[0]
	}
	return kit.Count(len(addresses), "reader")
}

// choicesOf lists what a project can show, the likeliest first.
func choicesOf(project *project.Project) (choices []choice, err error) {
	addresses, err := live.Readers(project)
	if err != nil {
		return nil, err
	}
	if project.IsGuest() {
		choices = append(choices, choice{label: servedLabel})
	} else if len(addresses) > 0 {
		choices = append(choices, choice{label: readersLabel(addresses), addresses: addresses})
	}
	recordings, err := project.Recordings()
	var others []choice
	for _, r := range slices.Backward(recordings) {
		switch replay := (choice{label: replayPrefix + r.Name, recording: &r}); {
		case r.Readings == 0:
		case r.Role == site.Run:
			choices = append(choices, replay)
		default:
			others = append(others, replay)
		}
	}
	if layout := project.Layout(); len(layout.Nodes)-len(layout.Unplaced()) > 1 {
		choices = append(choices, choice{label: simulationLabel, addresses: []string{live.SimulatedSite}})
	}
	return append(choices, others...), err
}

func (b *sourceBar) list(choices []choice, err error) {
	if !b.env.Error("Could not list the recordings", err) {
		b.choices = choices
		b.show()
	}
}

// show fills the list, and chooses in it the session that is running, whoever started it.
func (b *sourceBar) show() {
	chosen := b.chooser.Selected
	if shot := b.env.Live.Snapshot(); shot != nil {
		if chosen = labelOf(shot); b.env.Live.Session().Mirrors() {
			chosen = servedLabel
		}
	}
	var labels []string
	for _, c := range b.choices {
		labels = append(labels, c.label)
	}
	if b.env.Live.Session() == nil && (!b.picked || !slices.Contains(labels, chosen)) {
		if chosen = ""; len(labels) > 0 {
			chosen = labels[0]
		}
	}
	b.chooser.Set(labels, chosen)
	b.refresh()
}

func labelOf(shot *live.Snapshot) string {
	if shot.Replayed != nil {
		return replayPrefix + shot.Replayed.Name
	}
	var names []string
	for _, reader := range shot.Readers {
		names = append(names, reader.Name)
	}
	if slices.Equal(names, []string{live.SimulatedSite}) {
		return simulationLabel
	}
	return readersLabel(names)
}

func (b *sourceBar) refresh() {
	if b.env.Live.Running() {
		b.toggle.Set("Stop", theme.MediaStopIcon(), widget.MediumImportance)
	} else {
		b.toggle.Set("Start", theme.MediaPlayIcon(), widget.HighImportance)
	}
	idle := !b.env.Live.Recording()
	kit.SetEnabled(b.toggle, idle && b.chooser.Selected != "")
	kit.SetEnabled(b.chooser, idle && len(b.choices) > 0)
	kit.SetEnabled(b.speed, idle)
	kit.SetVisible(b.replayOptions, strings.HasPrefix(b.chooser.Selected, replayPrefix))
	position := ""
	if shot := b.env.Live.Snapshot(); shot != nil && shot.Replayed != nil {
		span := shot.Replayed.Span
		position = fmt.Sprint(kit.Duration(shot.T-span.From), " of ", kit.Duration(span.Duration()))
	}
	kit.SetText(b.position, position)
}

func (b *sourceBar) stop() {
	b.picked = true
	b.env.Live.Disconnect()
}

func (b *sourceBar) start() {
	i := slices.IndexFunc(b.choices, func(c choice) bool { return c.label == b.chooser.Selected })
	if i < 0 {
		b.env.Live.Disconnect()
		return
	}
	b.picked = true
	chosen := b.choices[i]
	started := func(err error) {
		if b.env.Error("Could not start", err) {
			b.show()
		}
	}
	if chosen.recording == nil {
		started(b.env.Live.Connect(chosen.addresses...))
		return
	}
	speed, _ := strconv.ParseFloat(strings.TrimSuffix(b.speed.Selected, "×"), 64)
	kit.Load(b.env, func(context.Context) (*live.Session, error) {
		return live.NewReplay(b.env.Project, *chosen.recording, speed)
	}, func(session *live.Session, err error) {
		if err == nil {
			err = b.env.Live.Use(session)
		}
		started(err)
	})
}
