package phase

import "math/bits"

// set holds a bit for each link.
type set []uint64

func words(links int) int { return (links + 63) / 64 }

func (s set) add(link int)      { s[link/64] |= 1 << (link % 64) }
func (s set) has(link int) bool { return s[link/64]&(1<<(link%64)) != 0 }

// common counts the links that are in both sets.
func (s set) common(other set) (n int) {
	for i, word := range s {
		n += bits.OnesCount64(word & other[i])
	}
	return n
}

// states is the measured matrix M of equation 3. A link that has not been read
// of late, through no fault of its own, is in none of the sets.
type states struct {
	known, blocked set
	// weakened holds the blocked links that lost strength or reads, and not only phase.
	weakened set
	// shifted holds those that are blocked by their phase.
	shifted set
	// age is the mean age, in seconds, of the reads behind the states.
	age float64
}

// compare returns the two sums of equation 4, over the links whose state is known.
func (m *states) compare(expected set) (hits, misses int) {
	blocked, known := m.blocked[:len(expected)], m.known[:len(expected)]
	for i, e := range expected {
		hits += bits.OnesCount64(e & blocked[i])
		misses += bits.OnesCount64((e ^ blocked[i]) & known[i])
	}
	return hits, misses
}

// similarity is equation 4 with one added above and below, so that it is
// finite for a perfect match and still ranks places when nothing is blocked.
func (m *states) similarity(expected set) float64 {
	hits, misses := m.compare(expected)
	return float64(hits+1) / float64(misses+1)
}
