//go:build !nogui

package visitorspage

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/serve"
	"shadowfix/app/visits"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// settingsForm is the dialog of the room's capacity, days and place in a venue.
type settingsForm struct {
	env                             *kit.Env
	dialog                          *kit.Dialog
	capacity, zone, days, room, url *kit.Entry
	hours, holidays                 *kit.Entry
}

func editSettings(env *kit.Env) {
	settings, err := visits.SettingsOf(env.Project)
	sharing, sharingErr := serve.Sharing(env.Project)
	if env.Error("Could not read the settings", errors.Join(err, sharingErr)) {
		return
	}
	entry := func(text, placeholder string) *kit.Entry {
		if text == "0" {
			text = ""
		}
		e := kit.NewEntry(text)
		e.PlaceHolder = placeholder
		return e
	}
	f := &settingsForm{
		env: env, capacity: entry(strconv.Itoa(settings.Capacity), "No limit"), days: entry(strconv.Itoa(settings.KeepDays), "For ever"),
		zone:  entry(settings.TimeZone, "As this computer, or for example Europe/Berlin"),
		hours: entry(settings.Hours, "Always open, or for example Tue-Sun 09:00-17:00"), holidays: entry(settings.Holidays, "None, or for example 25 Dec, 1 Jan"),
		room: entry(sharing.Room, env.Project.Name()), url: entry(sharing.Broker, "Not shared, or for example mqtt://localhost"),
	}
	f.dialog = env.Show(&kit.Dialog{
		Title: "Visitor settings", Width: 580, Confirm: "Save", OnConfirm: f.confirm, Focus: f.capacity,
		Extra: []fyne.CanvasObject{kit.NewButton("Delete visitors…", theme.DeleteIcon(), f.askForget)},
		Body: container.NewVBox(
			kit.Fields(
				kit.Field{Label: "Capacity", Input: f.capacity}, kit.Field{Label: "Opening hours", Input: f.hours}, kit.Field{Label: "Holidays", Input: f.holidays},
				kit.Field{Label: "Time zone", Input: f.zone}, kit.Field{Label: "Days to keep", Input: f.days},
			),
			kit.Heading("Share this room with a venue"),
			kit.Fields(kit.Field{Label: "Venue address", Input: f.url}, kit.Field{Label: "Room name", Input: f.room}),
			kit.Hint("Other screens then show this room's count. No password is stored: give it in SHADOWFIX_MQTT_PASSWORD."),
		),
	})
}

// whole reads a number that may be left empty for zero.
func whole(what, text string) (int, error) {
	if text = strings.TrimSpace(text); text == "" {
		return 0, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%s must be a whole number, not %q", what, text)
	}
	return n, nil
}

func (f *settingsForm) confirm() error {
	settings, err := visits.SettingsOf(f.env.Project)
	if err != nil {
		return err
	}
	settings.TimeZone, settings.Hours, settings.Holidays = strings.TrimSpace(f.zone.Text), strings.TrimSpace(f.hours.Text), strings.TrimSpace(f.holidays.Text)
	if settings.Capacity, err = whole("the capacity", f.capacity.Text); err != nil {
		return err
	}
	if settings.KeepDays, err = whole("the days to keep", f.days.Text); err != nil {
		return err
	}
	if err := settings.Check(); err != nil {
		return err
	}
	deletes, err := visits.WouldForget(f.env.Project, settings)
	switch {
	case err != nil:
		return err
	case deletes:
		f.env.Confirm("Delete older visitors?", fmt.Sprintf("Visitors from more than %s ago will be deleted. This cannot be undone.", kit.Count(settings.KeepDays, "day")),
			"Delete and save", func() { f.save(settings) })
	default:
		f.save(settings)
	}
	return kit.StayOpen
}

func (f *settingsForm) save(settings visits.Settings) {
	project, broker, room := f.env.Project, f.url.Text, f.room.Text
	f.change("Saving", func() error {
		if err := serve.SetSharing(project, broker, room); err != nil {
			return err
		}
		return visits.SetSettings(project, settings)
	})
}

// change closes the form once work has succeeded.
func (f *settingsForm) change(doing string, work func() error) {
	f.env.Run(doing, func(context.Context, site.Progress) error { return work() }, func(err error) {
		if f.env.Changed(); err != nil {
			f.dialog.SetError(err)
			return
		}
		f.dialog.Close()
	})
}

func (f *settingsForm) askForget() {
	stored, err := visits.StoredDays(f.env.Project)
	if err == nil && len(stored) == 0 {
		err = errors.New("no visitors are stored")
	}
	if err != nil {
		f.dialog.SetError(err)
		return
	}
	var names []string
	for _, s := range stored {
		names = append(names, sourceNames[s.Origin])
	}
	// Real visitors come first, and are the least likely to be meant.
	which := kit.NewSelect(names, names[len(names)-1], nil)
	f.env.Show(&kit.Dialog{
		Title: "Delete visitors", Confirm: "Delete", Danger: true, Focus: which,
		Body: container.NewVBox(kit.Fields(kit.Field{Label: "Which", Input: which}), kit.Paragraph("Every stored day of them is deleted. This cannot be undone.")),
		OnConfirm: func() error {
			origin := stored[which.SelectedIndex()].Origin
			f.change("Deleting", func() error { return visits.ForgetTracks(f.env.Project, origin) })
			return nil
		},
	})
}
