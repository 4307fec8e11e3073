package dataset

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"shadowfix/app/project"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/store"
)

// Folder is a data set whose manifest, sites and plan have been read.
type Folder struct {
	manifest
	dir     string
	layouts []site.Layout
	plan    *site.FloorPlan
}

// Open finds most faults of a data set before any project is touched.
func Open(dir string) (f Folder, err error) {
	f.dir = dir
	if f.manifest, err = readManifest(dir); err != nil {
		return f, err
	}
	for i, r := range f.Sites {
		l, err := r.layout(dir)
		if err != nil {
			return f, fmt.Errorf("site %d of %s: %w", i, dir, err)
		}
		f.layouts = append(f.layouts, l)
	}
	if f.Plan != nil {
		f.plan = &site.FloorPlan{Name: f.Plan.Name, MetresPerPixel: f.Plan.MetresPerPixel, TopLeft: placeOf(f.Plan.TopLeft)}
		path := filepath.Join(dir, f.Plan.File)
		if f.plan.Picture, err = os.ReadFile(path); err != nil {
			return f, err
		}
		if _, err := mapdraw.DecodePlan(*f.plan); err != nil {
			return f, fmt.Errorf("%s: %w", path, err)
		}
	}
	return f, nil
}

// Import fills a project that has no nodes and no recordings, whole or not at all.
func (f Folder) Import(ctx context.Context, p *project.Project, progress site.Progress) (added []project.Recording, err error) {
	before := p.Layout()
	if all, err := p.Recordings(); err != nil {
		return nil, err
	} else if len(all)+len(before.Nodes) > 0 {
		return nil, fmt.Errorf("%s already has nodes or recordings, and a data set brings a site of its own; import it into a new project", p.Path())
	}
	defer func() {
		if err != nil {
			for _, r := range added {
				err = errors.Join(err, p.Delete(r))
			}
			added, err = nil, errors.Join(err, p.SetLayout(before))
		}
	}()
	// The order gives each run the baseline that it had.
	for i, r := range f.Recordings {
		progress.Report("Importing "+r.Name, float64(i)/float64(len(f.Recordings)))
		if i == 0 || r.Site != f.Recordings[i-1].Site {
			if err := p.SetLayout(f.layouts[r.Site]); err != nil {
				return added, err
			}
		}
		made, err := p.AddRecording(project.Recording{Name: r.Name, Role: r.Role, Origin: r.Origin, Source: r.Source, Note: r.Note}, func(w *store.Writer) error {
			return f.fill(ctx, w, r)
		})
		if err != nil {
			return added, fmt.Errorf("importing %q: %w", r.Name, err)
		}
		added = append(added, made)
	}
	if err := p.SetLayout(f.layouts[0]); err != nil || f.plan == nil {
		return added, err
	}
	return added, p.SetFloorPlan(f.plan)
}

func (f Folder) fill(ctx context.Context, w *store.Writer, r recording) error {
	if r.Truth != "" {
		truth, _, err := logfile.Truth(filepath.Join(f.dir, r.Truth))
		if err != nil {
			return err
		}
		w.AddTruth(truth.Rows()...)
	}
	if r.Odometry != "" {
		steps, err := logfile.Options{}.Odometry(filepath.Join(f.dir, r.Odometry))
		if err != nil {
			return err
		}
		w.AddOdometry(steps...)
	}
	for _, g := range r.Gaps {
		w.AddGap(project.Gap{Span: site.Span{From: g.From, To: g.To}, Cause: g.Cause})
	}
	summary, err := logfile.Readings(filepath.Join(f.dir, r.Readings), logfile.Options{}, func(batch []site.Reading) error {
		return errors.Join(ctx.Err(), w.Add(batch))
	})
	if w.SetClock(summary.Clock); summary.Simulated {
		w.SetOrigin(site.Simulated)
	}
	return err
}
