//go:build !nogui

// Package visitorspage is the Visitors page: how many are in, and where they
// lingered. It is written for staff, who never meet the tracker's own words.
package visitorspage

import (
	"context"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/site"
	"shadowfix/ui/internal/alertsview"
	"shadowfix/ui/internal/kiosk"
	"shadowfix/ui/internal/kit"
	"shadowfix/ui/internal/venueview"
)

const (
	// refreshInterval is how often figures that include today are counted again.
	refreshInterval = 10 * time.Second
	nowInterval     = 250 * time.Millisecond
	// The chart and the zones share the height, and scroll where each would get less than halfHeight.
	halfHeight   = 124
	figuresWidth = 560
)

// page is the tab of this room's visitors.
type page struct {
	env      *kit.Env
	settings visits.Settings
	choice   *choice
	task     *kit.Task
	notice   *kit.Notice
	stage    *fyne.Container
	results  fyne.CanvasObject

	figures *figures
	chart   *chart
	zones   *zones
	floor   *floor
	export  *kit.Button

	// report is what is on show, or nil, and caption says what it is of.
	report  *visitors.Report
	caption string
	// turn counts the requests, so that an overtaken one is dropped.
	turn int
}

// Status says whether any visitors have been counted.
func Status(project *project.Project) kit.Status {
	stored, _ := visits.StoredDays(project)
	switch {
	case len(stored) > 0 && stored[0].Origin == site.Live:
		return kit.Status{Done: true, Text: "Since " + stored[0].First.Format("2 Jan 2006")}
	case len(stored) > 0:
		return kit.Status{Text: string(stored[0].Origin) + " only"}
	}
	return kit.Status{Text: "None counted yet"}
}

// New makes the page.
func New(env *kit.Env) fyne.CanvasObject {
	tabs := kit.NewTabs(env)
	tabs.Add("This room", newRoomTab)
	tabs.Add("Alerts", alertsview.New)
	tabs.Add("Venue", venueview.New)
	return kit.Frame("Visitors", "How many are in, and where they lingered.", tabs,
		kit.NewButton("Other screens…", theme.ComputerIcon(), func() { venueview.ShowScreens(env) }),
		kit.NewButton("Settings…", theme.SettingsIcon(), func() { editSettings(env) }),
		kit.Primary("Kiosk", theme.ViewFullScreenIcon(), func() { kiosk.Open(env) }))
}

func newRoomTab(env *kit.Env) fyne.CanvasObject {
	p := &page{env: env, task: kit.NewTask(env), notice: kit.NewNotice(kit.Info, ""), stage: container.NewStack(), chart: newChart(env), zones: newZones(env), floor: newFloor()}
	p.choice, p.figures = newChoice(env, func() { p.load(true) }), newFigures(p.startCounting)
	p.export = kit.NewButton("Export…", theme.DocumentSaveIcon(), p.askExport)
	halves := container.NewGridWithRows(2, kit.Height(halfHeight, kit.Inset(p.chart.content, 0, 10)), kit.Height(halfHeight, p.zones.content))
	column := kit.Edges(kit.Inset(container.NewVBox(p.notice, p.figures.content), 0, 10), nil, nil, nil, halves)
	p.results = kit.Edges(nil, nil, nil, kit.Width(figuresWidth, container.NewVScroll(column)), p.floor.content)

	env.OnPlan(func(plan *mapdraw.Plan) { p.floor.plan = plan; p.floor.draw() })
	env.OnChange(func() { p.reload(true) })
	env.Every(refreshInterval, func() {
		if !p.task.Running() && p.choice.current() {
			p.reload(false)
		}
	})
	env.Every(nowInterval, p.showNow)
	bar := kit.Inset(container.NewBorder(nil, nil, nil, p.export, p.choice.content), 6, 10)
	return kit.Edges(bar, kit.Inset(p.task, 0, 10), nil, nil, p.stage)
}

func (p *page) startCounting() {
	if readers, err := live.Readers(p.env.Project); err == nil && len(readers) == 0 && !p.env.Live.Running() {
		p.env.Show(&kit.Dialog{
			Title: "This room has no sensors yet", Body: kit.Paragraph("Whoever sets the room up adds them on the Readers page."),
			Confirm: "Go there", OnConfirm: func() error { p.env.GoTo("Readers"); return nil },
		})
		return
	}
	p.env.Error("Could not start counting", kiosk.Count(p.env))
}

func (p *page) showNow() {
	shot := p.env.Live.Snapshot()
	if p.figures.showNow(shot, p.env.Live.Running()); shot == nil {
		p.notice.Set(kit.Info, "")
		return
	}
	if b := shot.Banner(); b.Tone == live.Warning || b.Tone == live.Alarm {
		p.notice.Set(kiosk.LevelOf(b.Tone), strings.TrimSpace(b.Headline+". "+b.Advice+" "+b.Footnote))
	} else {
		p.notice.Set(kit.Warning, b.Footnote)
	}
}

// reload finds what the project holds, and then counts what is chosen.
func (p *page) reload(visibly bool) {
	kit.Load(p.env, func(context.Context) (countable, error) { return findCountable(p.env.Project) }, func(held countable, err error) {
		if err != nil {
			p.showFailure(err)
			return
		}
		p.settings = held.settings
		p.choice.offer(held)
		p.load(visibly)
	})
}

// load counts what is chosen: visibly, or with no progress bar to shift the page.
func (p *page) load(visibly bool) {
	p.turn++
	turn, request, result := p.turn, p.choice.request(), counted{}
	work := func(ctx context.Context, progress site.Progress) (err error) {
		result, err = request.count(ctx, p.env.Project, progress)
		return err
	}
	done := func(err error) {
		switch {
		case turn != p.turn:
		case err != nil:
			p.showFailure(err)
		default:
			p.show(request, result)
		}
	}
	if visibly && (request.recording != nil || request.query.Len() > 1) {
		p.task.Start("Counting visitors", func(ctx context.Context, progress site.Progress) error {
			return work(ctx, func(_ string, share float64) { progress("Counting visitors", share) })
		}, done)
		return
	}
	p.task.Cancel()
	p.env.Go(func(ctx context.Context) error { return work(ctx, nil) }, done)
}

func (p *page) show(request request, result counted) {
	p.report, p.caption = &result.report, request.caption()
	p.figures.show(result.report)
	p.chart.show(result.report, p.settings.Capacity)
	p.zones.show(result.report)
	p.floor.show(result, p.caption)
	kit.SetEnabled(p.export, result.report.Total.Known > 0)
	if p.choice.empty() && !p.env.Live.Running() {
		kit.SetContent(p.stage, p.nothingYet())
		return
	}
	kit.SetContent(p.stage, p.results)
}
