//go:build !nogui

package visitorspage

import (
	"cmp"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// preset is a range of days that moves with today.
type preset struct {
	name                string
	firstAgo, latestAgo visitors.Date
}

var presets = []preset{{"Today", 0, 0}, {"Yesterday", 1, 1}, {"Last 7 days", 6, 0}, {"Last 30 days", 29, 0}}

func (p preset) days(today visitors.Date) visits.Days {
	return visits.Days{First: today - p.firstAgo, Last: today - p.latestAgo}
}

const otherDays = "Other days…"

var sourceNames = map[site.Origin]string{site.Live: "Real visitors", site.Simulated: "Simulated visitors", site.Replay: "Replayed visitors"}

// choice is the bar that chooses whose visitors to show, and of which days.
type choice struct {
	env     *kit.Env
	changed func()
	content fyne.CanvasObject

	source, period *kit.Select
	earlier, later *kit.Button

	held countable
	// picked is the source that the user chose, if they did.
	picked string
	// days were chosen when it was still today; chosen is false until the user does.
	days   visits.Days
	today  visitors.Date
	chosen bool
}

func newChoice(env *kit.Env, changed func()) *choice {
	c := &choice{env: env, changed: changed}
	c.source = kit.NewSelect(nil, "", func(name string) {
		c.picked = name
		c.offer(c.held)
		changed()
	})
	c.period = kit.NewSelect(nil, "", c.choosePeriod)
	c.earlier = kit.NewButton("Earlier", nil, func() { c.move(-1) })
	c.later = kit.NewButton("Later", nil, func() { c.move(1) })
	c.content = container.NewHBox(widget.NewLabel("Show"), kit.Width(175, c.source), widget.NewLabel("Days"), kit.Width(205, c.period), c.earlier, c.later)
	return c
}

func (c *choice) empty() bool { return len(c.held.stored) == 0 && c.recording() == nil }

// current reports whether what is chosen can change as time passes.
func (c *choice) current() bool {
	return c.recording() == nil && (c.days.Last >= c.today || c.today != c.held.settings.Day(time.Now()) || !c.chosen)
}

// offer brings the lists up to date with what the project holds.
func (c *choice) offer(held countable) {
	c.held = held
	var names []string
	for _, s := range held.stored {
		names = append(names, sourceNames[s.Origin])
	}
	if len(names) == 0 {
		names = []string{sourceNames[site.Live]}
	}
	usual := names[0]
	if session := c.env.Live.Session(); session != nil && slices.Contains(names, sourceNames[session.Origin()]) {
		usual = sourceNames[session.Origin()]
	}
	for _, r := range held.runs {
		names = append(names, recordingName(r))
	}
	if !slices.Contains(names, c.picked) {
		c.picked = ""
	}
	c.source.Set(names, cmp.Or(c.picked, usual))
	c.followCalendar()
	c.showDays()
}

func recordingName(r project.Recording) string { return "Recording: " + r.Name }

// followCalendar keeps "Today" today past midnight. Until the user chooses, the latest day with data is shown.
func (c *choice) followCalendar() {
	today := c.held.settings.Day(time.Now())
	if p, ok := c.preset(); ok {
		c.days = p.days(today)
	}
	if c.today = today; c.chosen {
		return
	}
	c.days = visits.Days{First: today, Last: today}
	for _, s := range c.held.stored {
		if s.Origin == c.origin() && s.Last < today {
			c.days = visits.Days{First: s.Last, Last: s.Last}
		}
	}
}

func (c *choice) preset() (preset, bool) {
	for _, p := range presets {
		if p.days(c.today) == c.days {
			return p, true
		}
	}
	return preset{}, false
}

func (c *choice) showDays() {
	var names []string
	for _, p := range presets {
		names = append(names, p.name)
	}
	p, isPreset := c.preset()
	ofDays := c.recording() == nil
	switch {
	case !ofDays:
		p.name = "The whole recording"
	case !isPreset:
		p.name = c.request().caption()
	}
	c.period.Set(append(names, otherDays), p.name)
	kit.SetEnabled(c.period, ofDays)
	kit.SetEnabled(c.earlier, ofDays)
	kit.SetEnabled(c.later, ofDays && c.days.Last < c.today)
}

func (c *choice) choosePeriod(name string) {
	if i := slices.IndexFunc(presets, func(p preset) bool { return p.name == name }); i >= 0 {
		c.setDays(presets[i].days(c.today))
		return
	}
	c.showDays()
	// The list takes the keyboard back as it closes.
	c.env.Do(c.askDays)
}

func (c *choice) setDays(days visits.Days) {
	c.days, c.chosen = days, true
	c.showDays()
	c.changed()
}

func (c *choice) move(direction int) {
	by := min(visitors.Date(direction*c.days.Len()), max(c.today-c.days.Last, 0))
	c.setDays(visits.Days{First: c.days.First + by, Last: c.days.Last + by})
}

func (c *choice) askDays() {
	first, last := kit.NewEntry(c.days.First.String()), kit.NewEntry(c.days.Last.String())
	c.env.Show(&kit.Dialog{
		Title: "Choose days", Confirm: "Show", Focus: first,
		Body: container.NewVBox(
			kit.Fields(kit.Field{Label: "First day", Input: first}, kit.Field{Label: "Last day", Input: last}),
			kit.Hint("Write the year first, then the month and the day."),
		),
		OnConfirm: func() (err error) {
			q := visits.Query{Every: 24 * time.Hour}
			if q.First, err = visitors.ParseDate(first.Text, c.today); err != nil {
				return err
			}
			if q.Last, err = visitors.ParseDate(cmp.Or(last.Text, first.Text), c.today); err != nil {
				return err
			}
			if err = q.Check(); err == nil {
				c.setDays(q.Days)
			}
			return err
		},
	})
}

func (c *choice) origin() site.Origin {
	for origin, name := range sourceNames {
		if name == c.source.Selected {
			return origin
		}
	}
	return site.Live
}

func (c *choice) recording() *project.Recording {
	for _, r := range c.held.runs {
		if recordingName(r) == c.source.Selected {
			return &r
		}
	}
	return nil
}

func (c *choice) request() request {
	every := 24 * time.Hour
	switch days := c.days.Len(); {
	case days == 1:
		every = 15 * time.Minute
	case days <= 7:
		every = time.Hour
	}
	return request{visits.Query{Origin: c.origin(), Days: c.days, Every: every}, c.recording()}
}
