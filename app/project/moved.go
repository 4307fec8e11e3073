package project

import (
	"math"

	"shadowfix/site"
)

// movedBy is how far, in metres, a node may be from where a recording had it.
const movedBy = 0.05

// Changes returns the ids of the mounted nodes that are elsewhere than they were then, and of those that were not there.
func Changes(then, now site.Layout) (moved, added []string) {
	index := site.NewIndex(then.Nodes)
	for _, n := range now.Mounted().Nodes {
		switch i := index.Find(n.ID); {
		case !n.Placed():
		case i < 0 || !then.Nodes[i].Placed():
			added = append(added, n.ID)
		case then.Nodes[i].Point().Dist(n.Point()) > movedBy || math.Abs(then.Nodes[i].Z-n.Z) > movedBy:
			moved = append(moved, n.ID)
		}
	}
	return moved, added
}
