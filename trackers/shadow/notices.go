package shadow

import (
	"fmt"
	"slices"

	"shadowfix/internal/analysis/linkhealth"
	"shadowfix/site"
)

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
