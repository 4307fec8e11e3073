package logfile

import (
	"math"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
)

// unit turns a column's numbers into the program's own unit, as v × times ÷ over.
// Dividing keeps 631 ms exactly the 0.631 s that a text would give.
type unit struct {
	name        string
	times, over float64
	spellings   string
}

// Quantity is what a column of numbers measures.
type Quantity struct {
	// units has the program's own first.
	units []unit
	// Outside low to high, a value suggests another unit.
	low, high float64
}

// The quantities of a Column.
var (
	// Length is read in metres, from any unit that the file names.
	Length = &Quantity{[]unit{
		{"m", 1, 1, "metre metres meter meters"},
		{"cm", 1, 100, "centimetres centimeters"},
		{"mm", 1, 1000, "millimetres millimeters"},
		{"ft", 3048, 1e4, "foot feet"},
		{"in", 254, 1e4, "inch inches"},
	}, -1e8, 1e8}
	// Number has no unit.
	Number = &Quantity{nil, math.Inf(-1), math.Inf(1)}
)

var (
	// Seconds since 1970 stay below 1e11 for three millennia; milliseconds passed it in 1973.
	instant = &Quantity{[]unit{
		{"s", 1, 1, "sec secs second seconds"},
		{"ms", 1, 1e3, "msec millis milliseconds"},
		{"us", 1, 1e6, "usec micros microseconds"},
		{"ns", 1, 1e9, "nanos nanoseconds"},
		{"min", 60, 1, "minutes"},
		{"days", cell.SecondsPerDay, 1, ""},
	}, -1e11, 1e11}
	power = &Quantity{[]unit{
		{"dBm", 1, 1, "db"},
		{"cdBm", 1, 100, ""},
	}, -200, 200}
	angle = &Quantity{[]unit{
		{"rad", 1, 1, "radian radians"},
		{"deg", math.Pi, 180, "degree degrees"},
		{"4096ths", 2 * math.Pi, 4096, "4096"},
	}, -4 * math.Pi, 4 * math.Pi}
	frequency = &Quantity{[]unit{
		{"MHz", 1, 1, ""},
		{"kHz", 1, 1e3, ""},
		{"GHz", 1e3, 1, ""},
		{"Hz", 1, 1e6, ""},
	}, 10, 1e5}
	shift = &Quantity{[]unit{
		{"Hz", 1, 1, ""},
		{"16ths", 1, 16, ""},
	}, -1e5, 1e5}
)

func (u *unit) apply(v float64) float64 {
	if u == nil {
		return v
	}
	return v * u.times / u.over
}

// unit returns the unit of that spelling, or nil.
func (q *Quantity) unit(spelling string) *unit {
	if spelling = cell.Fold(spelling); q == nil || spelling == "" {
		return nil
	}
	for i, u := range q.units {
		if strings.EqualFold(u.name, spelling) || slices.Contains(strings.Fields(u.spellings), spelling) {
			return &q.units[i]
		}
	}
	return nil
}

func (q *Quantity) unitNames() []string {
	var names []string
	if q != nil {
		for _, u := range q.units {
			names = append(names, u.name)
		}
	}
	return names
}

func (q *Quantity) usual(v float64) bool { return v >= q.low && v <= q.high }
