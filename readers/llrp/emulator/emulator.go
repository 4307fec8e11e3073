// Package emulator is an RFID reader with no radio. It speaks LLRP over TCP,
// and reports as its reads whatever a source delivers.
//
// Like a real reader it serves one client at a time, holds one ROSpec, and
// keeps that ROSpec running when a client vanishes. It reports every read at
// once, with the fields that were selected. It keeps the settings that a client
// stores, and a ROSpec inherits their sensitivity and EPC filters. Stop triggers
// and tag access are not emulated, and power, session and mode are checked but
// change no read.
package emulator

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"sync"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
)

// Maker says whose extensions the emulator has.
type Maker string

// The makers. A Plain reader has no extensions, and so gives no phase.
const (
	Impinj Maker = "impinj"
	Zebra  Maker = "zebra"
	Plain  Maker = "plain"
)

// Makers lists every maker.
var Makers = []Maker{Impinj, Zebra, Plain}

// ErrAddress marks an address that is refused before it is tried.
var ErrAddress = errors.New("the emulator cannot use that address")

// Options describe the reader. The zero value is an Impinj whose clock is right.
type Options struct {
	Maker Maker
	// ClockError is how far the reader's clock is ahead.
	ClockError time.Duration
	// Uptime makes the clock count from the emulator's start.
	Uptime bool
}

// Emulator is a reader that is listening.
type Emulator struct {
	listener net.Listener
	options  Options
	room     readers.Source
	radio    radio
	began    time.Time

	mu        sync.Mutex
	client    *client
	unplugged map[int]bool
	// spec is the one ROSpec, which outlives connections.
	spec      wire.ROSpec
	specState specState
	selection wire.Selection
	// stored is what clients have set, which outlives connections too.
	stored wire.Config
}

// Listen opens the port of a reader whose antennas hear the readings of room,
// which is run from its start for each inventory. It first listens to room for
// a moment, to learn its antennas and channels. Call Serve next.
func Listen(ctx context.Context, address string, room readers.Source, o Options) (*Emulator, error) {
	address, err := loopback(address)
	if err != nil {
		return nil, err
	}
	r, err := newRadio(ctx, room, o)
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("the emulator cannot listen; is one running already? %w", err)
	}
	return &Emulator{listener: listener, options: o, radio: r, began: time.Now(), room: room, unplugged: map[int]bool{}}, nil
}

// loopback completes an address such as 5084 or :5084, and refuses one that other computers could reach.
func loopback(address string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return "", fmt.Errorf("%w: write it like 127.0.0.1:5084, not %q", ErrAddress, address)
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if ip, err := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
		return "", fmt.Errorf("%w: LLRP has no password or token, so it listens only on this computer; use 127.0.0.1:%s and not %s", ErrAddress, port, host)
	}
	return net.JoinHostPort(host, port), nil
}

// URL returns the reader URL that connects to the emulator.
func (e *Emulator) URL() string { return "llrp://" + e.listener.Addr().String() }

// Serve answers clients until ctx ends. It then drops the connection without a
// word, as a reader does that loses power.
func (e *Emulator) Serve(ctx context.Context) error {
	var clients sync.WaitGroup
	defer clients.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer e.listener.Close()
	context.AfterFunc(ctx, func() { _ = e.listener.Close() })
	for {
		socket, err := e.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("the emulator stopped: %w", err)
		}
		clients.Go(func() { e.serve(ctx, socket) })
	}
}

// Plug connects or disconnects the antenna on a port.
func (e *Emulator) Plug(port int, connected bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.unplugged[port] = !connected
	if e.client == nil {
		return
	}
	e.restart()
	event := wire.Event{Kind: wire.Unplugged, Antenna: port}
	if connected {
		event.Kind = wire.Plugged
	}
	e.notify(e.client, event)
}

// now reads the reader's clock.
func (e *Emulator) now() wire.Stamp {
	if e.options.Uptime {
		return wire.Stamp{Micros: uint64(time.Since(e.began).Microseconds()) + 1, Uptime: true}
	}
	return wire.Stamp{Micros: uint64(time.Now().Add(e.options.ClockError).UnixMicro())}
}

func (e *Emulator) notify(c *client, event wire.Event) {
	event.At = e.now()
	c.send(wire.Notification, c.newID(), event.Encode)
}
