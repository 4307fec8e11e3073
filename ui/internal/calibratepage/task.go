//go:build !nogui

package calibratepage

import (
	"context"
	"errors"
	"slices"

	"shadowfix/app/calibrate"
	"shadowfix/app/project"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// task is a guided recording. It goes on whichever page is shown.
type task struct {
	// tab started it.
	tab    string
	guide  *calibrate.Guide
	cancel func()
}

// whenTaskChanges calls f now, and whenever a task starts or ends.
func (p *page) whenTaskChanges(f func()) {
	p.onTask = append(p.onTask, f)
	f()
}

func (p *page) setTask(t *task) {
	p.task = t
	status := ""
	if t != nil {
		status = "Calibrating"
		p.banner.Show(t.guide.Cue())
	}
	p.env.Indicate("calibrate", kit.Info, status)
	for _, f := range p.onTask {
		f()
	}
	p.redraw()
}

func (p *page) stop() {
	if p.task != nil {
		p.task.cancel()
	}
}

// start connects if need be, and runs work. The outcome shows what went wrong, or else what done says.
func (p *page) start(outcome *kit.Notice, work func(context.Context, *calibrate.Guide) error, done func()) {
	switch {
	case p.task != nil:
	case p.tabs.Selected() == p.tabs.Names()[0], p.env.Live.Session() == p.mine: // the room is counted through a baseline
		p.begin(outcome, work, done)
	default:
		p.env.Live.AskToStop("While it lasts, this", func() {
			p.mine = p.env.Live.Session()
			p.begin(outcome, work, done)
		}, nil)
	}
}

func (p *page) begin(outcome *kit.Notice, work func(context.Context, *calibrate.Guide) error, done func()) {
	release, err := p.connect()
	if outcome.SetError(err); err != nil {
		return
	}
	run := func() {
		settings, _ := calibrate.Calibrating.Get(p.env.Project) // one that cannot be read leaves the defaults
		t := &task{tab: p.tabs.Selected(), guide: calibrate.NewGuide(p.env.Live.Session(), settings)}
		t.cancel = p.env.Go(func(ctx context.Context) error { return work(ctx, t.guide) }, func(err error) {
			release()
			p.env.Changed() // now, or a tab that is opened before the next poll would load twice
			p.setTask(nil)
			if done(); err != nil && !errors.Is(err, context.Canceled) {
				outcome.SetError(err)
			}
		})
		p.setTask(t)
	}
	all, _ := p.env.Project.Recordings()
	if p.env.Live.Session().Origin() == site.Simulated && slices.ContainsFunc(all, func(r project.Recording) bool { return r.Origin != site.Simulated }) {
		p.env.Confirm("Calibrate from the simulator?", "This project has real recordings, and they would be tracked against made-up readings.", "Calibrate", run)
		return
	}
	run()
}

// connect makes sure of a session, and returns what to do when finished with it.
func (p *page) connect() (release func(), err error) {
	live := p.env.Live
	if fast := calibrate.FastReaders(p.env.Project); p.fast && len(fast) > 0 && !p.env.Project.IsGuest() {
		err = live.Connect(fast...)
		accelerated := live.Session()
		p.mine = accelerated
		return func() {
			if live.Session() == accelerated {
				p.env.Error("Could not connect again", live.Connect())
				p.mine = live.Session()
			}
		}, err
	}
	if !live.Running() || live.Snapshot().Replayed != nil {
		err = live.Connect()
		p.mine = live.Session()
	}
	return func() {}, err
}
