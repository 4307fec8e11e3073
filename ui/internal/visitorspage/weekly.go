//go:build !nogui

package visitorspage

import (
	"context"
	"errors"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"

	"shadowfix/app/visits"
	"shadowfix/app/weekly"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/report"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// WeeklyReport saves the director's report, or has it written each week.
func WeeklyReport(env *kit.Env) {
	kit.Load(env, func(context.Context) (countable, error) { return findCountable(env.Project) }, func(held countable, err error) {
		switch today := held.settings.Day(time.Now()); {
		case env.Error("Could not read the visitors", err):
		case len(held.stored) == 0:
			askWeekly(env, "", today, today)
		default:
			askWeekly(env, held.stored[0].Origin, held.stored[0].Last, today)
		}
	})
}

func askWeekly(env *kit.Env, origin site.Origin, last, today visitors.Date) {
	folder, _ := weekly.Folder(env.Project) // one that cannot be read is being replaced
	day, where := kit.NewEntry(last.String()), kit.NewEntry(folder)
	where.PlaceHolder = "A folder; empty for none"
	d := &kit.Dialog{Title: "Weekly report", Confirm: "Save the PDF…", Dismiss: "Close", Focus: day, Width: 560}
	schedule := kit.NewButton("Set", nil, func() {
		folder := strings.TrimSpace(where.Text)
		err := weekly.SetFolder(env.Project, folder)
		switch d.SetError(err); {
		case err != nil:
		case folder == "":
			env.Notify("No weekly report is written by itself.")
		default:
			env.Notify("Each Monday the week's report is written into " + folder + ".")
		}
	})
	d.Body = container.NewVBox(
		kit.Fields(kit.Field{Label: "The seven days up to", Input: day}, kit.Field{Label: "Each Monday, write it into", Input: kit.Edges(nil, nil, nil, schedule, where)}),
		kit.Hint("Visitors by day and hour against the week before, zones, heat map, flows, and how much had data."))
	d.OnConfirm = func() error {
		last, err := visitors.ParseDate(day.Text, today)
		if err != nil {
			return err
		}
		if origin == "" {
			return errors.New("no visitors have been counted yet")
		}
		d.Close()
		saveWeekly(env, origin, weekly.Ending(last))
		return nil
	}
	env.Show(d)
}

func saveWeekly(env *kit.Env, origin site.Origin, days visits.Days) {
	env.SaveReport(weekly.FileName(env.Project, days), func(ctx context.Context, progress site.Progress) (report.Document, error) {
		return weekly.Report(ctx, env.Project, origin, days, progress)
	})
}
