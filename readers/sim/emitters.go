package sim

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"shadowfix/site"
)

// emitter is one kind of reader in a room. It holds the state of one take.
type emitter interface {
	// period is the time between attempts.
	period() float64
	// attempt appends what attempt number n, at time t, hears.
	attempt(dst []site.Reading, n int, t float64, bodies []body, noise *rand.Rand) []site.Reading
}

// link is a path and the fixed quirks of its two ends.
type link struct {
	site.Link
	path
	gainDB, phase float64
	// drifts are those of its two ends.
	drifts [2]*drift
}

// drift is one node's: for its gain and for its phase, a few slow waves.
type drift struct {
	Drift
	rates [2][3]float64
}

func newDrift(settings Drift, random *rand.Rand) *drift {
	d := &drift{Drift: settings}
	for i := range d.rates {
		for j := range d.rates[i] {
			d.rates[i][j] = random.NormFloat64() / settings.Seconds
		}
	}
	return d
}

// drifted returns the link's gain in dB, and its phase, at t.
func (l *link) drifted(t float64) (gainDB, phase float64) {
	wave := func(rates [3]float64) float64 {
		return (math.Sin(rates[0]*t) + math.Sin(rates[1]*t) + math.Sin(rates[2]*t)) / math.Sqrt(1.5)
	}
	gainDB, phase = l.gainDB, l.phase
	for _, d := range l.drifts {
		if d.GainDB > 0 || d.Phase > 0 {
			gainDB, phase = gainDB+d.GainDB*wave(d.rates[0]), phase+d.Phase*wave(d.rates[1])
		}
	}
	return gainDB, phase
}

// newEmitters builds the room from the scene's seed. A link's quirks depend on
// its ids alone, so moving or adding a node leaves every other link as it was.
func newEmitters(s Scene, layout site.Layout) []emitter {
	random := rand.New(rand.NewPCG(s.Seed, 1))
	scatterers := make([]site.Point, s.Multipath.Scatterers)
	for i := range scatterers {
		scatterers[i] = randomPoint(layout.Floor().Grow(1), random)
	}
	drifts := map[string]*drift{}
	for _, n := range layout.Nodes {
		drifts[n.ID] = newDrift(s.Drift, rand.New(rand.NewPCG(s.Seed+1, hash(n.ID))))
	}
	join := func(tx, rx site.Node) link {
		random := rand.New(rand.NewPCG(s.Seed, hash(tx.ID)+hash(rx.ID))) // the same both ways
		l := link{
			site.Link{Tx: tx.ID, Rx: rx.ID}, newPath(tx, rx, scatterers, s.Multipath.Strength, random),
			1.5 * random.NormFloat64(), 2 * math.Pi * random.Float64(), [2]*drift{drifts[tx.ID], drifts[rx.ID]},
		}
		l.reflect(layout.Floor(), s.Multipath)
		return l
	}
	var emitters []emitter
	if r := newReader(s.RFID, layout, join, random); len(r.links) > 0 {
		emitters = append(emitters, r)
	}
	if m := newMesh(s.Radio, layout, join); len(m.links) > 0 {
		emitters = append(emitters, m)
	}
	return append(emitters, newBeacons(s.Device, layout, s.Seed))
}

// hash is FNV-1a.
func hash(id string) uint64 {
	h := uint64(14695981039346656037)
	for _, c := range []byte(id) {
		h = (h ^ uint64(c)) * 1099511628211
	}
	return h * h
}

// reader is an RFID reader. Each antenna in turn tries every tag once, in a random order.
type reader struct {
	RFID
	links   []link // by antenna, then tag
	order   []int
	hops    []int
	offsets []float64 // each channel's own phase
}

func newReader(settings RFID, layout site.Layout, join func(tx, rx site.Node) link, random *rand.Rand) *reader {
	tags := ofKind(layout, site.Tag)
	r := &reader{RFID: settings, hops: random.Perm(len(settings.FrequenciesMHz))}
	for range r.hops {
		r.offsets = append(r.offsets, 2*math.Pi*random.Float64())
	}
	r.order = random.Perm(len(tags))
	for _, antenna := range ofKind(layout, site.Antenna) {
		for _, tag := range tags {
			r.links = append(r.links, join(tag, antenna))
		}
	}
	return r
}

func (r *reader) period() float64 { return 1 / r.ReadsPerSecond }

