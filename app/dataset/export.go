package dataset

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/store"
)

// Export writes the named recordings, or else all that are finished, into a folder. It returns how many there were.
func Export(ctx context.Context, p *project.Project, dir string, names []string, progress site.Progress) (int, error) {
	all, err := p.Recordings()
	for _, name := range names {
		if err == nil {
			_, err = p.RecordingIn(all, name)
		}
	}
	if err != nil {
		return 0, err
	}
	all = slices.DeleteFunc(all, func(r project.Recording) bool {
		return len(names) > 0 && !slices.Contains(names, r.Name) || len(names) == 0 && r.State == store.Ongoing || r.Readings == 0
	})
	x := exporter{manifest: manifest{Version: version, Name: p.Name(), Recordings: []recording{}}}
	x.site(p.Layout())
	if err := x.plan(p); err != nil {
		return 0, err
	}
	for _, r := range all {
		if err := x.recording(ctx, p, r); err != nil {
			return 0, err
		}
	}
	x.add("README", ".md", func(w io.Writer) error { return x.writeREADME(w, all) })
	// The manifest comes last, so that an export which was cut short is no data set.
	x.files = append(x.files, evaluation.File{Name: manifestName, Write: func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(x.manifest)
	}})
	if err := cmp.Or(app.CheckFolder(dir), x.fits(dir)); err != nil {
		return 0, err
	}
	return len(all), app.WriteFolder(ctx, dir, x.files, progress)
}

// fits returns an error if the export would replace a file that is of no data set,
// such as the user's own recordings, or leave one of an earlier data set among its own.
func (x *exporter) fits(dir string) error {
	var earlier []string
	if m, err := readManifest(dir); err == nil {
		earlier = m.files()
		for _, name := range earlier {
			if !slices.ContainsFunc(x.files, func(f evaluation.File) bool { return f.Name == name }) {
				return fmt.Errorf("%s holds a data set with %s, which is not part of this one; export to a new folder", dir, name)
			}
		}
		earlier = append(earlier, "README.md", manifestName)
	}
	for _, f := range x.files {
		if _, err := os.Lstat(filepath.Join(dir, f.Name)); err == nil && !slices.Contains(earlier, f.Name) {
			return fmt.Errorf("%s has a %s of its own, which would be lost; export to a new folder", dir, f.Name)
		}
	}
	return nil
}

type exporter struct {
	manifest
	layouts []site.Layout
	files   []evaluation.File
}

// add returns the name that the file gets, which is one that WriteFolder leaves alone.
func (x *exporter) add(stem, ending string, write func(io.Writer) error) string {
	name := app.FileName(stem + ending)
	for n := 2; !strings.HasSuffix(name, ending) || slices.ContainsFunc(x.files, func(f evaluation.File) bool { return strings.EqualFold(f.Name, name) }); n++ {
		name = app.FileName(fmt.Sprint(stem, "_", n, ending))
	}
	x.files = append(x.files, evaluation.File{Name: name, Write: write})
	return name
}

// site returns the position of a layout in the manifest, adding it if it is new.
func (x *exporter) site(l site.Layout) int {
	// Printing makes unknown positions compare equal.
	if i := slices.IndexFunc(x.layouts, func(o site.Layout) bool { return fmt.Sprint(o) == fmt.Sprint(l) }); i >= 0 {
		return i
	}
	var nodes string
	if len(l.Nodes) > 0 {
		nodes = x.add("nodes", ".csv", func(w io.Writer) error { return logfile.WriteNodes(w, l.Nodes) })
	}
	x.layouts, x.Sites = append(x.layouts, l), append(x.Sites, roomOf(l, nodes))
	return len(x.Sites) - 1
}

func (x *exporter) plan(p *project.Project) error {
	stored, err := p.FloorPlan()
	if stored == nil {
		return err
	}
	ending := ".jpg"
	if bytes.HasPrefix(stored.Picture, []byte("\x89PNG")) {
		ending = ".png"
	}
	file := x.add("floor-plan", ending, func(w io.Writer) error {
		_, err := w.Write(stored.Picture)
		return err
	})
	x.Plan = &plan{file, stored.Name, stored.MetresPerPixel, pointOf(stored.TopLeft)}
	return nil
}

func (x *exporter) recording(ctx context.Context, p *project.Project, r project.Recording) error {
	layout, err := p.LayoutOf(r)
	if err != nil {
		return err
	}
	gaps, err := p.Gaps(r)
	part := func(what, suffix string, has bool) string {
		if !has {
			return ""
		}
		return x.add(r.Name+suffix, ".csv", func(w io.Writer) error { return p.Export(ctx, w, r, what, nil) })
	}
	x.Recordings = append(x.Recordings, recording{
		Name: r.Name, Role: r.Role, Origin: r.Origin, Source: r.Source, Note: r.Note, Site: x.site(layout),
		Readings: part("readings", "", true), Truth: part("truth", "-truth", r.HasTruth), Odometry: part("odometry", "-odometry", r.HasOdometry),
		Gaps: mapped(gaps, func(g project.Gap) gap { return gap{g.From, g.To, g.Cause} }),
	})
	return err
}
