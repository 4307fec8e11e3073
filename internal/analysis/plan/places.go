package plan

import (
	"math"
	"slices"

	"shadowfix/site"
)

const (
	// Places to mount are tried every spacing metres along the walls, or as far apart as keeps them to mostPlaces.
	spacing    = 0.3
	mostPlaces = 400
	// clearance is the least distance, in metres, between two nodes, so that their marker sheets do not
	// overlap. Half of it is kept from a corner or a door.
	clearance = 0.29
)

// Heights, in metres. A link should meet the trunk of a child and of an adult.
// Tags are low and high in turn, so that one trolley or case does not hide a whole row.
const (
	antennaHeight, radioHeight = 1.2, 1.0
	lowTag, highTag            = 0.9, 1.2
)

func plannedAt(kind site.Kind, p site.Point) site.Node {
	height := map[site.Kind]float64{site.Antenna: antennaHeight, site.Tag: (lowTag + highTag) / 2, site.Radio: radioHeight}[kind]
	return site.Node{Kind: kind, X: p.X, Y: p.Y, Z: height, Planned: true}
}

// staggerTags sets the heights of proposed tags.
func staggerTags(layout site.Layout, proposed []site.Node) {
	for i, n := range RoundTheRoom(layout, proposed) {
		if n.Kind == site.Tag {
			proposed[slices.Index(proposed, n)].Z = [...]float64{lowTag, highTag}[i%2]
		}
	}
}

// placesToMount returns points on the floor, along its edge and both sides of
// the walls, to the centimetre and clear of corners, doors and other nodes.
func placesToMount(layout site.Layout) []site.Point {
	walls, length := runs(layout), 0.0
	walls = slices.DeleteFunc(walls, func(wall Run) bool { return wall.Length() < clearance })
	for _, wall := range walls {
		length += wall.Length()
	}
	var taken, places []site.Point
	for _, n := range layout.Nodes {
		taken = append(taken, n.Point())
	}
	// One walk along all the walls keeps the count bounded however many short ones there are.
	step := max(spacing, length/mostPlaces)
	along := step / 2
	for _, wall := range walls {
		for ; along < wall.Length(); along += step {
			foot, right := wall.At(min(max(along, clearance/2), wall.Length()-clearance/2))
			across, found := right.Scale(standOff), len(places)
			for _, p := range []site.Point{foot.Add(across), foot.Sub(across)} {
				p = site.Point{X: math.Round(p.X*100) / 100, Y: math.Round(p.Y*100) / 100}
				if inRoom(layout, p) && !slices.ContainsFunc(taken, func(q site.Point) bool { return p.Dist(q) < clearance }) &&
					!slices.ContainsFunc(layout.Doors, func(door site.Segment) bool { return door.Dist(p) < clearance/2 }) {
					places = append(places, p)
				}
			}
			taken = append(taken, places[found:]...)
		}
		along -= wall.Length()
	}
	return places
}
