//go:build !nogui

// Package readerspage is the Readers page: the project's readers and their
// health, every link that they hear, and what that means for the site.
package readerspage

import (
	"cmp"
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/assets"
	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// refreshEvery is as fast as anyone reads a table.
const refreshEvery = 500 * time.Millisecond

type page struct {
	env *kit.Env
	// saved are the project's readers. typed holds them as they were typed,
	// with the passwords that the project does not keep.
	saved []string
	typed map[string]string

	heard *linkhealth.Monitor
	// counting is true while the monitor is being read in the background.
	counting bool

	connect               *kit.Button
	panel                 *panel
	links                 *linkTable
	noReader, idle, going fyne.CanvasObject
	working               fyne.CanvasObject
}

// Status says whether the project has a reader.
func Status(project *project.Project) kit.Status {
	saved, _ := live.Readers(project)
	if len(saved) == 0 {
		return kit.Status{Text: "No reader yet"}
	}
	return kit.Status{Done: true, Text: kit.Count(len(saved), "reader")}
}

// New makes the page.
func New(env *kit.Env) fyne.CanvasObject {
	p := &page{env: env, typed: map[string]string{}}
	p.panel, p.links = newPanel(p), newLinkTable(env)
	p.connect = kit.NewButton("Connect", nil, p.toggle)
	p.noReader = kit.Empty(assets.ReadersIcon, "No reader yet",
		"A reader measures the links that people's bodies shadow. With no hardware at hand, the emulator plays an RFID reader in a simulated room.",
		kit.Primary("Add a reader", theme.ContentAddIcon(), func() { p.edit("", "") }),
		kit.NewButton("Use the emulator", theme.MediaPlayIcon(), p.emulate))
	p.idle = kit.Empty(assets.ReadersIcon, "Not connected", "Connect to see every tag that is heard, and how well.",
		kit.Primary("Connect now", nil, p.toggle))
	p.going = p.links.content
	p.working = kit.Beside(container.NewStack(p.idle, p.going), p.panel.content)

	env.OnSession(p.listen)
	env.OnChange(func() {
		var err error
		p.saved, err = live.Readers(env.Project)
		env.Error("Could not read the list of readers", err)
		p.refresh()
	})
	env.Every(refreshEvery, p.refresh)
	return kit.Frame("Readers", "What is heard, and how well.", container.NewStack(p.noReader, p.working),
		kit.NewButton("Serial ports", nil, p.listPorts),
		kit.NewButton("Find readers", theme.SearchIcon(), p.find),
		kit.NewButton("Add reader", theme.ContentAddIcon(), func() { p.edit("", "") }),
		p.connect)
}

// listen starts a new monitor for each session.
func (p *page) listen(session *live.Session) {
	p.heard = &linkhealth.Monitor{}
	if session != nil {
		session.OnReadings(p.heard.Readings)
	}
	p.links.reset(p.heard)
	p.panel.showVerdicts(nil)
}

func (p *page) refresh() {
	shot, running := p.env.Live.Snapshot(), p.env.Live.Running()
	kit.SetVisible(p.noReader, len(p.saved) == 0 && !running)
	kit.SetVisible(p.working, !p.noReader.Visible())
	kit.SetVisible(p.idle, !running)
	kit.SetVisible(p.going, running)
	if kit.SetEnabled(p.connect, running || len(p.saved) > 0); running {
		p.connect.Set("Disconnect", theme.MediaStopIcon(), widget.MediumImportance)
	} else {
		p.connect.Set("Connect", theme.MediaPlayIcon(), widget.MediumImportance)
	}
	p.panel.showReaders(shot)
	if running {
		p.count(shot)
	} else {
		p.panel.showVerdicts(nil)
	}
}

// count reads the monitor off the UI goroutine, since it may hold thousands of links.
func (p *page) count(shot *live.Snapshot) {
	if p.counting {
		return
	}
	p.counting = true
	heard, layout, filter := p.heard, p.env.Project.Layout(), p.links.filter.Text
	var verdicts []linkhealth.Verdict
	var view linkView
	p.env.Go(func(context.Context) error {
		links := heard.Links()
		if view = newLinkView(links, layout, filter); len(links) > 0 {
			verdicts = linkhealth.Verdicts(links, layout)
		}
		return nil
	}, func(error) {
		if p.counting = false; heard == p.heard {
			p.links.show(view, shot)
			p.panel.showVerdicts(verdicts)
		}
	})
}

func (p *page) toggle() {
	switch {
	case p.env.Live.Recording():
		p.env.Confirm("Disconnect?", "This ends the recording that is going on. What it has so far is kept.", "Disconnect", p.env.Live.Disconnect)
	case p.env.Live.Running():
		p.env.Live.AskToStop("Disconnecting", p.env.Live.Disconnect, nil)
	default:
		p.reconnect()
	}
	p.refresh()
}

// address returns what to connect to for a saved reader.
func (p *page) address(name string) string { return cmp.Or(p.typed[name], name) }

// reconnect brings the shared session into line with the list.
func (p *page) reconnect() {
	addresses := make([]string, len(p.saved))
	for i, name := range p.saved {
		addresses[i] = p.address(name)
	}
	switch {
	case p.env.Live.Recording():
		p.env.Notify("The recording goes on with the readers that it began with.")
	case p.env.Project.IsGuest():
		p.env.Notify("The Shadowfix that counts this room keeps its readers until it is started again.")
		p.env.Error("Could not connect", p.env.Live.Connect())
	case len(addresses) == 0:
		p.env.Live.Disconnect()
	default:
		p.env.Error("Could not connect", p.env.Live.Connect(addresses...))
	}
}

// change makes a change to the list in the background, and tells done how it went.
func (p *page) change(edit func() error, done func(error)) {
	var saved []string
	p.env.Go(func(context.Context) (err error) {
		if err = edit(); err == nil {
			saved, err = live.Readers(p.env.Project)
		}
		return err
	}, func(err error) {
		if err == nil {
			p.saved = saved
			p.env.Changed()
		}
		done(err)
		p.refresh()
	})
}

// save adds a reader, in place of old if that is one, and connects.
func (p *page) save(address, old string, done func(error)) {
	var name string
	p.change(func() (err error) {
		name, err = live.AddReader(p.env.Project, address, old)
		return err
	}, func(err error) {
		if done(err); err == nil {
			p.typed[name] = address
			p.reconnect()
		}
	})
}

func (p *page) emulate() {
	p.save(live.EmulatorURL(p.env.Project), "", func(err error) { p.env.Error("Could not start the emulator", err) })
}

func (p *page) remove(name string) {
	consequence := name + " leaves the project's list. Its recordings and nodes stay."
	if p.holds(name) && p.env.Live.Counting() {
		consequence += " The counting by this reader stops."
	}
	p.env.Confirm("Remove this reader?", consequence, "Remove", func() {
		p.change(func() error { return live.RemoveReader(p.env.Project, name) }, func(err error) {
			if !p.env.Error("Could not remove the reader", err) && p.holds(name) {
				p.reconnect()
			}
		})
	})
}

// holds reports whether the shared session is connected, or connecting, to a reader.
func (p *page) holds(address string) bool {
	return p.env.Live.Running() && slices.ContainsFunc(p.env.Live.Snapshot().Readers, func(r live.ReaderStatus) bool { return live.SameDevice(r.Name, address) })
}

// addNodes adds what was heard to the site.
func addNodes(env *kit.Env, nodes []site.Node) {
	kit.Load(env, func(context.Context) (int, error) { return live.AddHeard(env.Project, nodes) }, func(added int, err error) {
		if !env.Error("Could not add to the site", err) {
			env.Changed()
			env.Notify("Added " + kit.Count(added, "node") + ". Place them on the Site or Survey page.")
		}
	})
}
