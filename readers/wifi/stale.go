package wifi

import (
	"cmp"
	"slices"

	"shadowfix/site"
)

// accessPoint is one entry of a scan.
type accessPoint struct {
	id       string
	dBm, mhz float64
	// age is how many seconds ago it was last heard, if the tool says.
	age float64
}

func newAccessPoint(id string) accessPoint {
	return accessPoint{id, site.Unknown, site.Unknown, site.Unknown}
}

func (a accessPoint) sound() bool {
	return a.id != "" && len(a.id) <= site.MaxIDLength && a.dBm < 0 && a.dBm >= -150
}

type scan struct {
	began, ended float64
	mayBeOld     bool
	heard        []accessPoint
	malformed    int
}

// maxRepeats is how many new scans in a row an entry without an age may keep
// its value in. Systems list an access point for minutes after it was last heard.
const maxRepeats = 4

// staleFilter keeps out what the system remembers from earlier scans.
type staleFilter struct {
	last map[string]seen
}

type seen struct {
	dBm     float64
	repeats int
}

// readings returns what is new in s, in time order.
func (v *staleFilter) readings(s scan, device string) []site.Reading {
	// A scan that failed says nothing of what the system remembers.
	if s.ended == 0 {
		return nil
	}
	first, changed := v.last == nil, 0
	for _, a := range s.heard {
		if before, ok := v.last[a.id]; !ok || before.dBm != a.dBm {
			changed++
		}
	}
	// The access point that the computer is joined to changes between scans too.
	cached := changed == 0 || changed == 1 && len(s.heard) > 3
	now := make(map[string]seen, len(s.heard))
	var batch []site.Reading
	for _, a := range s.heard {
		entry, known := v.last[a.id]
		same := known && entry.dBm == a.dBm
		if !same {
			entry = seen{dBm: a.dBm}
		} else if !cached {
			entry.repeats++
		}
		now[a.id] = entry
		r := site.NewReading(s.ended, a.id, device)
		r.RSSI, r.FreqMHz = a.dBm, a.mhz
		old := first && s.mayBeOld || same && (cached || entry.repeats > maxRepeats)
		if site.Known(a.age) {
			r.T -= a.age
			old = r.T < s.began
		}
		if !old {
			batch = append(batch, r)
		}
	}
	v.last = now
	slices.SortStableFunc(batch, func(a, b site.Reading) int { return cmp.Compare(a.T, b.T) })
	return batch
}
