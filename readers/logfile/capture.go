package logfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// capture is the table of a motion capture system: a frame in each row, with
// three columns for each marker or rigid body.
type capture struct {
	// Shape has the unit of x, and the place of t.
	table.Shape
	markers []marker
	// rate is the frames a second where t holds frames from 1, or has no column.
	rate float64
	// against reports whether a column's axis runs down the map. It may be nil.
	against func(at int) bool
	// start is when the capture began, as the file spells it.
	start string
}

// marker is a marker or a rigid body, and the places of its columns.
type marker struct {
	// subject is whose it is, if the file says.
	subject, name string
	x, y, height  int
}

// newMarker splits a label such as "walker:HEAD".
func newMarker(label string, x, y, height int) marker {
	subject, name, ok := strings.Cut(label, ":")
	if !ok {
		subject, name = "", label
	}
	return marker{strings.TrimSpace(subject), strings.TrimSpace(name), x, y, height}
}

func (m marker) label() string {
	if m.subject == "" || m.subject == m.name {
		return m.name
	}
	return m.subject + ":" + m.name
}

// is reports whether name stands for m or its subject.
func (m marker) is(name string) bool {
	return slices.ContainsFunc([]string{m.subject, m.name, m.label()}, func(s string) bool { return strings.EqualFold(s, name) })
}

// body is one person: the mean of the markers that are seen.
type body struct {
	name    string
	markers []markerFields
}

type markerFields struct {
	marker
	fx, fy, fheight *table.Field
	sign            float64
}

// maxBodies is far more people than a motion capture system can follow.
const maxBodies = 100

// bodyWidth is the farthest, in metres along the floor, that a marker on a person is from the next.
const bodyWidth = 0.8

func (c capture) paths(f *file) (decoder[position], error) {
	if len(c.Header) > table.MaxColumns {
		return nil, tooManyColumns(f)
	}
	columns := slices.Clone(f.columns())
	if _, asked := f.o.Columns["t"]; asked {
		c.rate = 0
	} else if c.rate > 0 {
		columns[0] = Column{Name: "t", Quantity: Number, Optional: true}
	}
	markers, err := c.chosen(f)
	if len(markers) > 0 {
		c.Places["x"], c.Places["y"] = markers[0].x, markers[0].y
	}
	t, bindErr := f.bind(c.Shape, columns)
	if err = cmp.Or(err, bindErr); err != nil {
		return nil, err
	}
	x, y := t.Field("x"), t.Field("y")
	if !x.Stated {
		return nil, cell.Ambiguous("--unit x=m|cm|mm", "%s does not say what unit its lengths are in", f.Name)
	}
	if c.mapped(f) {
		markers = []marker{{name: onlyTarget, x: x.At, y: y.At, height: -1}}
	}
	bodies := c.bodies(t, markers)
	if len(bodies) > maxBodies {
		return nil, cell.Ambiguous("--only NAMES", "%s has more than the limit of %d bodies; say which to take", f.Name, maxBodies)
	}
	if name := f.value("target", ""); name != "" && len(bodies) == 1 {
		bodies[0].name = name
	}
	c.describe(f, bodies, len(markers))
	frame, time, origin := 0.0, t.Field("t"), c.origin(f)
	return rowsOf(t, func(dst []position) []position {
		p := position{sigma: site.Unknown}
		switch frame++; {
		case c.rate == 0:
			p.T = t.Time()
		case time.Present():
			if frame = t.Value(time); !table.Instant.Usual(frame) {
				t.Refuse(time, cell.ErrNotNumber)
			}
			fallthrough
		default:
			p.T = (frame - 1) / c.rate
		}
		p.T += origin
		for _, b := range bodies {
			p.Target, p.Point = b.name, b.place(t)
			dst = append(dst, p)
		}
		return dst
	}), nil
}

func tooManyColumns(f *file) error {
	return fmt.Errorf("%s has more than the limit of %d columns", f.Name, table.MaxColumns)
}

// mapped reports whether the user has picked the columns of one position.
func (capture) mapped(f *file) bool { return f.o.Columns["x"] != "" || f.o.Columns["y"] != "" }

