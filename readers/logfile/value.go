package logfile

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// The methods here read one cell of the current row. The first fault is kept
// in problem, so that a row can be read whole and checked once.

func (t *table) cell(f *field) []byte {
	if f.at < 0 || f.at >= len(t.cells) {
		return f.fixed
	}
	return t.cells[f.at]
}

// refuse blames f's cell. Cause continues a sentence that starts with it.
func (t *table) refuse(f *field, cause error) {
	if t.problem != nil {
		return
	}
	if text := t.cell(f); len(text) > 0 {
		t.problem = fmt.Errorf("%s %s %w", f.Name, cell.Quote(text), cause)
	} else {
		t.problem = fmt.Errorf("%s is empty", f.Name)
	}
}

// id returns an id, which only an optional column may lack.
func (t *table) id(f *field) string {
	id, err := t.ids.ID(t.cell(f))
	if err == nil && id == "" && !f.Optional {
		err = errors.New("is no id")
	}
	if err != nil {
		t.refuse(f, err)
	}
	return id
}

// value returns a number in the program's unit, or unknown for an empty cell.
func (t *table) value(f *field) float64 {
	text := t.cell(f)
	if len(text) == 0 {
		return site.Unknown
	}
	if v, ok := cell.PlainNumber(text, t.marks.Decimal()); ok {
		return f.unit.apply(v)
	}
	v, err := t.spelledValue(f, text)
	if err != nil {
		t.refuse(f, err)
		return site.Unknown
	}
	return v
}

func (t *table) spelledValue(f *field, text []byte) (float64, error) {
	s, err := cell.SpelledNumber(text)
	if err != nil {
		return 0, err
	}
	u := f.unit
	if s.Unit != "" {
		if u = f.Quantity.unit(s.Unit); u == nil {
			return 0, cell.ErrNotNumber
		}
	}
	v, err := t.marks.Settle(s, func(v float64) bool { return f.Quantity.usual(u.apply(v)) })
	return u.apply(v), err
}

// measure is value, and refuses one that suggests another unit unless the unit was stated.
func (t *table) measure(f *field) float64 {
	v := t.value(f)
	if !f.Quantity.usual(v) && !math.IsNaN(v) && (!f.stated || math.IsInf(v, 0)) {
		t.refuseUnit(f)
	}
	return v
}

func (t *table) refuseUnit(f *field) {
	names := f.Quantity.unitNames()
	if len(names) == 0 {
		t.refuse(f, cell.ErrNotNumber)
		return
	}
	name := names[0]
	if f.unit != nil {
		name = f.unit.name
	}
	t.refuse(f, cell.Ambiguous("--unit "+f.Name+"="+strings.Join(names, "|"),
		"is out of range for %s; name the column's unit (%s), for instance in brackets in its heading", name, strings.Join(names, ", ")))
}

// time returns seconds, from a number, a date and time, or a time of day.
func (t *table) time(f *field) float64 {
	seconds, clock, err := t.readTime(f, t.cell(f))
	switch {
	case err != nil:
		t.refuse(f, err)
	case !site.Known(seconds):
		t.refuse(f, cell.ErrNotTime)
	case !clock.Calendar && !instant.usual(seconds):
		t.refuseUnit(f)
	case !t.timed:
		t.clock, t.timed = clock, true
	case clock.Calendar != t.clock.Calendar:
		t.refuse(f, errors.New("is not written like the times above it; use seconds or dates throughout"))
	}
	t.lastTime = seconds
	return seconds
}

func (t *table) readTime(f *field, text []byte) (float64, site.Clock, error) {
	if v, ok := cell.PlainNumber(text, t.marks.Decimal()); ok {
		if f.unit != nil && f.unit.name == "days" && v > 61 && v < 1e6 {
			return t.calendar(cell.Stamp{Wall: int64(math.Round(cell.SerialSeconds(v)*1e3)) * 1e3})
		}
		return f.unit.apply(v), site.Clock{}, nil
	}
	if s, ok := cell.ISOStamp(text); ok {
		return t.calendar(s)
	}
	if v, ok := cell.ClockSeconds(text); ok {
		if t.timed {
			v += cell.SecondsPerDay * max(math.Round((t.lastTime-v)/cell.SecondsPerDay), 0)
		}
		return v, site.Clock{}, nil
	}
	if v, err := t.spelledValue(f, text); !errors.Is(err, cell.ErrNotNumber) {
		return v, site.Clock{}, err
	}
	s, err := cell.SpelledStamp(text, t.dates)
	if err != nil {
		return 0, site.Clock{}, err
	}
	return t.calendar(s)
}

func (t *table) calendar(s cell.Stamp) (float64, site.Clock, error) {
	switch {
	case s.Zoned:
	case t.zone != nil:
		s = s.In(t.zone)
	case !t.timed:
		t.Warn("its times name no time zone, and were taken as UTC")
	}
	return s.Seconds(), site.Clock{Calendar: true, Offset: s.Offset}, nil
}

// point returns a place, which is known in both coordinates or in neither.
func (t *table) point(x, y *field) site.Point {
	p := site.Point{X: t.measure(x), Y: t.measure(y)}
	if site.Known(p.X) != site.Known(p.Y) && t.problem == nil {
		t.problem = errors.New("it has only one of x and y; give both, or leave both empty")
	}
	return p
}
