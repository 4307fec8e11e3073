package site

import "slices"

// Mounted returns the layout as it is built: without its planned nodes.
func (l Layout) Mounted() Layout {
	l.Nodes = slices.DeleteFunc(slices.Clone(l.Nodes), func(n Node) bool { return n.Planned })
	return l
}

// Planned returns the nodes that are yet to be mounted.
func (l Layout) Planned() []Node {
	return slices.DeleteFunc(slices.Clone(l.Nodes), func(n Node) bool { return !n.Planned })
}
