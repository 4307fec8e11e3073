package llrp

import (
	"context"
	"errors"
	"fmt"
	"net"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
)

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
	v.state.age()
	v.state.countPhase(v.reads.count, v.reads.withPhase)
	if v.state.changed && v.started {
		v.sink.Health(v.state.health())
		v.state.changed = false
	}
	if batch := v.reads.take(); len(batch) > 0 {
		v.sink.Readings(batch)
	}
}
