package evaluation

import (
	"context"
	"math"
	"slices"
	"sort"

	"shadowfix/site"
	"shadowfix/trackers"
)

// shadowBytes bounds what one entry keeps. It holds every update of an hour at
// 10 Hz with 800 links; past it, every other moment is let go.
const shadowBytes = 32 << 20

// Shadows keeps the state of the links through a run, a byte for each link and
// update, so that a replay can seek without tracking again.
type Shadows struct {
	moments []shadowMoment
	bytes   int
	// stride is the seconds between moments.
	stride float64
}

type shadowMoment struct {
	t float64
	// segments are shared with the moment before, unless the links changed.
	segments []site.Segment
	depths   []uint8
}

// Watch returns a method and readings to run in place of the given ones, which
// fill in s if the tracker can tell its shadows. It looks between batches, so it
// adds nothing to the tracker's time and works while updates are held back for smoothing.
func (s *Shadows) Watch(m trackers.Method, interval float64, readings site.Stream) (trackers.Method, site.Stream) {
	var shadower trackers.Shadower
	watched := m
	watched.New = func(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
		tracker, err := m.New(ctx, setup)
		shadower, _ = tracker.(trackers.Shadower)
		return tracker, err
	}
	s.stride = interval
	due := site.Unknown
	var now []site.Shadow
	return watched, func(each func([]site.Reading) error) error {
		return readings(func(batch []site.Reading) error {
			for shadower != nil {
				// The first reading past a multiple of the interval brings its update.
				i := slices.IndexFunc(batch, func(r site.Reading) bool { return r.Possible() && !(r.T <= due+1e-7) })
				if i < 0 {
					break
				}
				if err := each(batch[:i+1]); err != nil {
					return err
				}
				if site.Known(due) {
					now = shadower.Shadows(now[:0])
					s.add(due, now)
				}
				due, batch = (math.Floor(batch[i].T/s.stride+1e-9)+1)*s.stride, batch[i+1:]
			}
			return each(batch)
		})
	}
}

func (s *Shadows) add(t float64, links []site.Shadow) {
	m := shadowMoment{t: t, depths: make([]uint8, len(links))}
	if n := len(s.moments); n > 0 {
		m.segments = s.moments[n-1].segments
	}
	if !slices.EqualFunc(m.segments, links, func(a site.Segment, b site.Shadow) bool { return a == b.Segment }) {
		m.segments = make([]site.Segment, len(links))
		for i, l := range links {
			m.segments[i] = l.Segment
		}
		s.bytes += 32 * len(links)
	}
	for i, l := range links {
		if l.Depth > 0 {
			m.depths[i] = uint8(min(l.Depth, 1)*255 + 0.5)
		}
	}
	s.moments = append(s.moments, m)
	if s.bytes += len(links) + 56; s.bytes > shadowBytes {
		s.halve()
	}
}

func (s *Shadows) halve() {
	kept := make([]shadowMoment, 0, len(s.moments))
	for pair := range slices.Chunk(s.moments, 2) {
		kept = append(kept, pair[0])
	}
	s.moments, s.bytes, s.stride = kept, s.bytes/2, 2*s.stride
}

// At appends the links as they were at t. It appends none in a silence, or if s is nil.
func (s *Shadows) At(dst []site.Shadow, t float64) []site.Shadow {
	if s == nil {
		return dst
	}
	i := sort.Search(len(s.moments), func(i int) bool { return s.moments[i].t > t+1e-6 }) - 1
	if i < 0 || t-s.moments[i].t > max(2*s.stride, 1) {
		return dst
	}
	for j, segment := range s.moments[i].segments {
		dst = append(dst, site.Shadow{Segment: segment, Depth: float64(s.moments[i].depths[j]) / 255})
	}
	return dst
}
