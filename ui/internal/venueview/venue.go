//go:build !nogui

// Package venueview shows every room that publishes to one broker as one venue.
package venueview

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/serve"
	"shadowfix/app/visits"
	"shadowfix/assets"
	"shadowfix/internal/net/venue"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

const (
	frameInterval = 100 * time.Millisecond
	// addressKey is in this computer's preferences, as a venue needs no project.
	addressKey = "venue-address"
)

type view struct {
	env        *kit.Env
	subscriber *venue.Subscriber
	stop       func()

	address, password *kit.Entry
	button            *kit.Button
	notice            *kit.Notice
	total, remark     *widget.Label
	rooms             *rooms
	stage             *fyne.Container
	idle, waiting     fyne.CanvasObject
	venue             fyne.CanvasObject
}

// Open fills the window with the venue, with or without a project.
func Open(env *kit.Env) {
	env.TakeOver(false, func(env *kit.Env, leave func()) fyne.CanvasObject {
		return kit.Frame("Venue", "Every room, as it is now.", New(env), kit.NewButton("Close", theme.CancelIcon(), leave))
	})
}

// New makes the view, and connects to the venue that was watched last.
func New(env *kit.Env) fyne.CanvasObject {
	v := &view{env: env, notice: kit.NewNotice(kit.Bad, ""), total: kit.Title(""), remark: kit.Line(""), rooms: newRooms()}
	v.address, v.password = kit.NewEntry(fyne.CurrentApp().Preferences().String(addressKey)), kit.NewEntry("")
	v.address.PlaceHolder, v.password.PlaceHolder, v.password.Password = "mqtt://NAME@HOST", "If it needs one", true
	v.address.OnSubmitted = func(string) { v.connect() }
	v.password.OnSubmitted = v.address.OnSubmitted
	v.button = kit.Primary("Connect", nil, v.toggle)
	v.total.SizeName = theme.SizeNameHeadingText

	v.idle = kit.Empty(assets.VisitorsIcon, "See all your rooms at once", "Enter the venue's address above. Whoever set the rooms up has it: it is the MQTT broker that they share their counts with.")
	v.waiting = kit.Empty(assets.VisitorsIcon, "No room has been heard yet", "A room appears here once it shares its count at this address, from its visitor settings or with 'shadowfix serve --broker'.")
	summary := kit.Inset(container.NewBorder(nil, nil, v.total, nil, container.NewVBox(kit.Inset(v.remark, 12, 0))), 0, 10)
	v.venue = kit.Edges(summary, nil, nil, nil, v.rooms.content)
	v.stage = container.NewStack(v.idle)
	if v.address.Text != "" {
		v.connect()
	}
	env.Every(frameInterval, v.frame)
	rest := container.NewHBox(widget.NewLabel("Password"), kit.Width(170, v.password), kit.Width(110, v.button))
	bar := container.NewVBox(kit.Edges(nil, nil, widget.NewLabel("Venue address"), rest, v.address), v.notice)
	return kit.Edges(kit.Inset(bar, 6, 10), nil, nil, nil, v.stage)
}

func (v *view) toggle() {
	if v.subscriber == nil {
		v.connect()
		return
	}
	v.disconnect()
}

func (v *view) disconnect() {
	if v.subscriber != nil {
		v.stop()
	}
	v.subscriber = nil
	v.notice.SetError(nil)
	v.button.Set("Connect", nil, widget.HighImportance)
	kit.SetContent(v.stage, v.idle)
}

func (v *view) connect() {
	v.disconnect()
	subscriber, shown, err := serve.WatchVenue(v.address.Text, v.password.Text)
	if err != nil {
		v.notice.SetError(err)
		return
	}
	fyne.CurrentApp().Preferences().SetString(addressKey, shown)
	v.address.Set(shown)
	v.subscriber, v.stop = subscriber, v.env.Go(subscriber.Run, nil)
	v.button.Set("Disconnect", nil, widget.MediumImportance)
}

func (v *view) frame() {
	if v.subscriber == nil {
		return
	}
	now := time.Now()
	state := v.subscriber.View(now)
	switch {
	case state.Problem != nil:
		v.notice.Set(kit.Warning, kit.Sentence(state.Problem.Error())+" Still trying.")
	case !state.Connected:
		v.notice.Set(kit.Info, "Connecting…")
	default:
		v.notice.SetError(nil)
	}
	if len(state.Rooms) == 0 {
		kit.SetContent(v.stage, v.waiting)
		return
	}
	total, remark := summarise(state)
	kit.SetText(v.total, total)
	kit.SetText(v.remark, remark)
	v.rooms.show(state.Rooms, now)
	kit.SetContent(v.stage, v.venue)
}

// summarise adds up the real rooms, and others only where there are no real ones.
func summarise(state venue.View) (total, remark string) {
	var remarks []string
	for _, origin := range visits.TrackOrigins {
		people, counted, unknown := state.Total(origin)
		switch {
		case counted+unknown == 0:
		case total != "":
			remarks = append(remarks, fmt.Sprintf("Leaves out %s marked %s.", kit.Count(counted+unknown, "room"), origin))
		default:
			total = headline(origin, people, counted, unknown)
			if remarks = []string{"In " + kit.Count(counted, "room") + "."}; unknown > 0 {
				remarks = []string{fmt.Sprintf("No count from %d of %s.", unknown, kit.Count(counted+unknown, "room"))}
			}
		}
	}
	if state.Skipped > 0 {
		remarks = append(remarks, "Skipped "+kit.Count(state.Skipped, "unreadable message")+".")
	}
	return total, strings.Join(remarks, " ")
}

func headline(origin site.Origin, people, counted, unknown int) string {
	text := kit.Count(people, "person/people")
	switch {
	case counted == 0:
		text = "Count unknown"
	case unknown > 0:
		text = "At least " + text
	}
	if origin != site.Live {
		text += " (" + string(origin) + ")"
	}
	return text
}
