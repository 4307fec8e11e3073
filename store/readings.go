package store

import (
	"cmp"
	"container/heap"
	"math"

	"shadowfix/site"
)

// Always is the span that holds every time.
var Always = site.Span{From: math.Inf(-1), To: math.Inf(1)}

const batchReadings = 2048

// Readings streams the part of a recording that lies in span, in time order
// whatever order it was added in. It holds in memory only the blocks that
// overlap in time: one, if the readings came in order.
func (s *Store) Readings(id RecordingID, span site.Span) site.Stream {
	return func(each func([]site.Reading) error) error {
		// Links are listed second, so that a recording in progress has all that its blocks name.
		refs, err := blocksIn(s.db, id, span)
		if span == Always { // a seek must not cost as much as the whole
			err = cmp.Or(err, s.verify(id, "block"))
		}
		if err != nil {
			return explain(s.path, err)
		}
		links, err := s.Links(id)
		if err != nil {
			return err
		}
		m := merger{store: s, waiting: refs, links: len(links)}
		batch := make([]site.Reading, 0, batchReadings)
		for {
			next, err := m.next()
			if err != nil {
				return explain(s.path, err)
			}
			ended := next == nil || next[colT] > span.To
			if !ended && next[colT] >= span.From {
				batch = append(batch, next.reading(links))
			}
			if len(batch) == cap(batch) || ended && len(batch) > 0 {
				if err := each(batch); err != nil {
					return err
				}
				batch = batch[:0]
			}
			if ended {
				return nil
			}
		}
	}
}

// merger yields the rows of many sorted blocks in one order.
type merger struct {
	store   *Store
	links   int
	codec   codec
	waiting []blockRef
	open    cursors
	spare   []row
}

type cursor struct {
	id   int64
	rows []row
	at   int
}

// next returns the next row, valid until the next call, or nil at the end.
func (m *merger) next() (*row, error) {
	for len(m.waiting) > 0 && (len(m.open) == 0 || m.open[0].after(m.waiting[0].From, m.waiting[0].id)) {
		rows, err := m.codec.load(m.spare, m.store.db, m.waiting[0], m.links)
		if err != nil {
			return nil, err
		}
		heap.Push(&m.open, &cursor{id: m.waiting[0].id, rows: rows})
		m.waiting, m.spare = m.waiting[1:], nil
	}
	if len(m.open) == 0 {
		return nil, nil
	}
	c := m.open[0]
	c.at++
	if c.at == len(c.rows) {
		m.spare = c.rows
		heap.Pop(&m.open)
	} else if len(m.open) > 1 {
		heap.Fix(&m.open, 0)
	}
	return &c.rows[c.at-1], nil
}

func (c *cursor) time() float64 { return c.rows[c.at][colT] }

// after reports whether c's row comes after one of time t in block id. Rows of
// one time keep their order of arrival.
func (c *cursor) after(t float64, id int64) bool { return c.time() > t || c.time() == t && c.id > id }

// cursors is a heap with the earliest row on top.
type cursors []*cursor

func (h cursors) Len() int           { return len(h) }
func (h cursors) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h cursors) Less(i, j int) bool { return h[j].after(h[i].time(), h[i].id) }
func (h *cursors) Push(c any)        { *h = append(*h, c.(*cursor)) }
func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	(*h)[len(*h)-1] = nil
	*h = (*h)[:len(*h)-1]
	return last
}