func (r *reader) attempt(dst []site.Reading, n int, t float64, bodies []body, noise *rand.Rand) []site.Reading {
	slot := n % len(r.order)
	if slot == 0 {
		noise.Shuffle(len(r.order), func(i, j int) { r.order[i], r.order[j] = r.order[j], r.order[i] })
	}
	l := &r.links[n%len(r.links)-slot+r.order[slot]]
	channel := r.hops[int(t/r.HopSeconds)%len(r.hops)]
	wavelength := lightSpeed / r.FrequenciesMHz[channel]
	// Backscatter crosses the room twice, so losses in dB and phases double.
	field := l.field(bodies, wavelength)
	gainDB, offset := l.drifted(t)
	rssi, heard := r.measure(-38-40*math.Log10(l.length())+gainDB+2*decibels(field), noise)
	if !heard {
		return dst
	}
	phase := 4*math.Pi*l.length()/wavelength - 2*cmplx.Phase(field) + offset + r.offsets[channel] + r.PhaseNoise*noise.NormFloat64()
	if noise.Float64() < r.PiFlips {
		phase += math.Pi
	}
	const steps = 4096
	reading := site.NewReading(t, l.Tx, l.Rx)
	reading.RSSI, reading.FreqMHz = rssi, r.FrequenciesMHz[channel]
	reading.Phase = roundTo(float64(int(math.Round(phase/(2*math.Pi)*steps))&(steps-1))*2*math.Pi/steps, 1e-4)
	return append(dst, reading)
}

// mesh is radios that measure each other, one link after another.
type mesh struct {
	Radio
	links []link
}

func newMesh(settings Radio, layout site.Layout, join func(tx, rx site.Node) link) *mesh {
	m := &mesh{Radio: settings}
	if settings.SweepsPerSecond == 0 {
		return m
	}
	radios := ofKind(layout, site.Radio)
	for _, tx := range radios {
		for _, rx := range radios {
			everyone := len(m.Senders) == 0 && tx.ID != rx.ID
			if everyone || slices.Contains(m.Senders, tx.ID) && !slices.Contains(m.Senders, rx.ID) {
				m.links = append(m.links, join(tx, rx))
			}
		}
	}
	return m
}

func (m *mesh) period() float64 {
	return 1 / (m.SweepsPerSecond * float64(len(m.links)*len(m.FrequenciesMHz)))
}

func (m *mesh) attempt(dst []site.Reading, n int, t float64, bodies []body, noise *rand.Rand) []site.Reading {
	l, frequency := &m.links[n%len(m.links)], m.FrequenciesMHz[n/len(m.links)%len(m.FrequenciesMHz)]
	gainDB, _ := l.drifted(t)
	rssi, heard := m.measure(-42-20*math.Log10(l.length())+gainDB+decibels(l.field(bodies, lightSpeed/frequency)), noise)
	if !heard {
		return dst
	}
	reading := site.NewReading(t, l.Tx, l.Rx)
	reading.RSSI, reading.FreqMHz = rssi, frequency
	return append(dst, reading)
}

const (
	beaconHeight = 1.2
	wallLossDB   = 4.0
	// shadowingLength is the correlation length of shadowing, in metres.
	shadowingLength = 2.5
)

// beacons is the radios as they hear carried devices: path loss, walls, and a
// smooth random field for each receiver, made of random Fourier features.
type beacons struct {
	Device
	walls     []site.Segment
	receivers []site.Node
	waves     [][16]wave
}

type wave struct {
	number site.Point
	phase  float64
}

func newBeacons(settings Device, layout site.Layout, seed uint64) *beacons {
	b := &beacons{Device: settings, walls: layout.Walls, receivers: ofKind(layout, site.Radio)}
	b.waves = make([][16]wave, len(b.receivers))
	for i, rx := range b.receivers {
		random := rand.New(rand.NewPCG(seed, hash(rx.ID)))
		for j := range b.waves[i] {
			number := site.Point{X: random.NormFloat64(), Y: random.NormFloat64()}
			b.waves[i][j] = wave{number.Scale(1 / shadowingLength), 2 * math.Pi * random.Float64()}
		}
	}
	return b
}

func (b *beacons) period() float64 { return 1 / b.SendsPerSecond }

func (b *beacons) attempt(dst []site.Reading, _ int, t float64, bodies []body, noise *rand.Rand) []site.Reading {
	for _, carrier := range bodies {
		if carrier.walker.Device == "" {
			continue
		}
		for i, rx := range b.receivers {
			if rssi, heard := b.measure(b.strength(i, carrier.Point), noise); heard {
				reading := site.NewReading(t, carrier.walker.Device, rx.ID)
				reading.RSSI = rssi
				dst = append(dst, reading)
			}
		}
	}
	return dst
}

func (b *beacons) strength(receiver int, at site.Point) float64 {
	rx := b.receivers[receiver]
	ray := site.Segment{A: at, B: rx.Point()}
	dBm := b.AtOneMetreDBm - 10*b.Exponent*math.Log10(max(math.Hypot(ray.Length(), rx.Z-beaconHeight), 0.3))
	for _, w := range b.waves[receiver] {
		dBm += b.ShadowingDB * math.Sqrt(2.0/float64(len(b.waves[receiver]))) * math.Cos(w.number.Dot(at)+w.phase)
	}
	for _, wall := range b.walls {
		if _, crossed := ray.Crossing(wall); crossed {
			dBm -= wallLossDB
		}
	}
	return dBm
}
