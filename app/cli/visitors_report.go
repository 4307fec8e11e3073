package cli

import (
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/app/visits"
	"shadowfix/app/weekly"
)

// writeReport reports on the days from --from to --to, or else on the week that one of them, or the last stored day, bounds.
func (c *visitorsCall) writeReport(p *project.Project, q visits.Query) error {
	switch {
	case c.from == "":
		q.Days = weekly.Ending(q.Last)
	case c.to == "":
		q.Days = weekly.Ending(q.First + weekly.Length - 1)
	}
	d, err := weekly.Report(c.cmd.Context(), p, q.Origin, q.Days, progress(c.cmd))
	if err != nil {
		return err
	}
	warnings, err := study.SaveReport(c.report, d)
	if warn(c.cmd, warnings...); err == nil {
		say(c.cmd, "Wrote %s, on the %s tracks of %s.", c.report, q.Origin, q.Days)
	}
	return err
}

func (c *visitorsCall) scheduleReports(p *project.Project) error {
	if c.reports == off {
		c.reports = ""
	}
	err := weekly.SetFolder(p, c.reports)
	if err == nil && c.reports != "" {
		say(c.cmd, "Each Monday, the window or serve writes the week's report into %s.", c.reports)
	} else if err == nil {
		say(c.cmd, "No weekly report is written by itself.")
	}
	return err
}
