package linkhealth

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/internal/render/words"
	"shadowfix/site"
)

const (
	// shortestEPC, in hex digits, is longer than a MAC address.
	shortestEPC = 16
	mostNamed   = 3
)

// Verdict is one finding, as a sentence.
type Verdict struct {
	// Good is false if something wants doing.
	Good bool   `json:"good"`
	Text string `json:"text"`
}

// rfid reports whether a link is a tag and an antenna, by the site or else by its looks.
func rfid(l Link, nodes []site.Node, index *site.Index) bool {
	for _, id := range []string{l.Tx, l.Rx} {
		if i := index.Find(id); i >= 0 {
			return nodes[i].Kind != site.Radio
		}
	}
	epc := site.Key(l.Tx)
	return site.Known(l.Phase) || len(epc) >= shortestEPC && strings.Trim(epc, "0123456789ABCDEF") == ""
}

// UnknownNodes returns the ends of links heard of late that are no nodes of the
// layout, as nodes without a position, receivers first.
func UnknownNodes(links []Link, layout site.Layout) []site.Node {
	index, seen := site.NewIndex(layout.Nodes), map[string]bool{}
	var receivers, senders []site.Node
	add := func(to *[]site.Node, id string, kind site.Kind) {
		if key := site.Key(id); key != "" && index.Find(id) < 0 && !seen[key] {
			seen[key] = true
			*to = append(*to, site.Node{ID: id, Kind: kind, X: site.Unknown, Y: site.Unknown, Z: site.Unknown})
		}
	}
	for _, l := range links {
		switch {
		case l.Silent():
		case rfid(l, layout.Nodes, index):
			add(&receivers, l.Rx, site.Antenna)
			add(&senders, l.Tx, site.Tag)
		default:
			add(&receivers, l.Rx, site.Radio)
			add(&senders, l.Tx, site.Radio)
		}
	}
	slices.SortFunc(receivers, func(a, b site.Node) int { return naturally(a.ID, b.ID) })
	return append(receivers, senders...)
}

// Verdicts judges what is being heard against a layout.
func Verdicts(links []Link, layout site.Layout) []Verdict {
	links = slices.DeleteFunc(slices.Clone(links), Link.Silent)
	if len(links) == 0 {
		return []Verdict{{false, "Nothing is heard."}}
	}
	j := newJudge(links, layout)
	j.antennas()
	j.missing(site.Tag, "No antenna hears")
	j.radios()
	j.missing(site.Radio, "Nothing is heard of")
	j.unknown(UnknownNodes(links, layout))
	j.rate()
	j.phase()
	return j.verdicts
}

type judge struct {
	nodes []site.Node
	// heard holds the nodes that are an end of any link.
	heard map[int]bool
	// tagsBy holds the number of the site's tags that each antenna hears.
	tagsBy map[string]int
	// rates are those of the links between nodes, or failing any, of all.
	rates           []float64
	isRFID, byPhase bool
	verdicts        []Verdict
}

func newJudge(links []Link, layout site.Layout) *judge {
	j := &judge{nodes: layout.Nodes, heard: map[int]bool{}, tagsBy: map[string]int{}}
	for _, n := range layout.Nodes {
		if n.Kind == site.Antenna && !n.Planned {
			j.tagsBy[n.ID] = 0
		}
	}
	var all []float64
	index := site.NewIndex(layout.Nodes)
	for _, l := range links {
		tx, rx := index.Find(l.Tx), index.Find(l.Rx)
		j.heard[tx], j.heard[rx] = true, true
		if all = append(all, l.Rate); tx >= 0 && rx >= 0 {
			j.rates = append(j.rates, l.Rate)
		}
		if !rfid(l, layout.Nodes, index) {
			continue
		}
		j.isRFID, j.byPhase = true, j.byPhase || site.Known(l.Phase)
		if rx >= 0 {
			l.Rx = layout.Nodes[rx].ID
		}
		if tx >= 0 {
			j.tagsBy[l.Rx]++
		}
	}
	if len(j.rates) == 0 {
		j.rates = all
	}
	return j
}

func (j *judge) say(good bool, format string, values ...any) {
	j.verdicts = append(j.verdicts, Verdict{good, fmt.Sprintf(format, values...)})
}

// ids counts the site's nodes of a kind, and lists those that are not heard. A planned one is not expected to be.
func (j *judge) ids(kind site.Kind) (total int, unheard []string) {
	for i, n := range j.nodes {
		if n.Kind != kind || n.Planned && !j.heard[i] {
			continue
		}
		if total++; !j.heard[i] {
			unheard = append(unheard, n.ID)
		}
	}
	return total, unheard
}

func (j *judge) antennas() {
	tags, _ := j.ids(site.Tag)
	if tags == 0 {
		return
	}
	for _, antenna := range slices.SortedFunc(maps.Keys(j.tagsBy), naturally) {
		heard, advice := j.tagsBy[antenna], ""
		if heard == 0 {
			advice = " Check its cable."
		} else if float64(heard) < enoughHeard*float64(tags) {
			advice = " Aim it at the tags, or raise the power."
		}
		j.say(advice == "", "%d of %s heard by antenna %s.%s", heard, words.Count(tags, "tag"), antenna, advice)
	}
}

func (j *judge) radios() {
	if total, unheard := j.ids(site.Radio); total > 0 {
		j.say(len(unheard) == 0, "%d of %s heard.", total-len(unheard), words.Count(total, "radio"))
	}
}

func (j *judge) missing(kind site.Kind, opening string) {
	if _, unheard := j.ids(kind); len(unheard) > 0 {
		j.say(false, "%s %s.", opening, words.List(unheard, mostNamed))
	}
}

func (j *judge) unknown(nodes []site.Node) {
	for _, kind := range site.Kinds {
		n := len(slices.DeleteFunc(slices.Clone(nodes), func(n site.Node) bool { return n.Kind != kind }))
		switch {
		case n == 0:
		case kind == site.Radio:
			j.say(false, "%s heard but not in the site. Add those that are fixed; leave out any that people carry.", words.Count(n, "radio"))
		default:
			j.say(false, "%s heard but not in the site, and so ignored.", words.Count(n, string(kind)))
		}
	}
}

func (j *judge) rate() {
	slices.Sort(j.rates)
	median, advice := j.rates[len(j.rates)/2], ""
	if median < enoughRate {
		advice = " That is too seldom to follow a walker closely."
	}
	j.say(advice == "", "A typical link is read %.1f times a second.%s", median, advice)
}

func (j *judge) phase() {
	if j.byPhase {
		j.say(true, "The reads carry phase.")
	} else if j.isRFID {
		j.say(false, "The reads carry no phase. Track by RSSI, with shadow or rti.")
	}
}
