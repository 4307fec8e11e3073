// Package dataset writes a project's site and recordings as a folder of exchange
// files that needs no Shadowfix to read, and makes a project of such a folder.
package dataset

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"shadowfix/readers/logfile"
	"shadowfix/site"
)

const (
	manifestName = "dataset.json"
	version      = 1
)

// manifest holds all that the exchange files cannot. Lengths are in metres.
type manifest struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
	// Sites starts with today's. The others are those that recordings were made with.
	Sites      []room      `json:"sites"`
	Plan       *plan       `json:"plan,omitempty"`
	Recordings []recording `json:"recordings"`
}

type (
	point = [2]float64
	// ends are x0, y0, x1, y1.
	ends = [4]float64
)

type room struct {
	// Nodes names a file, or is empty if there are none.
	Nodes     string    `json:"nodes,omitempty"`
	Planned   []string  `json:"planned,omitempty"`
	Area      ends      `json:"area,omitzero"`
	Outline   []point   `json:"outline,omitempty"`
	Obstacles [][]point `json:"obstacles,omitempty"`
	Walls     []ends    `json:"walls,omitempty"`
	Doors     []ends    `json:"doors,omitempty"`
	Zones     []zone    `json:"zones,omitempty"`
}

type zone struct {
	Name    string  `json:"name"`
	Outline []point `json:"outline"`
}

type plan struct {
	File           string  `json:"file"`
	Name           string  `json:"name"`
	MetresPerPixel float64 `json:"metres_per_pixel"`
	TopLeft        point   `json:"top_left"`
}

type recording struct {
	Name   string      `json:"name"`
	Role   site.Role   `json:"role"`
	Origin site.Origin `json:"origin"`
	Source string      `json:"source,omitempty"`
	Note   string      `json:"note,omitempty"`
	// Site is a position in Sites.
	Site     int    `json:"site"`
	Readings string `json:"readings"`
	Truth    string `json:"truth,omitempty"`
	Odometry string `json:"odometry,omitempty"`
	Gaps     []gap  `json:"gaps,omitempty"`
}

type gap struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Cause string  `json:"cause"`
}

func mapped[T, U any](from []T, convert func(T) U) (to []U) {
	for _, v := range from {
		to = append(to, convert(v))
	}
	return to
}

func pointOf(p site.Point) point         { return point{p.X, p.Y} }
func placeOf(p point) site.Point         { return site.Point{X: p[0], Y: p[1]} }
func cornersOf(g site.Polygon) []point   { return mapped(g, pointOf) }
func polygonOf(all []point) site.Polygon { return mapped(all, placeOf) }
func endsOf(s site.Segment) ends         { return ends{s.A.X, s.A.Y, s.B.X, s.B.Y} }
func segmentOf(e ends) site.Segment {
	return site.Segment{A: site.Point{X: e[0], Y: e[1]}, B: site.Point{X: e[2], Y: e[3]}}
}

func roomOf(l site.Layout, nodesFile string) room {
	r := room{
		Area: endsOf(site.Segment{A: l.Area.Min, B: l.Area.Max}), Outline: cornersOf(l.Outline), Obstacles: mapped(l.Obstacles, cornersOf),
		Walls: mapped(l.Walls, endsOf), Doors: mapped(l.Doors, endsOf), Zones: mapped(l.Zones, func(z site.Zone) zone { return zone{z.Name, cornersOf(z.Outline)} }),
	}
	for _, n := range l.Nodes {
		if r.Nodes = nodesFile; n.Planned {
			r.Planned = append(r.Planned, n.ID)
		}
	}
	return r
}

func (r room) layout(dir string) (l site.Layout, err error) {
	area := segmentOf(r.Area)
	l = site.Layout{
		Area: site.Rect{Min: area.A, Max: area.B}, Outline: polygonOf(r.Outline), Obstacles: mapped(r.Obstacles, polygonOf),
		Walls: mapped(r.Walls, segmentOf), Doors: mapped(r.Doors, segmentOf),
		Zones: mapped(r.Zones, func(z zone) site.Zone { return site.Zone{Name: z.Name, Outline: polygonOf(z.Outline)} }),
	}
	if r.Nodes != "" {
		if l.Nodes, err = logfile.Nodes(filepath.Join(dir, r.Nodes)); err != nil {
			return l, err
		}
	}
	for i, n := range l.Nodes {
		l.Nodes[i].Planned = slices.Contains(r.Planned, n.ID)
	}
	return l, l.Validate()
}

func readManifest(dir string) (m manifest, err error) {
	path := filepath.Join(dir, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("%s has no %s, so it is no data set that Shadowfix exported; import its files one by one", dir, manifestName)
	}
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	if err == nil {
		err = m.validate(dir)
	}
	if err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// files returns the names of the files that the manifest refers to.
func (m manifest) files() []string {
	files := mapped(m.Sites, func(r room) string { return r.Nodes })
	if m.Plan != nil {
		files = append(files, m.Plan.File)
	}
	for _, r := range m.Recordings {
		files = append(files, r.Readings, r.Truth, r.Odometry)
	}
	return slices.DeleteFunc(files, func(name string) bool { return name == "" })
}

func (m manifest) validate(dir string) error {
	switch {
	case m.Version > version:
		return fmt.Errorf("it is of version %d, which needs a newer Shadowfix", m.Version)
	case m.Version < 1 || len(m.Sites) == 0:
		return errors.New("it has no version or no sites")
	}
	for _, r := range m.Recordings {
		switch {
		case r.Readings == "" || r.Site < 0 || r.Site >= len(m.Sites):
			return fmt.Errorf("recording %q needs a file of readings and a site from 0 to %d", r.Name, len(m.Sites)-1)
		case !slices.Contains([]site.Origin{site.Live, site.Replay, site.Simulated}, r.Origin):
			return fmt.Errorf("recording %q has the origin %q; the origins are Live, Replay and Simulated", r.Name, r.Origin)
		}
	}
	for _, name := range m.files() {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("it names %q, which is outside the folder", name)
		}
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			return fmt.Errorf("it names %q, which is not there", name)
		}
	}
	return nil
}
