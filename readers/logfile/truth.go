package logfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

var (
	xColumn     = Column{Name: "x", Aliases: strings.Fields("posx xpos positionx xposition xcoordinate xcoord coordx locx px"), Quantity: Length}
	yColumn     = Column{Name: "y", Aliases: strings.Fields("posy ypos positiony yposition ycoordinate ycoord coordy locy py"), Quantity: Length}
	zColumn     = Column{Name: "z", Aliases: strings.Fields("posz zpos positionz zposition zcoordinate zcoord coordz locz pz height"), Quantity: Length, Optional: true}
	sigmaColumn = Column{Name: "sigma", Quantity: Length, Optional: true}

	targetColumn = Column{Name: "target", Optional: true, Aliases: strings.Fields(
		"targetid person personid subject subjectid who trackid track trackerid tagid tag tagname objectid object bodyid body " +
			"pedestrianid pedid agentid participant participantid userid user deviceid id name")}

	truthColumns = []Column{table.TimeColumn, targetColumn, xColumn, yColumn, table.DateColumn}
	trackColumns = append(slices.Clone(truthColumns), sigmaColumn)
)

// position is a row of truth or of tracks. Its target is empty if the file names none.
type position struct {
	site.TruthRow
	sigma float64
}

// onlyTarget names the person of a file that names none.
const onlyTarget = "1"

// Truth is ReadTruth with no options.
func Truth(path string) (*site.Truth, site.Clock, error) { return Options{}.Truth(path) }

// Truth is ReadTruth with o's decimal mark, order of dates and time zone.
func (o Options) Truth(path string) (*site.Truth, site.Clock, error) {
	truth, s, err := ReadTruth(path, o.Spelling())
	return truth, s.Clock, withoutMapping(err)
}

// ReadTruth reads a file of truth. A row with no x and y is a gap. A file
// without targets is of one person.
func ReadTruth(path string, o Options) (*site.Truth, Summary, error) {
	f, err := open(path, OfTruth, o)
	if err != nil {
		return nil, Summary{}, err
	}
	defer f.Close()
	rows, err := f.truth(maxRows + 1)
	if err != nil {
		return nil, f.summary(0), err
	}
	return site.NewTruth(rows), f.summary(len(rows)), nil
}

// truth returns the file's rows, or about most of them.
func (f *file) truth(most int) (rows []site.TruthRow, err error) {
	var named bool
	err = f.positions(most, func(p position) error {
		if len(rows) == 0 {
			named = p.Target != ""
		}
		if named != (p.Target != "") {
			return errors.New("some rows have a target and some have none; name it in every row")
		}
		if last := len(rows) - 1; last >= 0 && !named && rows[last].T == p.T && rows[last].Dist(p.Point) > 0 {
			return cell.Ambiguous("--column target=HEADING|NUMBER", "it is a second place for the same time; a target column must say who is who")
		}
		p.Target = cmp.Or(p.Target, onlyTarget)
		rows = append(rows, p.TruthRow)
		return nil
	})
	if err == nil && !slices.ContainsFunc(rows, func(r site.TruthRow) bool { return r.Known() }) && len(rows) < most {
		err = f.holdsNo(strings.TrimSuffix("positions of "+listed(f.o.Only), " of none"))
	}
	if _, chosen := f.o.Columns["target"]; err == nil && !chosen && (!named || f.guessedOneTarget(rows)) && areOfSeveral(rows) {
		err = cell.Ambiguous("--column target=HEADING|NUMBER", "%s "+ofSeveral, f.Name)
	}
	return rows, err
}

// guessedOneTarget reports whether rows all have one name, from a column that may not be the targets'.
func (f *file) guessedOneTarget(rows []site.TruthRow) bool {
	return f.binds("target") && f.table.Field("target").At >= 0 && !f.table.Field("target").Exact &&
		!slices.ContainsFunc(rows, func(r site.TruthRow) bool { return r.Target != rows[0].Target })
}

// positions calls each for the file's positions, and stops once there have been most.
func (f *file) positions(most int, each func(position) error) error {
	decode, err := f.format.paths(f)
	if err = cmp.Or(err, f.checkHeeded()); err != nil {
		return f.explain(err)
	}
	var row []position
	for count, more := 0, true; more && count < most; {
		if row, more, err = decode(row[:0]); err != nil {
			return err
		}
		for _, p := range row {
			if err := each(p); err != nil {
				return f.Fault(err)
			}
		}
		if count += len(row); count > maxRows {
			return tooManyRows(f.Reader)
		}
	}
	return f.Err
}

// tablePaths decodes a table with one position in a row.
func tablePaths(f *file, s table.Shape, columns []Column) (decoder[position], error) {
	// Nobody's height is used, but its unit may be the only one that is named.
	t, err := f.bind(s, append(slices.Clone(columns), Column{Name: "z", Quantity: Length, Optional: true}))
	if err != nil {
		return nil, err
	}
	target, x, y := t.Field("target"), t.Field("x"), t.Field("y")
	if _, chosen := f.o.Columns["target"]; !chosen && !target.Exact {
		findTarget(t, target)
	}
	warnOfAxes(t, s)
	warnOfWholeTimes(t)
	sigma := x.In(-1)
	if table.IndexOf(columns, "sigma") >= 0 {
		sigma = t.Field("sigma")
	}
	return rowsOf(t, func(dst []position) []position {
		p := position{site.TruthRow{T: t.Time(), Target: t.ID(target), Point: t.Point(x, y)}, t.Measure(sigma)}
		if len(f.o.Only) > 0 && !slices.Contains(f.o.Only, p.Target) {
			return dst
		}
		return append(dst, p)
	}), nil
}

// warnOfAxes warns of a table whose y is up, as game engines and headsets have it.
func warnOfAxes(t *table.Table, s table.Shape) {
	z := t.Field("x").In(s.Place(Column{Name: "z", Aliases: []string{"tz", "posz", "positionz"}}))
	if all := valuesOf(t, z); len(all) > 0 && slices.Max(all)-slices.Min(all) > 1 && isHeight(valuesOf(t, t.Field("y"))) {
		t.Warn("its y looks more like a height than its z does; if y is up, take y from %s", t.Title(z))
	}
}

// valuesOf returns the lengths that a column has in the head.
func valuesOf(t *table.Table, f *table.Field) (all []float64) {
	for _, row := range t.Sample {
		if v := t.Glance(row, f); Length.Usual(v) {
			all = append(all, v)
		}
	}
	return all
}

// isHeight reports whether metres are steady, and between the floor and a head.
func isHeight(all []float64) bool {
	return len(all) == 0 || slices.Min(all) >= -0.1 && slices.Max(all) <= min(2.5, slices.Min(all)+1)
}

// warnOfWholeTimes warns of times that may be a device's milliseconds: whole numbers, ten or more apart.
func warnOfWholeTimes(t *table.Table) {
	f := t.Field("t")
	times := slices.Compact(t.SampleAt(f.At))
	if !f.Exact && f.Unit == nil && len(times) > 2 && !slices.ContainsFunc(times, func(text string) bool { return !wholeNumber.MatchString(text) }) &&
		cell.Whole(times[len(times)-1])-cell.Whole(times[0]) >= 10*(len(times)-1) {
		t.Warn("%s names no unit, and was taken as s", t.Title(f))
	}
}
