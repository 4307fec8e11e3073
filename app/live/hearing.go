package live

import (
	"errors"
	"fmt"
	"slices"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/internal/render/words"
	"shadowfix/site"
)

const (
	// A node is silent after silentAfter seconds, or twice its longest usual pause,
	// once it has missed more than linkhealth.MissedReads.
	silentAfter = 7.0
	// With no baseline, what is usual is taken from the first learnPausesFor seconds.
	learnPausesFor = 60.0
	// The count is doubted once doubtShare of the links are lost, and withheld from blindShare.
	doubtShare, blindShare = 0.2, 0.6
	// baselineSample is how many readings of a baseline show what is usual.
	baselineSample = 300_000
	// presumedRate is the reads a second of a node that has never been heard.
	presumedRate = 10.0
	// The count is doubted while readings come at under sparseShare of the baseline's
	// rate, which is judged over paceSeconds and at least paceReads usual reads.
	sparseShare, paceSeconds, paceReads = 1.0 / 3, 6.0, 100.0
)

// hearing finds the nodes that have fallen silent, whichever method tracks.
type hearing struct {
	nodes []site.Node
	index *site.Index
	usual []usualReads
	links map[[2]int]bool
	// primed is true if a baseline says what is usual.
	primed bool
	// clock counts seconds of readings, without outages and jumps. latest is the
	// newest reading's own time, and late counts those in a row from well before it.
	clock, latest float64
	late          int
	// rate is the baselines' readings a second, and pace the share of it that last came.
	// Since the clock was at paced, reads have come.
	rate, pace, paced float64
	reads             int
}

// usualReads is how often a node is heard when all is well, and when it last was.
type usualReads struct {
	reads       int
	rate, heard float64
	// pause is the second longest, so that one outage does not pass for usual.
	pause, longest float64
}

// newHearing expects what the baselines have, or with none all that it hears. Either may be nil.
// Only a recorded one is the user's word that a mounted node may go unheard: an automatic
// one would let sensors die unnoticed, a few each night.
func newHearing(layout site.Layout, recorded, automatic site.Stream) *hearing {
	nodes := slices.DeleteFunc(layout.Mounted().Nodes, func(n site.Node) bool { return !n.Placed() })
	h := &hearing{nodes: nodes, index: site.NewIndex(nodes), usual: make([]usualReads, len(nodes)), links: map[[2]int]bool{}, latest: site.Unknown}
	h.learn(recorded)
	vouched := len(h.links) > 0
	h.learn(automatic)
	h.primed = len(h.links) > 0
	for i := range h.usual {
		u := &h.usual[i]
		if u.rate, u.heard = float64(u.reads)/max(h.clock, 1), 0; !vouched && u.reads == 0 {
			u.rate = presumedRate
		}
	}
	h.rate, h.pace, h.reads, h.clock = float64(h.reads)/max(h.clock, 1), 1, 0, 0
	return h
}

func (h *hearing) learn(baseline site.Stream) {
	if baseline == nil {
		return
	}
	taken := 0
	// A baseline that cannot be read has stopped the tracker, or is of no use to it.
	_ = baseline(func(batch []site.Reading) error {
		h.hear(batch)
		if taken += len(batch); taken > baselineSample {
			return errors.New("that is enough")
		}
		return nil
	})
	h.latest = site.Unknown
}

func (h *hearing) hear(batch []site.Reading) {
	if h == nil {
		return
	}
	for _, r := range batch {
		a, b := h.index.Find(r.Tx), h.index.Find(r.Rx)
		if h.advance(r.T); a < 0 || b < 0 || !r.Possible() {
			continue
		}
		if h.reads++; !h.primed {
			h.links[[2]int{min(a, b), max(a, b)}] = true
		}
		for _, node := range [...]int{a, b} {
			u := &h.usual[node]
			if u.reads++; !h.primed {
				u.rate = float64(u.reads) / max(h.clock, 1)
				if h.clock < learnPausesFor {
					pause := h.clock - u.heard
					u.pause, u.longest = max(u.pause, min(pause, u.longest)), max(u.longest, pause)
				}
			}
			u.heard = h.clock
		}
	}
	if elapsed := h.clock - h.paced; elapsed >= paceSeconds && elapsed*h.rate >= paceReads {
		h.pace, h.paced, h.reads = float64(h.reads)/(elapsed*h.rate), h.clock, 0
	}
}

