package survey

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/vision/geom"
)

// tapeSigma is the error of a distance taped between two centres, in metres.
const tapeSigma = 0.003

// Tape is a distance measured by hand between the centres of two markers.
type Tape struct {
	A      int     `json:"a"`
	B      int     `json:"b"`
	Metres float64 `json:"metres"`
	// CheckOnly compares it with the map and leaves the scale alone.
	CheckOnly bool `json:"check_only,omitempty"`
}

// ParseTape reads ID,ID,METRES.
func ParseTape(text string) (Tape, error) {
	if parts := strings.Split(strings.ReplaceAll(text, " ", ""), ","); len(parts) == 3 {
		a, errA := strconv.Atoi(parts[0])
		b, errB := strconv.Atoi(parts[1])
		metres, err := strconv.ParseFloat(parts[2], 64)
		if errA == nil && errB == nil && err == nil {
			t := Tape{A: a, B: b, Metres: metres}
			return t, t.Validate()
		}
	}
	return Tape{}, fmt.Errorf("a distance is two marker ids and metres, such as 4,17,5.885, not %q", text)
}

// Validate returns the reason why nobody can have taped t.
func (t Tape) Validate() error {
	if t.A == t.B || !(t.Metres > 0) || math.IsInf(t.Metres, 0) {
		return fmt.Errorf("a distance joins two different markers and is more than 0 m, unlike %d,%d,%g", t.A, t.B, t.Metres)
	}
	return nil
}

// Measure returns the map's own value for a taped distance.
func (m Map) Measure(t Tape) (float64, error) {
	a, err := m.Find(t.A)
	if err != nil {
		return 0, err
	}
	b, err := m.Find(t.B)
	return geom.Dist(a.Pose.At, b.Pose.At), err
}

// longest returns the longest distance between two good markers, if there are two.
func (m Map) longest() (t Tape, ok bool) {
	good := slices.DeleteFunc(m.Placed(), func(k Marker) bool { return k.Status() != Good })
	for i, b := range good {
		for _, a := range good[:i] {
			if d := geom.Dist(a.Pose.At, b.Pose.At); d > t.Metres {
				t = Tape{A: a.ID, B: b.ID, Metres: d}
			}
		}
	}
	return t, t.Metres > 0
}

// Compare says in a sentence how a tape and the map agree.
func (m Map) Compare(t Tape) string {
	surveyed, err := m.Measure(t)
	if err != nil {
		return fmt.Sprintf("Markers %d to %d: %v.", t.A, t.B, err)
	}
	text := fmt.Sprintf("Markers %d to %d: taped %.3f m, filmed %.3f m (%+.2f%%).", t.A, t.B, t.Metres, surveyed, 100*(surveyed/t.Metres-1))
	if math.Abs(surveyed-t.Metres) > 0.02*t.Metres+3*tapeSigma {
		text += " That is a lot: check the tape, the ids and the size of the printed markers."
	}
	return text
}

// Scaled returns the map stretched about its origin to fit the tapes best.
func (m Map) Scaled(tapes []Tape) (Map, error) {
	var taped, filmed, shape float64
	for _, t := range tapes {
		if t.CheckOnly {
			continue
		}
		d, err := m.Measure(t)
		if err != nil {
			return m, fmt.Errorf("the distance from %d to %d cannot set the scale: %w", t.A, t.B, err)
		}
		if ratio := t.Metres / d; !(ratio > 0.4 && ratio < 2.5) {
			return m, fmt.Errorf("markers %d and %d are %.3f m apart in the pictures, not %g: is the distance in metres, and the marker size right?", t.A, t.B, d, t.Metres)
		}
		a, _ := m.Find(t.A) // Measure found both
		b, _ := m.Find(t.B)
		taped, filmed = taped+t.Metres*d, filmed+d*d
		// A third of each end's variance lies along the tape.
		shape += d * d * (tapeSigma*tapeSigma + (a.ShapeSigma*a.ShapeSigma+b.ShapeSigma*b.ShapeSigma)/3)
	}
	if filmed == 0 {
		return m, nil
	}
	return m.stretched(taped/filmed, math.Sqrt(shape)/filmed), nil
}

// stretched returns the map k times as large, with this relative uncertainty of its scale.
func (m Map) stretched(k, sigma float64) Map {
	m.Markers = slices.Clone(m.Markers)
	for i := range m.Markers {
		m.Markers[i].Pose.At = r3.Scale(k, m.Markers[i].Pose.At)
		m.Markers[i].ShapeSigma *= k
		m.Markers[i].LevelSigma *= k
		m.Markers[i].Nudge *= k
		m.Markers[i].Size *= k
	}
	m.Size, m.Scale, m.ScaleSigma = m.Size*k, m.Scale*k, sigma
	return m
}
