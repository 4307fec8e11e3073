//go:build !nogui

package kit

import (
	"context"
	"strings"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/project"
	"shadowfix/site"
)

// Work is something slow. It runs on a goroutine of its own and touches no widget.
type Work func(ctx context.Context, progress site.Progress) error

// Go runs work in the background with nothing shown, and then done, which may
// be nil, on the UI goroutine. Closing the project cancels the work, waits for
// it, and leaves done uncalled.
func (e *Env) Go(work func(ctx context.Context) error, done func(error)) (cancel func()) {
	ctx, cancel := context.WithCancel(e.ctx)
	if e.ctx.Err() != nil {
		return cancel
	}
	e.work.Go(func() {
		err := work(ctx)
		cancel()
		if done != nil {
			e.Do(func() { done(err) })
		}
	})
	return cancel
}

// Load is Go for work that gives a value.
func Load[T any](e *Env, get func(context.Context) (T, error), done func(T, error)) (cancel func()) {
	var value T
	return e.Go(func(ctx context.Context) (err error) {
		value, err = get(ctx)
		return err
	}, func(err error) { done(value, err) })
}

// Newest stands for a series of loads of which only the last one counts.
type Newest[T any] struct {
	started int
	cancel  func()
}

// Load cancels the load before it, whose done is then never called.
func (n *Newest[T]) Load(e *Env, get func(context.Context) (T, error), done func(T, error)) {
	n.Drop()
	mine := n.started
	n.cancel = Load(e, get, func(value T, err error) {
		if mine == n.started {
			done(value, err)
		}
	})
}

// Drop cancels the load under way, whose done is then never called.
func (n *Newest[T]) Drop() {
	if n.started++; n.cancel != nil {
		n.cancel()
	}
}

// Watch reads from the project in the background whenever OnChange would call, and shows the newest.
func Watch[T any](e *Env, read func(*project.Project) (T, error), show func(T, error)) {
	var newest Newest[T]
	e.OnChange(func() { newest.Load(e, func(context.Context) (T, error) { return read(e.Project) }, show) })
}

// Do runs f on the UI goroutine, unless the project has been closed by then.
// It may be called from any goroutine. For what changes often, use Every.
func (e *Env) Do(f func()) {
	if e.ctx.Err() != nil {
		return
	}
	fyne.Do(func() {
		if e.ctx.Err() == nil {
			f()
		}
	})
}

// Run does work behind a dialog with its progress and a Cancel button, which
// appears only if the work takes a noticeable time. Pass the error on to Error.
func (e *Env) Run(title string, work Work, done func(error)) {
	task := NewTask(e)
	task.button.Hide()
	dialog := &Dialog{Title: title, Body: task, Dismiss: "Cancel", OnDismiss: task.Cancel}
	task.Start("", work, func(err error) {
		if dialog.env != nil {
			dialog.Close()
		}
		done(err)
	})
	time.AfterFunc(150*time.Millisecond, func() {
		e.Do(func() {
			if task.Running() {
				e.Show(dialog)
			}
		})
	})
}

// Task is a progress bar with a Cancel button, for slow work during which the
// rest of the page stays in use. It is hidden while idle.
type Task struct {
	widget.BaseWidget
	env    *Env
	label  *widget.Label
	bar    *widget.ProgressBar
	button *Button
	// run is the work in hand, or nil.
	run *run
}

// run is what a working goroutine tells its task.
type run struct {
	cancel func()
	began  time.Time

	mu    sync.Mutex
	doing string
	share float64
}

// NewTask returns an idle task.
func NewTask(e *Env) *Task {
	t := &Task{env: e, label: Line(""), bar: widget.NewProgressBar()}
	t.bar.TextFormatter = func() string { return "" }
	t.button = NewButton("Cancel", nil, t.Cancel)
	t.Hidden = true
	t.ExtendBaseWidget(t)
	return t
}

// Start runs work, and then done on the UI goroutine. Work that is still
// running is cancelled, and its done is never called.
func (t *Task) Start(doing string, work Work, done func(error)) {
	t.Cancel()
	r := &run{doing: doing, share: site.Unknown, began: time.Now()}
	t.run = r
	stop := t.env.tick(100*time.Millisecond, t.show)
	r.cancel = t.env.Go(func(ctx context.Context) error { return work(ctx, r.report) }, func(err error) {
		stop()
		if t.run == r {
			t.run = nil
			t.Hide()
			done(err)
		}
	})
	t.show()
	SetVisible(t, true)
}

func (r *run) report(doing string, share float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.doing, r.share = doing, share
}

func (t *Task) show() {
	if t.run == nil {
		return
	}
	t.run.mu.Lock()
	doing, share := t.run.doing, t.run.share
	t.run.mu.Unlock()
	if !site.Known(share) {
		// With no end in sight the bar creeps, ever more slowly, to show life.
		seconds := time.Since(t.run.began).Seconds()
		share = seconds / (seconds + 8)
	}
	if doing == "" {
		doing = "working"
	}
	SetText(t.label, strings.TrimSuffix(Sentence(doing), ".")+"…")
	t.bar.SetValue(share)
}

// Running reports whether work is in hand.
func (t *Task) Running() bool { return t.run != nil }

// Cancel asks the work to stop. Its done is still called.
func (t *Task) Cancel() {
	if t.run != nil {
		t.run.cancel()
	}
}

// CreateRenderer is for Fyne.
func (t *Task) CreateRenderer() fyne.WidgetRenderer {
	progress := Edges(t.label, nil, nil, nil, Inset(Height(8, t.bar), 2, 6))
	return widget.NewSimpleRenderer(container.NewBorder(nil, nil, nil, container.NewCenter(t.button), progress))
}
