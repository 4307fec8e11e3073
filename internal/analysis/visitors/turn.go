package visitors

import "shadowfix/site"

// turn is a moment at which one visitor may have left and the next taken over
// their track, as happens when they meet at a door. What the track does next decides.
type turn struct {
	// left is the first one's last second, and came the second one's first.
	left, came end
	// way is the first one's last stride.
	way site.Point
}

// lastStride returns how a visitor moved in their last strideSeconds.
func (v *visitor) lastStride() site.Point {
	if v.seen <= strideSeconds {
		return site.Point{}
	}
	return v.Sub(v.trail[v.seen%len(v.trail)])
}

// walkingOut reports whether a visitor was last seen walking up to a door.
func (f *stitcher) walkingOut(v *visitor) bool {
	dist := f.room.fromDoor(v.Point)
	return v.wentIn && dist <= atDoor && f.room.fromDoor(v.Sub(v.lastStride())) >= dist+stride/2
}

// watchDoor takes a visitor's next position, before they are moved there.
func (f *stitcher) watchDoor(v *visitor, now end, renamed bool) {
	dist, drawn := f.room.fromDoor(now.Point), len(f.room.doors) > 0
	switch {
	case drawn && v.wentIn && dist <= onSill:
		v.turn = &turn{left: now, came: now}
	case drawn && !v.wentIn && v.seen > 0 && dist <= onSill && f.room.fromDoor(v.Point) > onSill:
		// A new track that goes straight out has changed places with one that was on its way there.
		for _, other := range f.present {
			if other.wentIn && other.lost == 0 && f.room.fromDoor(other.Point) <= pastDoor {
				other.turn = &turn{left: now, came: now}
			}
		}
	case drawn && v.wentIn && (v.lost > 0 || renamed) && min(dist, f.room.fromDoor(v.Point)) <= atDoor:
		v.turn = &turn{left: v.to, came: now}
	case !drawn && (v.lost > 0 || renamed) && f.walkingOut(v):
		v.turn = &turn{left: v.to, came: now, way: v.lastStride()}
	case v.turn == nil:
	case drawn && dist > pastDoor:
		f.split(v)
	case !drawn && now.t >= v.turn.came.t+strideSeconds:
		// Any wall may have the door, so only a walk back the same way tells.
		if way := now.Sub(v.turn.came.Point); way.Norm() >= stride && way.Dot(v.turn.way) < 0 {
			f.split(v)
		}
		v.turn = nil
	}
	v.wentIn = v.wentIn || dist > pastDoor || !drawn && dist > atDoor
}

// split ends a stay at its turn, and goes on with the next visitor's.
func (f *stitcher) split(v *visitor) {
	f.stays = append(f.stays, stay{v.from, v.turn.left, v.wentIn})
	v.from, v.turn, v.visited = v.turn.came, nil, v.visited[:0]
}
