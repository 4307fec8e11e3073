// Package fingerprint turns training recordings into fingerprints: what each
// stream reads while a person, or the device that they carry, is at each place.
// It also proposes where to stand, and judges what has been recorded.
//
// Training may hold spots, a walk or both, in any number of recordings.
package fingerprint

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/analysis/linkstat"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// minPlaces is the fewest places that span a floor.
	minPlaces = 3
	// placeRadius is how far from a place, in metres, a reading may be taken and
	// still belong to it: about a body's width.
	placeRadius = 0.4
	// briefest is the least time, in seconds, that makes a place: less is a
	// jump of the truth from one spot to the next.
	briefest = 0.4
	// longestPause is the most time that one reading adds to its place's stay.
	longestPause = 1.0
	// mostNamed is how many ids a message lists.
	mostNamed = 4
)

// Stream is one series of RSSI: a link, a link's channel, or an access point as
// a carried device meets it.
type Stream struct {
	Name string
	// Segment joins a link's ends. An access point is at both ends, which are
	// unknown if it has no position.
	site.Segment
}

// Place is a spot where someone stood, or a short stretch of a walk.
type Place struct {
	site.Point
	// Seconds is how long readings came for.
	Seconds float64
	// Values holds each stream's samples: dBm for a carried device, and dB from
	// the empty room for a link.
	Values [][]float32
}

// Mean returns a stream's mean at the place, which is unknown if it was not heard.
func (p Place) Mean(stream int) float64 { return linkstat.MomentsOf(p.Values[stream]).Mean }

// MeanPower is Mean taken in milliwatts and given in dB, which deep fades hardly move.
func (p Place) MeanPower(stream int) float64 {
	sum := 0.0
	for _, dB := range p.Values[stream] {
		sum += math.Pow(10, float64(dB)/10)
	}
	return 10 * math.Log10(sum/float64(len(p.Values[stream])))
}

// Set is the fingerprints of a site.
type Set struct {
	// Carried is true if the streams are access points, and false if they are links.
	Carried bool
	Streams []Stream
	// Places are in the order in which they were first visited.
	Places []Place
	// Notices tell of training that was left out.
	Notices []site.Notice
}

// Coarsened returns the set with neighbouring places merged until there are at most limit.
func (s Set) Coarsened(limit int) Set {
	places := s.Places
	for radius := placeRadius; len(s.Places) > limit; radius *= 1.15 {
		groups := newLeaders(radius)
		member := make([]int, len(places))
		for i, p := range places {
			member[i] = groups.join(p.Point)
		}
		if len(groups.points) > limit {
			continue
		}
		s.Places = make([]Place, len(groups.points))
		for i, p := range places {
			s.Places[member[i]].absorb(p)
		}
	}
	return s
}

func (p *Place) absorb(other Place) {
	if p.Values == nil {
		p.Values = make([][]float32, len(other.Values))
	}
	p.Seconds += other.Seconds
	p.Point = p.Lerp(other.Point, other.Seconds/p.Seconds)
	for s, values := range other.Values {
		p.Values[s] = append(p.Values[s], values...)
	}
}

// Points returns where the places are.
func (s Set) Points() []site.Point {
	points := make([]site.Point, len(s.Places))
	for i, p := range s.Places {
		points[i] = p.Point
	}
	return points
}

// Spacing returns the median distance from a point to its nearest neighbour,
// and no less than placeRadius.
func Spacing(points []site.Point) float64 {
	if len(points) < 2 {
		return placeRadius
	}
	nearest := make([]float64, len(points))
	for i, p := range points {
		nearest[i] = math.Inf(1)
		for j, q := range points {
			if i != j {
				nearest[i] = min(nearest[i], p.Dist(q))
			}
		}
	}
	slices.Sort(nearest)
	return max(nearest[len(nearest)/2], placeRadius)
}

// gatherer sorts the samples of one recording after another into places.
type gatherer struct {
	leaders *leaders
	places  []Place
	samples []int   // for each place
	last    float64 // time of the sample before
	notices []site.Notice

	impossible int
}

func newGatherer() *gatherer { return &gatherer{leaders: newLeaders(placeRadius)} }

// read passes on a recording's usable readings.
func (g *gatherer) read(ctx context.Context, training trackers.Training, each func(site.Reading)) error {
	g.last = site.Unknown
	err := training.Readings(func(batch []site.Reading) error {
		for _, r := range batch {
			if !r.Possible() {
				g.impossible++
			} else if site.Known(r.RSSI) {
				each(r)
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return fmt.Errorf("reading training recording %q: %w", training.Name, err)
	}
	return nil
}

func (g *gatherer) add(t float64, at site.Point, stream int, value float64) {
	i := g.leaders.join(at)
	if i == len(g.places) {
		g.places, g.samples = append(g.places, Place{}), append(g.samples, 0)
	}
	p := &g.places[i]
	g.samples[i]++
	p.Point = p.Lerp(at, 1/float64(g.samples[i]))
	if !site.Known(g.last) {
		p.Seconds += briefest
	} else if t > g.last {
		p.Seconds += min(t-g.last, longestPause)
	}
	g.last = t
	for len(p.Values) <= stream {
		p.Values = append(p.Values, nil)
	}
	p.Values[stream] = append(p.Values[stream], float32(value))
}

// set returns what was gathered, or an error that says what to record.
func (g *gatherer) set(streams []Stream, floor site.Rect) (Set, error) {
	s := Set{Streams: streams, Notices: g.notices}
	if g.impossible > 0 {
		s.Notices = append(s.Notices, site.Notice{Text: fmt.Sprintf("Training readings dropped because no receiver could have measured them: %d.", g.impossible)})
	}
	seconds := make([]float64, len(g.places))
	for i, p := range g.places {
		seconds[i] = p.Seconds
	}
	if len(seconds) == 0 {
		return s, errors.New("no training reading was taken while the truth shows one person: check that the readings and their truth are on one clock, or record spots or a walk on the Calibrate page")
	}
	slices.Sort(seconds)
	shortest := min(briefest, seconds[len(seconds)*9/10]/2) // a brisk walk has only brief places
	outside := 0
	for _, p := range g.places {
		switch {
		case p.Seconds < shortest || p.Seconds == 0:
		case !floor.Grow(max(floor.Diagonal()/2, 2)).Contains(p.Point):
			outside++
		default:
			p.Values = append(p.Values, make([][]float32, len(streams)-len(p.Values))...)
			s.Places = append(s.Places, p)
		}
	}
	if outside > len(s.Places) {
		return s, fmt.Errorf("most of the training lies outside the site's area of %.1f by %.1f m, so it is from another layout or not in metres: set the area, or record training here", floor.Width(), floor.Height())
	}
	if len(s.Places) < minPlaces {
		return s, fmt.Errorf("too little training: it covers %d of the %d places needed at least; record more spots of 20 s each, a metre or two apart, or a walk over the whole floor", len(s.Places), minPlaces)
	}
	return s, nil
}

var errNoTraining = errors.New("there is no training with truth: record spots or a walk on the Calibrate page, or import a recording with --role training --truth FILE")

// usable returns the training recordings that have truth.
func usable(training []trackers.Training) ([]trackers.Training, error) {
	training = slices.DeleteFunc(slices.Clone(training), func(t trackers.Training) bool { return t.Truth == nil })
	if len(training) == 0 {
		return nil, errNoTraining
	}
	return training, nil
}
