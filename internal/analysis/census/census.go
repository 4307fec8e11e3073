// Package census keeps count of the links that readers hear, and says in plain
// words how well they cover a site.
package census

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
	// Recent is the seconds over which rates are taken, and after which a link is silent.
	Recent = 5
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
	// Reads counts from the start, and Rate is reads a second of late.
	Reads int
	Rate  float64
	// RSSI is the recent mean. Phase and FreqMHz are the latest read's. Any may be unknown.
	RSSI, Phase, FreqMHz float64
	// Age is the seconds since the latest read.
	Age float64
}

// Silent reports whether the link has not been heard of late.
func (l Link) Silent() bool { return l.Age > Recent }

// second is a link's reads within one whole second.
type second struct {
	start         float64
	reads, levels int
	sum           float64
}

type tally struct {
	reads  int
	latest site.Reading
	// seconds is a ring, by the time's whole part.
	seconds [Recent + 1]second
}

// Census gathers readings. The zero value is ready, and it is safe for use by
// several goroutines.
type Census struct {
	mu    sync.Mutex
	links map[site.Link]*tally
	// first and latest are times of readings, and arrived is when the latest came.
	first, latest, swept float64
	arrived              time.Time
	watched              site.Link
	trace                []site.Reading
}

// Readings takes a batch.
func (c *Census) Readings(batch []site.Reading) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, r := range batch {
		if r.Possible() && math.Abs(r.T) < 1e15 {
			c.add(r)
		}
	}
	c.arrived = time.Now()
	if c.latest-c.swept > Recent {
		c.swept = c.latest
		maps.DeleteFunc(c.links, func(_ site.Link, t *tally) bool { return c.latest-t.latest.T > forgetAfter })
	}
}

func (c *Census) add(r site.Reading) {
	// The first reading, or a clock that was set back.
	if c.links == nil || r.T < c.latest-forgetAfter {
		c.links, c.first, c.latest, c.swept, c.trace = map[site.Link]*tally{}, r.T, r.T, r.T, nil
	}
	c.latest = max(c.latest, r.T)
	t := c.links[r.Link()]
	if t == nil {
		if len(c.links) >= maxLinks {
			return
		}
		t = &tally{}
		c.links[r.Link()] = t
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
	if r.Link() == c.watched {
		if len(c.trace) >= 2*maxTrace {
			c.trace = slices.Delete(c.trace, 0, maxTrace)
		}
		c.trace = append(c.trace, r)
	}
}

// now is the readings' own time, which goes on when they stop.
func (c *Census) now() float64 { return c.latest + max(time.Since(c.arrived).Seconds()-1, 0) }

// Links returns every link heard, by sender and then receiver.
func (c *Census) Links() []Link {
	c.mu.Lock()
	now := c.now()
	from := math.Floor(now) - Recent
	span := max(now-max(from, c.first), 0.5)
	links := make([]Link, 0, len(c.links))
	for ends, t := range c.links {
		var recent second
		for _, s := range t.seconds {
			if s.start >= from {
				recent.reads, recent.levels, recent.sum = recent.reads+s.reads, recent.levels+s.levels, recent.sum+s.sum
			}
		}
		links = append(links, Link{ends, t.reads, float64(recent.reads) / span, recent.sum / float64(recent.levels), t.latest.Phase, t.latest.FreqMHz, now - t.latest.T})
	}
	c.mu.Unlock()
	slices.SortFunc(links, func(a, b Link) int { return cmp.Or(naturally(a.Tx, b.Tx), naturally(a.Rx, b.Rx)) })
	return links
}

// naturally puts antenna 2 before antenna 10.
func naturally(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// Watch starts a trace of one link, in place of any other.
func (c *Census) Watch(link site.Link) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if link != c.watched {
		c.watched, c.trace = link, c.trace[:0]
	}
}

// Trace appends the watched link's reads of the last TraceSeconds, with times
// counted back from now.
func (c *Census) Trace(dst []site.Reading) []site.Reading {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	for _, r := range c.trace[max(len(c.trace)-maxTrace, 0):] {
		if r.T -= now; r.T >= -TraceSeconds {
			dst = append(dst, r)
		}
	}
	return dst
}
