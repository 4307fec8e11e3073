package project

import (
	"errors"
	"fmt"

	"shadowfix/app"
	"shadowfix/site"
)

// maxStrangers bounds the ids that LinkKinds remembers.
const maxStrangers = 10_000

// LinkKinds is what readings have to do with a layout, which decides the methods
// that can use them.
type LinkKinds struct {
	layout site.Layout
	index  *site.Index
	// Fixed is a link between two placed nodes, and carried one between a placed
	// node and something that is no node.
	Fixed, Carried, Phase bool
	// strangers are no nodes, unplaced are nodes without a position, and planned ones should not be heard yet.
	strangers, unplaced, planned []string
	noted                        map[string]bool
}

// NewLinkKinds starts with nothing heard.
func NewLinkKinds(layout site.Layout) *LinkKinds {
	return &LinkKinds{layout: layout, index: site.NewIndex(layout.Nodes), noted: map[string]bool{}}
}

// LinkKindsOf returns what a recording has to do with a layout.
func (p *Project) LinkKindsOf(r Recording, layout site.Layout) (*LinkKinds, error) {
	links, err := p.Links(r)
	c := NewLinkKinds(layout)
	for _, link := range links {
		c.addLink(link)
	}
	c.Phase = r.Phases > 0
	return c, err
}

// Add takes more readings.
func (c *LinkKinds) Add(batch []site.Reading) {
	for i := range batch {
		c.addLink(batch[i].Link())
		c.Phase = c.Phase || site.Known(batch[i].Phase)
	}
}

func (c *LinkKinds) addLink(l site.Link) {
	placed, strange := 0, 0
	for _, id := range [2]string{l.Tx, l.Rx} {
		switch i := c.index.Find(id); {
		case i < 0:
			strange++
			c.note(&c.strangers, id)
		case c.layout.Nodes[i].Placed():
			if placed++; c.layout.Nodes[i].Planned {
				c.note(&c.planned, id)
			}
		default:
			c.note(&c.unplaced, id)
		}
	}
	c.Fixed = c.Fixed || placed == 2
	c.Carried = c.Carried || placed == 1 && strange == 1
}

func (c *LinkKinds) note(list *[]string, id string) {
	if len(c.noted) < maxStrangers && !c.noted[id] {
		c.noted[id], *list = true, append(*list, id)
	}
}

// Why readings cannot be tracked.
var (
	ErrUnplaced   = errors.New("the nodes have no positions")
	ErrStrangers  = errors.New("the readings are not from this site's nodes")
	ErrNoBaseline = errors.New("a baseline is needed")
)

// noLinks says why no link joins two placed nodes.
func (c *LinkKinds) noLinks() error {
	switch {
	case len(c.unplaced) > 0:
		return fmt.Errorf("%w: place %s", ErrUnplaced, app.Listed(c.unplaced, 3))
	case len(c.layout.Nodes) > 0 && len(c.layout.Mounted().Nodes) == 0:
		return fmt.Errorf("%w: its nodes are only planned; mount them, and bind them to %s", ErrStrangers, app.Listed(c.strangers, 3))
	case len(c.layout.Nodes) == 0:
		return fmt.Errorf("%w: the site has no nodes yet, and the readings name %s", ErrStrangers, app.Listed(c.strangers, 3))
	}
	return fmt.Errorf("%w: no link joins two of them, and the site lacks %s", ErrStrangers, app.Listed(c.strangers, 3))
}

// warnings names what a method that needs fixed links leaves out.
func (c *LinkKinds) warnings() (warnings []string) {
	if len(c.strangers) > 0 {
		warnings = append(warnings, fmt.Sprintf("ignoring %s: heard, but no node of the site", app.Listed(c.strangers, 5)))
	}
	if len(c.unplaced) > 0 {
		warnings = append(warnings, fmt.Sprintf("ignoring %s: a node without a position", app.Listed(c.unplaced, 5)))
	}
	if len(c.planned) > 0 {
		warnings = append(warnings, fmt.Sprintf("heard, but only planned: %s; the planned places are used, so survey them once they are mounted", app.Listed(c.planned, 3)))
	}
	return warnings
}
