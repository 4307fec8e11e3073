package project

import (
	"slices"

	"shadowfix/site"
)

// plannedPlace is where a node was planned before it was mounted.
type plannedPlace struct {
	// Node is the id of the mounted node, and Name the one that the plan had for it.
	Node string `json:"node"`
	Name string `json:"name"`
	site.Point
	Z *float64 `json:"z,omitempty"`
}

var plannedPlaces = Setting[[]plannedPlace]{Key: "planned-places"}

// KeepPlanned remembers the planned nodes that mounted ones replace, by the ids of those.
func (p *Project) KeepPlanned(replaced map[string]site.Node) error {
	if len(replaced) == 0 {
		return nil
	}
	return plannedPlaces.Update(p, func(all *[]plannedPlace) {
		for id, n := range replaced {
			place := plannedPlace{Node: id, Name: n.ID, Point: n.Point()}
			if site.Known(n.Z) {
				place.Z = &n.Z
			}
			*all = append(slices.DeleteFunc(*all, func(old plannedPlace) bool { return site.Key(old.Node) == site.Key(id) }), place)
		}
	})
}

// AsPlanned returns the planned nodes that mounted ones have replaced, by the site.Key of those.
func (p *Project) AsPlanned() (map[string]site.Node, error) {
	all, err := plannedPlaces.Get(p)
	planned := map[string]site.Node{}
	for _, place := range all {
		n := site.Node{ID: place.Name, X: place.X, Y: place.Y, Z: site.Unknown, Planned: true}
		if place.Z != nil {
			n.Z = *place.Z
		}
		planned[site.Key(place.Node)] = n
	}
	return planned, err
}
