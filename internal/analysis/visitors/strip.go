package visitors

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"shadowfix/site"
)

// stripSeconds is the most that one Strip holds.
const stripSeconds = 60

const stripVersion = 1

// Strip is up to a minute of consecutive seconds, packed for storage.
//
// After a version byte, each second is its number of people and then, for each,
// a slot, the move since that slot's last place in centimetres, and sigma in
// decimetres. The first use of a slot is followed by the person's ID. Numbers
// are varints, so an empty second takes one byte and a person about four.
type Strip struct {
	Start   int64
	Seconds int
	Data    []byte
	slots   []slot
}

type slot struct {
	id   uint32
	x, y int64
}

// Append adds a second, and reports false if it belongs in a new strip.
func (s *Strip) Append(second Second) bool {
	if s.Seconds == 0 {
		s.Start, s.Data = second.T, append(s.Data, stripVersion)
	}
	if s.Seconds == stripSeconds || second.T != s.Start+int64(s.Seconds) {
		return false
	}
	s.Seconds++
	s.Data = binary.AppendUvarint(s.Data, uint64(len(second.People)))
	for _, p := range second.People {
		i := slices.IndexFunc(s.slots, func(o slot) bool { return o.id == p.ID })
		if i >= 0 {
			s.Data = binary.AppendUvarint(s.Data, uint64(i))
		} else {
			i, s.slots = len(s.slots), append(s.slots, slot{id: p.ID})
			s.Data = binary.AppendUvarint(binary.AppendUvarint(s.Data, uint64(i)), uint64(p.ID))
		}
		now := slot{p.ID, int64(math.Round(p.X * 100)), int64(math.Round(p.Y * 100))}
		s.Data = binary.AppendVarint(binary.AppendVarint(s.Data, now.x-s.slots[i].x), now.y-s.slots[i].y)
		s.Data = append(s.Data, byte(math.Round(p.Sigma*10)))
		s.slots[i] = now
	}
	return true
}

var errDamaged = errors.New("a minute of stored tracks is damaged")

// Decoder reads strips, and keeps its buffers from one to the next.
type Decoder struct {
	data   []byte
	failed bool
	slots  []slot
	people []Person
}

// Decode passes each second of the strip with that Start and Data to emit.
func (d *Decoder) Decode(start int64, data []byte, emit func(Second)) error {
	if len(data) == 0 || data[0] != stripVersion {
		return errDamaged
	}
	d.data, d.failed, d.slots = data[1:], false, d.slots[:0]
	for t := start; len(d.data) > 0; t++ {
		d.people = d.people[:0]
		n := d.unsigned()
		for i := uint64(0); i < min(n, maxPeople) && !d.failed; i++ {
			d.people = append(d.people, d.person())
		}
		if d.failed || n > maxPeople || t-start == stripSeconds {
			return errDamaged
		}
		emit(Second{t, d.people})
	}
	return nil
}

func (d *Decoder) person() Person {
	i := d.unsigned()
	if i == uint64(len(d.slots)) {
		d.slots = append(d.slots, slot{id: uint32(d.unsigned())})
	}
	dx, dy := d.signed(), d.signed()
	if i >= uint64(len(d.slots)) || len(d.data) == 0 {
		d.failed = true
		return Person{}
	}
	s, sigma := &d.slots[i], d.data[0]
	s.x, s.y, d.data = s.x+dx, s.y+dy, d.data[1:]
	return Person{s.id, site.Point{X: float64(s.x) / 100, Y: float64(s.y) / 100}, float64(sigma) / 10}
}

func (d *Decoder) unsigned() uint64 {
	v, n := binary.Uvarint(d.data)
	if n <= 0 {
		d.failed = true
		return 0
	}
	d.data = d.data[n:]
	return v
}

// signed undoes the zigzag of binary.AppendVarint.
func (d *Decoder) signed() int64 {
	v := d.unsigned()
	return int64(v>>1) ^ -int64(v&1)
}
