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
	"shadowfix/readers/logfile"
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
	client  *http.Client
	feed    *readers.Feed
	clock   readers.DeviceClock
	history history
	// batch holds the reads that have arrived together.
	batch []site.Reading
	// started says that the inventory that runs is ours to stop.
	started bool
	// phaseless says that the user has been told that reads lack phase.
	phaseless bool
}

type status struct {
	Interface    string
	Status       string
	SerialNumber string
	Time         string
	ActivePreset struct{ ID string }
}

func (s status) idle() bool { return s.Status == "idle" }

var errLLRP = readers.Permanent(errors.New("the reader is set to LLRP; use llrp://, or choose the IoT device interface on its web page"))

func (c *connection) status(ctx context.Context) (status, error) {
	// A reader that is set to LLRP serves only the paths below system. Old firmware lacks this one.
	chosen, err := get[struct{ RFIDInterface string }](ctx, c, "system/rfid/interface")
	if strings.EqualFold(chosen.RFIDInterface, "llrp") {
		return status{}, errLLRP
	}
	if err != nil && !answered(err) && !errors.Is(err, errForeign) {
		return status{}, err
	}
	state, err := get[status](ctx, c, "status")
	switch {
	case refused(err, http.StatusNotFound):
		return state, readers.Permanent(errors.New("it has no REST interface; for a Speedway use llrp://"))
	case strings.EqualFold(state.Interface, "LLRP"):
		return state, errLLRP
	}
	return state, err
}

func (c *connection) hold(ctx context.Context) error {
	state, err := c.status(ctx)
	if err != nil {
		return err
	}
	c.history = newHistory(state)
	settings, _ := get[streamSettings](ctx, c, "http-stream") // Old firmware has none.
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
	var mode int
	if theirs {
		mode = c.modeOf(ctx, state.ActivePreset.ID)
	} else {
		c.started = true
		if mode, err = c.start(ctx); err != nil {
			return err
		}
	}
	c.feed.Connected(strings.TrimSpace("Impinj reader " + state.SerialNumber))
	c.phaseless = false
	c.feed.Warn("mode", modeWarning(mode))
	c.feed.Warn("throttled", settings.warning())
	switch {
	case theirs && state.Status == "armed":
		c.feed.Warn("preset", fmt.Sprintf("The reader has preset %q armed, and reads only when that is triggered.", state.ActivePreset.ID))
	case theirs:
		c.feed.Warn("preset", fmt.Sprintf("The reader was already running preset %q, so its reads are used as they are.", state.ActivePreset.ID))
	}
	return c.listen(streaming, stream, hangUp, c.patience(settings))
}

// patience returns how long the stream may be silent, which with no tag in view is up to the keep-alive period.
func (s *source) patience(settings streamSettings) time.Duration {
	return max(s.stall, 2*time.Duration(min(settings.KeepAlive, 3600))*time.Second)
}

// flushing is a stream that calls flush before it waits for more.
type flushing struct {
	io.Reader
	flush func()
}

func (f flushing) Read(p []byte) (int, error) {
	f.flush()
	return f.Reader.Read(p)
}

func (c *connection) listen(ctx context.Context, stream io.Reader, hangUp context.CancelCauseFunc, patience time.Duration) error {
	watchdog := time.AfterFunc(patience, func() { hangUp(fmt.Errorf("the reader sent nothing for %v", patience)) })
	defer watchdog.Stop()
	defer c.deliver()
	err := c.feed.Lines(flushing{stream, c.deliver}, func(line []byte) error {
		watchdog.Reset(patience)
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
		c.takeTag(ctx, &e)
	case e.Disconnected != nil:
		c.feed.Warn(fmt.Sprint("antenna ", e.Disconnected.Port), fmt.Sprintf("No antenna is connected to port %d.", e.Disconnected.Port))
	case e.Connected != nil:
		c.feed.Warn(fmt.Sprint("antenna ", e.Connected.Port), "")
	case e.Overflow != nil:
		if t, ok := logfile.ParseTime(e.Timestamp); !ok || !c.history.holds(t) {
			c.feed.Warn("overflow", "The reader dropped reads that it could not send in time.")
		}
	case e.Status != nil:
		// The event may be an old one from the reader's buffer, so ask.
		if state, err := get[status](ctx, c, "status"); err == nil && state.idle() {
			return errors.New("the reader stopped reading")
		}
	}
	return nil
}

func (c *connection) takeTag(ctx context.Context, e *rfid.Event) {
	r, err := e.Reading(c.name)
	if err != nil {
		c.feed.Skip(err)
		return
	}
	if c.old(ctx, r.T) {
		return
	}
	if !site.Known(r.Phase) && !c.phaseless {
		c.phaseless = true
		c.feed.Warn("phase", "Reads come without phase. Enable phaseAngle in the preset to use it.")
	}
	c.batch = append(c.batch, r)
}

// deliver passes on the reads that came together, which so keep their spacing.
func (c *connection) deliver() {
	if text, changed := c.history.news(); changed {
		c.feed.Warn("history", text)
	}
	c.clock.Restamp(c.batch, readers.Now())
	c.feed.Deliver(c.batch)
	c.batch = c.batch[:0]
}