// chosen returns the markers that the user has named, or all.
func (c capture) chosen(f *file) ([]marker, error) {
	if len(c.markers) == 0 && !c.mapped(f) {
		return nil, fmt.Errorf("%s has no positions of markers or rigid bodies", f.Name)
	}
	var chosen []marker
	for _, name := range f.o.Only {
		before := len(chosen)
		var labels []string
		for _, m := range c.markers {
			if labels = append(labels, m.label()); m.is(name) {
				chosen = append(chosen, m)
			}
		}
		if len(chosen) == before {
			return c.markers, fmt.Errorf("%s has no body or marker %q; it has %s", f.Name, name, listed(labels))
		}
	}
	if chosen == nil {
		return c.markers, nil
	}
	return chosen, nil
}

// bodies groups markers by their subject. Those that have none belong together
// if they stay near each other in the first frames.
func (c capture) bodies(t *table.Table, markers []marker) (bodies []body) {
	near := func(a, b markerFields) bool {
		seen, far := 0, 0
		for i := 0; i < len(t.Sample); i += 1 + len(t.Sample)/20 {
			glance := func(m markerFields) site.Point {
				return site.Point{X: t.Glance(t.Sample[i], m.fx), Y: t.Glance(t.Sample[i], m.fy)}
			}
			if p, q := glance(a), glance(b); p.Known() && q.Known() && p != (site.Point{}) && q != (site.Point{}) {
				if seen++; p.Dist(q) > bodyWidth {
					far++
				}
			}
		}
		return far*2 <= seen
	}
	for _, m := range markers {
		fields := markerFields{m, t.Field("x").In(m.x), t.Field("y").In(m.y), t.Field("x").In(m.height), 1}
		if c.against != nil && c.against(m.y) {
			fields.sign = -1
		}
		i := slices.IndexFunc(bodies, func(b body) bool {
			return b.markers[0].subject == m.subject && (m.subject != "" || near(b.markers[0], fields))
		})
		if i < 0 {
			i, bodies = len(bodies), append(bodies, body{name: cmp.Or(m.subject, m.name, fmt.Sprint(len(bodies)+1))})
		}
		if bodies[i].markers = append(bodies[i].markers, fields); len(bodies) > maxBodies {
			break
		}
	}
	return bodies
}

// place returns the mean of b's markers in the current row, or unknown if none is seen.
func (b body) place(t *table.Table) site.Point {
	var sum, first site.Point
	seen := 0.0
	for _, m := range b.markers {
		p := t.Point(m.fx, m.fy)
		// Some exports put what was not seen at 0, 0, 0.
		if !p.Known() || p == (site.Point{}) && !(t.Value(m.fheight) > 0) {
			continue
		}
		if seen++; seen == 1 {
			first = p
		} else if m.subject == "" && p.Dist(first) > 3*bodyWidth && t.Problem == nil {
			t.Problem = cell.Ambiguous("--only MARKER", "the markers %q and %q were taken for one person's, and are %.1f m apart; say which to take", b.name, m.name, p.Dist(first))
		}
		sum.X, sum.Y = sum.X+p.X, sum.Y+m.sign*p.Y
	}
	return site.Point{X: sum.X / seen, Y: sum.Y / seen}
}

func (c capture) describe(f *file, bodies []body, markers int) {
	names := make([]string, len(bodies))
	for i, b := range bodies {
		names[i] = b.name
	}
	if len(bodies) > 1 {
		f.Warn("each of %s was taken for a person; if some are not, name the only ones to take", listed(names))
	}
	if markers > len(bodies) {
		f.Warn("a person's place was taken as the mean of their markers that are seen, of %d in all", markers)
	}
}

// origin returns the time at which the capture's own are 0. Its start is on a
// wall clock, and so of use only once the user has named the zone.
func (c capture) origin(f *file) float64 {
	start, err := cell.SpelledStamp([]byte(c.start), f.o.Dates)
	switch {
	case err != nil:
		return 0
	case f.zone == nil:
		f.Warn("its times count from the start of the capture, which was %.40s; to put them on the calendar, name that clock's time zone", c.start)
		return 0
	}
	start = start.In(f.zone)
	f.clock = site.Clock{Calendar: true, Offset: start.Offset}
	f.Warn("its times were counted from %s, which is only as right as the capturing computer's clock", f.clock.Format(start.Seconds()))
	return start.Seconds()
}

// cellAt returns a cell of a row that may be short.
func cellAt(row []string, i int) string {
	if i < 0 || i >= len(row) {
		return ""
	}
	return row[i]
}
