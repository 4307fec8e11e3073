package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/net/webhook"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// alertsCall is the flags of one call.
type alertsCall struct {
	cmd                   *cobra.Command
	edit                  visits.AlertsEdit
	webhook, day, picture string
	origin                site.Origin
	replay                int
	rules, json           bool
}

func alertsCommand() *cobra.Command {
	c := &alertsCall{}
	c.cmd = &cobra.Command{
		Use: "alerts PROJECT", GroupID: groupVenue, Args: arguments("PROJECT"),
		Short: "Set the rules that call staff, and list the incidents as CSV",
		Long: "Alerts writes the incident log, oldest first. With --add, --remove or --webhook it changes the\n" +
			"room's rules instead, which are checked while the window or 'shadowfix serve' is counting.\n\n" +
			"  after-hours[@ZONE]   someone is inside outside the hours of 'shadowfix visitors --hours'\n" +
			"  capacity             more are in than the room's capacity\n" +
			"  capacity=N[@ZONE]    more than N are in\n" +
			"  keep-out@ZONE        someone is in the zone\n" +
			"  dwell=TIME@ZONE      one person has been in the zone for longer than that\n" +
			"  health               the counting needs attention",
		Example: `  shadowfix alerts hall.shadowfix --add after-hours --add capacity=40 --add 'keep-out@Stage' --add health
  shadowfix alerts hall.shadowfix --webhook https://chat.example/hooks/hall
  shadowfix alerts hall.shadowfix --day yesterday
  shadowfix alerts hall.shadowfix --replay 3 --map incident.png`,
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args[0]) },
	}
	flags := c.cmd.Flags()
	flags.StringArrayVar(&c.edit.Add, "add", nil, "add a `RULE`; may repeat")
	flags.StringArrayVar(&c.edit.Remove, "remove", nil, "remove a `RULE`; may repeat")
	flags.StringVar(&c.webhook, "webhook", "", "post each alert to this `URL`, or off; "+webhook.Variable+" replaces it")
	flags.BoolVar(&c.rules, "rules", false, "list the rules, one a line")
	choiceFlag(c.cmd, &c.origin, "origin", visits.TrackOrigins, "only the incidents of this origin")
	flags.StringVar(&c.day, "day", "", "only the incidents of one `DAY`: today, yesterday or 2026-03-31")
	flags.IntVar(&c.replay, "replay", 0, "write where people were round the incident in this `ROW` of the log, from 1")
	flags.StringVar(&c.picture, "map", "", "with --replay, also draw their ways in this PNG `FILE`")
	flags.BoolVar(&c.json, "json", false, "write JSON in place of CSV")
	return c.cmd
}

func (c *alertsCall) run(path string) error {
	editing, listing := changed(c.cmd, "add", "remove", "webhook"), changed(c.cmd, "origin", "day", "replay", "map", "json")
	switch {
	case listing && (editing || c.rules):
		return wrongCall("work on the rules in one call, and list incidents in another")
	case c.picture != "" && !changed(c.cmd, "replay"):
		return wrongCall("--map needs --replay, to say which incident to draw")
	case editing:
		return withProject(project.Join, path, c.change)
	case c.rules:
		return withProject(project.OpenToRead, path, c.listRules)
	}
	return withProject(project.OpenToRead, path, c.log)
}

func (c *alertsCall) change(p *project.Project) error {
	if c.webhook == off {
		c.webhook = ""
	}
	if changed(c.cmd, "webhook") {
		c.edit.Webhook = &c.webhook
	}
	if err := visits.EditAlerts(p, c.edit); err != nil {
		return err
	}
	return c.listRules(p)
}

func (c *alertsCall) listRules(p *project.Project) error {
	saved, err := visits.AlertsOf(p)
	if err != nil {
		return err
	}
	for _, r := range saved.Rules {
		fmt.Fprintln(output(c.cmd), r)
	}
	if len(saved.Rules) == 0 {
		say(c.cmd, "The room has no rules.")
	}
	if saved.Webhook != "" {
		say(c.cmd, "Alerts are posted to the webhook at %s.", webhook.Host(saved.Webhook))
	}
	idle, err := visits.IdleRulesOf(c.cmd.Context(), p, saved.Rules)
	warn(c.cmd, idle...)
	return err
}

func (c *alertsCall) log(p *project.Project) error {
	settings, err := visits.SettingsOf(p)
	if err != nil {
		return err
	}
	origins, during, zone := visits.TrackOrigins, visits.AllTime, settings.Zone()
	if c.origin != "" {
		origins = []site.Origin{c.origin}
	}
	if c.day != "" {
		date, err := visitors.ParseDate(c.day, settings.Day(time.Now()))
		if err != nil {
			return app.Mistake(err)
		}
		during = date.In(zone)
	}
	incidents, err := visits.Incidents(p, during, origins...)
	switch {
	case err != nil:
		return err
	case !changed(c.cmd, "replay"):
		return c.write(visits.IncidentTable(incidents, zone))
	case c.replay < 1 || c.replay > len(incidents):
		return wrongCall("the log has no row %d; it has %d", c.replay, len(incidents))
	}
	replay, err := visits.ReplayOf(p, incidents[c.replay-1])
	if err == nil && c.picture != "" {
		err = app.WriteFile(c.picture, func(w io.Writer) error { return replay.WriteMap(p, w, zone) })
	}
	if err != nil {
		return err
	}
	say(c.cmd, "%s. %s of the time round it have data.", replay.Incident.Text, visitors.Duration(float64(len(replay.Seconds))))
	return c.write(replay.Table(zone))
}

func (c *alertsCall) write(t table.Table) error {
	if c.json {
		return t.WriteJSON(output(c.cmd))
	}
	return t.WriteCSV(output(c.cmd))
}
