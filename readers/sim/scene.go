// Package sim simulates a room: links with multipath, bodies that diffract
// them, and readers that add noise, round their values and lose reads.
package sim

import (
	"fmt"
	"slices"
	"strconv"

	"shadowfix/site"
)

// Scene is a room and who is in it, as a scene file spells it.
type Scene struct {
	Area [4]float64 `toml:"area"`
	// Seed decides the room itself: scatterers, gains and phase offsets.
	Seed     uint64       `toml:"seed"`
	Duration float64      `toml:"duration"`
	Walls    [][4]float64 `toml:"walls"`
	// Doors make a difference between inside and outside: truth has only those on the floor.
	Doors     [][4]float64   `toml:"doors"`
	Outline   [][2]float64   `toml:"outline"`
	Obstacles [][][2]float64 `toml:"obstacles"`
	Nodes     []Node         `toml:"node"`
	Rows      []Row          `toml:"row"`
	Zones     []Zone         `toml:"zone"`
	People    []Person       `toml:"person"`
	Things    []Thing        `toml:"thing"`
	Drift     Drift          `toml:"drift"`
	RFID      RFID           `toml:"rfid"`
	Radio     Radio          `toml:"radio"`
	Device    Device         `toml:"device"`
	Multipath Multipath      `toml:"multipath"`
}

// Node is one node at x, y, z.
type Node struct {
	ID   string     `toml:"id"`
	Kind site.Kind  `toml:"kind"`
	At   [3]float64 `toml:"at"`
}

// Row is evenly spaced nodes. Their ids are Prefix and a running number, or
// made-up EPCs for tags without a prefix.
type Row struct {
	Kind   site.Kind  `toml:"kind"`
	Prefix string     `toml:"prefix"`
	From   [3]float64 `toml:"from"`
	To     [3]float64 `toml:"to"`
	Count  int        `toml:"count"`
}

// Zone is a named outline.
type Zone struct {
	Name    string       `toml:"name"`
	Outline [][2]float64 `toml:"outline"`
}

// Person is one body. The zero value wanders for ever at an easy pace.
type Person struct {
	// Path lists steps of x, y and, optionally, the seconds to stay there. The
	// person leaves at its end. Without a path the person wanders.
	Path [][]float64 `toml:"path"`
	// Speed and Radius of zero mean 0.6 m/s and 0.2 m.
	Speed  float64 `toml:"speed"`
	Radius float64 `toml:"radius"`
	// Height of zero is taller than any link.
	Height float64 `toml:"height"`
	// Group has this many walk the path in file, each beside the others at every stop.
	Group int `toml:"group"`
	// Enter and Leave are seconds from the start. Leave of zero means never.
	Enter float64 `toml:"enter"`
	Leave float64 `toml:"leave"`
	// Every repeats the path, as a new visitor, this many seconds apart.
	Every float64 `toml:"every"`
	// Device is the id of a beacon that the person carries.
	Device string `toml:"device"`
}

// Thing shadows links as a person does, but is quite still and is not in the truth.
type Thing struct {
	// Path is as a person's, but the thing stays at its end until Leave.
	Path   [][]float64 `toml:"path"`
	Speed  float64     `toml:"speed"`
	Radius float64     `toml:"radius"`
	Height float64     `toml:"height"`
	Enter  float64     `toml:"enter"`
	Leave  float64     `toml:"leave"`
}

// person returns one who moves as the thing does.
func (t Thing) person() Person {
	p := Person{Path: slices.Clone(t.Path), Speed: t.Speed, Radius: t.Radius, Height: t.Height, Enter: t.Enter, Leave: t.Leave}
	if n := len(p.Path); n > 0 && len(p.Path[n-1]) >= 2 {
		p.Path = append(p.Path, []float64{p.Path[n-1][0], p.Path[n-1][1], maxDuration})
	}
	return p
}

// Drift is how each node's gain and phase wander, from nothing at the start.
type Drift struct {
	// GainDB and Phase are standard deviations, reached after about Seconds.
	GainDB  float64 `toml:"gain_db"`
	Phase   float64 `toml:"phase"`
	Seconds float64 `toml:"seconds"`
}

// Receiver is how any reader blurs what it measures.
type Receiver struct {
	NoiseDB float64 `toml:"rssi_noise_db"`
	StepDB  float64 `toml:"rssi_step_db"`
	// Loss is the share of reads that fail however strong the signal.
	Loss           float64 `toml:"loss"`
	SensitivityDBm float64 `toml:"sensitivity_dbm"`
}

// RFID is the reader behind the scene's antennas, which take turns to read every tag.
type RFID struct {
	Receiver
	ReadsPerSecond float64   `toml:"reads_per_second"`
	FrequenciesMHz []float64 `toml:"frequencies_mhz"`
	HopSeconds     float64   `toml:"hop_seconds"`
	PhaseNoise     float64   `toml:"phase_noise"`
	// PiFlips is the share of reads that have π added to their phase.
	PiFlips float64 `toml:"pi_flips"`
}

// Radio is how the scene's radios measure each other. A sweep covers every
// link on every frequency.
type Radio struct {
	Receiver
	SweepsPerSecond float64   `toml:"sweeps_per_second"`
	FrequenciesMHz  []float64 `toml:"frequencies_mhz"`
	// Senders, if given, only send, and the other radios only listen.
	Senders []string `toml:"senders"`
}

// Device is how the radios hear a carried beacon.
type Device struct {
	Receiver
	SendsPerSecond float64 `toml:"sends_per_second"`
	AtOneMetreDBm  float64 `toml:"at_one_metre_dbm"`
	Exponent       float64 `toml:"path_loss_exponent"`
	// ShadowingDB is the spread of the part of RSSI that depends on place but not on distance.
	ShadowingDB float64 `toml:"shadowing_db"`
}

