package llrp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
)

// unanswered is after how many keepalives an Impinj reader gives up a client that vanished.
const unanswered = 10

// start sets the reader reading.
func (v *inventory) start(ctx context.Context) error {
	config, err := v.identify(ctx)
	if err != nil {
		return err
	}
	spec, err := v.source.plan(v.state.reader)
	if err != nil {
		return readers.Permanent(err)
	}
	if err := v.prepare(ctx, config); err != nil {
		return fmt.Errorf("setting the reader up: %w", err)
	}
	if len(config.Filters) > 0 {
		spec.Filters = []wire.Filter{wire.EveryTag}
	}
	spec.Extensions, spec.Unrestricted = v.extensions(), v.impinj
	if err := v.order(ctx, spec); err != nil {
		return fmt.Errorf("starting to read tags: %w", err)
	}
	v.state.changed = true
	v.deliver()
	return nil
}

// extensions returns the maker whose extensions can be used, or 0.
func (v *inventory) extensions() uint32 {
	if v.impinj || v.state.reader.Maker == wire.Zebra {
		return v.state.reader.Maker
	}
	return 0
}

func (v *inventory) identify(ctx context.Context) (config wire.Config, err error) {
	body, err := v.ask(ctx, wire.GetCapabilities, wire.Zeros(1))
	if err == nil {
		v.state.reader, err = wire.DecodeCapabilities(body)
	}
	if err == nil && v.state.reader.Maker == wire.Impinj {
		v.impinj, err = v.try(ctx, wire.ImpinjEnableExtensions, wire.Zeros(4))
	}
	if err != nil {
		return config, fmt.Errorf("asking what the reader can do: %w", err)
	}
	v.reads.kHz = v.state.reader.KHz
	v.source.emulated.Store(v.state.reader.Firmware == wire.EmulatorFirmware)

	if body, err = v.ask(ctx, wire.GetConfig, wire.ConfigRequest(v.extensions())); refused(err) && v.extensions() != 0 {
		body, err = v.ask(ctx, wire.GetConfig, wire.ConfigRequest(0))
	}
	if err == nil {
		config, err = wire.DecodeConfig(body)
	}
	if err != nil {
		return config, fmt.Errorf("asking for the reader's antennas: %w", err)
	}
	v.state.configure(config)
	return config, nil
}

// prepare clears what an earlier client left, and asks for events and keepalives.
func (v *inventory) prepare(ctx context.Context, config wire.Config) error {
	crashed, err := v.deleteSpecs(ctx)
	if err != nil {
		return err
	}
	if found := v.source.found; found == nil || found.ID != config.ID {
		if v.source.found = &config; crashed {
			// These are the settings of a run that never put the earlier ones back.
			config.Stored = wire.Stored{}
		}
	}
	holds := v.state.reader.CanHold
	if _, err := v.ask(ctx, wire.SetConfig, wire.Settings{Events: true, Keepalive: v.timing.keepalive, Release: holds}.Encode); err != nil {
		return err
	}
	if v.impinj {
		if _, err := v.try(ctx, wire.SetConfig, wire.ImpinjSettings{Unanswered: unanswered, LowLatency: true}.Encode); err != nil {
			return err
		}
	}
	if stored := v.state.stored; stored.ZebraFilters() {
		if v.state.unfiltered, err = v.try(ctx, wire.SetConfig, stored.UseZebraFilters(false)); err != nil {
			return err
		}
	}
	if holds {
		return v.tell(wire.EnableEventsAndReports, nil)
	}
	return nil
}

// deleteSpecs deletes every spec, since a reader may hold only one, and notes
// those of other programs. It reports whether our own was among them.
func (v *inventory) deleteSpecs(ctx context.Context) (ours bool, err error) {
	for _, kind := range []struct {
		name        string
		get, delete wire.Type
	}{{"AccessSpec", wire.GetAccessSpecs, wire.DeleteAccessSpec}, {"ROSpec", wire.GetROSpecs, wire.DeleteROSpec}} {
		body, err := v.ask(ctx, kind.get, nil)
		if err != nil && !refused(err) {
			return false, err
		}
		for _, id := range wire.DecodeSpecIDs(body) {
			if id == ourSpec {
				ours = true
			} else {
				v.state.deleted, v.state.deletedAt = append(v.state.deleted, fmt.Sprint(kind.name, " ", id)), time.Now()
			}
		}
		// Some readers call it an error when there is nothing to delete.
		if _, err := v.try(ctx, kind.delete, wire.AllSpecs.Encode); err != nil {
			return false, err
		}
	}
	return ours, nil
}

// concessions each take from a ROSpec a part that a reader may lack, the least missed first.
var concessions = []func(*wire.ROSpec){
	func(s *wire.ROSpec) { s.NoDoppler = true },
	func(s *wire.ROSpec) { s.Unrestricted = false },
	func(s *wire.ROSpec) { s.Search = wire.ReaderSearch },
	func(s *wire.ROSpec) { s.Filters = nil },
	func(s *wire.ROSpec) { s.Sensitivity = 0 },
	func(s *wire.ROSpec) { s.Extensions = 0 },
}

// fallbacks returns the ROSpecs to try in turn. A reader refuses a whole one over
// one parameter and does not say which. Counting through the concessions in
// binary makes the first that it takes the one that gives up least.
func fallbacks(full wire.ROSpec) (specs []wire.ROSpec) {
	var spelled []string
	for chosen := range 1 << len(concessions) {
		spec := full
		for i, concede := range concessions {
			if chosen>>i&1 == 1 {
				concede(&spec)
			}
		}
		var e wire.Encoder
		if spec.Encode(&e); !slices.Contains(spelled, string(e.Bytes())) {
			specs, spelled = append(specs, spec), append(spelled, string(e.Bytes()))
		}
	}
	return specs
}

// order adds and starts the ROSpec, or as much of it as the reader takes.
func (v *inventory) order(ctx context.Context, full wire.ROSpec) (err error) {
	for _, v.state.spec = range fallbacks(full) {
		if _, err = v.ask(ctx, wire.AddROSpec, v.state.spec.Encode); !refused(err) {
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

// finish leaves the reader silent and with the settings that it had, as far as it still answers.
func (v *inventory) finish(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, v.timing.closeTimeout)
	defer cancel()
	v.unasked = func(wire.Message) error { return nil }
	if found := v.source.found; found != nil && found.ID == v.state.stored.ID {
		if v.restore(ctx, found.Stored) != nil {
			return
		}
		v.source.found = nil
	}
	_, _ = v.try(ctx, wire.CloseConnection, nil) // the socket is closed either way
}

func (v *inventory) restore(ctx context.Context, stored wire.Stored) error {
	_, err := v.try(ctx, wire.DeleteROSpec, ourSpec.Encode)
	if err == nil && v.impinj {
		_, err = v.try(ctx, wire.SetConfig, stored.RestoreImpinj)
	}
	if err == nil && stored.ZebraFilters() {
		_, err = v.try(ctx, wire.SetConfig, stored.UseZebraFilters(true))
	}
	if err != nil {
		return err
	}
	// A reader that does not take its own words back is at least rid of the keepalives.
	if _, err = v.ask(ctx, wire.SetConfig, stored.Restore); refused(err) {
		_, err = v.try(ctx, wire.SetConfig, wire.Settings{}.Encode)
	}
	return err
}
