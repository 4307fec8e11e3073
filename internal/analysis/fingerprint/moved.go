package fingerprint

import (
	"fmt"
	"slices"

	"shadowfix/internal/render/words"
	"shadowfix/site"
	"shadowfix/trackers"
)

// moveTolerance is how far, in metres, a node's position may be corrected
// before it counts as moved, and its fingerprints as stale.
const moveTolerance = 0.3

// layoutCheck compares the layouts of training recordings with the site's.
type layoutCheck struct {
	layout site.Layout
	index  *site.Index
	// moved names nodes whose old readings were left out, and foreign whole recordings.
	moved, foreign []string
}

func newLayoutCheck(layout site.Layout) *layoutCheck {
	return &layoutCheck{layout: layout, index: site.NewIndex(layout.Nodes)}
}

// stale marks the site's nodes that stood elsewhere during a recording. It
// reports false if most of the recording's nodes have moved or gone.
func (c *layoutCheck) stale(training trackers.Training) (stale []bool, ok bool) {
	stale = make([]bool, len(c.layout.Nodes))
	changed := 0
	for _, then := range training.Layout.Nodes {
		i := c.index.Find(then.ID)
		if i < 0 {
			changed++
		} else if then.Point().Dist(c.layout.Nodes[i].Point()) > moveTolerance {
			changed++
			stale[i] = true
			if !slices.Contains(c.moved, then.ID) {
				c.moved = append(c.moved, then.ID)
			}
		}
	}
	if 2*changed > len(training.Layout.Nodes) {
		c.foreign = append(c.foreign, fmt.Sprintf("%q", training.Name))
		return nil, false
	}
	return stale, true
}

// verdict returns what to tell the user once that many recordings were checked.
func (c *layoutCheck) verdict(recordings int) ([]site.Notice, error) {
	if len(c.foreign) == recordings {
		return nil, fmt.Errorf("training %s was recorded with another layout, and most of its nodes have since moved or gone: record the spots or the walk again", words.List(c.foreign, mostNamed))
	}
	if len(c.foreign) > 0 {
		return []site.Notice{{Text: fmt.Sprintf("Training %s is from another layout and was left out. Delete it, or record it again.", words.List(c.foreign, mostNamed))}}, nil
	}
	if len(c.moved) > 0 {
		return []site.Notice{{Node: c.moved[0], Text: fmt.Sprintf("Moved since training, and so left out of it: %s. Record the training again to use every node.", words.List(c.moved, mostNamed))}}, nil
	}
	return nil, nil
}

// Moved reports whether any node stands elsewhere than it did.
func Moved(then, now site.Layout) bool {
	check := newLayoutCheck(now)
	_, ok := check.stale(trackers.Training{Layout: then})
	return !ok || len(check.moved) > 0
}
