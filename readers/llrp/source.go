package llrp

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync/atomic"

	"shadowfix/internal/net/capture"
	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

// source is one reader, over any number of connections.
type source struct {
	options
	timing   timing
	emulated atomic.Bool
	// found is the reader's configuration before it was changed, until that is put
	// back. It outlasts a lost connection, after which the reader would tell of our own.
	found *wire.Config
}

// Origin is Live, until what answers turns out to be our own emulator.
func (s *source) Origin() site.Origin {
	if s.emulated.Load() {
		return site.Simulated
	}
	return site.Live
}

// Run implements readers.Source.
func (s *source) Run(ctx context.Context, sink readers.Sink) error {
	var skipped int64
	sink.Health(readers.Health{State: readers.Connecting, Detail: s.address})
	return readers.Reconnect(ctx,
		func(ctx context.Context) error { return s.connect(ctx, sink, &skipped) },
		func(cause error) {
			if errors.Is(cause, wire.ErrFraming) {
				skipped++
			}
			sink.Health(readers.Health{State: readers.Reconnecting, Detail: cause.Error(), Skipped: skipped})
		})
}

// connect holds one connection for as long as it lasts.
func (s *source) connect(ctx context.Context, sink readers.Sink, skipped *int64) error {
	dialer := net.Dialer{Timeout: s.timing.answer}
	socket, err := dialer.DialContext(ctx, "tcp", s.address)
	if err != nil {
		return s.unreachable(err)
	}
	defer socket.Close()
	v := newInventory(s, socket, sink, skipped)
	v.tap = capture.From(ctx)
	v.tap.Add(capture.Record{Event: capture.Opened})
	defer func() { v.tap.Binary(capture.Received, wire.WithoutPasswords(v.in.Rest())) }()
	if err := v.greet(ctx); err != nil {
		return err
	}
	if err = v.start(ctx); err == nil {
		err = v.listen(ctx)
	}
	v.deliver()
	if !errors.Is(err, errSilent) && !errors.Is(err, errHungUp) {
		v.finish(context.WithoutCancel(ctx))
	}
	return err
}

func (s *source) unreachable(err error) error {
	var lookup *net.DNSError
	switch {
	case errors.As(err, &lookup):
		return fmt.Errorf("the name %s was not found; try the reader's IP address", lookup.Name)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("nothing answers at %s; check the address, and the reader's cable and power", s.address)
	}
	return fmt.Errorf("no reader at %s (%w); check the address, and that LLRP is turned on in the reader", s.address, cause(err))
}
