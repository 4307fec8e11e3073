package linkhealth

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"shadowfix/site"
)

const (
	// TraceSeconds is how far back the trace of the watched link reaches.
	TraceSeconds = 15
	// forgetAfter is the seconds of silence after which a link leaves the list.
	forgetAfter = 600
	// maxLinks and maxTrace bound the memory.
	maxLinks = 50_000
	maxTrace = 4096
)

// Link is how one link is being heard.
type Link struct {
	site.Link
	// Reads counts from the start, and Rate is reads a second over the last linkSilence.
	Reads int
	Rate  float64
	// RSSI is the recent mean. Phase and FreqMHz are the latest read's. Any may be unknown.
	RSSI, Phase, FreqMHz float64
	// Age is the seconds since the latest read.
	Age float64
}

// Silent reports whether the link has not been heard of late.
func (l Link) Silent() bool { return l.Age > linkSilence }

// second is a link's reads within one whole second.
type second struct {
	start         float64
	reads, levels int
	sum           float64
}

type history struct {
	reads  int
	latest site.Reading
	// seconds is a ring, by the time's whole part.
	seconds [linkSilence + 1]second
}

// Monitor gathers readings. The zero value is ready, and it is safe for use by
// several goroutines.
type Monitor struct {
	mu    sync.Mutex
	links map[site.Link]*history
	// first and latest are times of readings, and arrived is when the latest came.
	first, latest, swept float64
	arrived              time.Time
	watched              site.Link
	trace                []site.Reading
}

// Readings takes a batch.
func (m *Monitor) Readings(batch []site.Reading) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, r := range batch {
		if r.Possible() && math.Abs(r.T) < 1e15 {
			m.add(r)
		}
	}
	m.arrived = time.Now()
	if m.latest-m.swept > linkSilence {
		m.swept = m.latest
		maps.DeleteFunc(m.links, func(_ site.Link, t *history) bool { return m.latest-t.latest.T > forgetAfter })
	}
}

func (m *Monitor) add(r site.Reading) {
	// The first reading, or a clock that was set back.
	if m.links == nil || r.T < m.latest-forgetAfter {
		m.links, m.first, m.latest, m.swept, m.trace = map[site.Link]*history{}, r.T, r.T, r.T, nil
	}
	m.latest = max(m.latest, r.T)
	t := m.links[r.Link()]
	if t == nil {
		if len(m.links) >= maxLinks {
			return
		}
		t = &history{}
		m.links[r.Link()] = t
	}
	t.reads, t.latest = t.reads+1, r
	start := math.Floor(r.T)
	s := &t.seconds[uint64(int64(start))%uint64(len(t.seconds))]
	if s.start != start {
		*s = second{start: start}
	}
	if s.reads++; site.Known(r.RSSI) {
		s.levels, s.sum = s.levels+1, s.sum+r.RSSI
	}
	if r.Link() == m.watched {
		if len(m.trace) >= 2*maxTrace {
			m.trace = slices.Delete(m.trace, 0, maxTrace)
		}
		m.trace = append(m.trace, r)
	}
}

// now is the readings' own time, which goes on when they stop.
func (m *Monitor) now() float64 { return m.latest + max(time.Since(m.arrived).Seconds()-1, 0) }

// Links returns every link heard, by sender and then receiver.
func (m *Monitor) Links() []Link {
	m.mu.Lock()
	now := m.now()
	from := math.Floor(now) - linkSilence
	span := max(now-max(from, m.first), 0.5)
	links := make([]Link, 0, len(m.links))
	for ends, t := range m.links {
		var recent second
		for _, s := range t.seconds {
			if s.start >= from {
				recent.reads, recent.levels, recent.sum = recent.reads+s.reads, recent.levels+s.levels, recent.sum+s.sum
			}
		}
		links = append(links, Link{ends, t.reads, float64(recent.reads) / span, recent.sum / float64(recent.levels), t.latest.Phase, t.latest.FreqMHz, now - t.latest.T})
	}
	m.mu.Unlock()
	slices.SortFunc(links, func(a, b Link) int { return cmp.Or(naturally(a.Tx, b.Tx), naturally(a.Rx, b.Rx)) })
	return links
}

// naturally puts antenna 2 before antenna 10.
func naturally(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// Watch starts a trace of one link, in place of any other.
func (m *Monitor) Watch(link site.Link) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if link != m.watched {
		m.watched, m.trace = link, m.trace[:0]
	}
}

// Trace appends the watched link's reads of the last TraceSeconds, with times
// counted back from now.
func (m *Monitor) Trace(dst []site.Reading) []site.Reading {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := m.now()
	for _, r := range m.trace[max(len(m.trace)-maxTrace, 0):] {
		if r.T -= now; r.T >= -TraceSeconds {
			dst = append(dst, r)
		}
	}
	return dst
}
