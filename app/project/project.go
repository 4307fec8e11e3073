// Package project is a project file: opening, importing, exporting, its recordings
// and settings, and tracking a stored recording.
package project

import (
	"context"
	"errors"
	"fmt"
	"io"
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
	edition int64      // the store's, when Follow last looked; editing guards it

	mu       sync.Mutex
	layout   site.Layout
	layoutID store.LayoutID
	closers  map[io.Closer]bool
}

// Create makes a new, empty project. It never replaces a file.
func Create(path string) (*Project, error) { return adopt(store.Create(path)) }

// Open opens a project to work on. One process can do so at a time.
func Open(path string) (*Project, error) { return open(path, store.Write) }

// OpenToRead opens a project that another process may be working on, or that is read-only.
func OpenToRead(path string) (*Project, error) { return open(path, store.Read) }

// OpenOrCreate is Open, or Create if there is no such file or it is empty.
func OpenOrCreate(path string) (*Project, error) { return createOr(Open, path) }

func createOr(open func(string) (*Project, error), path string) (*Project, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		if p, err := Create(path); !errors.Is(err, store.ErrExists) {
			return p, err
		}
	}
	return open(path)
}

// OpenToSalvage is OpenToRead for work that must go on even if today's site is damaged. Layout is then empty.
func OpenToSalvage(path string) (*Project, error) {
	s, err := store.Open(path, store.Read)
	if err != nil {
		return nil, err
	}
	p := &Project{store: s, closers: map[io.Closer]bool{}}
	_ = p.loadSite() // whatever needs a recording's layout meets the damage again
	return p, nil
}

func open(path string, access store.Access) (*Project, error) { return adopt(store.Open(path, access)) }

func adopt(s *store.Store, err error) (*Project, error) {
	if err != nil {
		return nil, err
	}
	p := &Project{store: s, closers: map[io.Closer]bool{}}
	if p.edition, err = s.Edition(); err == nil {
		err = p.loadSite()
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return p, nil
}

// CloseWith has c closed before the file is, unless release is called first.
func (p *Project) CloseWith(c io.Closer) (release func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closers[c] = true
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.closers, c)
	}
}

// Close ends whatever still writes to the project, such as a session, and closes the file.
func (p *Project) Close() error {
	p.mu.Lock()
	closers := slices.Collect(maps.Keys(p.closers))
	p.mu.Unlock()
	var err error
	for _, c := range closers {
		err = errors.Join(err, c.Close())
	}
	return errors.Join(err, p.store.Close())
}

// Store returns the file's tables, for the jobs that have some of their own.
// Pass the result of a change that views should notice through Changed.
func (p *Project) Store() *store.Store { return p.store }

// Path returns the project file's path.
func (p *Project) Path() string { return p.store.Path() }

// Displaced returns an error while the file has been moved, deleted or replaced. It is cheap.
func (p *Project) Displaced() error { return p.store.Displaced() }

// Name returns the file's name without folder or ending.
func (p *Project) Name() string {
	name := filepath.Base(p.Path())
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Revision grows whenever the site, the floor plan, a setting or a recording
// changes. It is cheap, for views to poll.
func (p *Project) Revision() uint64 { return p.revision.Load() }

// Changed passes on the result of a change, and counts it.
func (p *Project) Changed(err error) error {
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
	// Another process may have changed it.
	if err := p.loadSite(); err != nil {
		return err
	}
	l := p.Layout().Clone()
	edit(&l)
	id, err := p.store.SetSite(l)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.layout, p.layoutID = l, id
	return p.Changed(nil)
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
	return p.Changed(p.store.SetFloorPlan(plan))
}

// CopyTo writes the project as it stands, even in mid-recording, as one new file.
func (p *Project) CopyTo(ctx context.Context, path string) error { return p.store.CopyTo(ctx, path) }

// Check reads the whole project and returns what is wrong with it: nothing, if it is sound.
func (p *Project) Check(ctx context.Context, progress site.Progress) (faults []string, err error) {
	return p.store.Check(ctx, progress)
}
