package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/app/visits"
	"shadowfix/app/weekly"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// visitorsCall is the flags of one call.
type visitorsCall struct {
	cmd           *cobra.Command
	day, from, to string
	origin        site.Origin
	what, picture string
	// report is a file to write now, and reports the folder for each week's.
	report, reports string
	every           seconds
	json, forget    bool
	track           project.TrackOptions
	settings        visits.Settings
}

func visitorsCommand() *cobra.Command {
	c := &visitorsCall{what: "zones"}
	c.cmd = &cobra.Command{
		Use: "visitors PROJECT [NAME]", GroupID: groupVenue, Args: arguments("PROJECT", "[NAME]"), ValidArgsFunction: completeRecording,
		Short: "Count visitors, dwell times and flows, as CSV",
		Long: "Visitors counts the tracks that were kept while the room was live: of every stored day, or of\n" +
			"those that you name. With NAME it tracks that recording and counts it instead.\n" +
			"An empty cell means that there is no data, which is not the same as nobody.\n\n" +
			"With --capacity, --hours, --holidays, --time-zone or --keep-days it changes the room's settings\n" +
			"and counts nothing.",
		Example: `  shadowfix visitors hall.shadowfix --day yesterday
  shadowfix visitors hall.shadowfix --from 2026-03-01 --to 2026-03-31 --what counts --every 24h
  shadowfix visitors hall.shadowfix walk --what visits
  shadowfix visitors hall.shadowfix --report week.pdf
  shadowfix visitors hall.shadowfix --capacity 40 --time-zone Europe/Berlin --keep-days 30
  shadowfix visitors hall.shadowfix --hours 'Tue-Sun 09:00-17:00' --holidays '25 Dec, 1 Jan'`,
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	flags := c.cmd.Flags()
	flags.StringVar(&c.day, "day", "", "one `DAY`: today, yesterday or 2026-03-31")
	flags.StringVar(&c.from, "from", "", "the first `DAY`")
	flags.StringVar(&c.to, "to", "", "the last `DAY`")
	choiceFlag(c.cmd, &c.what, "what", visitors.Tables, "the table to write")
	flags.Var(&c.every, "every", "the step of the counts; 0 is an hour, or less for a short recording")
	choiceFlag(c.cmd, &c.origin, "origin", visits.TrackOrigins, "which tracks; without it, the first of these that the project has")
	flags.BoolVar(&c.json, "json", false, "write JSON in place of CSV")
	flags.StringVar(&c.picture, "map", "", "also draw the heat map and flows in this PNG `FILE`")
	flags.StringVar(&c.report, "report", "", "write the weekly report, on the seven days up to --to or the last stored day, to this PDF or HTML `FILE`")
	flags.StringVar(&c.reports, "report-folder", "", "have each week's report written into this `FOLDER` by itself, or off")
	flags.StringVar(&c.track.Method, "method", "", "the `NAME` of the method that tracks a recording")
	completeMethods(c.cmd)
	trackFlags(c.cmd, &c.track)
	flags.IntVar(&c.settings.Capacity, "capacity", 0, "set how many `PEOPLE` may be in at once; 0 is no limit")
	flags.StringVar(&c.settings.TimeZone, "time-zone", "", "set the site's time `ZONE`, such as Europe/Berlin")
	flags.IntVar(&c.settings.KeepDays, "keep-days", 0, "keep tracks for this many `DAYS`, and delete older ones; 0 is for ever")
	flags.StringVar(&c.settings.Hours, "hours", "", "set the opening `HOURS`, such as 'Tue-Sun 09:00-17:00; Thu 09:00-21:00'; '' is always open")
	flags.StringVar(&c.settings.Holidays, "holidays", "", "set the `DATES` that are closed or have hours of their own, such as '25 Dec; 24 Dec 09:00-13:00'")
	flags.BoolVar(&c.forget, "forget", false, "delete every stored track of the --origin")
	c.cmd.MarkFlagsMutuallyExclusive("day", "from")
	c.cmd.MarkFlagsMutuallyExclusive("day", "to")
	for _, table := range []string{"what", "every", "json", "map"} {
		c.cmd.MarkFlagsMutuallyExclusive("report", table)
	}
	return c.cmd
}

func (c *visitorsCall) run(args []string) error {
	days, report := changed(c.cmd, "day", "from", "to"), changed(c.cmd, "what", "every", "json", "map", "report")
	editing := c.forget || changed(c.cmd, "capacity", "time-zone", "keep-days", "hours", "holidays", "report-folder")
	switch named := len(args) > 1; {
	case editing && (named || days || report):
		return wrongCall("change settings or forget tracks in one call, and count visitors in another")
	case c.forget && c.origin == "":
		return wrongCall("--forget needs --origin, to say which tracks to delete")
	case named && (days || c.origin != ""):
		return wrongCall("a recording is counted whole: leave out --day, --from, --to and --origin")
	case !named && changed(c.cmd, "method", "set", "seed", "smooth", "device", "baseline", "train", "no-train"):
		return wrongCall("stored tracks cannot be tracked again; name a recording to choose its method")
	case named && changed(c.cmd, "report"):
		return wrongCall("the weekly report is of stored days: leave the recording out")
	case changed(c.cmd, "report"):
		if err := cmp.Or(study.CheckReportPath(c.report), app.CheckOutput(c.report)); err != nil {
			return err
		}
	case editing:
		return withProject(project.Join, args[0], c.edit)
	case named:
		return withRecording(project.OpenToRead, args, c.countRecording)
	}
	return withProject(project.OpenToRead, args[0], c.countDays)
}

func (c *visitorsCall) edit(p *project.Project) error {
	settings, err := visits.SettingsOf(p)
	if err != nil {
		return err
	}
	if changed(c.cmd, "capacity") {
		settings.Capacity = c.settings.Capacity
	}
	if changed(c.cmd, "time-zone") {
		settings.TimeZone = c.settings.TimeZone
	}
	if changed(c.cmd, "keep-days") {
		settings.KeepDays = c.settings.KeepDays
	}
	if changed(c.cmd, "hours") {
		settings.Hours = strings.TrimSpace(c.settings.Hours)
	}
	if changed(c.cmd, "holidays") {
		settings.Holidays = strings.TrimSpace(c.settings.Holidays)
	}
	if err := visits.SetSettings(p, settings); err != nil {
		return err
	}
	if changed(c.cmd, "report-folder") {
		if err := c.scheduleReports(p); err != nil {
			return err
		}
	}
	if c.forget {
		if err := visits.ForgetTracks(p, c.origin); err != nil {
			return err
		}
		say(c.cmd, "Deleted the %s tracks.", c.origin)
	}
	say(c.cmd, "%s", settings)
	return nil
}

func (c *visitorsCall) step() time.Duration {
	return time.Duration(float64(c.every) * float64(time.Second))
}

func (c *visitorsCall) countRecording(p *project.Project, r project.Recording) error {
	job, err := p.Prepare(r, c.track)
	if err != nil {
		return err
	}
	announce(c.cmd, job, c.track.Method == "")
	layout := visits.Layout(p, job)
	report, result, err := visits.CountRecording(c.cmd.Context(), p, job, layout, c.step(), progress(c.cmd))
	if err != nil {
		return err
	}
	warn(c.cmd, project.Remarks(result)...)
	return c.write(p, layout, report, r.Name)
}

func (c *visitorsCall) countDays(p *project.Project) error {
	settings, err := visits.SettingsOf(p)
	if err != nil {
		return err
	}
	stored, err := visits.StoredDays(p)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(stored, func(s visits.Stored) bool { return c.origin == "" || s.Origin == c.origin })
	if i < 0 {
		return fmt.Errorf("%s has no %s tracks yet. They are kept while the window or 'shadowfix serve' is tracking; to count a recording, give its name", p.Path(), cmp.Or(c.origin, "stored"))
	}
	q := visits.Query{Origin: stored[i].Origin, Every: cmp.Or(c.step(), time.Hour)}
	if q.Days, err = c.days(stored[i].Days, settings.Day(time.Now())); err != nil {
		return err
	}
	if c.report != "" {
		return c.writeReport(p, q)
	}
	report, err := visits.Count(c.cmd.Context(), p, p.Layout(), q, progress(c.cmd))
	if err != nil {
		return err
	}
	if report.Total.Known == 0 && report.Total.Shut() {
		say(c.cmd, "%s: closed.", q.Days)
	} else if report.Total.Known == 0 {
		warn(c.cmd, fmt.Sprintf("there is no data for %s; the tracks are of %s", q.Days, stored[i].Days))
	}
	return c.write(p, p.Layout(), report, fmt.Sprintf("%s (%s)", q.Days, settings.ZoneName()))
}

// days returns the days asked for. An end that is left open is that of the stored days.
func (c *visitorsCall) days(stored visits.Days, today visitors.Date) (days visits.Days, err error) {
	from, to := cmp.Or(c.day, c.from), cmp.Or(c.day, c.to)
	if days.First, err = visitors.ParseDate(cmp.Or(from, stored.First.String()), today); err == nil {
		days.Last, err = visitors.ParseDate(cmp.Or(to, max(stored.Last, days.First).String()), today)
	}
	if err != nil {
		return days, wrongCall("%w", err)
	}
	if from == "" {
		days.First = min(days.First, days.Last)
	}
	return days, nil
}

func (c *visitorsCall) write(p *project.Project, layout site.Layout, report visitors.Report, of string) error {
	if report.Total.Known > 0 {
		say(c.cmd, "%s, %s: %d came in, at most %d at once; %s with data and %s without.", report.Origin, of, report.Total.Arrivals,
			report.Total.Peak, visitors.Duration(float64(report.Total.Known)), visitors.Duration(float64(report.Unknown(time.Now()))))
	}
	if len(layout.Zones) == 0 && slices.Contains([]string{"zones", "visits", "flows"}, c.what) {
		warn(c.cmd, "the site has no zones, so this table is empty; draw some, or ask for --what counts")
	}
	for _, z := range report.Zones {
		if z.Blind {
			warn(c.cmd, fmt.Sprintf("zone %q lies in a blind spot, so it has no data; 'shadowfix plan' shows where more nodes would help", z.Name))
		}
	}
	if c.picture != "" {
		if err := app.WriteFile(c.picture, func(w io.Writer) error { return visits.DrawMap(p, w, layout, report, of) }); err != nil {
			return err
		}
	}
	table, err := report.Table(c.what)
	if err != nil {
		return err
	}
	if c.json {
		return table.WriteJSON(output(c.cmd))
	}
	return table.WriteCSV(output(c.cmd))
}

// changed reports whether any of the flags was given.
func changed(cmd *cobra.Command, flags ...string) bool {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) {
			return true
		}
	}
	return false
}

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
