//go:build !nogui

package alertsview

import (
	"context"
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/net/webhook"
	"shadowfix/ui/internal/kit"
)

const wholeRoom = "The whole room"

// ruleForm is how the dialog asks for one kind of rule.
type ruleForm struct {
	title string
	kind  alerts.Kind
	// limit is the label of the rule's number, if it has one.
	limit, example string
}

var ruleForms = []ruleForm{
	{"Someone is inside after hours", alerts.AfterHours, "", ""},
	{"Too many people are in", alerts.Capacity, "People allowed", "As the room's capacity"},
	{"Someone is in a keep-out zone", alerts.KeepOut, "", ""},
	{"Someone stays in a zone too long", alerts.Dwell, "Time allowed", "For example 5m or 90s"},
	{"The counting needs attention", alerts.Health, "", ""},
}

// savedRules is what the panel shows.
type savedRules struct {
	visits.Alerts
	idle []string
}

func readRules(ctx context.Context, p *project.Project) (r savedRules, err error) {
	if r.Alerts, err = visits.AlertsOf(p); err == nil {
		r.idle, err = visits.IdleRulesOf(ctx, p, r.Rules)
	}
	return r, err
}

// newRules returns the panel of the room's rules and webhook.
func newRules(env *kit.Env) fyne.CanvasObject {
	rows, notice, posted := container.NewVBox(), kit.NewNotice(kit.Warning, ""), kit.Hint("")
	var saved savedRules
	kit.Watch(env, func(p *project.Project) (savedRules, error) { return readRules(env.Context(), p) }, func(r savedRules, err error) {
		if saved = r; err != nil {
			r.idle = []string{kit.Sentence(err.Error())}
		}
		notice.Set(kit.Warning, strings.Join(r.idle, "\n"))
		rows.Objects = nil
		for _, rule := range r.Rules {
			remove := kit.NewButton("Remove", nil, func() {
				env.Go(func(context.Context) error {
					return visits.EditAlerts(env.Project, visits.AlertsEdit{Remove: []string{rule.String()}})
				},
					func(err error) { env.Error("Could not remove the rule", err) })
			})
			rows.Add(kit.Edges(nil, nil, nil, container.NewCenter(remove), kit.Paragraph(rule.Headline())))
		}
		if len(r.Rules) == 0 {
			rows.Add(kit.Hint("There are no rules yet, so nobody is called."))
		}
		rows.Refresh()
		if posted.SetText("Alerts sound here and on other screens, and go to the venue."); r.Webhook != "" {
			posted.SetText(posted.Text + " They are also posted to " + webhook.Host(r.Webhook) + ".")
		}
	})
	return kit.Column(
		kit.Section("Call staff when", rows, notice, kit.Primary("Add a rule…", theme.ContentAddIcon(), func() { askRule(env) })),
		kit.Section("Where alerts go", posted, kit.NewButton("Webhook…", nil, func() {
			env.Ask("Post alerts to a webhook", "Address", saved.Webhook, "Save", func(address string) error {
				return visits.EditAlerts(env.Project, visits.AlertsEdit{Webhook: &address})
			})
		})))
}

func askRule(env *kit.Env) {
	places := []string{wholeRoom}
	for _, z := range env.Project.Layout().Zones {
		places = append(places, z.Name)
	}
	var titles []string
	for _, f := range ruleForms {
		titles = append(titles, f.title)
	}
	where, limit, fields := kit.NewSelect(places, wholeRoom, nil), kit.NewEntry(""), container.NewStack()
	dialog := &kit.Dialog{Title: "Add a rule", Confirm: "Add", Body: fields}
	var when *kit.Select
	arrange := func() {
		form, rows := ruleForms[when.SelectedIndex()], []kit.Field{{Label: "When", Input: when}}
		if form.kind != alerts.Health {
			rows = append(rows, kit.Field{Label: "Where", Input: where})
		}
		if limit.SetPlaceHolder(form.example); form.limit != "" {
			rows = append(rows, kit.Field{Label: form.limit, Input: limit})
		}
		kit.SetContent(fields, kit.Fields(rows...))
	}
	when = kit.NewSelect(titles, titles[0], func(string) {
		arrange()
		dialog.Refit()
	})
	arrange()
	dialog.Focus, dialog.OnConfirm = when, func() error {
		form := ruleForms[when.SelectedIndex()]
		rule, zoned := string(form.kind), where.SelectedIndex() > 0 && form.kind != alerts.Health
		if number := strings.TrimSpace(limit.Text); form.limit != "" && number != "" {
			rule += "=" + number
		}
		if zoned {
			rule += "@" + where.Selected
		} else if form.kind == alerts.KeepOut || form.kind == alerts.Dwell {
			return errors.New("choose a zone; they are drawn on the Site page")
		}
		return dialog.Await(func() error { return visits.EditAlerts(env.Project, visits.AlertsEdit{Add: []string{rule}}) }, env.Changed)
	}
	env.Show(dialog)
}
