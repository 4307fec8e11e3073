package shadow

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
)

// health is what has become of a path since the baseline.
type health struct {
	// moved is a running mean of the squared step that its channels' backgrounds have taken.
	moved float32
	// Until explainedUntil, such steps are put down to a thing that is known.
	explainedUntil float64
	// depth is how shadowed it looks, from 0 to 1, as of the time seenAt.
	depth  float32
	seenAt float64
}

// change is a place where something was moved.
type change struct {
	at site.Point
	t  float64
}

// watch keeps track of what the user should be told.
type watch struct {
	// unsettled and unrecorded are running shares of the readings whose channel
	// is still being learned, and is missing from the baseline.
	unsettled, unrecorded float64
	// learning is true until the count can be trusted.
	learning bool
	// prepared is true if there was a baseline, or an earlier run's knowledge.
	prepared bool
	// wholeSeconds counts the readings in a row whose time has no fraction, since the time wholeSince.
	wholeSeconds int
	wholeSince   float64

	changes []change
	// knocked says which nodes were found moved, and busiest lists the nodes by their number of paths.
	knocked []bool
	busiest []int
	// inspected is when they were last looked at, and occupied when anyone was last there.
	inspected, occupied float64
}

const (
	// leastLearning is the time, in seconds, in which most people who stand will have moved.
	leastLearning = 60.0
	// changeMemory is how long a moved thing is told of, in seconds, and mostChanges how many are.
	changeMemory, mostChanges = 3600.0, 5
	// knock is the squared step of a background that drift does not explain.
	knock   = 0.03
	silence = linkhealth.NodeSilence
)

// time notes a reading's time.
func (w *watch) time(t float64) {
	if w.wholeSeconds++; t != math.Floor(t) {
		w.wholeSeconds = 0
	} else if w.wholeSeconds == 1 {
		w.wholeSince = t
	}
}

// observe takes a frame, dt seconds long.
func (t *tracker) observe(f *frame, dt float64) {
	w := &t.watch
	var unsettled, unrecorded float64
	for _, heard := range f.heard {
		ch := &t.channels[heard.channel]
		if ch.settled = ch.settled || ch.hasLevel && ch.doubt < ch.noise; !ch.settled {
			unsettled++
		}
		if !ch.recorded {
			unrecorded++
		}
	}
	const memory = 10 // s
	n, weight := float64(len(f.heard)), max(fading(dt, memory), fading(dt, f.t-t.crowd.began))
	w.unsettled, w.unrecorded = lerp(w.unsettled, unsettled/n, weight), lerp(w.unrecorded, unrecorded/n, weight)
	w.learning = w.unsettled > 0.5 || w.learning && (w.unsettled > 0.2 || !w.prepared && f.t-t.crowd.began < leastLearning)
	for i := range f.observations {
		f.observations[i].shade(f.t)
	}
	if t.crowd.counted() > 0 || w.learning {
		w.occupied = f.t
	}
	if f.t-w.inspected >= 1 && !w.learning {
		w.inspected = f.t
		t.findKnocks()
		t.findChange()
	}
}

// shade follows how shadowed the path looks.
func (o *observation) shade(t float64) {
	if p := o.path; o.count > 0 {
		squares, _ := o.misfit(noEffect)
		seen := squares / o.count
		p.depth += float32(fading(t-p.seenAt, 0.1)) * (seen/(seen+0.1+10*o.noise) - p.depth)
		p.seenAt = t
	}
}

// note remembers that something was moved near a place.
func (w *watch) note(at site.Point, t float64) {
	w.changes = slices.DeleteFunc(w.changes, func(c change) bool { return c.at.Dist(at) < 1 })
	w.changes = append(w.changes[max(len(w.changes)-mostChanges+1, 0):], change{at, t})
}

// findKnocks finds the nodes of which half the paths have taken a step. Busy nodes
// go first, so that a knocked antenna is not blamed on its tags.
func (t *tracker) findKnocks() {
	w := &t.watch
	if w.knocked == nil {
		w.knocked, w.busiest = make([]bool, len(t.anchors)), make([]int, len(t.anchors))
	}
	for i := range w.busiest {
		w.busiest[i] = i
	}
	slices.SortStableFunc(w.busiest, func(a, b int) int { return cmp.Compare(len(t.pathsAt[b]), len(t.pathsAt[a])) })
	for _, node := range w.busiest {
		var live, moved int
		for _, p := range t.pathsAt[node] {
			if other := p.a + p.b - node; t.crowd.t-p.heardAt < silence && (!w.knocked[other] || len(t.pathsAt[other]) <= len(t.pathsAt[node])) {
				// Someone who stands on a path may have moved its background.
				stands := func(q *person) bool { return q.confirmed() && q.rested > 3 && p.excess(q.at) < 0.5 }
				if live++; p.moved > knock && (w.knocked[node] || !slices.ContainsFunc(t.crowd.people, stands)) {
					moved++
				}
			}
		}
		w.knocked[node] = moved > 0 && 2*moved >= live && (moved > 1 || len(t.pathsAt[node]) == 1)
	}
}

