package follow

import (
	"math"
	"strconv"

	"shadowfix/site"
)

// maxStep is the longest time between frames, in seconds, over which a
// straight line is still the path that was walked.
const maxStep = 0.5

// Trail turns the heads in the frames of one or more cameras, on one clock, into truth.
//
// One camera leads for each hat until it misses it, since two that took turns
// would make a zigzag of their difference. There is a gap only when all have missed it.
type Trail struct {
	cameras int
	hats    map[int]*hat
}

type hat struct {
	leader int
	// last is the time of its latest row.
	last float64
	// missed holds the time of each camera's first frame without it, since that camera last saw it.
	missed map[int]float64
}

// NewTrail returns the trail of so many cameras.
func NewTrail(cameras int) *Trail { return &Trail{cameras, map[int]*hat{}} }

// Add takes a camera's frame, and returns the truth that it adds. A gap's row comes
// only once the person is seen again: until then they may simply have left.
func (tr *Trail) Add(camera int, t float64, heads []Head) (rows []site.TruthRow) {
	seen := map[int]bool{}
	for _, head := range heads {
		seen[head.ID] = true
		rows = tr.see(rows, camera, t, head)
	}
	for id, h := range tr.hats {
		if _, ok := h.missed[camera]; !ok && !seen[id] {
			h.missed[camera] = t
		}
	}
	return rows
}

func (tr *Trail) see(rows []site.TruthRow, camera int, t float64, head Head) []site.TruthRow {
	const leaderSilent = maxStep / 2
	target, unseen := strconv.Itoa(head.ID), site.Point{X: site.Unknown, Y: site.Unknown}
	h := tr.hats[head.ID]
	if h == nil {
		h = &hat{leader: camera, missed: map[int]float64{}}
		tr.hats[head.ID] = h
	} else {
		lost, leaderMissed := h.missed[h.leader]
		hidden := len(h.missed) == tr.cameras
		delete(h.missed, camera)
		switch {
		case !(t > h.last) || camera != h.leader && !leaderMissed && t-h.last < leaderSilent:
			return rows
		case hidden && lost > h.last && lost < t:
			rows = append(rows, site.TruthRow{T: lost, Target: target, Point: unseen})
		case t-h.last > maxStep:
			rows = append(rows, site.TruthRow{T: (h.last + t) / 2, Target: target, Point: unseen})
		}
	}
	h.leader, h.last = camera, t
	// Digits beyond a tenth of a millimetre would only lengthen the file.
	return append(rows, site.TruthRow{T: t, Target: target, Point: site.Point{X: math.Round(head.At.X*1e4) / 1e4, Y: math.Round(head.At.Y*1e4) / 1e4}})
}
