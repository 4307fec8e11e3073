package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
)

var (
	// unitRemark is a title such as "Units: US survey feet" or "positions in mm".
	unitRemark = regexp.MustCompile(`(?i)\b(?:units?\W+(?:(?:are )?in +)?|(?:coordinates|positions|lengths|distances) +(?:are )?in +)(?:international )?(([a-z]+)[a-z ]*)`)
	unitColumn = Column{Name: "unit", Aliases: []string{"units"}}
)

// findLengthUnit gives x the unit that a title or a column of units names, if x and y name none.
func (t *Table) findLengthUnit() error {
	x, y := t.lookUp("x"), t.lookUp("y")
	if x == nil || y == nil || x.Stated || y.Stated {
		return nil
	}
	var named []*Unit
	for _, line := range t.Head[:min(t.Start, len(t.Head))] {
		if m := unitRemark.FindSubmatch(line); m != nil && string(line) != string(t.headerLine) {
			named = append(named, cmp.Or(Length.Unit(string(m[1])), Length.Unit(string(m[2]))))
		}
	}
	for _, text := range t.SampleAt(t.Place(unitColumn)) {
		named = append(named, Length.Unit(text))
	}
	switch named = slices.Compact(slices.DeleteFunc(named, func(u *Unit) bool { return u == nil })); {
	case len(named) > 1:
		return cell.Ambiguous("--unit x="+named[0].Name+"|"+named[1].Name, "%s says that its lengths are in %s and in %s; give them all one unit", t.Name, named[0].Name, named[1].Name)
	case len(named) == 1:
		x.Unit, x.Stated = named[0], true
	}
	return nil
}

// shareLengthUnit gives the coordinates that name no unit the one that another
// names, as nobody measures x in centimetres and y in metres. A height under a
// heading of its own may well differ from them, so its unit is a question.
func (t *Table) shareLengthUnit() error {
	var from *Field
	var bare []*Field
	for _, name := range []string{"x", "y", "z", "sigma"} {
		switch f := t.lookUp(name); {
		case f == nil || f.At < 0:
		case !f.Stated && name == "z" && !f.Exact && from != nil && from.Unit.Apply(1) < 0.1 && t.looksLikeMetres(f):
			t.Warn("%s names no unit, and its size suggests metres", t.Title(f))
		case !f.Stated:
			bare = append(bare, f)
		case from == nil && name != "sigma":
			from = f
		}
	}
	if from == nil || len(bare) == 0 || from.Unit == Length.Unit("m") {
		return nil
	}
	if from.Name == "z" && !from.Exact {
		return cell.Ambiguous("--unit x=m|"+from.Unit.Name, "%s: %s is in %s, and x and y name no unit; name theirs too", t.Name, t.Title(from), from.Unit.Name)
	}
	var names []string
	for _, f := range bare {
		f.Unit, f.Stated, names = from.Unit, true, append(names, f.Name)
	}
	t.Warn("its %s is in %s, so %s taken in %[2]s too", from.Name, from.Unit.Name, strings.Join(names, " and ")+[]string{" was", " were"}[min(len(names)-1, 1)])
	return nil
}

// looksLikeMetres reports whether a column of heights has none that a room could not.
func (t *Table) looksLikeMetres(f *Field) bool {
	return !slices.ContainsFunc(t.Sample, func(row []string) bool { return t.Glance(row, f) >= 10 })
}
