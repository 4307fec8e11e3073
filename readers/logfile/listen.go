package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

// listenFormat is the log of a listen node, and the bare coordinates that go with it.
var listenFormat = format{
	name: listenName, title: "a listen node's file",
	unsure: true,
	matches: func(f *file) bool {
		if s := f.shape(); f.content == OfNodes {
			return s.Header == nil && s.Separator == ' ' && s.Start == 0 && table.CommonWidth(f.Head, ' ') == 2
		}
		return !f.mapped() && f.shape().Found == 0 && len(headSweeps(f.Head)) > 0 && !isWide(f)
	},
	readings: sweepReadings,
	nodes:    bareNodes,
}

const listenName = "listen-node"

// A listen node's line is one sweep: the RSSI of every link by channel, then
// sender, then receiver, and last the time in milliseconds.
const (
	// Anything above notHeardAbove, usually 127, means that the link was not heard.
	notHeardAbove = -10
	// maxChannels is the number of IEEE 802.15.4 channels at 2.4 GHz.
	maxChannels = 16
	// shortestSweep is three radios on one channel, and the time.
	shortestSweep = 7
)

// parseSweep appends the numbers of line to dst, and reports whether that is all it holds.
func parseSweep(dst []float64, line []byte) ([]float64, bool) {
	for text := range bytes.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' || r == '"' }) {
		v := cell.LooseNumber(text)
		if !site.Known(v) {
			return dst, false
		}
		dst = append(dst, v)
	}
	return dst, len(dst) > 0
}

// plausibleSweep tells a sweep from any other row of numbers: most are RSSI.
func plausibleSweep(values []float64) bool {
	rssi := 0
	for _, v := range values {
		if v == 127 || v <= notHeardAbove && v >= -128 && v == math.Trunc(v) {
			rssi++
		}
	}
	return len(values) >= shortestSweep && len(values)%2 == 1 && rssi*4 >= (len(values)-1)*3
}

// headSweeps returns the sweeps of the commonest length.
func headSweeps(head [][]byte) [][]float64 {
	byLength := map[int][][]float64{}
	var most [][]float64
	for _, line := range head {
		if values, ok := parseSweep(nil, line); ok && plausibleSweep(values) {
			byLength[len(values)] = append(byLength[len(values)], values)
			if same := byLength[len(values)]; len(same) >= len(most) {
				most = same
			}
		}
	}
	return most
}

// mesh is the radios and channels of a sweep.
type mesh struct {
	ids      []string
	channels int
}

func newMesh(radios, channels int) mesh {
	m := mesh{make([]string, radios), channels}
	for i := range m.ids {
		m.ids[i] = strconv.Itoa(i + 1)
	}
	return m
}

func (m mesh) links() int { return len(m.ids) * (len(m.ids) - 1) * m.channels }

// findMesh works out the radios from sweeps of one length, unless they are
// given. 720 values could be 10 radios on 8 channels, 9 on 10 or 16 on 3, but
// only under the right one is a link about as strong one way as the other.
func findMesh(sweeps [][]float64, radios int) (mesh, error) {
	links := len(sweeps[0]) - 1
	if radios > 0 {
		if links == 0 || links%(radios*(radios-1)) != 0 {
			return mesh{}, fmt.Errorf("a line has %d values and a time, which %d radios cannot give", links, radios)
		}
		return newMesh(radios, links/(radios*(radios-1))), nil
	}
	type candidate struct {
		mesh
		asymmetry float64
	}
	var all []candidate
	for n := 3; n*(n-1) <= links; n++ {
		if links%(n*(n-1)) == 0 && links/(n*(n-1)) <= maxChannels {
			m := newMesh(n, links/(n*(n-1)))
			all = append(all, candidate{m, m.asymmetry(sweeps)})
		}
	}
	slices.SortFunc(all, func(a, b candidate) int { return cmp.Compare(a.asymmetry, b.asymmetry) })
	if len(all) == 1 || len(all) > 1 && all[0].asymmetry < 0.7*all[1].asymmetry {
		return all[0].mesh, nil
	}
	return mesh{}, cell.Ambiguous("--radios N", "its lines of %d values do not show how many radios there are; say how many", links)
}

// asymmetry is the mean difference, in dB, between the two directions of a link.
func (m mesh) asymmetry(sweeps [][]float64) float64 {
	n := len(m.ids)
	var sum, count float64
	for _, sweep := range sweeps {
		for channel := range slices.Chunk(sweep[:m.links()], n*(n-1)) {
			for a := range n {
				for b := a + 1; b < n; b++ {
					if there, back := channel[a*(n-1)+b-1], channel[b*(n-1)+a]; max(there, back) <= notHeardAbove {
						sum, count = sum+math.Abs(there-back), count+1
					}
				}
			}
		}
	}
	if count == 0 {
		return math.Inf(1)
	}
	return sum / count
}

// readings appends the links that were heard. Channels are numbered from 1.
func (m mesh) readings(dst []site.Reading, sweep []float64) ([]site.Reading, error) {
	if len(sweep) != m.links()+1 {
		return dst, fmt.Errorf("it has %d numbers, and a sweep has %d", len(sweep), m.links()+1)
	}
	r := site.NewReading(sweep[m.links()]/1000, "", "")
	if !table.Instant.Usual(r.T) {
		return dst, errors.New("it does not end in a time")
	}
	for r.Channel = 1; r.Channel <= m.channels; r.Channel++ {
		for _, r.Tx = range m.ids {
			for _, r.Rx = range m.ids {
				if r.Tx == r.Rx {
					continue
				}
				if r.RSSI, sweep = sweep[0], sweep[1:]; r.RSSI <= notHeardAbove {
					dst = append(dst, r)
				}
			}
		}
	}
	return dst, nil
}

func sweepReadings(f *file) (decoder[site.Reading], error) {
	sweeps := headSweeps(f.Head)
	if len(sweeps) == 0 {
		return nil, fmt.Errorf("%s has no line of a listen node: RSSI values and then a time", f.Name)
	}
	m, err := findMesh(sweeps, f.o.Radios)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	if f.o.Radios == 0 {
		f.Warn("read as radios 1 to %d on %d channels", len(m.ids), m.channels)
	}
	var sweep []float64
	lastTime := math.Inf(-1)
	return logOf(f.Reader, func(dst []site.Reading, line []byte) ([]site.Reading, error) {
		if _, comment := cell.Uncomment(line); comment || len(bytes.Trim(line, " \t,;")) == 0 {
			return dst, nil
		}
		var ok bool
		switch sweep, ok = parseSweep(sweep[:0], line); {
		case !ok:
			return dst, errors.New("it is not all numbers")
		case f.CutShort() && sweep[len(sweep)-1] < lastTime:
			return dst, errCutShort
		}
		lastTime = sweep[len(sweep)-1]
		return m.readings(dst, sweep)
	}), nil
}

// bareNodes reads lines of "x y", for radios 1, 2, 3 and so on.
func bareNodes(f *file) (nodes []site.Node, err error) {
	t, err := f.bind(headed(f, f.shape(), "x", "y"), []Column{xColumn, yColumn})
	if err != nil {
		return nil, err
	}
	err = eachRow(t, func() error {
		p := t.Point(t.Field("x"), t.Field("y"))
		nodes = append(nodes, site.Node{ID: strconv.Itoa(len(nodes) + 1), Kind: site.Radio, X: p.X, Y: p.Y, Z: site.Unknown})
		return checkNodeCount(len(nodes))
	})
	return nodes, err
}
