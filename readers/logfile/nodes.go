package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

var (
	nodeIDColumn = Column{Name: "id", Aliases: strings.Fields(
		"nodeid node epc mac bssid name nodename anchorid anchor beaconid beacon apid ap sensorid sensor deviceid device tagid " +
			"point pointid pointname pointnumber pointno ptid ptno pt pnt label")}
	kindColumn  = Column{Name: "kind", Aliases: strings.Fields("type nodetype nodekind"), Optional: true}
	nodeColumns = []Column{nodeIDColumn, kindColumn, xColumn, yColumn, zColumn, sigmaColumn}

	kindWords = map[string]site.Kind{
		"antenna": site.Antenna, "ant": site.Antenna, "tag": site.Tag, "rfidtag": site.Tag,
		"radio": site.Radio, "ap": site.Radio, "accesspoint": site.Radio, "anchor": site.Radio, "beacon": site.Radio,
	}

	// remarkColumn is a surveyor's words for a point, which may say what it is.
	remarkColumn = Column{Name: "description", Aliases: strings.Fields("desc rawdescription code pointcode featurecode feature d")}
)

// Nodes is ReadNodes with no options.
func Nodes(path string) ([]site.Node, error) {
	nodes, _, err := ReadNodes(path, Options{})
	return nodes, withoutMapping(err)
}

// ReadNodes reads a file of nodes. A node with no x and y is unplaced.
func ReadNodes(path string, o Options) ([]site.Node, Summary, error) {
	f, err := open(path, OfNodes, o)
	if err != nil {
		return nil, Summary{}, err
	}
	defer f.Close()
	nodes, err := f.nodes()
	return nodes, f.summary(len(nodes)), err
}

func (f *file) nodes() ([]site.Node, error) {
	nodes, err := f.format.nodes(f)
	if err = cmp.Or(err, f.checkHeeded()); err != nil {
		return nil, f.explain(err)
	}
	if len(nodes) == 0 {
		return nil, f.holdsNo("nodes")
	}
	f.checkScale(nodes, f.table != nil && f.table.Field("x").Stated)
	return nodes, nil
}

// nodeList gathers nodes, none of them twice.
type nodeList struct {
	nodes  []site.Node
	lineOf map[string]int
}

func (l *nodeList) add(n site.Node, line int) error {
	key := site.Key(n.ID)
	if first, twice := l.lineOf[key]; twice {
		return fmt.Errorf("node %q is also on line %d", n.ID, first)
	}
	if l.lineOf == nil {
		l.lineOf = map[string]int{}
	}
	l.lineOf[key], l.nodes = line, append(l.nodes, n)
	return checkNodeCount(len(l.nodes))
}

func checkNodeCount(n int) error {
	if n > site.MaxNodes {
		return fmt.Errorf("a site has at most %d nodes", site.MaxNodes)
	}
	return nil
}

// tableNodes reads a table with a node in each row. Columns are like nodeColumns.
func tableNodes(f *file, s table.Shape, columns []Column) ([]site.Node, error) {
	t, err := f.bind(s, columns)
	if err != nil {
		return nil, err
	}
	kind := t.Field("kind")
	remark := kind.In(s.Place(remarkColumn))
	// A column headed type may as well say which make of board each is.
	if _, asked := f.o.Columns["kind"]; !asked && !kind.Exact && !slices.ContainsFunc(t.SampleAt(kind.At), func(text string) bool { return kindWords[cell.Fold(text)] != "" }) {
		if remark.At < 0 {
			remark.At = kind.At
		}
		kind.At = -1
	}
	kind.Optional = !kind.Present()
	var list nodeList
	assumed := map[site.Kind]int{}
	err = eachRow(t, func() error {
		r, p := Row{t}, t.Point(t.Field("x"), t.Field("y"))
		n := site.Node{ID: r.Text("id"), Kind: kindWords[cell.Fold(r.Text("kind"))], X: p.X, Y: p.Y, Z: r.Number("z")}
		if sigma := r.Number("sigma"); sigma > 0 {
			n.Sigma = sigma
		}
		if !kind.Present() {
			n.Kind = kindIn(cell.Text(t.Cell(remark)))
			assumed[n.Kind]++
		} else if n.Kind == "" {
			t.Refuse(kind, errors.New("is not antenna, tag or radio"))
		}
		return list.add(n, t.Number)
	})
	if rfid := assumed[site.Antenna] + assumed[site.Tag]; rfid > 0 {
		t.Warn("it has no column kind, so by %s %d nodes were taken as antennas, %d as tags and %d as radios", t.Title(remark), assumed[site.Antenna], assumed[site.Tag], assumed[site.Radio])
	} else if len(assumed) > 0 {
		t.Warn("it has no column kind, so its nodes were taken as radios; for RFID, add one that says antenna or tag")
	}
	return list.nodes, err
}

// kindIn returns the first kind that a remark such as "TAG 12, north wall" names, or else radio.
func kindIn(remark string) site.Kind {
	for word := range strings.FieldsFuncSeq(remark, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if kind := kindWords[cell.Fold(word)]; kind != "" {
			return kind
		}
	}
	return site.Radio
}

// No ceiling is higher, and few rooms are wider or narrower, in metres.
const (
	highestNode   = 25
	widestRoom    = 150
	narrowestRoom = 0.2
)

// checkScale warns of nodes that are probably not in metres, or not measured from the floor.
func (f *file) checkScale(nodes []site.Node, unitStated bool) {
	low, high := site.Point{X: math.Inf(1), Y: math.Inf(1)}, site.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	var heights []float64
	for _, n := range nodes {
		if n.Placed() {
			low, high = site.Point{X: min(low.X, n.X), Y: min(low.Y, n.Y)}, site.Point{X: max(high.X, n.X), Y: max(high.Y, n.Y)}
		}
		if site.Known(n.Z) {
			heights = append(heights, n.Z)
		}
	}
	slices.Sort(heights)
	side, height := max(high.X-low.X, high.Y-low.Y), site.Unknown
	if len(heights) > 0 {
		height = heights[len(heights)/2]
	}
	likely := "centimetres"
	if height > 20*highestNode || side > 20*widestRoom {
		likely = "millimetres"
	}
	const remedy = "if so, name the unit, for instance by the heading x (cm) or x (mm)"
	switch {
	case height > highestNode && side > 2*highestNode && !unitStated:
		f.Warn("nodes %.4g m high are probably in %s; %s", height, likely, remedy)
	case height > highestNode:
		f.Warn("its nodes are %.4g m high; heights must be above the floor, not above a datum or in centimetres", height)
	case side > 0 && side < narrowestRoom:
		f.Warn("its nodes are at most %.2g m apart; name the unit of x and y, which cannot be degrees of longitude and latitude", side)
	case side > widestRoom && !unitStated:
		f.Warn("nodes %.0f m apart are probably in %s; %s", side, likely, remedy)
	}
}
