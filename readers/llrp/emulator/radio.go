package emulator

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

const (
	usualPorts = 4
	mostPorts  = 64
	// weakestDBm is what the steps of sensitivity count from.
	weakestDBm = -80
	// shortestEPC, in bytes, tells an EPC from the number of a marker or a radio.
	shortestEPC = 8
	// sampleSpan is how many seconds of a room show all its antennas.
	sampleSpan = 0.6
	// samplePatience is how long a room may take to deliver them.
	samplePatience = 10 * time.Second
)

// radio is the reader's hardware, made to suit a room.
type radio struct {
	wire.Capabilities
	// fitted holds the ports that the room has an antenna on.
	fitted map[int]bool
	// channels holds each frequency's index.
	channels map[site.Band]int
}

func newRadio(ctx context.Context, room readers.Source, o Options) (radio, error) {
	r := radio{channels: map[site.Band]int{}}
	r.Capabilities = wire.Capabilities{
		Model: 1, Firmware: wire.EmulatorFirmware, UTC: !o.Uptime, CanHold: true,
		Modes: []wire.Mode{{ID: 2, Miller: 2, Rate: 274_000, Tari: 20_000}, {ID: 0, Rate: 640_000, Tari: 6_250}, {ID: 3, Miller: 3, Rate: 170_600, Tari: 20_000}},
	}
	switch o.Maker {
	case Impinj, "":
		r.Maker = wire.Impinj
	case Zebra:
		r.Maker = wire.Zebra
	case Plain:
	default:
		return r, fmt.Errorf("the emulator can be %s, %s or %s, not %q", Impinj, Zebra, Plain, o.Maker)
	}
	if r.Maker != wire.Impinj {
		for i, m := range r.Modes {
			r.Modes[i].Rate >>= m.Miller
		}
	}
	// As on a Speedway, the second step is 10 dB above the first, and the rest 1 dB apart.
	r.Sensitivities = []wire.Sensitivity{{Index: 1}}
	for dB := 10; dB <= 50; dB++ {
		r.Sensitivities = append(r.Sensitivities, wire.Sensitivity{Index: len(r.Sensitivities) + 1, DB: dB})
	}
	for centiDBm := 1000; centiDBm <= 3150; centiDBm += 25 {
		r.Powers = append(r.Powers, wire.Power{Index: len(r.Powers) + 1, CentiDBm: centiDBm})
	}
	heard, err := listenTo(ctx, room)
	if err != nil {
		return r, err
	}
	r.fitted = heard.ports
	r.Antennas = max(usualPorts, slices.Max(slices.Collect(maps.Keys(heard.ports))))
	if r.KHz, r.Hopping = channelPlan(slices.Sorted(maps.Keys(heard.kHz))); r.Hopping {
		r.HopTable = 1
	}
	for i, kHz := range r.KHz {
		r.channels[site.Band(kHz)] = i + 1
	}
	return r, nil
}

// channelPlan returns the FCC's or ETSI's channels if they hold those heard, and otherwise just those.
func channelPlan(heard []int) (kHz []int, hopping bool) {
	fcc := make([]int, 50)
	for i := range fcc {
		// As in real readers, the table is not in rising order.
		fcc[i] = 902_750 + 500*(i*19%len(fcc))
	}
	within := func(plan []int) bool {
		return !slices.ContainsFunc(heard, func(kHz int) bool { return !slices.Contains(plan, kHz) })
	}
	if etsi := []int{865_700, 866_300, 866_900, 867_500}; within(etsi) {
		return etsi, false
	}
	if within(fcc) {
		return fcc, true
	}
	return heard, len(heard) > 1
}

// sample is a sink that notes a room's antennas and channels.
type sample struct {
	mu         sync.Mutex
	ports, kHz map[int]bool
	first      float64
	enough     context.CancelFunc
}

func listenTo(ctx context.Context, room readers.Source) (*sample, error) {
	short, cancel := context.WithTimeout(ctx, samplePatience)
	defer cancel()
	s := &sample{ports: map[int]bool{}, kHz: map[int]bool{}, first: site.Unknown, enough: cancel}
	if err := errors.Join(room.Run(short, s), ctx.Err()); err != nil {
		return nil, err
	}
	if len(s.ports) == 0 {
		return nil, errors.New("the emulator needs RFID readings, whose tx is an EPC in hex and whose rx is an antenna's port number, and this source has none")
	}
	return s, nil
}

func (s *sample) Health(readers.Health) {}

func (s *sample) Readings(batch []site.Reading) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range batch {
		if !site.Known(s.first) {
			s.first = r.T
		}
		if r.T-s.first > sampleSpan {
			s.enough()
		}
		if port := portOf(r.Rx); port != 0 && len(epcOf(nil, r.Tx)) >= shortestEPC {
			s.ports[port] = true
			if r.Band() > 0 && len(s.kHz) < 1000 {
				s.kHz[int(r.Band())] = true
			}
		}
	}
}

// CanRead reports whether LLRP can carry the id of a tag or an antenna.
func CanRead(n site.Node) bool {
	if n.Kind == site.Antenna {
		return portOf(n.ID) != 0
	}
	return len(epcOf(nil, n.ID)) >= shortestEPC
}

// portOf returns the number in an antenna id such as 2 or east:2, or 0.
func portOf(id string) int {
	port, err := strconv.Atoi(id[strings.LastIndexByte(id, ':')+1:])
	if err != nil || port < 1 || port > mostPorts {
		return 0
	}
	return port
}

// epcOf decodes a tag's id into buffer. It returns nil if the id is no EPC.
func epcOf(buffer []byte, id string) []byte {
	epc, err := hex.AppendDecode(buffer[:0], []byte(id))
	if err != nil {
		epc, err = hex.AppendDecode(buffer[:0], []byte(site.Key(id)))
	}
	if err != nil || len(epc) == 0 || len(epc) > wire.MaxEPC {
		return nil
	}
	return epc
}