// Multipath is the room's fixed echoes.
type Multipath struct {
	Scatterers int `toml:"scatterers"`
	// Strength is the RMS of all echoes together, against the direct ray.
	Strength float64 `toml:"strength"`
	// Reflection is the share of a ray's field that the area's four sides, the floor and the ceiling send back.
	Reflection float64 `toml:"reflection"`
	Ceiling    float64 `toml:"ceiling"`
}

// defaults returns the values that a scene file need not state.
func defaults() Scene {
	return Scene{
		Seed: 1, Duration: 60,
		RFID: RFID{
			Receiver:       Receiver{NoiseDB: 0.5, StepDB: 0.5, Loss: 0.02, SensitivityDBm: -82},
			ReadsPerSecond: 400, FrequenciesMHz: []float64{865.7}, HopSeconds: 0.2, PhaseNoise: 0.08,
		},
		Radio: Radio{
			Receiver:        Receiver{NoiseDB: 0.8, StepDB: 1, Loss: 0.02, SensitivityDBm: -95},
			SweepsPerSecond: 5, FrequenciesMHz: []float64{2440},
		},
		Device: Device{
			Receiver:       Receiver{NoiseDB: 4, StepDB: 1, Loss: 0.1, SensitivityDBm: -100},
			SendsPerSecond: 2, AtOneMetreDBm: -59, Exponent: 1.8, ShadowingDB: 3,
		},
		Multipath: Multipath{Scatterers: 8, Strength: 0.3, Ceiling: 2.8},
		Drift:     Drift{Seconds: 3600},
	}
}

// SceneOf returns a scene with the placed nodes and the floor of a layout,
// ordinary readers and one person who wanders.
func SceneOf(layout site.Layout) Scene {
	s, floor := defaults(), layout.Floor()
	s.Area = [4]float64{floor.Min.X, floor.Min.Y, floor.Max.X, floor.Max.Y}
	for _, n := range layout.Nodes {
		if !site.Known(n.Z) {
			n.Z = 1
		}
		if n.Placed() {
			s.Nodes = append(s.Nodes, Node{n.ID, n.Kind, [3]float64{n.X, n.Y, n.Z}})
		}
	}
	s.Walls, s.Doors, s.Outline = spellSegments(layout.Walls), spellSegments(layout.Doors), spellCorners(layout.Outline)
	for _, obstacle := range layout.Obstacles {
		s.Obstacles = append(s.Obstacles, spellCorners(obstacle))
	}
	s.People = []Person{{}}
	return s
}

// Layout returns the scene's room as a site.
func (s Scene) Layout() site.Layout {
	l := site.Layout{Area: site.Rect{Min: site.Point{X: s.Area[0], Y: s.Area[1]}, Max: site.Point{X: s.Area[2], Y: s.Area[3]}}}
	for _, n := range slices.Concat(s.Nodes, s.rowNodes()) {
		l.Nodes = append(l.Nodes, site.Node{ID: n.ID, Kind: n.Kind, X: n.At[0], Y: n.At[1], Z: n.At[2]})
	}
	l.Walls, l.Doors, l.Outline = segments(s.Walls), segments(s.Doors), polygon(s.Outline)
	for _, obstacle := range s.Obstacles {
		l.Obstacles = append(l.Obstacles, polygon(obstacle))
	}
	for _, z := range s.Zones {
		l.Zones = append(l.Zones, site.Zone{Name: z.Name, Outline: polygon(z.Outline)})
	}
	return l
}

func segments(spelled [][4]float64) (all []site.Segment) {
	for _, s := range spelled {
		all = append(all, site.Segment{A: site.Point{X: s[0], Y: s[1]}, B: site.Point{X: s[2], Y: s[3]}})
	}
	return all
}

func spellSegments(all []site.Segment) (spelled [][4]float64) {
	for _, s := range all {
		spelled = append(spelled, [4]float64{s.A.X, s.A.Y, s.B.X, s.B.Y})
	}
	return spelled
}

func polygon(spelled [][2]float64) (corners site.Polygon) {
	for _, c := range spelled {
		corners = append(corners, site.Point{X: c[0], Y: c[1]})
	}
	return corners
}

func spellCorners(corners site.Polygon) (spelled [][2]float64) {
	for _, c := range corners {
		spelled = append(spelled, [2]float64{c.X, c.Y})
	}
	return spelled
}

func (s Scene) rowNodes() []Node {
	var nodes []Node
	numbers := map[string]int{}
	for _, row := range s.Rows {
		epc := row.Kind == site.Tag && row.Prefix == ""
		series := row.Prefix
		if epc {
			series = "E28011700000020F"
		}
		for i := range row.Count {
			numbers[series]++
			n := Node{ID: series + strconv.Itoa(numbers[series]), Kind: row.Kind}
			if epc {
				n.ID = fmt.Sprintf("%s%08d", series, numbers[series])
			}
			for axis := range n.At {
				n.At[axis] = roundTo(row.From[axis]+(row.To[axis]-row.From[axis])*float64(i)/float64(max(row.Count-1, 1)), 1e-4)
			}
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// WithPeople returns the scene with these people in place of its own. With
// none it is the empty room.
func (s Scene) WithPeople(people ...Person) Scene {
	s.People = people
	return s
}

// Standing returns a person who stays the given seconds at each spot in turn
// and moves briskly between them, as for a training recording.
func Standing(seconds float64, spots ...site.Point) Person {
	p := Person{Speed: 2}
	for _, spot := range spots {
		p.Path = append(p.Path, []float64{spot.X, spot.Y, seconds})
	}
	return p
}
