//go:build !nogui

// Package kit is what pages are built from: their environment, their work in the
// background, and the pieces that make them look alike.
//
// Unless it says otherwise, everything here is for the UI goroutine only.
package kit

import (
	"context"
	"slices"
	"sync"

	"fyne.io/fyne/v2"

	"shadowfix/app/project"
	"shadowfix/site"
)

// Shell is what the window does for its pages.
type Shell interface {
	// GoTo shows the page of that name.
	GoTo(page string)
	// Changed brings the sidebar up to date, and each page through OnChange. It
	// happens by itself within a moment of any change to the project.
	Changed()
	// Notify shows a passing message in the status bar, such as "Saved walk.csv".
	Notify(text string)
	// Indicate keeps text in the status bar, on every page, until it is called
	// again with the same key and no text, or the project is closed.
	Indicate(key string, level Level, text string)
	// TakeOver fills the window with one view, with no menu or sidebar, until
	// Escape is pressed or leave is called. The view's Env is closed then.
	TakeOver(fullScreen bool, build func(e *Env, leave func()) fyne.CanvasObject)
	// Import opens the import dialog, with these files if there are any.
	Import(paths ...string)
	// NewRoom asks for the name of a new project that has only this plan, and opens it.
	NewRoom(plan *site.FloorPlan)
}

// Env is the surroundings of one page, or of one part of a page.
type Env struct {
	Shell
	Window fyne.Window
	// Project and Live are nil while no project is open. Project may be used
	// from any goroutine.
	Project *project.Project
	Live    *Live
	plans   *planCache

	*dialogStack
	ctx    context.Context
	cancel func()
	work   *sync.WaitGroup

	parent   *Env
	children []*Env
	// wanted is what SetShown asked for, and shown whether the parents agree.
	wanted, shown, stale              bool
	onShow, onHide, onChange, onClose []func()
	commands                          map[Command]func()
	onDrop                            func(paths []string) bool
}

// dialogStack is shared by all the environments of one window.
type dialogStack struct{ dialogs []*Dialog }

// NewEnv returns the environment of a whole window.
func NewEnv(shell Shell, window fyne.Window) *Env {
	e := &Env{Shell: shell, Window: window, dialogStack: &dialogStack{}, work: &sync.WaitGroup{}, wanted: true, shown: true}
	e.ctx, e.cancel = context.WithCancel(context.Background())
	return e
}

// Part returns the environment of something that comes and goes within e, such
// as a tab. It starts hidden, and ends with e at the latest.
func (e *Env) Part() *Env {
	part := &Env{Shell: e.Shell, Window: e.Window, Project: e.Project, Live: e.Live, plans: e.plans, dialogStack: e.dialogStack, work: e.work, parent: e}
	part.ctx, part.cancel = context.WithCancel(e.ctx)
	e.children = append(e.children, part)
	return part
}

// Open returns the part of a window's environment that has a project.
func (e *Env) Open(project *project.Project) *Env {
	part := e.Part()
	part.Project, part.Live, part.plans, part.work = project, newLive(part), &planCache{}, &sync.WaitGroup{}
	return part
}

// Context ends when e is closed. It may be used from any goroutine.
func (e *Env) Context() context.Context { return e.ctx }

// OnShow calls f each time the page comes into view, the first time included.
func (e *Env) OnShow(f func()) {
	e.onShow = append(e.onShow, f)
	if e.shown {
		f()
	}
}

// OnHide calls f each time the page goes out of view.
func (e *Env) OnHide(f func()) { e.onHide = append(e.onHide, f) }

// OnChange calls f when the page is first shown, and again after the project
// has changed: at once if the page is in view, and otherwise when it next is.
func (e *Env) OnChange(f func()) {
	e.onChange = append(e.onChange, f)
	if e.shown {
		f()
	} else {
		e.stale = true
	}
}

// OnClose calls f when the project is closed, while it can still be used.
func (e *Env) OnClose(f func()) { e.onClose = append(e.onClose, f) }

// Shown reports whether the page is in view.
func (e *Env) Shown() bool { return e.shown }

// SetShown says whether a part is in view, as far as its parent is.
func (e *Env) SetShown(shown bool) {
	e.wanted = shown
	shown = shown && (e.parent == nil || e.parent.shown)
	if shown == e.shown {
		return
	}
	if e.shown = shown; shown {
		e.catchUp()
		call(e.onShow)
	} else {
		call(e.onHide)
	}
	for _, child := range slices.Clone(e.children) {
		child.SetShown(child.wanted)
	}
}

// Broadcast tells e and its parts that the project has changed. Pages call Changed.
func (e *Env) Broadcast() {
	e.stale = true
	if e.shown {
		e.catchUp()
	}
	for _, child := range slices.Clone(e.children) {
		child.Broadcast()
	}
}

func (e *Env) catchUp() {
	if e.stale {
		e.stale = false
		call(e.onChange)
	}
}

func call(functions []func()) {
	for _, f := range functions {
		f()
	}
}

// Close ends e and its parts, with their dialogs, and cancels their work.
func (e *Env) Close() {
	e.SetShown(false)
	for _, child := range slices.Clone(e.children) {
		child.Close()
	}
	for _, d := range slices.Clone(e.dialogs) {
		if d.env == e {
			d.Close()
		}
	}
	call(e.onClose)
	e.onClose = nil
	e.cancel()
	if e.parent != nil {
		e.parent.children = slices.DeleteFunc(e.parent.children, func(c *Env) bool { return c == e })
	}
}

// Abandon cancels the work of e and its parts, and calls their OnClose, once
// the window has gone.
func (e *Env) Abandon() {
	for _, child := range slices.Clone(e.children) {
		child.Abandon()
	}
	call(e.onClose)
	e.onClose = nil
	e.cancel()
}

// Wait returns when the work of a closed project or window has ended. It may
// be called from any goroutine.
func (e *Env) Wait() { e.work.Wait() }

// Command is an item of the menus that means something different on each page.
type Command int

// The commands.
const (
	Undo Command = iota
	Redo
)

// Handle says what a command does while the page is in view.
func (e *Env) Handle(c Command, f func()) {
	if e.commands == nil {
		e.commands = map[Command]func(){}
	}
	e.commands[c] = f
}

// OnDrop offers the page, while in view, the files that are dropped on the
// window. If f returns false the window opens or imports them.
func (e *Env) OnDrop(f func(paths []string) bool) { e.onDrop = f }

// Command gives c to the innermost part in view that handles it.
func (e *Env) Command(c Command) {
	e.offer(func(part *Env) bool {
		f, ok := part.commands[c]
		if ok {
			f()
		}
		return ok
	})
}

// Drop offers files to the parts in view, and reports whether one took them.
func (e *Env) Drop(paths []string) bool {
	return e.offer(func(part *Env) bool { return part.onDrop != nil && part.onDrop(paths) })
}

func (e *Env) offer(take func(*Env) bool) bool {
	return e.shown && (slices.ContainsFunc(e.children, func(child *Env) bool { return child.offer(take) }) || take(e))
}
