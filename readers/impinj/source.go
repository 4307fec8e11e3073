package impinj

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/internal/rfid"
	"shadowfix/site"
)

// Origin implements readers.Source.
func (*source) Origin() site.Origin { return site.Live }

// Run implements readers.Source.
func (s *source) Run(ctx context.Context, sink readers.Sink) error {
	c := &connection{source: s, client: s.newClient(), feed: readers.NewFeed(sink, s.base.Host)}
	defer c.client.CloseIdleConnections()
	err := readers.Reconnect(ctx, c.hold, c.feed.Lost)
	if c.started {
		// A reader left running goes on transmitting. If it cannot be reached, the next run stops it.
		last, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		_ = c.post(last, "profiles/stop", nil)
	}
	return err
}

type connection struct {
	*source
	client *http.Client
	feed   *readers.Feed
	clock  readers.DeviceClock
	// started says that the inventory that runs is ours to stop.
	started bool
	// phaseless says that the user has been told that reads lack phase.
	phaseless bool
}

type status struct {
	Interface    string
	Status       string
	SerialNumber string
	ActivePreset struct{ ID string }
}

func (s status) idle() bool { return s.Status == "idle" }

func (c *connection) hold(ctx context.Context) error {
	state, err := get[status](ctx, c, "status")
	switch {
	case refused(err, http.StatusNotFound):
		return readers.Permanent(errors.New("it has no REST interface; for a Speedway use llrp://"))
	case err != nil:
		return err
	case strings.EqualFold(state.Interface, "LLRP"):
		return readers.Permanent(errors.New("the reader is set to LLRP; use llrp://, or choose the IoT device interface on its web page"))
	}
	// A named preset that we did not ask for is someone else's work.
	theirs := !state.idle() && state.ActivePreset.ID != "" && state.ActivePreset.ID != c.preset
	c.started = c.started && !theirs
	if !state.idle() && !theirs {
		if err := c.post(ctx, "profiles/stop", nil); err != nil {
			return err
		}
	}
	streaming, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	stream, err := c.request(streaming, http.MethodGet, "data/stream", nil)
	if err != nil {
		return err
	}
	defer stream.Close()
	if !theirs {
		c.started = true
		if err := c.start(ctx); err != nil {
			return err
		}
	}
	c.feed.Connected(strings.TrimSpace("Impinj reader " + state.SerialNumber))
	c.phaseless = false
	if theirs {
		c.feed.Warn("preset", fmt.Sprintf("The reader was already running preset %q, so its reads are used as they are.", state.ActivePreset.ID))
	}
	return c.listen(streaming, stream, hangUp)
}

func (c *connection) listen(ctx context.Context, stream io.Reader, hangUp context.CancelCauseFunc) error {
	watchdog := time.AfterFunc(c.stall, func() { hangUp(fmt.Errorf("the reader sent nothing for %v", c.stall)) })
	defer watchdog.Stop()
	err := c.feed.Lines(stream, func(line []byte) error {
		watchdog.Reset(c.stall)
		if len(line) == 0 {
			return nil
		}
		return c.take(ctx, line)
	})
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the reader closed its stream")
	}
	return err
}

// take handles one event. An error ends the connection.
func (c *connection) take(ctx context.Context, line []byte) error {
	var e rfid.Event
	switch err := json.Unmarshal(line, &e); {
	case err != nil, !e.Recognised():
		c.feed.Skip(errors.New("it is no event of an Impinj reader"))
	case e.Tag != nil:
		c.takeTag(&e)
	case e.Disconnected != nil:
		c.feed.Warn(fmt.Sprint("antenna ", e.Disconnected.Port), fmt.Sprintf("No antenna is connected to port %d.", e.Disconnected.Port))
	case e.Connected != nil:
		c.feed.Warn(fmt.Sprint("antenna ", e.Connected.Port), "")
	case e.Overflow != nil:
		c.feed.Warn("overflow", "The reader dropped reads that it could not send in time.")
	case e.Status != nil:
		// The event may be an old one from the reader's buffer, so ask.
		if state, err := get[status](ctx, c, "status"); err == nil && state.idle() {
			return errors.New("the reader stopped reading")
		}
	}
	return nil
}

func (c *connection) takeTag(e *rfid.Event) {
	r, err := e.Reading(c.name)
	if err != nil {
		c.feed.Skip(err)
		return
	}
	if !site.Known(r.Phase) && !c.phaseless {
		c.phaseless = true
		c.feed.Warn("phase", "Reads come without phase. Enable phaseAngle in the preset to use it.")
	}
	batch := []site.Reading{r}
	c.clock.Restamp(batch, readers.Now())
	c.feed.Deliver(batch)
}
