package logfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

var (
	xColumn = Column{Name: "x", Aliases: strings.Fields("posx xpos positionx xposition xcoordinate"), Quantity: Length}
	yColumn = Column{Name: "y", Aliases: strings.Fields("posy ypos positiony yposition ycoordinate"), Quantity: Length}

	sigmaColumn = Column{Name: "sigma", Quantity: Length, Optional: true}

	nodeColumns = []Column{
		{Name: "id", Aliases: strings.Fields("nodeid node epc mac bssid name")},
		{Name: "kind", Aliases: strings.Fields("type nodetype nodekind")},
		xColumn,
		yColumn,
		{Name: "z", Aliases: strings.Fields("height posz zpos positionz zposition"), Quantity: Length, Optional: true},
		sigmaColumn,
	}

	kindWords = map[string]site.Kind{
		"antenna": site.Antenna, "ant": site.Antenna, "tag": site.Tag, "rfidtag": site.Tag,
		"radio": site.Radio, "ap": site.Radio, "accesspoint": site.Radio,
	}
)

// Nodes reads a file of nodes. A node with no x and y is unplaced. It also reads
// the bare coordinates that go with a listen node's log, and the device list
// that goes with a Bluetooth log.
func Nodes(path string) ([]site.Node, error) {
	l, err := lines.Open(path, "", func(l *lines.Reader) int { return findShape(l.Head, nodeColumns, nil).found })
	if err != nil {
		return nil, err
	}
	defer l.Close()
	if list, ok := deviceList(l.Head); ok {
		return parseDeviceList(l.Name, list)
	}
	var nodes []site.Node
	lineOf := map[string]int{}
	_, err = readRows(l, Options{}, nodeColumns, implyCoordinates, func(r Row) error {
		n := nodeOf(r, len(nodes)+1)
		key := site.Key(n.ID)
		if first, twice := lineOf[key]; twice {
			return fmt.Errorf("node %q is also on line %d", n.ID, first)
		}
		if len(nodes) == site.MaxNodes {
			return fmt.Errorf("a site has at most %d nodes", site.MaxNodes)
		}
		lineOf[key], nodes = l.Number, append(nodes, n)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(nodes) == 0 {
		return nil, fmt.Errorf("%s has a header and no nodes", l.Name)
	}
	return nodes, nil
}

func nodeOf(r Row, number int) site.Node {
	p := r.point()
	n := site.Node{ID: strconv.Itoa(number), Kind: site.Radio, X: p.X, Y: p.Y, Z: r.Number("z")}
	if r.t.headerLine == nil {
		return n
	}
	n.ID, n.Kind = r.Text("id"), kindWords[cell.Fold(r.Text("kind"))]
	if n.Kind == "" {
		r.t.refuse(r.field("kind"), errors.New("is not antenna, tag or radio"))
	}
	if sigma := r.Number("sigma"); sigma > 0 {
		n.Sigma = sigma
	}
	return n
}

// bareCoordinates reports whether t is lines of "x y" in metres, for radios 1, 2, 3 and so on.
func bareCoordinates(t *table) bool {
	return t.header == nil && t.separator == ' ' && t.width == 2 && t.start == 0
}

func implyCoordinates(t *table) {
	if bareCoordinates(t) {
		t.header = []string{"x", "y", "id", "kind"}
	}
}

// deviceList returns the JSON of a Bluetooth log's receivers, if head has it.
func deviceList(head [][]byte) ([]byte, bool) {
	for _, line := range head {
		if list, ok := bytes.CutPrefix(cell.Trim(line), []byte("Dongles:")); ok {
			return list, true
		}
	}
	return nil, false
}

// parseDeviceList reads {"MAC": [[x, y, z], colour, "name"], ...}. The logs
// name receivers by their MAC addresses, so those are the ids.
func parseDeviceList(name string, list []byte) ([]site.Node, error) {
	var devices map[string][]json.RawMessage
	if err := json.Unmarshal(list, &devices); err != nil || len(devices) == 0 {
		return nil, fmt.Errorf("%s: the list of dongles cannot be read: %w", name, cmp.Or(err, errors.New("it is empty")))
	}
	var nodes []site.Node
	for _, id := range slices.Sorted(maps.Keys(devices)) {
		var at []float64
		if entry := devices[id]; len(entry) == 0 || json.Unmarshal(entry[0], &at) != nil || len(at) != 3 {
			return nil, fmt.Errorf("%s: dongle %q has no position [x, y, z]", name, id)
		}
		nodes = append(nodes, site.Node{ID: id, Kind: site.Radio, X: at[0], Y: at[1], Z: at[2]})
	}
	return nodes, nil
}
