package visitors

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"math"
	"slices"

	"shadowfix/site"
)

// Padding is how many seconds before and after its period a Counter should be
// fed, so that a visit across midnight counts once, and whole.
const Padding = 2 * 3600

// Period runs from one whole second up to, but not including, another.
type Period struct{ From, To int64 }

// Seconds returns the length of p.
func (p Period) Seconds() int64 { return p.To - p.From }

func (p Period) contains(t int64) bool { return t >= p.From && t < p.To }

// Count is how many were in over some time.
type Count struct {
	// Known is the seconds for which there is data, and Presence the sum of the
	// number of people over those seconds.
	Known, Presence int64
	// Peak is the most who were there for three seconds together, first at PeakAt.
	Peak   int
	PeakAt int64
}

// Mean returns the average number of people while there was data, or unknown.
func (c Count) Mean() float64 {
	if c.Known == 0 {
		return site.Unknown
	}
	return float64(c.Presence) / float64(c.Known)
}

func (c *Count) add(o Count) {
	c.Known, c.Presence = c.Known+o.Known, c.Presence+o.Presence
	if o.Peak > c.Peak {
		c.Peak, c.PeakAt = o.Peak, o.PeakAt
	}
}

// Tally is the summary of one period, such as a day.
type Tally struct {
	Period
	// Counts has one entry for each Step seconds, or none if there is no data.
	Step   int64
	Counts []Count
	// Visits are those that began in the period, in order.
	Visits []Visit
	// Passages are those of the period, in order.
	Passages []Passage
	// Heat is person-seconds in each cell of the room's grid.
	Heat []uint32
}

// Pack returns the tally as bytes, for Room.Unpack.
func (t Tally) Pack() []byte {
	var b bytes.Buffer
	// Plain numbers always encode, and a buffer takes every write.
	_ = gob.NewEncoder(&b).Encode(t)
	return b.Bytes()
}

// Unpack is the inverse of Tally.Pack, for a tally made in a room with the same Key.
func (r *Room) Unpack(data []byte) (Tally, error) {
	var t Tally
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&t); err != nil {
		return Tally{}, fmt.Errorf("a day's summary is damaged: %w", err)
	}
	foreign := func(v Visit) bool {
		return min(v.Zone, v.Previous) < wholeRoom || max(v.Zone, v.Previous) >= len(r.zones) || !t.contains(v.From)
	}
	noDoor := func(p Passage) bool { return p.Door < 0 || p.Door >= max(len(r.doors), 1) }
	if t.Step < 1 || slices.ContainsFunc(t.Passages, noDoor) || len(t.Heat) != r.grid.Len() || int64(len(t.Counts)) != steps(t.Seconds(), t.Step) || slices.ContainsFunc(t.Visits, foreign) {
		return Tally{}, fmt.Errorf("a day's summary does not fit the room")
	}
	return t, nil
}

func steps(seconds, step int64) int64 { return (seconds + step - 1) / step }

// Counter makes a Tally.
type Counter struct {
	tally    Tally
	stitcher stitcher
	// recent is the number of people in the last two seconds with data.
	recent [2]int
}

// NewCounter starts the tally of a period, with a count for each step seconds.
func (r *Room) NewCounter(period Period, step int64) *Counter {
	c := &Counter{tally: Tally{Period: period, Step: step, Counts: make([]Count, steps(period.Seconds(), step)), Heat: make([]uint32, r.grid.Len())}}
	c.stitcher = stitcher{room: r, last: math.MinInt64 / 2, emit: func(v Visit) {
		if period.contains(v.From) {
			c.tally.Visits = append(c.tally.Visits, v)
		}
	}}
	return c
}

// Add takes the next second. One that is no later than the last is ignored, so
// time that a clock lived through twice counts once.
func (c *Counter) Add(s Second) {
	if s.T <= c.stitcher.last {
		return
	}
	if s.T-c.stitcher.last > longestOutage {
		c.recent = [2]int{}
	}
	c.stitcher.add(s)
	n := len(s.People)
	held := min(n, c.recent[0], c.recent[1])
	c.recent = [2]int{c.recent[1], n}
	if !c.tally.contains(s.T) {
		return
	}
	c.tally.Counts[(s.T-c.tally.From)/c.tally.Step].add(Count{1, int64(n), held, max(s.T-int64(len(c.recent)), c.tally.From)})
	for _, p := range s.People {
		c.tally.Heat[c.stitcher.room.grid.Cell(p.Point)]++
	}
}

// Tally ends the visits still going on and returns the result.
func (c *Counter) Tally() Tally {
	c.stitcher.finish()
	room := c.stitcher.room
	for _, s := range room.join(c.stitcher.stays) {
		c.stitcher.emit(Visit{s.from.t, s.to.t + 1, wholeRoom, wholeRoom})
		c.tally.Passages = append(c.tally.Passages, slices.DeleteFunc(room.passages(s), func(p Passage) bool { return !c.tally.contains(p.T) })...)
	}
	c.stitcher.stays = nil
	slices.SortStableFunc(c.tally.Passages, func(a, b Passage) int { return cmp.Compare(a.T, b.T) })
	slices.SortStableFunc(c.tally.Visits, func(a, b Visit) int { return cmp.Compare(a.From, b.From) })
	return c.tally
}
