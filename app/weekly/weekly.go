// Package weekly is the director's report on a week's visitors, on demand or by itself.
package weekly

import (
	"context"
	"fmt"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/report"
	"shadowfix/site"
)

const (
	// Length is the days of a week.
	Length = 7
	// maxDays is the most that a report's charts can hold.
	maxDays = 31
)

// Ending returns the week whose last day that is.
func Ending(last visitors.Date) visits.Days { return visits.Days{First: last - Length + 1, Last: last} }

// week is the figures of the days reported on, and of as many before them.
type week struct {
	days        visits.Days
	now         time.Time
	this, prior visitors.Report
	settings    visits.Settings
	incidents   []visits.Incident
	layout      site.Layout
	plan        *mapdraw.Plan
}

// Report returns the report on some days, usually a week, against the same weekdays before them.
func Report(ctx context.Context, p *project.Project, origin site.Origin, days visits.Days, progress site.Progress) (report.Document, error) {
	if days.Len() > maxDays {
		return report.Document{}, app.Mistake(fmt.Errorf("a report covers at most %d days, and %s are %d", maxDays, days, days.Len()))
	}
	w := week{days: days, now: time.Now(), layout: p.Layout()}
	if err := w.count(ctx, p, origin, progress); err != nil {
		return report.Document{}, err
	}
	subtitle := fmt.Sprintf("Visitors, %s to %s", days.First.Format("Monday 2 January"), days.Last.Format("Monday 2 January 2006"))
	if origin != site.Live {
		subtitle += " · " + string(origin)
	}
	d := report.Document{Title: p.Name(), Subtitle: subtitle, Sections: []report.Section{w.summary()}}
	if w.this.Total.Known > 0 {
		d.Sections = append(d.Sections, w.byDay(), w.byHour(), w.zones(), w.heat(), w.flows(), w.doors())
	}
	d.Sections = append(d.Sections, w.coverage())
	return d, nil
}

func (w *week) count(ctx context.Context, p *project.Project, origin site.Origin, progress site.Progress) (err error) {
	if w.settings, err = visits.SettingsOf(p); err != nil {
		return err
	}
	if w.plan, err = p.DrawablePlan(); err != nil {
		return err
	}
	if w.this, err = visits.Count(ctx, p, w.layout, visits.Query{Origin: origin, Days: w.days, Every: time.Hour}, progress); err != nil {
		return err
	}
	before := visits.Days{First: w.days.First - w.back(), Last: w.days.Last - w.back()}
	if w.prior, err = visits.Count(ctx, p, w.layout, visits.Query{Origin: origin, Days: before, Every: time.Hour}, progress); err != nil {
		return err
	}
	w.incidents, err = visits.Incidents(p, w.this.Total.Period, origin)
	return err
}

// back is how many days earlier the comparison lies: whole weeks, so that Mondays meet Mondays.
func (w *week) back() visitors.Date {
	return visitors.Date((w.days.Len() + Length - 1) / Length * Length)
}

// before names that time.
func (w *week) before() string {
	if w.back() == Length {
		return "Week before"
	}
	return fmt.Sprintf("%d weeks before", w.back()/Length)
}
