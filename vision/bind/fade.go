package bind

import (
	"cmp"
	"math"
	"slices"

	"shadowfix/site"
)

const (
	// learnFor is how many seconds of readings show how each tag is usually heard.
	learnFor = 3.0
	// window is the stretch, in seconds, over which a fade is judged.
	window = 1.0
	// A covered tag loses at least minFade, in dB, and lead more than any other.
	minFade, lead = 8.0, 4.0
	// minReads is how often a tag must have been read for its silence to mean something.
	minReads = 9
	// follow is the share of the way that a usual level goes to the present one in each window, as the surveyor walks on.
	follow = 0.1
)

// heard sums one link's power in milliwatts, so that a link that falls silent
// fades like one that weakens.
type heard struct{ usual, now float64 }

type sender struct {
	id    string
	reads int
	links map[string]*heard
}

// fade returns the loss in dB on the link that lost least. A body hides a tag
// from some antennas, and a hand from all.
func (s *sender) fade(learned float64) float64 {
	const silent = 30
	least, strongest := float64(silent), 0.0
	for _, h := range s.links {
		strongest = max(strongest, h.usual)
	}
	for _, h := range s.links {
		// A link at the edge of range comes and goes by itself.
		if h.usual > strongest/30 {
			least = min(least, 10*math.Log10(h.usual/learned/(h.now/window)))
		}
	}
	return least
}

// Fade is how much a tag has faded, in dB.
type Fade struct {
	ID       string
	Decibels float64
}

// Fades watches readings for the tag that somebody covers with a hand. It is
// not safe for use by several goroutines. The zero value is ready.
type Fades struct {
	senders map[string]*sender
	// start is the first reading's time, and until the end of the present window.
	start, until float64
	deepest      Fade
	// streak counts the windows in a row in which deepest stood out.
	streak int
	// ignored holds the keys of the tags that are spoken for.
	ignored map[string]bool
}

// Add takes in a reading.
func (f *Fades) Add(r site.Reading) {
	if !r.Possible() {
		return
	}
	if f.senders == nil {
		f.senders, f.start, f.until = map[string]*sender{}, r.T, r.T+learnFor
	}
	learning := f.Learning()
	if r.T >= f.until {
		f.judge(learning)
		f.until, learning = max(f.until, r.T-window/2)+window, false
	}
	s := f.senders[r.Tx]
	if s == nil && learning && len(f.senders) < site.MaxNodes {
		s = &sender{id: r.Tx, links: map[string]*heard{}}
		f.senders[r.Tx] = s
	}
	if s == nil {
		return
	}
	power := 1.0
	if site.Known(r.RSSI) {
		power = math.Pow(10, r.RSSI/10)
	}
	switch h := s.links[r.Rx]; {
	case learning && h == nil:
		s.reads++
		s.links[r.Rx] = &heard{usual: power}
	case learning:
		s.reads++
		h.usual += power
	case h != nil:
		h.now += power
	}
}

func (f *Fades) judge(learning bool) {
	fades := []Fade{{}, {}}
	for _, s := range f.senders {
		fade := s.fade(learnFor)
		if !learning && s.reads >= minReads && !f.ignored[site.Key(s.id)] {
			fades = append(fades, Fade{s.id, fade})
		}
		for _, h := range s.links {
			// A hand keeps a tag from being followed down, for as long as it is the one that stands out.
			if !learning && s.id != f.deepest.ID {
				h.usual += follow * (h.now*learnFor/window - h.usual)
			}
			h.now = 0
		}
	}
	slices.SortFunc(fades, func(a, b Fade) int { return cmp.Or(cmp.Compare(b.Decibels, a.Decibels), cmp.Compare(a.ID, b.ID)) })
	if fades[0].ID != f.deepest.ID {
		f.streak = 0
	}
	f.deepest = fades[0]
	if f.streak++; fades[0].Decibels < max(minFade, fades[1].Decibels+lead) {
		f.streak = 0
	}
}

// Ignore leaves a tag out from now on, so that a hand that stays on it is not taken for the next.
func (f *Fades) Ignore(id string) {
	if f.ignored == nil {
		f.ignored = map[string]bool{}
	}
	f.ignored[site.Key(id)] = true
}

// Restart forgets any fade so far, and keeps what is usual.
func (f *Fades) Restart() { f.streak = 0 }

// Learning reports whether the tags must still be left alone.
func (f *Fades) Learning() bool { return f.senders == nil || f.until <= f.start+learnFor }

// Covered returns the tag that has faded most, and whether it has stood out
// from all others for long enough to be sure.
func (f *Fades) Covered() (deepest Fade, sure bool) { return f.deepest, f.streak >= 2 }