// findChange looks, in an empty room, for the place where the paths cross that
// took a step with no track to show for it.
func (t *tracker) findChange() {
	const empty, fewest = 15, 4 // s, paths
	w, votes := &t.watch, t.search.sums
	stepped := func(p *path) bool { return p.moved > knock && !w.knocked[p.a] && !w.knocked[p.b] }
	if t.crowd.t-w.occupied < empty || !slices.ContainsFunc(t.paths, stepped) {
		return
	}
	clear(votes)
	for _, p := range t.paths {
		vote := float32(-0.2)
		if stepped(p) {
			vote = 1
		}
		for _, c := range p.beam.cells {
			if p.excess(t.search.grid.Centre(int(c.cell))) < 0.1 {
				votes[c.cell] += vote
			}
		}
	}
	w.occupied = t.crowd.t
	if most := slices.Max(votes); most >= fewest {
		at := t.search.grid.Centre(slices.Index(votes, most))
		if _, door := t.crowd.floor.doorNear(at, t.threshold); !door {
			w.note(at, t.crowd.t)
		}
		for _, p := range t.paths {
			if stepped(p) {
				p.explainedUntil = t.crowd.t + explainedFor
			}
		}
	}
}

// Notices says what keeps the count from being trusted, and what has been moved.
func (t *tracker) Notices() []site.Notice {
	w := &t.watch
	var notices []site.Notice
	say := func(when bool, kind site.NoticeKind, text string) {
		if when {
			notices = append(notices, site.Notice{Kind: kind, Text: text})
		}
	}
	say(w.learning, site.Learning, "Shadowfix is learning the room, so the count cannot be trusted yet. This passes by itself, and sooner while people move about or the room is empty.")
	if t.crowd.counted() >= t.crowd.most {
		say(true, site.Unreliable, fmt.Sprintf("The count has reached its limit of %d, so there may be more people. Raise the parameter people.", t.crowd.most))
	}
	say(w.prepared && w.unrecorded > 0.2, site.Advice, "Many readings are on channels that the baseline lacks, which must be learned at each start. Record a longer baseline, with the reader set as it is now.")
	say(t.media[0].stuck() || t.media[1].stuck(), site.Advice, "The phase is the same in every reading, so it is not used and positions are coarser. Have the reader report phase.")
	// Whole seconds do no harm where a path is read less often than that.
	seconds := t.crowd.t - w.wholeSince
	say(seconds > 3 && float64(w.wholeSeconds) > 1.5*seconds*float64(len(t.paths)), site.Advice,
		"The readings' times are whole seconds, so people who walk are blurred and found late. Have the reader or the export keep fractions of a second.")
	for _, c := range w.changes {
		if t.crowd.t-c.t < changeMemory {
			text := fmt.Sprintf("Something was moved near x = %.1f m, y = %.1f m. It is now taken as part of the room.", c.at.X, c.at.Y)
			notices = append(notices, site.Notice{Kind: site.Moved, Where: &c.at, Text: text})
		}
	}
	return t.nodeNotices(notices)
}

// nodeNotices appends those that name a node that fell silent, was knocked, or is not in the baseline.
func (t *tracker) nodeNotices(notices []site.Notice) []site.Notice {
	var all, lost float64
	for _, p := range t.paths {
		if all += p.rate; t.quiet(p) >= silence {
			lost += p.rate
		}
	}
	for i, n := range t.layout.Nodes {
		text, kind := "", site.Advice
		switch {
		case t.silent(i) && !t.cutOff(i):
			if text = "The %s %s has gone silent. Check that it is in place, uncovered and working."; lost > all/5 {
				kind = site.Unreliable
			}
		case t.watch.knocked != nil && t.watch.knocked[i]:
			text, kind = "The %s %s seems to have been moved, and tracking has adapted. Check its position, then record a new baseline.", site.Moved
		case t.watch.prepared && len(t.pathsAt[i]) > 0 && !slices.ContainsFunc(t.pathsAt[i], func(p *path) bool { return p.recorded }):
			text = "The %s %s is not in the baseline, so its links are learned while tracking. Record a new baseline."
		default:
			continue
		}
		at := n.Point()
		notices = append(notices, site.Notice{Node: n.ID, Kind: kind, Where: &at, Text: fmt.Sprintf(text, n.Kind, n.ID)})
	}
	return notices
}

// quiet returns for how long a path has not been read while others were.
func (t *tracker) quiet(p *path) float64 { return t.crowd.t - max(p.heardAt, t.crowd.began) }

// silent reports whether a node has missed many reads, with nobody there to hide it.
func (t *tracker) silent(node int) bool {
	expected := 0.0
	for _, p := range t.pathsAt[node] {
		if !(t.quiet(p) >= silence) {
			return false
		}
		if !slices.ContainsFunc(t.crowd.people, func(q *person) bool { return q.confirmed() && p.Dist(q.at) < 0.4 }) {
			expected += t.quiet(p) * p.rate
		}
	}
	return expected > linkhealth.MissedReads
}

// cutOff reports whether a node is silent only because all that could hear it are.
func (t *tracker) cutOff(node int) bool {
	for _, p := range t.pathsAt[node] {
		if other := p.a + p.b - node; len(t.pathsAt[other]) <= len(t.pathsAt[node]) || !t.silent(other) {
			return false
		}
	}
	return true
}
