//go:build !nogui

package visitorspage

import (
	"context"
	"slices"

	"shadowfix/app"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// holdings is what a project has that visitors can be counted from.
type holdings struct {
	settings app.VisitorSettings
	stored   []app.StoredDays
	runs     []app.Recording
}

func findHoldings(project *app.Project) (h holdings, err error) {
	if h.settings, err = project.VisitorSettings(); err != nil {
		return h, err
	}
	if h.stored, err = project.StoredDays(); err != nil {
		return h, err
	}
	h.runs, err = project.Recordings()
	h.runs = slices.DeleteFunc(h.runs, func(r app.Recording) bool { return r.Role != site.Run || r.Readings == 0 })
	return h, err
}

// request is a recording if there is one, and otherwise some stored days.
type request struct {
	query     app.VisitorQuery
	recording *app.Recording
}

// counted is a report and the layout that it was counted in.
type counted struct {
	report visitors.Report
	layout site.Layout
}

// untrackable is an error in the tracker's own words.
type untrackable struct{ error }

func (r request) count(ctx context.Context, project *app.Project, progress site.Progress) (c counted, err error) {
	if r.recording == nil {
		c.layout = project.Layout()
		c.report, err = project.Visitors(ctx, c.layout, r.query, progress)
		return c, err
	}
	job, err := project.Prepare(*r.recording, app.TrackOptions{})
	if err != nil {
		return c, untrackable{err}
	}
	c.layout = project.VisitorLayout(job)
	if c.report, _, err = job.Visitors(ctx, c.layout, 0, progress); err != nil && ctx.Err() == nil {
		err = untrackable{err}
	}
	return c, err
}

func (r request) caption() string {
	switch {
	case r.recording != nil:
		return r.recording.Name
	case r.query.Len() == 1:
		return r.query.First.Format("Monday 2 January 2006")
	}
	return r.query.First.Format("2 Jan 2006") + " to " + r.query.Last.Format("2 Jan 2006")
}
