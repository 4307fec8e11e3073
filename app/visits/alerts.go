package visits

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/net/webhook"
	"shadowfix/site"
)

const mostRules = 200

// Alerts is what a room's staff want to be told of, and where.
type Alerts struct {
	Rules []alerts.Rule `json:"rules"`
	// Webhook is the URL that each alert is posted to, or empty.
	Webhook string `json:"webhook,omitempty"`
}

var savedAlerts = project.Setting[Alerts]{Key: "alerts"}

// AlertsOf returns the room's rules and webhook.
func AlertsOf(p *project.Project) (Alerts, error) { return savedAlerts.Get(p) }

// AlertsEdit is a change to a room's alerts. Rules are as alerts.Parse reads them.
type AlertsEdit struct {
	Add, Remove []string
	// Webhook is nil to leave it as it is.
	Webhook *string
}

// EditAlerts makes the whole change, or none of it if any part is wrong.
func EditAlerts(p *project.Project, edit AlertsEdit) error {
	a, err := AlertsOf(p)
	if err != nil {
		return err
	}
	if err := edit.apply(&a, p.Layout()); err != nil {
		return app.Mistake(err)
	}
	return savedAlerts.Set(p, a)
}

func (e AlertsEdit) apply(a *Alerts, layout site.Layout) error {
	for _, text := range e.Remove {
		r, err := alerts.Parse(text)
		if err != nil {
			return err
		}
		i := slices.Index(a.Rules, r)
		if r.Zone, _ = zoneNamed(layout, r.Zone); i < 0 {
			i = slices.Index(a.Rules, r)
		}
		if i < 0 {
			return fmt.Errorf("the room has no rule %q", text)
		}
		a.Rules = slices.Delete(a.Rules, i, i+1)
	}
	for _, text := range e.Add {
		r, err := alerts.Parse(text)
		if err != nil {
			return err
		}
		if r.Zone, err = zoneNamed(layout, r.Zone); err != nil {
			return fmt.Errorf("the rule %.60q cannot be added: %w", text, err)
		}
		if !slices.Contains(a.Rules, r) {
			a.Rules = append(a.Rules, r)
		}
	}
	if len(a.Rules) > mostRules {
		return fmt.Errorf("that would be %d rules, and the limit is %d", len(a.Rules), mostRules)
	}
	if e.Webhook != nil {
		if a.Webhook = strings.TrimSpace(*e.Webhook); a.Webhook != "" {
			return webhook.CheckStorable(a.Webhook)
		}
	}
	return nil
}

// zoneNamed returns a zone's name as the site spells it. No name is the whole room.
func zoneNamed(layout site.Layout, name string) (string, error) {
	var names, like []string
	for _, z := range layout.Zones {
		own := strings.TrimSpace(z.Name)
		if names = append(names, own); strings.EqualFold(own, name) {
			like = append(like, own)
		}
	}
	switch {
	case name == "" || slices.Contains(names, name):
		return name, nil
	case len(like) == 1:
		return like[0], nil
	case len(names) == 0:
		return name, fmt.Errorf("the site has no zones yet; draw %q first", name)
	}
	return name, fmt.Errorf("the site has no zone %q; it has %s", name, app.Listed(names, 10))
}

// ZoneOf returns the position in the layout of a rule's zone, or -1.
func ZoneOf(layout site.Layout, name string) int {
	return slices.IndexFunc(layout.Zones, func(z site.Zone) bool { return strings.TrimSpace(z.Name) == name })
}

// IdleRules returns a sentence for each rule that cannot be checked as the room
// is set up. Blind is as BlindZones returns it, or nil.
func IdleRules(rules []alerts.Rule, settings Settings, layout site.Layout, blind []bool) (why []string) {
	for _, r := range rules {
		var cause string
		switch zone := ZoneOf(layout, r.Zone); {
		case r.Zone != "" && zone < 0:
			cause = "the site no longer has that zone. Draw it again, or remove the rule"
		case zone >= 0 && zone < len(blind) && blind[zone]:
			cause = "that zone lies in a blind spot. Have more sensors mounted there"
		case r.Kind == alerts.AfterHours && !settings.OpeningHours().Given():
			cause = "the room has no opening hours. Set them"
		case r.Kind == alerts.Capacity && r.Limit == 0 && settings.Capacity == 0:
			cause = "the room has no capacity. Set one"
		default:
			continue
		}
		why = append(why, fmt.Sprintf("The rule %s cannot be checked: %s.", r, cause))
	}
	return why
}

// IdleRulesOf is IdleRules for a project's real room.
func IdleRulesOf(ctx context.Context, p *project.Project, rules []alerts.Rule) (why []string, err error) {
	settings, err := SettingsOf(p)
	var blind []bool
	if err == nil && slices.ContainsFunc(rules, func(r alerts.Rule) bool { return r.Zone != "" }) {
		blind, err = BlindZones(ctx, p, p.Layout(), site.Live)
	}
	return IdleRules(rules, settings, p.Layout(), blind), err
}
