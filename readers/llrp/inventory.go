package llrp

import (
	"context"
	"errors"
	"fmt"
	"net"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
)

// unanswered is after how many keepalives an Impinj reader gives up a client that vanished.
const unanswered = 10

// inventory is one connection's work: it sets the reader up, takes its reads, and puts it back.
type inventory struct {
	connection
	source *source
	sink   readers.Sink
	reads  reads
	state  condition
	// started is true once reads can be ours, and impinj once that maker's extensions are on.
	started, impinj bool
}

func newInventory(s *source, socket net.Conn, sink readers.Sink, skipped *int64) *inventory {
	v := &inventory{source: s, sink: sink, reads: newReads(s.options), state: condition{options: s.options, skipped: skipped}}
	v.connection = connection{socket: socket, in: wire.NewStream(socket), timing: s.timing, unasked: v.note, idle: v.deliver}
	return v
}

// greet waits for the event with which a reader accepts or refuses a client.
func (v *inventory) greet(ctx context.Context) error {
	wait, cancel := context.WithTimeout(ctx, v.timing.answer)
	defer cancel()
	for {
		m, err := v.receive(wait, v.timing.answer)
		switch {
		case errors.Is(err, errSilent), errors.Is(err, context.DeadlineExceeded):
			return fmt.Errorf("%s took the connection but does not speak LLRP; readers use port %s", v.source.address, defaultPort)
		case errors.Is(err, errHungUp):
			return fmt.Errorf("%w at once; another client may hold it", err)
		case err != nil:
			return err
		case m.Type != wire.Notification:
			continue
		}
		events, err := wire.DecodeEvents(m.Body)
		if err != nil {
			return fmt.Errorf("%w: %w", wire.ErrFraming, err)
		}
		for _, e := range events {
			switch e.Kind {
			case wire.Accepted:
				v.reads.begin(e.At)
				return nil
			case wire.Busy:
				return errors.New("another client holds the reader, which serves one at a time; close that program")
			case wire.BusyCallingOut:
				return errors.New("another client holds the reader, which is set to connect to it; turn outgoing LLRP connections off in the reader")
			case wire.Refused:
				return errors.New("the reader refused the connection and gave no reason; restart it")
			}
		}
	}
}

// start sets the reader reading.
func (v *inventory) start(ctx context.Context) error {
	if err := v.identify(ctx); err != nil {
		return err
	}
	spec, err := v.source.plan(v.state.reader)
	if err != nil {
		return readers.Permanent(err)
	}
	if err := v.prepare(ctx); err != nil {
		return fmt.Errorf("setting the reader up: %w", err)
	}
	if err := v.order(ctx, spec); err != nil {
		return fmt.Errorf("starting to read tags: %w", err)
	}
	v.state.changed = true
	v.deliver()
	return nil
}

func (v *inventory) identify(ctx context.Context) error {
	body, err := v.ask(ctx, wire.GetCapabilities, wire.Zeros(1))
	if err == nil {
		v.state.reader, err = wire.DecodeCapabilities(body)
	}
	if err != nil {
		return fmt.Errorf("asking what the reader can do: %w", err)
	}
	v.reads.kHz = v.state.reader.KHz
	v.source.emulated.Store(v.state.reader.Firmware == wire.EmulatorFirmware)

	var config wire.Config
	if body, err = v.ask(ctx, wire.GetConfig, wire.Zeros(7)); err == nil {
		config, err = wire.DecodeConfig(body)
	}
	if err != nil {
		return fmt.Errorf("asking for the reader's antennas: %w", err)
	}
	v.state.configure(config)
	return nil
}

// prepare clears what an earlier client left, and asks for events and keepalives.
func (v *inventory) prepare(ctx context.Context) (err error) {
	// Some readers call it an error when there is nothing to delete.
	for _, request := range []wire.Type{wire.DeleteAccessSpec, wire.DeleteROSpec} {
		if _, err := v.try(ctx, request, wire.AllSpecs.Encode); err != nil {
			return err
		}
	}
	holds := v.state.reader.CanHold
	if _, err := v.ask(ctx, wire.SetConfig, wire.Settings{Events: true, Keepalive: v.timing.keepalive, Release: holds}.Encode); err != nil {
		return err
	}
	if v.state.reader.Maker == wire.Impinj {
		if v.impinj, err = v.try(ctx, wire.ImpinjEnableExtensions, wire.Zeros(4)); err != nil {
			return err
		}
	}
	if v.impinj {
		if _, err := v.try(ctx, wire.SetConfig, wire.ImpinjSettings{Unanswered: unanswered, LowLatency: true}.Encode); err != nil {
			return err
		}
	}
	if holds {
		return v.tell(wire.EnableEventsAndReports, nil)
	}
	return nil
}

// order adds and starts the ROSpec. Where old firmware refuses an extension, it does without.
func (v *inventory) order(ctx context.Context, plain wire.ROSpec) (err error) {
	specs := []wire.ROSpec{plain}
	if v.impinj || v.state.reader.Maker == wire.Zebra {
		full := plain
		full.Extensions = v.state.reader.Maker
		phaseOnly := full
		phaseOnly.Search = wire.ReaderSearch
		specs = []wire.ROSpec{full, phaseOnly, plain}
	}
	for _, spec := range specs {
		if _, err = v.ask(ctx, wire.AddROSpec, spec.Encode); !errors.As(err, &wire.Status{}) {
			v.state.searchIgnored = plain.Search != wire.ReaderSearch && (spec.Extensions == 0 || spec.Search != plain.Search)
			break
		}
	}
	if err == nil {
		_, err = v.ask(ctx, wire.EnableROSpec, ourSpec.Encode)
	}
	if err == nil {
		// The first reads may overtake the response.
		v.started = true
		_, err = v.ask(ctx, wire.StartROSpec, ourSpec.Encode)
	}
	return err
}

// finish leaves the reader silent and as other programs expect it, as far as it still answers.
func (v *inventory) finish(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, v.timing.closeTimeout)
	defer cancel()
	v.unasked = func(wire.Message) error { return nil }
	_, err := v.try(ctx, wire.DeleteROSpec, ourSpec.Encode)
	if err == nil && v.impinj {
		_, err = v.try(ctx, wire.SetConfig, wire.ImpinjSettings{}.Encode)
	}
	if err == nil {
		_, err = v.try(ctx, wire.SetConfig, wire.Settings{}.Encode)
	}
	if err == nil {
		_, _ = v.try(ctx, wire.CloseConnection, nil) // the socket is closed either way
	}
}

// note takes a message that answers no request.
func (v *inventory) note(m wire.Message) error {
	switch m.Type {
	case wire.Report:
		if v.started && v.reads.add(m.Body) != nil {
			v.state.skip()
		}
	case wire.Notification:
		events, err := wire.DecodeEvents(m.Body)
		if err != nil {
			v.state.skip()
			return nil
		}
		for _, e := range events {
			switch {
			case e.Kind == wire.Closing:
				return errHungUp
			case e.Kind == wire.SpecEnded && e.Spec == ourSpec && v.reads.count > 0:
				return errors.New("the reader stopped reading tags of its own accord")
			}
			v.state.note(e)
		}
	default:
		v.state.skip()
	}
	return nil
}

// deliver passes on the reads so far, after any news of the reader's health.
func (v *inventory) deliver() {
	v.state.countPhase(v.reads.count, v.reads.withPhase)
	if v.state.changed && v.started {
		v.sink.Health(v.state.health())
		v.state.changed = false
	}
	if batch := v.reads.take(); len(batch) > 0 {
		v.sink.Readings(batch)
	}
}
