// Package app is what a user can do, with no widget in it. The window and the
// command line are two thin faces of it.
package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"shadowfix/site"
	"shadowfix/store"
)

// Extension is the usual ending of a project file's name. Any other works too.
const Extension = ".shadowfix"

// Project is an open project file. It is safe for use by several goroutines.
type Project struct {
	store    *store.Store
	revision atomic.Uint64

	editing sync.Mutex // held from reading the site to storing the edit

	mu       sync.Mutex
	layout   site.Layout
	layoutID store.LayoutID
	sessions map[*Session]bool
}

// Create makes a new, empty project. It never replaces a file.
func Create(path string) (*Project, error) { return adopt(store.Create(path)) }

// Open opens a project to work on. One process can do so at a time.
func Open(path string) (*Project, error) { return open(path, store.Write) }

// OpenToRead opens a project that another process may be working on, or that is read-only.
func OpenToRead(path string) (*Project, error) { return open(path, store.Read) }

// OpenOrCreate is Open, or Create if there is no such file or it is empty.
func OpenOrCreate(path string) (*Project, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		if p, err := Create(path); !errors.Is(err, store.ErrExists) {
			return p, err
		}
	}
	return Open(path)
}

func open(path string, access store.Access) (*Project, error) { return adopt(store.Open(path, access)) }

func adopt(s *store.Store, err error) (*Project, error) {
	if err != nil {
		return nil, err
	}
	p := &Project{store: s, sessions: map[*Session]bool{}}
	if p.layoutID, err = s.SiteID(); err == nil {
		p.layout, err = s.Layout(p.layoutID)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return p, nil
}

// Close ends the project's sessions, finishing what they record, and closes the file.
func (p *Project) Close() error {
	p.mu.Lock()
	sessions := slices.Collect(maps.Keys(p.sessions))
	p.mu.Unlock()
	var err error
	for _, s := range sessions {
		err = errors.Join(err, s.Close())
	}
	return errors.Join(err, p.store.Close())
}

// Path returns the project file's path.
func (p *Project) Path() string { return p.store.Path() }

// Name returns the file's name without folder or ending.
func (p *Project) Name() string {
	name := filepath.Base(p.Path())
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Revision grows whenever the site, the floor plan, a setting or a recording
// changes. It is cheap, for views to poll.
func (p *Project) Revision() uint64 { return p.revision.Load() }

// changed passes on the result of a change, and counts it.
func (p *Project) changed(err error) error {
	p.revision.Add(1)
	return err
}

// Layout returns today's site. Clone it before editing.
func (p *Project) Layout() site.Layout {
	layout, _ := p.site()
	return layout
}

func (p *Project) site() (site.Layout, store.LayoutID) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.layout, p.layoutID
}

// SetLayout replaces today's site. Recordings keep the layouts that they were made with.
func (p *Project) SetLayout(l site.Layout) error {
	return p.EditLayout(func(old *site.Layout) { *old = l.Clone() })
}

// EditLayout lets edit change a copy of today's site, and stores it if it is valid.
func (p *Project) EditLayout(edit func(*site.Layout)) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	l := p.Layout().Clone()
	edit(&l)
	id, err := p.store.SetSite(l)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.layout, p.layoutID = l, id
	return p.changed(nil)
}

// MergeNodes returns old with each of nodes added, or put in place of the one with its id.
func MergeNodes(old, nodes []site.Node) []site.Node {
	merged, index := slices.Clone(old), site.NewIndex(old)
	for _, n := range nodes {
		if i := index.Find(n.ID); i >= 0 {
			merged[i] = n
		} else {
			merged = append(merged, n)
		}
	}
	return merged
}

// FloorPlan returns the floor plan, or nil if there is none.
func (p *Project) FloorPlan() (*site.FloorPlan, error) { return p.store.FloorPlan() }

// SetFloorPlan replaces the floor plan and nothing else. Nil removes it.
func (p *Project) SetFloorPlan(plan *site.FloorPlan) error {
	if plan != nil && !(plan.MetresPerPixel > 0 && site.Known(plan.MetresPerPixel) && plan.TopLeft.Known()) {
		return fmt.Errorf("floor plan %s needs a scale above zero and a place", plan.Name)
	}
	return p.changed(p.store.SetFloorPlan(plan))
}

// CopyTo writes the project as it stands, even in mid-recording, as one new file.
func (p *Project) CopyTo(ctx context.Context, path string) error { return p.store.CopyTo(ctx, path) }

// Check reads the whole project and returns what is wrong with it: nothing, if it is sound.
func (p *Project) Check(ctx context.Context, progress site.Progress) (faults []string, err error) {
	return p.store.Check(ctx, progress)
}