func (h *hearing) advance(t float64) {
	const longestStep, setBackAfter = 3, 200 // s, readings
	switch {
	case t >= h.latest:
		h.clock, h.latest, h.late = h.clock+min(t-h.latest, longestStep), t, 0
	case t > h.latest-longestStep:
		h.late = 0
	case h.late >= setBackAfter || !site.Known(h.latest):
		h.latest, h.late = t, 0
	default:
		h.late++
	}
}

// silence is the nodes that have fallen silent. It never changes.
type silence struct {
	// nodes has only the antennas, if there are any: tags fall silent with them.
	nodes []site.Node
	// lost is the share of the links, or if it is larger of the antennas.
	lost float64
	// unheard is the share of the tags or radios that are silent, with those that never had a link to lose.
	unheard float64
	// sparse is true while far fewer readings come than in the baseline.
	sparse bool
}

func (h *hearing) silence() (s silence) {
	if h == nil {
		return s
	}
	silent := make([]bool, len(h.nodes))
	for i, u := range h.usual {
		quiet := h.clock - u.heard
		silent[i] = quiet > max(silentAfter, 2*u.pause) && quiet*u.rate > linkhealth.MissedReads
	}
	lost := 0
	for link := range h.links {
		if silent[link[0]] || silent[link[1]] {
			lost++
		}
	}
	s.lost, s.sparse = float64(lost)/float64(max(len(h.links), 1)), h.pace < sparseShare
	if antennas, share := h.silentOf(site.Antenna, silent); len(antennas) > 0 {
		return silence{nodes: antennas, lost: max(s.lost, share)}
	}
	for _, kind := range []site.Kind{site.Tag, site.Radio} {
		// If none of a kind was ever heard, they are for a reader that is not in use.
		if nodes, share := h.silentOf(kind, silent); h.everHeard(kind) {
			s.nodes, s.unheard = append(s.nodes, nodes...), max(s.unheard, share)
		}
	}
	return s
}

// silentOf returns the silent nodes of a kind, and their share of those that are expected.
func (h *hearing) silentOf(kind site.Kind, silent []bool) (nodes []site.Node, share float64) {
	expected := 0
	for i, n := range h.nodes {
		if n.Kind == kind && h.usual[i].rate > 0 {
			if expected++; silent[i] {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes, float64(len(nodes)) / float64(max(expected, 1))
}

func (h *hearing) everHeard(kind site.Kind) bool {
	for i, n := range h.nodes {
		if n.Kind == kind && h.usual[i].reads > 0 {
			return true
		}
	}
	return false
}

// matters reports whether the count is in doubt. One tag or radio among many makes no difference.
func (s silence) matters() bool {
	return max(s.lost, s.unheard) > doubtShare || len(s.nodes) > 0 && s.nodes[0].Kind == site.Antenna
}

func (s silence) blinds() bool { return s.lost >= blindShare }

// names returns, for example, "antennas 2, 3, 4".
func (s silence) names() string {
	ids := make([]string, len(s.nodes))
	for i, n := range s.nodes {
		ids[i] = n.ID
	}
	if len(ids) == 1 {
		return string(s.nodes[0].Kind) + " " + ids[0]
	}
	return string(s.nodes[0].Kind) + "s " + words.List(ids, 4)
}

func (s silence) String() string {
	return fmt.Sprintf("Nothing is heard of %s, so %.0f%% of the links are lost. Check the cables and the reader's settings, or record a new baseline if this is meant.", s.names(), 100*max(s.lost, s.unheard))
}

// notices puts a notice for each silent node in place of the tracker's own about it.
func (s silence) notices(own []site.Notice) []site.Notice {
	if !s.matters() {
		if s.sparse {
			own = append(own, site.Notice{Kind: site.Unreliable, Text: "Readings come at under a third of the baseline's rate, so people may be missed. Look for interference, stray tags or a changed setting of the reader, or record a new baseline if this is meant."})
		}
		return own
	}
	var all []site.Notice
	for _, n := range s.nodes {
		at := n.Point()
		all = append(all, site.Notice{Node: n.ID, Kind: site.Unreliable, Where: &at, Text: fmt.Sprintf("The %s %s has gone silent. Check that it is in place, uncovered and working.", n.Kind, n.ID)})
	}
	for _, notice := range own {
		if !slices.ContainsFunc(s.nodes, func(n site.Node) bool { return n.ID == notice.Node }) {
			all = append(all, notice)
		}
	}
	return all
}
