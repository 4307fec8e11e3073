package fingerprint

import (
	"slices"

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

	channels      map[channel]*running
	keys          keys
	seconds, last float64
}

type channel struct {
	site.Link
	site.Band
}

// running is Welford's mean and sum of squared deviations.
type running struct{ n, mean, squares float64 }

// Add takes the next readings.
func (s *Stay) Add(batch []site.Reading) {
	if s.channels == nil {
		s.channels, s.keys, s.last = map[channel]*running{}, keys{}, site.Unknown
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
		key := channel{r.Link(), r.Band()}
		c := s.channels[key]
		if c == nil {
			if len(s.channels) >= 5*maxHeard {
				continue
			}
			c = &running{}
			s.channels[key] = c
		}
		c.n++
		step := r.RSSI - c.mean
		c.mean += step / c.n
		c.squares += step * (r.RSSI - c.mean)
	}
}

// Progress returns how much of what is needed has been recorded. It reaches 1 when that is enough.
func (s *Stay) Progress() float64 {
	type tally struct{ reads, freedom, squares float64 }
	links, most := map[site.Link]tally{}, 0.0
	for key, c := range s.channels {
		l := links[key.Link]
		links[key.Link] = tally{l.reads + c.n, l.freedom + c.n - 1, l.squares + c.squares}
		most = max(most, l.reads+c.n)
	}
	var shares []float64
	for _, l := range links {
		if l.reads >= most/3 { // a link at the edge of hearing never gets enough
			shares = append(shares, l.reads/max(fewestReads, l.squares/max(l.freedom, 1)/(wantedError*wantedError)))
		}
	}
	if len(shares) == 0 {
		return 0
	}
	slices.Sort(shares)
	return min(max(min(shares[len(shares)/5], s.seconds/shortestStay), s.seconds/longestStay), 1)
}
