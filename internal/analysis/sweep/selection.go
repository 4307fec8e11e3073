package sweep

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"shadowfix/site"
)

// selection is the part of the data that a trial may use. Zero means all of it.
type selection struct {
	// nodes is how many of each of site.Kinds are kept.
	nodes    [3]int
	without  string
	links    int
	training float64
}

// apply returns r as if only the selection had been installed and recorded. With
// one seed, each smaller selection is part of every larger one.
func (s selection) apply(r Recording, seed uint64) (Recording, error) {
	random := func(purpose uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, purpose)) }
	if dropped := s.dropped(r.Setup.Layout, random); len(dropped) > 0 {
		r = withoutNodes(r, dropped)
	}
	if s.links > 0 {
		links, err := heardLinks(r)
		if err != nil {
			return r, err
		}
		random(10).Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
		r = onlyLinks(r, links[:min(s.links, len(links))])
	}
	if s.training > 0 && s.training < 1 {
		r.Setup.Training = thinned(r.Setup.Training, s.training, random(11))
	}
	return r, nil
}

func (s selection) dropped(layout site.Layout, random func(uint64) *rand.Rand) map[string]bool {
	dropped := map[string]bool{}
	if s.without != "" {
		for _, id := range leftOut(layout, s.without) {
			dropped[site.Key(id)] = true
		}
	}
	for k, keep := range s.nodes {
		nodes := placedOfKind(layout, site.Kinds[k])
		if keep == 0 || keep >= len(nodes) {
			continue
		}
		points := make([]site.Point, len(nodes))
		for i, n := range nodes {
			points[i] = n.Point()
		}
		for i, kept := range spreadOut(points, keep, random(uint64(k))) {
			if !kept {
				dropped[site.Key(nodes[i].ID)] = true
			}
		}
	}
	return dropped
}

func placedOfKind(layout site.Layout, kind site.Kind) []site.Node {
	// Planned nodes count only in a site that has no others, and that is thus simulated.
	if mounted := layout.Mounted(); len(mounted.Nodes) > 0 {
		layout = mounted
	}
	return slices.DeleteFunc(slices.Clone(layout.Nodes), func(n site.Node) bool { return n.Kind != kind || !n.Placed() })
}

// spreadOut chooses n points as someone with only n to place would: one at
// random, and then always the one farthest from those chosen.
func spreadOut(points []site.Point, n int, random *rand.Rand) []bool {
	chosen, nearest := make([]bool, len(points)), slices.Repeat([]float64{math.Inf(1)}, len(points))
	next := random.IntN(len(points))
	for range n {
		chosen[next], nearest[next] = true, -1
		for i, p := range points {
			nearest[i] = min(nearest[i], p.Dist(points[next]))
		}
		next = slices.Index(nearest, slices.Max(nearest))
	}
	return chosen
}

// withoutNodes drops the nodes' readings too, or they would look like carried devices.
func withoutNodes(r Recording, dropped map[string]bool) Recording {
	r = r.through(filter(func(l site.Link) bool { return !dropped[l.Tx] && !dropped[l.Rx] }))
	strip := func(l *site.Layout) {
		l.Area = l.Floor()
		l.Nodes = slices.DeleteFunc(slices.Clone(l.Nodes), func(n site.Node) bool { return dropped[site.Key(n.ID)] })
	}
	strip(&r.Setup.Layout)
	for i := range r.Setup.Training {
		strip(&r.Setup.Training[i].Layout)
	}
	return r
}

func onlyLinks(r Recording, links []site.Link) Recording {
	return r.through(filter(func(l site.Link) bool { return slices.Contains(links, l) }))
}

func keyed(l site.Link) site.Link { return site.Link{Tx: site.Key(l.Tx), Rx: site.Key(l.Rx)} }

// filter keeps the readings of the links that pass, which it asks about by their keys.
func filter(pass func(site.Link) bool) func(site.Stream) site.Stream {
	return func(stream site.Stream) site.Stream {
		return func(each func([]site.Reading) error) error {
			answers := map[site.Link]bool{}
			var kept []site.Reading
			return stream(func(batch []site.Reading) error {
				kept = kept[:0]
				for _, r := range batch {
					passes, asked := answers[r.Link()]
					if !asked {
						passes = pass(keyed(r.Link()))
						answers[r.Link()] = passes
					}
					if passes {
						kept = append(kept, r)
					}
				}
				return each(kept)
			})
		}
	}
}

// heardLinks returns the run's links between nodes or, where there are none,
// those of carried devices, in order.
func heardLinks(r Recording) ([]site.Link, error) {
	heard := map[site.Link]bool{}
	if err := r.Readings.Each(func(r site.Reading) { heard[r.Link()] = true }); err != nil {
		return nil, err
	}
	index := site.NewIndex(r.Setup.Layout.Nodes)
	fixed, carried := map[site.Link]bool{}, map[site.Link]bool{}
	for l := range heard {
		if tx, rx := index.Find(l.Tx) >= 0, index.Find(l.Rx) >= 0; tx && rx {
			fixed[keyed(l)] = true
		} else if tx || rx {
			carried[keyed(l)] = true
		}
	}
	if len(fixed) == 0 {
		fixed = carried
	}
	return slices.SortedFunc(maps.Keys(fixed), func(a, b site.Link) int {
		return cmp.Or(cmp.Compare(a.Tx, b.Tx), cmp.Compare(a.Rx, b.Rx))
	}), nil
}
