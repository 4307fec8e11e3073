package project

import (
	"context"
	"errors"
	"net"
	"path/filepath"
	"time"

	"shadowfix/internal/net/private"
	"shadowfix/store"
)

// followEvery is how often a project is checked for another process's changes.
const followEvery = 400 * time.Millisecond

// Join is Open, but if another Shadowfix is counting the project's room, it opens
// it as that one's guest, who may change it meanwhile. Only that one's user can.
func Join(path string) (*Project, error) {
	if conn, err := private.Dial(hostFolder(path)); err == nil {
		_ = conn.Close() // it only showed that someone is there
		return open(path, store.Guest)
	}
	return Open(path)
}

// JoinOrCreate is Join, or Create if there is no such file or it is empty.
func JoinOrCreate(path string) (*Project, error) { return createOr(Join, path) }

// IsGuest reports whether Join found another Shadowfix counting.
func (p *Project) IsGuest() bool { return p.store.Access() == store.Guest }

// IsHolder reports whether this process is the one that has the project, as Open and Create give it.
func (p *Project) IsHolder() bool { return p.store.Access() == store.Write }

// ListenForGuests opens the socket by which Join and DialHost find this process.
func (p *Project) ListenForGuests() (net.Listener, error) {
	if !p.IsHolder() {
		return nil, errors.New("only the Shadowfix that has a project can take guests")
	}
	return private.Listen(hostFolder(p.Path()))
}

// DialHost connects to the Shadowfix that is counting the project's room.
func (p *Project) DialHost() (net.Conn, error) { return private.Dial(hostFolder(p.Path())) }

func hostFolder(path string) string { return Beside(path, ".live") }

// Beside returns the name of something that belongs beside a project file, wherever a link to it lies.
func Beside(path, ending string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path + ending
}

// Follow keeps Layout and Revision up with what other processes change, until ctx ends.
func (p *Project) Follow(ctx context.Context) {
	tick := time.NewTicker(followEvery)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			p.catchUp()
		}
	}
}

// catchUp leaves a failure to the next try.
func (p *Project) catchUp() {
	p.editing.Lock()
	defer p.editing.Unlock()
	if edition, err := p.store.Edition(); err == nil && edition != p.edition && p.loadSite() == nil {
		p.edition = edition
		p.revision.Add(1)
	}
}

// loadSite reads today's site if it is not the one in hand. It needs editing.
func (p *Project) loadSite() error {
	id, err := p.store.SiteID()
	if _, have := p.site(); err != nil || id == have {
		return err
	}
	layout, err := p.store.Layout(id)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.layout, p.layoutID = layout, id
	return nil
}
