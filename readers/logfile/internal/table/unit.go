package table

import (
	"math"
	"slices"
	"strings"

	"shadowfix/readers/internal/cell"
)

// Unit turns a column's numbers into the program's own unit, as v × times ÷ over.
// Dividing keeps 631 ms exactly the 0.631 s that a text would give.
type Unit struct {
	Name        string
	times, over float64
	spellings   string
}

// Quantity is what a column of numbers measures.
type Quantity struct {
	// units has the program's own first.
	units []Unit
	// Outside low to high, a value suggests another unit.
	low, high float64
}

// The quantities of a Column.
var (
	// Length is read in metres, from any unit that the file names.
	Length = &Quantity{[]Unit{
		{"m", 1, 1, "metre metres meter meters"},
		{"cm", 1, 100, "centimetre centimetres centimeter centimeters"},
		{"mm", 1, 1000, "millimetre millimetres millimeter millimeters"},
		{"ft", 3048, 1e4, "foot feet"},
		{"usft", 1200, 3937, "ftus usfeet ussurveyfeet ussurveyfoot"},
		{"in", 254, 1e4, "inch inches"},
	}, -1e8, 1e8}
	// Number has no unit.
	Number = &Quantity{nil, math.Inf(-1), math.Inf(1)}
)

var (
	// Instant is a time. Seconds since 1970 stay below 1e11 for three millennia; milliseconds passed it in 1973.
	Instant = &Quantity{[]Unit{
		{"s", 1, 1, "sec secs second seconds"},
		{"ms", 1, 1e3, "msec millis milliseconds"},
		{"us", 1, 1e6, "usec micros microseconds"},
		{"ns", 1, 1e9, "nanos nanoseconds"},
		{"min", 60, 1, "minutes"},
		{"days", cell.SecondsPerDay, 1, ""},
	}, -1e11, 1e11}
	// Power is an RSSI.
	Power = &Quantity{[]Unit{
		{"dBm", 1, 1, "db"},
		{"cdBm", 1, 100, ""},
	}, -200, 200}
	// Angle is a phase or a turn.
	Angle = &Quantity{[]Unit{
		{"rad", 1, 1, "radian radians"},
		{"deg", math.Pi, 180, "degree degrees"},
		{"4096ths", 2 * math.Pi, 4096, "4096"},
	}, -4 * math.Pi, 4 * math.Pi}
	// Frequency is that of a channel.
	Frequency = &Quantity{[]Unit{
		{"MHz", 1, 1, ""},
		{"kHz", 1, 1e3, ""},
		{"GHz", 1e3, 1, ""},
		{"Hz", 1, 1e6, ""},
	}, 10, 1e5}
	// Shift is a Doppler shift.
	Shift = &Quantity{[]Unit{
		{"Hz", 1, 1, ""},
		{"16ths", 1, 16, ""},
	}, -1e5, 1e5}
)

// Apply converts v. A nil unit is the program's own.
func (u *Unit) Apply(v float64) float64 {
	if u == nil {
		return v
	}
	return v * u.times / u.over
}

// Unit returns the unit of that spelling, or nil.
func (q *Quantity) Unit(spelling string) *Unit {
	if spelling = cell.Fold(spelling); q == nil || spelling == "" {
		return nil
	}
	for i, u := range q.units {
		if strings.EqualFold(u.Name, spelling) || slices.Contains(strings.Fields(u.spellings), spelling) {
			return &q.units[i]
		}
	}
	return nil
}

// UnitNames lists the units, the program's own first.
func (q *Quantity) UnitNames() []string {
	var names []string
	if q != nil {
		for _, u := range q.units {
			names = append(names, u.Name)
		}
	}
	return names
}

// Usual reports whether v, in the program's unit, suggests no other.
func (q *Quantity) Usual(v float64) bool { return v >= q.low && v <= q.high }
