package fingerprint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"shadowfix/internal/render/words"
	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// maxAccessPoints is how many are kept: those heard at most places.
	maxAccessPoints = 500
	// maxHeard bounds the ids remembered while reading, as passing devices never end.
	maxHeard = 20_000
)

// errNoDevice says that the training holds no carried device.
var errNoDevice = errors.New("the training holds no carried device, which is an end of a link that is no node of the site: record spots or a walk while carrying a beacon or phone")

// Carried gathers the fingerprints of a carried device. An access point is
// whatever the device hears or is heard by, and need not be a node of the site.
func Carried(ctx context.Context, setup trackers.Setup) (Set, error) {
	recordings, err := usable(setup.Training)
	if err != nil {
		return Set{}, err
	}
	c := carried{gatherer: newGatherer(), check: newLayoutCheck(setup.Layout), byKey: map[string]int{}, keys: keys{}}
	found := false
	for i, training := range recordings {
		setup.Progress.Report("Reading the training", float64(i)/float64(len(recordings)))
		stale, ok := c.check.stale(training)
		if !ok {
			continue
		}
		paths, err := c.devices(ctx, training, setup.Device)
		if err != nil {
			return Set{}, err
		}
		found = found || len(paths) > 0
		if err := c.gather(ctx, training, paths, stale); err != nil {
			return Set{}, err
		}
	}
	if c.notices, err = c.check.verdict(len(recordings)); err != nil {
		return Set{}, err
	}
	if !found {
		return Set{}, errNoDevice
	}
	set, err := c.set(c.streams, reach(setup.Layout, c.places))
	if err != nil {
		return Set{}, err
	}
	set.Carried = true
	set.keepBestHeard(maxAccessPoints)
	if len(set.Streams) == 0 {
		return Set{}, fmt.Errorf("too little training: no access point was heard at %d places; record more spots, or stay longer at each", minPlaces)
	}
	return set, nil
}

// reach returns the site's area, or without one the bounds of the places:
// access points may all stand in one corner, or have no position.
func reach(layout site.Layout, places []Place) site.Rect {
	if layout.HasFloor() {
		return layout.Floor()
	}
	return site.Bounds(Set{Places: places}.Points()...)
}

// Floor returns where a carried device can be: the site's area, or without one
// the bounds of the nodes and the places together.
func (s Set) Floor(layout site.Layout) site.Rect {
	if layout.HasFloor() || !s.Carried {
		return layout.Floor()
	}
	bounds := site.Bounds(s.Points()...).Grow(0.5)
	points := []site.Point{bounds.Min, bounds.Max}
	for _, n := range layout.Nodes {
		if n.Placed() {
			points = append(points, n.Point())
		}
	}
	return site.Bounds(points...)
}

type carried struct {
	*gatherer
	check   *layoutCheck
	keys    keys
	streams []Stream
	byKey   map[string]int
}

// devices returns the path of each device that a recording trains, by its key.
// A target named after a device is that device's. A lone target of another
// name belongs to the device that was asked for, or that is heard by far the most.
func (c *carried) devices(ctx context.Context, training trackers.Training, asked string) (map[string]*site.Truth, error) {
	heard := map[string]int{}
	err := training.Readings(func(batch []site.Reading) error {
		for _, r := range batch {
			for _, id := range [...]string{r.Tx, r.Rx} {
				if c.check.index.Find(id) >= 0 {
					continue
				}
				if key := c.keys.of(id); len(heard) < maxHeard || heard[key] > 0 {
					heard[key]++
				}
			}
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, fmt.Errorf("reading training recording %q: %w", training.Name, err)
	}
	paths := map[string]*site.Truth{}
	for _, path := range training.Truth.Paths() {
		if key := site.Key(path[0].Target); heard[key] > 0 {
			paths[key] = site.NewTruth(path)
		}
	}
	if len(paths) > 0 || len(heard) == 0 {
		return paths, nil
	}
	ids := slices.SortedFunc(maps.Keys(heard), func(a, b string) int { return cmp.Or(heard[b]-heard[a], cmp.Compare(a, b)) })
	switch {
	case heard[site.Key(asked)] > 0:
		paths[site.Key(asked)] = training.Truth
	case len(ids) == 1 || heard[ids[0]] >= 2*heard[ids[1]]:
		paths[ids[0]] = training.Truth
	default:
		return nil, fmt.Errorf("training %q heard several devices (%s), and its truth does not say which was carried: name the truth's target after it, or choose it with --device", training.Name, words.List(ids, mostNamed))
	}
	return paths, nil
}

func (c *carried) gather(ctx context.Context, training trackers.Training, paths map[string]*site.Truth, stale []bool) error {
	var people []site.TruthRow
	return c.read(ctx, training, func(r site.Reading) {
		truth, other := paths[c.keys.of(r.Tx)], r.Rx
		if truth == nil {
			truth, other = paths[c.keys.of(r.Rx)], r.Tx
		}
		var complete bool
		if people, complete = truth.At(people[:0], r.T); !complete || len(people) != 1 {
			return
		}
		node := c.check.index.Find(other)
		if node >= 0 && stale[node] || paths[c.keys.of(other)] != nil {
			return
		}
		if stream, ok := c.stream(other, node); ok {
			c.add(r.T, people[0].Point, stream, r.RSSI)
		}
	})
}

func (c *carried) stream(id string, node int) (int, bool) {
	key := c.keys.of(id)
	if stream, ok := c.byKey[key]; ok || len(c.streams) >= 4*maxAccessPoints {
		return stream, ok
	}
	at := site.Point{X: site.Unknown, Y: site.Unknown}
	if node >= 0 {
		id, at = c.check.layout.Nodes[node].ID, c.check.layout.Nodes[node].Point()
	}
	c.byKey[key] = len(c.streams)
	c.streams = append(c.streams, Stream{id, site.Segment{A: at, B: at}})
	return len(c.streams) - 1, true
}

// keepBestHeard sorts the streams by name, less those heard at too few places.
func (s *Set) keepBestHeard(limit int) {
	places := make([]int, len(s.Streams))
	var kept []int
	for stream := range s.Streams {
		for _, p := range s.Places {
			places[stream] += min(len(p.Values[stream]), 1)
		}
		if places[stream] >= minPlaces {
			kept = append(kept, stream)
		}
	}
	slices.SortStableFunc(kept, func(a, b int) int { return places[b] - places[a] })
	kept = kept[:min(len(kept), limit)]
	slices.SortFunc(kept, func(a, b int) int { return cmp.Compare(s.Streams[a].Name, s.Streams[b].Name) })
	s.Streams = pick(s.Streams, kept)
	for i := range s.Places {
		s.Places[i].Values = pick(s.Places[i].Values, kept)
	}
}

func pick[T any](from []T, which []int) []T {
	picked := make([]T, len(which))
	for i, k := range which {
		picked[i] = from[k]
	}
	return picked
}

// keys remembers site.Key, which allocates for a MAC address.
type keys map[string]string

func (k keys) of(id string) string {
	key, ok := k[id]
	if !ok {
		if len(k) >= maxHeard {
			clear(k)
		}
		key = site.Key(id)
		k[id] = key
	}
	return key
}
