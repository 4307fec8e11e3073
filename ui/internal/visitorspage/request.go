//go:build !nogui

package visitorspage

import (
	"context"
	"slices"

	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// countable is what a project has that visitors can be counted from.
type countable struct {
	settings visits.Settings
	stored   []visits.Stored
	runs     []project.Recording
}

func findCountable(proj *project.Project) (h countable, err error) {
	if h.settings, err = visits.SettingsOf(proj); err != nil {
		return h, err
	}
	if h.stored, err = visits.StoredDays(proj); err != nil {
		return h, err
	}
	h.runs, err = proj.Recordings()
	h.runs = slices.DeleteFunc(h.runs, func(r project.Recording) bool { return r.Role != site.Run || r.Readings == 0 })
	return h, err
}

// request is a recording if there is one, and otherwise some stored days.
type request struct {
	query     visits.Query
	recording *project.Recording
}

// counted is a report and the layout that it was counted in.
type counted struct {
	report visitors.Report
	layout site.Layout
}

// untrackable is an error in the tracker's own words.
type untrackable struct{ error }

func (r request) count(ctx context.Context, proj *project.Project, progress site.Progress) (c counted, err error) {
	if r.recording == nil {
		c.layout = proj.Layout()
		c.report, err = visits.Count(ctx, proj, c.layout, r.query, progress)
		return c, err
	}
	job, err := proj.Prepare(*r.recording, project.TrackOptions{})
	if err != nil {
		return c, untrackable{err}
	}
	c.layout = visits.Layout(proj, job)
	if c.report, _, err = visits.CountRecording(ctx, proj, job, c.layout, 0, progress); err != nil && ctx.Err() == nil {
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
