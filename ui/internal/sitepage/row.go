//go:build !nogui

package sitepage

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/container"

	"shadowfix/site"
	"shadowfix/ui/internal/kit"
)

// row is evenly spaced nodes, from one end of a line to the other.
type row struct {
	line   site.Segment
	count  int
	kind   site.Kind
	height float64
	// firstID names the first new node, and the others count up from it.
	firstID string
	// placeListed first uses up the nodes of that kind that have no position.
	placeListed bool
}

func (r row) layInto(l *site.Layout) {
	var waiting []int
	for i, n := range l.Nodes {
		if r.placeListed && n.Kind == r.kind && !n.Placed() {
			waiting = append(waiting, i)
		}
	}
	id := r.firstID
	for i := range r.count {
		at := rounded(r.line.At(float64(i)/float64(r.count-1)), 0.001)
		node := site.Node{ID: id, Kind: r.kind, X: at.X, Y: at.Y, Z: r.height}
		if i < len(waiting) {
			node.ID = l.Nodes[waiting[i]].ID
			l.Nodes[waiting[i]] = node
		} else {
			l.Nodes, id = append(l.Nodes, node), nextID(id)
		}
	}
}

// nextID counts up the number at the end of id, keeping its width. EPCs and MAC
// addresses count in hexadecimal.
func nextID(id string) string {
	digits := "0123456789"
	if key := site.Key(id); len(key) >= 12 && strings.Trim(key, "0123456789ABCDEF") == "" {
		id, digits = strings.ToUpper(id), "0123456789ABCDEF"
	}
	next, i := []byte(id), len(id)-1
	for ; i >= 0 && next[i] == digits[len(digits)-1]; i-- {
		next[i] = '0'
	}
	if i >= 0 {
		if place := strings.IndexByte(digits, next[i]); place >= 0 {
			next[i] = digits[place+1]
			return string(next)
		}
	}
	if i == len(id)-1 {
		return id + "2"
	}
	return string(next[:i+1]) + "1" + string(next[i+1:])
}

// freeID proposes an id for another node of a kind, after the last one's.
func freeID(l site.Layout, kind site.Kind) string {
	id := string(kind) + "1"
	for _, n := range l.Nodes {
		if n.Kind == kind {
			id = n.ID
		}
	}
	for index := site.NewIndex(l.Nodes); index.Find(id) >= 0; {
		id = nextID(id)
	}
	return id
}

func rowCount(text string) (int, error) {
	count, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || count < 2 || count > site.MaxNodes {
		return 0, fmt.Errorf("a row has from 2 to %d nodes, not %q", site.MaxNodes, text)
	}
	return count, nil
}

func (p *page) askRow(line site.Segment) {
	layout := p.Layout()
	r := row{line: line, kind: site.Tag, placeListed: len(layout.Unplaced()) > 0}
	count, spacing := kit.NewEntry(""), kit.Line("")
	count.OnChanged = func(text string) {
		if n, err := rowCount(text); err == nil {
			spacing.SetText(fmt.Sprintf("%.2f m apart, over %.2f m", line.Length()/float64(n-1), line.Length()))
		}
	}
	count.Set(strconv.Itoa(min(max(int(math.Round(line.Length()/0.3))+1, 2), 200)))
	firstID, height := kit.NewEntry(freeID(layout, r.kind)), kit.NewEntry(kit.Metres(p.lastHeight))
	kind := kit.NewKindSelect(r.kind, func(k site.Kind) {
		r.kind = k
		firstID.Set(freeID(layout, k))
	})
	listed := kit.NewCheck("Place the listed nodes that have no position first, in order", r.placeListed, func(on bool) { r.placeListed = on })
	listed.Hidden = !r.placeListed
	p.env.Show(&kit.Dialog{
		Title: "Lay a row", Confirm: "Lay the row", Focus: count,
		Body: container.NewVBox(kit.Fields(
			kit.Field{Label: "How many", Input: container.NewBorder(nil, nil, kit.Width(80, count), nil, spacing)},
			kit.Field{Label: "Kind", Input: kind},
			kit.Field{Label: "First id", Input: firstID},
			kit.Field{Label: "Height, m", Input: height},
		), listed, kit.Hint("The other ids count up from the first. A tag's id is its EPC; ids can be changed later.")),
		OnConfirm: func() (err error) {
			if r.count, err = rowCount(count.Text); err != nil {
				return err
			}
			if r.height, err = optionalNumber("height", height.Text); err != nil {
				return err
			}
			r.firstID, p.lastHeight = strings.TrimSpace(firstID.Text), r.height
			if r.firstID == "" {
				return fmt.Errorf("the first node needs an id")
			}
			return p.Edit("lay a row of "+kit.Count(r.count, string(r.kind)), r.layInto)
		},
	})
	count.SelectAll()
}
