package fingerprint

import (
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
)

const (
	// A stay lasts from shortestStay to longestStay seconds. Between them it is
	// long enough once most links have fewestReads and a mean known to wantedError dB.
	shortestStay, longestStay = 10.0, 60.0
	fewestReads, wantedError  = 8.0, 0.7
)

// Stay judges whether a spot has been recorded for long enough. The zero value is ready.
type Stay struct {
	// Device, if not empty, is the carried device whose readings alone count.
	Device string

	stats         linkstat.Keyed[site.Link]
	keys          keys
	seconds, last float64
}

// Add takes the next readings.
func (s *Stay) Add(batch []site.Reading) {
	if s.keys == nil {
		s.keys, s.last = keys{}, site.Unknown
	}
	device := site.Key(s.Device)
	for _, r := range batch {
		if !r.Possible() || !site.Known(r.RSSI) || device != "" && s.keys.of(r.Tx) != device && s.keys.of(r.Rx) != device {
			continue
		}
		if r.T > s.last {
			s.seconds += min(r.T-s.last, Absence/2) // an outage is no stay
		}
		if !(r.T < s.last && r.T > s.last-Absence) {
			s.last = r.T
		}
		s.stats.Add(r.Link(), r)
	}
}

// Progress returns how much of what is needed has been recorded. It reaches 1 when that is enough.
func (s *Stay) Progress() float64 {
	most := 0.0
	for _, l := range s.stats.Links {
		most = max(most, l.RSSI.N)
	}
	var shares []float64
	for i, l := range s.stats.Links {
		if l.RSSI.N >= most/3 { // a link at the edge of hearing never gets enough
			noise, _ := s.stats.Noise(i)
			shares = append(shares, l.RSSI.N/max(fewestReads, noise.Variance()/(wantedError*wantedError)))
		}
	}
	if len(shares) == 0 {
		return 0
	}
	slices.Sort(shares)
	return min(max(min(shares[len(shares)/5], s.seconds/shortestStay), s.seconds/longestStay), 1)
}
