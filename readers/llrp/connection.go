package llrp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"shadowfix/internal/net/capture"
	"shadowfix/readers/llrp/internal/wire"
)

// timing is how long a client waits for what.
type timing struct {
	// keepalive is the period asked of the reader, and silence how long a
	// connection lives without a message.
	keepalive, silence time.Duration
	// answer bounds dialling and each request, and closeTimeout the whole of closing.
	answer, closeTimeout time.Duration
}

var usualTiming = timing{keepalive: 2 * time.Second, silence: 7 * time.Second, answer: 10 * time.Second, closeTimeout: 2 * time.Second}

// pollInterval is how often a waiting read looks whether it is still wanted.
const pollInterval = 50 * time.Millisecond

var (
	errSilent = errors.New("the reader has stopped answering; check its cable and power")
	errHungUp = errors.New("the reader closed the connection")
)

// connection exchanges messages with a reader. One goroutine uses it.
type connection struct {
	socket net.Conn
	in     *wire.Stream
	out    wire.Encoder
	lastID uint32
	timing timing
	tap    *capture.Tap
	// unasked takes the reports and notifications. An error ends the wait.
	unasked func(wire.Message) error
	// idle is called when every message that has arrived has been taken.
	idle func()
}

// receive waits for the next message, which is valid until the next call.
func (c *connection) receive(ctx context.Context, patience time.Duration) (wire.Message, error) {
	var deadline time.Time
	for {
		if m, ok, err := c.in.Next(); ok || err != nil {
			if c.tap != nil {
				c.tap.Binary(capture.Received, wire.WithoutPasswords(m.Whole))
			}
			return m, err
		}
		c.idle()
		now := time.Now()
		switch {
		case ctx.Err() != nil:
			return wire.Message{}, ctx.Err()
		case deadline.IsZero():
			deadline = now.Add(patience)
		case now.After(deadline):
			return wire.Message{}, errSilent
		}
		err := c.socket.SetReadDeadline(now.Add(pollInterval))
		if err == nil {
			err = c.in.Fill()
		}
		if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return wire.Message{}, broken(err)
		}
	}
}

func broken(err error) error {
	if errors.Is(err, io.EOF) {
		return errHungUp
	}
	return fmt.Errorf("the connection to the reader broke: %w", cause(err))
}

// cause strips a network error of the addresses and calls that mean nothing to a user.
func cause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func (c *connection) send(t wire.Type, id uint32, body wire.Body) error {
	c.out.Reset()
	c.out.Message(t, id, body)
	c.tap.Binary(capture.Sent, c.out.Bytes())
	err := c.socket.SetWriteDeadline(time.Now().Add(c.timing.closeTimeout))
	if err == nil {
		_, err = c.socket.Write(c.out.Bytes())
	}
	if err != nil {
		return broken(err)
	}
	return nil
}

// tell sends a message under a new id.
func (c *connection) tell(t wire.Type, body wire.Body) error {
	c.lastID++
	return c.send(t, c.lastID, body)
}

// ask sends a request and returns the body of its response. A refusal is a wire.Status.
func (c *connection) ask(ctx context.Context, t wire.Type, body wire.Body) ([]byte, error) {
	if err := c.tell(t, body); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, c.timing.answer)
	defer cancel()
	for {
		m, err := c.receive(ctx, c.timing.answer)
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			return nil, errSilent
		case err != nil:
			return nil, err
		// Requests go one at a time, and not every reader echoes their ids.
		case m.Type == t.Response(), m.Type == wire.ErrorMessage && (m.ID == c.lastID || m.ID == 0):
			return m.Body, wire.Check(m.Body)
		}
		if err := c.take(m); err != nil {
			return nil, err
		}
	}
}

// try is ask for a request that the reader is free to refuse.
func (c *connection) try(ctx context.Context, t wire.Type, body wire.Body) (granted bool, err error) {
	_, err = c.ask(ctx, t, body)
	if refused(err) {
		return false, nil
	}
	return err == nil, err
}

func refused(err error) bool { return errors.As(err, &wire.Status{}) }

// listen takes what the reader sends until ctx ends or the connection fails.
func (c *connection) listen(ctx context.Context) error {
	for {
		m, err := c.receive(ctx, c.timing.silence)
		if err == nil {
			err = c.take(m)
		}
		if err != nil {
			return err
		}
	}
}

func (c *connection) take(m wire.Message) error {
	if m.Type == wire.Keepalive {
		return c.send(wire.KeepaliveAck, m.ID, nil)
	}
	return c.unasked(m)
}
