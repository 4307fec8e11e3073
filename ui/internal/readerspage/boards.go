//go:build !nogui

package readerspage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/readers/serial"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// boardList shows the boards of the kits that are plugged in, as they appear.
type boardList struct {
	env     *kit.Env
	content *fyne.Container
	// shown names the kits and boards that content has rows for.
	shown []string
	kits  []live.Kit
	notes map[string]*widget.Label
}

func newBoardList(env *kit.Env) *boardList {
	return &boardList{env: env, content: &fyne.Container{Layout: layout.NewVBoxLayout(), Hidden: true}}
}

// refresh reports whether the rows have changed.
func (l *boardList) refresh() (changed bool) {
	var kits []live.Kit
	if l.env.Live.Running() {
		kits = l.env.Live.Session().Kits()
	}
	var shown []string
	numbers, boards := make([]int, len(kits)), make([][]serial.Board, len(kits))
	for i, k := range kits {
		numbers[i], boards[i] = k.Boards()
		shown = append(shown, strconv.Itoa(numbers[i]))
		for _, b := range boards[i] {
			shown = append(shown, b.ID)
		}
	}
	if changed = !slices.Equal(shown, l.shown) || !slices.Equal(kits, l.kits); changed {
		l.shown, l.kits, l.notes, l.content.Objects = shown, kits, map[string]*widget.Label{}, nil
		for i, k := range kits {
			l.content.Add(l.section(k, numbers[i], boards[i]))
		}
		kit.SetVisible(l.content, len(kits) > 0)
	}
	room := l.env.Project.Layout()
	for _, b := range slices.Concat(boards...) {
		note := fmt.Sprint("hears ", b.Hears)
		if b.Silent > 0 {
			note = "silent for " + kit.Duration(b.Silent)
		} else if b.Plugged || b.Blinking {
			note = b.State() + ", " + note
		}
		if i := room.Find(b.ID); i < 0 || !room.Nodes[i].Placed() {
			note += ", no place yet"
		}
		kit.SetText(l.notes[b.ID], note)
	}
	return changed
}

func (l *boardList) section(k live.Kit, number int, boards []serial.Board) fyne.CanvasObject {
	var rows []fyne.CanvasObject
	for _, b := range boards {
		l.notes[b.ID] = kit.Hint("")
		buttons := container.NewHBox(
			kit.NewButton("Blink", nil, func() { l.blink(k, b.ID) }),
			kit.NewButton("Bind…", nil, func() { l.bind(k, b.ID) }))
		rows = append(rows, container.New(layout.NewCustomPaddedVBoxLayout(-6), kit.Edges(nil, nil, nil, buttons, widget.NewLabel(b.ID)), l.notes[b.ID]))
	}
	rows = append(rows, kit.NewButton("Keep apart from another kit…", nil, func() { l.renumber(k) }))
	return kit.Section(fmt.Sprintf("Kit %d: %s", number, kit.Count(len(boards), "board")), rows...)
}

func (l *boardList) blink(k live.Kit, id string) {
	l.env.Go(func(ctx context.Context) error { return k.Blink(ctx, id) }, func(err error) { l.env.Error("Could not blink "+id, err) })
}

// bind blinks a board, and asks which of the site's radios it is.
func (l *boardList) bind(k live.Kit, id string) {
	var planned, others []site.Node
	for _, n := range l.env.Project.Layout().Nodes {
		switch _, isBoard := serial.BoardID(n.ID); {
		case n.Kind != site.Radio || !n.Placed() || n.ID == id:
		case isBoard:
			others = append(others, n)
		default:
			planned = append(planned, n)
		}
	}
	radios := slices.Concat(planned, others)
	if len(radios) == 0 {
		l.env.Inform("No radio to bind it to", kit.Info, "Plan the radios on the Site page first. Or add the boards to the site, and place each there while it blinks.")
		return
	}
	l.blink(k, id)
	var places []string
	for _, n := range radios {
		places = append(places, fmt.Sprintf("%s, at %.2f, %.2f", n.ID, n.X, n.Y))
	}
	choice := kit.NewSelect(places, places[0], nil)
	d := &kit.Dialog{Title: "Bind " + id, Confirm: "Bind", Body: container.NewVBox(
		kit.Paragraph("The board blinks for ten seconds. Which of the site's radios is it? If it has a place already, the two change places."),
		kit.Fields(kit.Field{Label: "Radio", Input: choice}),
	), Extra: []fyne.CanvasObject{kit.NewButton("Blink again", nil, func() { l.blink(k, id) })}}
	d.OnConfirm = func() error {
		radio := radios[choice.SelectedIndex()].ID
		return d.Await(func() error { return live.BindBoard(l.env.Project, id, radio) }, l.env.Changed)
	}
	l.env.Show(d)
}

func (l *boardList) renumber(k live.Kit) {
	now, _ := k.Boards()
	entry, only := kit.NewEntry(strconv.Itoa((now+1)%(serial.MaxKitNumber+1))), kit.NewEntry("")
	only.PlaceHolder = "all that are heard"
	d := &kit.Dialog{Title: "Keep this kit apart", Confirm: "Give the number", Focus: entry, Body: container.NewVBox(
		kit.Paragraph("Boards hear only those with their own kit number, and keep it without power. Switch the other kit off first, or name the boards that are to change."),
		kit.Fields(kit.Field{Label: "Kit number", Input: entry}, kit.Field{Label: "Boards", Input: only}),
	)}
	d.OnConfirm = func() error {
		number, err := strconv.Atoi(strings.TrimSpace(entry.Text))
		if err != nil {
			return errors.New("the kit number must be a whole number")
		}
		boards := strings.Fields(strings.ReplaceAll(only.Text, ",", " "))
		return d.Await(func() error {
			_, err := k.Renumber(l.env.Context(), number, boards...)
			return err
		}, func() {})
	}
	l.env.Show(d)
}
