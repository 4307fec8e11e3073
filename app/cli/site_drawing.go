package cli

import (
	"os"
	"slices"
	"strings"

	"shadowfix/site"
)

var removable = []string{"area", "outline", "doors", "obstacles", "walls", "zones", "plan"}

func (f *siteFlags) removes(what string) bool { return slices.Contains(f.remove, what) }

// drawn returns the parts of a site that the flags give.
func (f *siteFlags) drawn() (l site.Layout, err error) {
	for _, what := range f.remove {
		if !slices.Contains(removable, what) {
			return l, wrongCall("--remove takes %s, not %q", strings.Join(removable, ", "), what)
		}
	}
	if f.area != "" {
		corners, err := segment("area", f.area)
		if err != nil {
			return l, err
		}
		if l.Area = site.Bounds(corners.A, corners.B); l.Area.Empty() {
			return l, wrongCall("--area %s has no width or no height", f.area)
		}
	}
	if f.plan.outlineAt != "" && f.area+f.outline != "" {
		return l, wrongCall("give --outline-at in place of --area or --outline")
	}
	if f.outline != "" {
		if f.area != "" {
			return l, wrongCall("give --area or --outline, not both")
		}
		if l.Outline, err = polygon("outline", f.outline); err != nil {
			return l, err
		}
	}
	for _, text := range f.doors {
		door, err := segment("door", text)
		if err != nil {
			return l, err
		}
		l.Doors = append(l.Doors, door)
	}
	for _, text := range f.obstacles {
		obstacle, err := polygon("obstacle", text)
		if err != nil {
			return l, err
		}
		l.Obstacles = append(l.Obstacles, obstacle)
	}
	for _, text := range f.walls {
		wall, err := segment("wall", text)
		if err != nil {
			return l, err
		}
		l.Walls = append(l.Walls, wall)
	}
	for _, text := range f.zones {
		zone, err := parseZone(text)
		if err != nil {
			return l, err
		}
		l.Zones = append(l.Zones, zone)
	}
	return l, nil
}

func segment(flag, text string) (site.Segment, error) {
	v, err := numbers(flag, text, "X0", "Y0", "X1", "Y1")
	if err != nil {
		return site.Segment{}, err
	}
	return site.Segment{A: site.Point{X: v[0], Y: v[1]}, B: site.Point{X: v[2], Y: v[3]}}, nil
}

// polygon reads three or more corners. The first may be repeated at the end.
func polygon(flag, text string) (g site.Polygon, err error) {
	corners := max((strings.Count(text, ",")+1)/2, 3)
	v, err := numbers(flag, text, slices.Repeat([]string{"X", "Y"}, corners)...)
	if err != nil {
		return nil, wrongCall("--%s takes X,Y,X,Y,X,Y with three or more corners, not %.200q", flag, text)
	}
	for corner := range slices.Chunk(v, 2) {
		g = append(g, site.Point{X: corner[0], Y: corner[1]})
	}
	if len(g) > 3 && g[0] == g[len(g)-1] {
		g = g[:len(g)-1]
	}
	return g, nil
}

func parseZone(text string) (site.Zone, error) {
	cut := strings.LastIndex(text, "=")
	outline, err := polygon("zone", text[cut+1:])
	if cut < 1 || err != nil {
		return site.Zone{}, wrongCall("--zone takes NAME=X,Y,X,Y,X,Y with three or more corners, not %q", text)
	}
	return site.Zone{Name: text[:cut], Outline: outline}, nil
}

// addNew appends the parts that the site lacks, so that a command can be run twice.
func addNew[Part any](old, parts []Part, same func(a, b Part) bool) []Part {
	for _, part := range parts {
		if !slices.ContainsFunc(old, func(o Part) bool { return same(o, part) }) {
			old = append(old, part)
		}
	}
	return old
}

func sameSegment(a, b site.Segment) bool { return a == b || a.A == b.B && a.B == b.A }

func mergeZones(old, zones []site.Zone) []site.Zone {
	for _, z := range zones {
		if i := slices.IndexFunc(old, func(o site.Zone) bool { return o.Name == z.Name }); i >= 0 {
			old[i] = z
		} else {
			old = append(old, z)
		}
	}
	return old
}

func exists(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}
