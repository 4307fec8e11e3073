package app

import (
	"errors"
	"fmt"

	"shadowfix/site"
)

// maxStrangers bounds the ids that a census remembers.
const maxStrangers = 10_000

// census is what readings have to do with a layout, which decides the methods
// that can use them.
type census struct {
	layout site.Layout
	index  *site.Index
	// fixed is a link between two placed nodes, and carried one between a placed
	// node and something that is no node.
	fixed, carried, phase bool
	// strangers are no nodes, and unplaced are nodes without a position.
	strangers, unplaced []string
	noted               map[string]bool
}

func newCensus(layout site.Layout) *census {
	return &census{layout: layout, index: site.NewIndex(layout.Nodes), noted: map[string]bool{}}
}

func (p *Project) censusOf(r Recording, layout site.Layout) (*census, error) {
	links, err := p.Links(r)
	c := newCensus(layout)
	for _, link := range links {
		c.addLink(link)
	}
	c.phase = r.Phases > 0
	return c, err
}

func (c *census) add(batch []site.Reading) {
	for i := range batch {
		c.addLink(batch[i].Link())
		c.phase = c.phase || site.Known(batch[i].Phase)
	}
}

func (c *census) addLink(l site.Link) {
	placed, strange := 0, 0
	for _, id := range [2]string{l.Tx, l.Rx} {
		switch i := c.index.Find(id); {
		case i < 0:
			strange++
			c.note(&c.strangers, id)
		case c.layout.Nodes[i].Placed():
			placed++
		default:
			c.note(&c.unplaced, id)
		}
	}
	c.fixed = c.fixed || placed == 2
	c.carried = c.carried || placed == 1 && strange == 1
}

func (c *census) note(list *[]string, id string) {
	if len(c.noted) < maxStrangers && !c.noted[id] {
		c.noted[id], *list = true, append(*list, id)
	}
}

// Why readings cannot be tracked.
var (
	errUnplaced   = errors.New("the nodes have no positions")
	errStrangers  = errors.New("the readings are not from this site's nodes")
	errNoBaseline = errors.New("a baseline is needed")
)

// noLinks says why no link joins two placed nodes.
func (c *census) noLinks() error {
	switch {
	case len(c.unplaced) > 0:
		return fmt.Errorf("%w: place %s", errUnplaced, listed(c.unplaced, 3))
	case len(c.layout.Nodes) == 0:
		return fmt.Errorf("%w: the site has no nodes yet, and the readings name %s", errStrangers, listed(c.strangers, 3))
	}
	return fmt.Errorf("%w: no link joins two of them, and the site lacks %s", errStrangers, listed(c.strangers, 3))
}

// warnings names what a method that needs fixed links leaves out.
func (c *census) warnings() (warnings []string) {
	if len(c.strangers) > 0 {
		warnings = append(warnings, fmt.Sprintf("ignoring %s: heard, but no node of the site", listed(c.strangers, 5)))
	}
	if len(c.unplaced) > 0 {
		warnings = append(warnings, fmt.Sprintf("ignoring %s: a node without a position", listed(c.unplaced, 5)))
	}
	return warnings
}
