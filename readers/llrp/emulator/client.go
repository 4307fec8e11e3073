package emulator

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
)

const (
	// deafFor is how long a client may leave its reports unread before it is dropped.
	deafFor           = 30 * time.Second
	shortestKeepalive = 10 * time.Millisecond
)

// client is one connection. Several goroutines may send on it.
type client struct {
	socket net.Conn
	lastID atomic.Uint32
	// extended is true once the client has turned Impinj's extensions on.
	extended bool
	// inventory and keepalive are what the reader does between requests.
	inventory, keepalive task
}

func (c *client) newID() uint32 { return c.lastID.Add(1) }

func (c *client) send(t wire.Type, id uint32, bodies ...wire.Body) {
	var out wire.Encoder
	out.Message(t, id, bodies...)
	c.write(out.Bytes())
}

// write sends whole messages. A failure closes the socket, which ends serve.
func (c *client) write(messages []byte) {
	_ = c.socket.SetWriteDeadline(time.Now().Add(deafFor))
	if _, err := c.socket.Write(messages); err != nil {
		_ = c.socket.Close()
	}
}

func (c *client) setKeepalive(period time.Duration) {
	c.keepalive.stop()
	if period > 0 {
		c.keepalive.start(func(ctx context.Context) {
			for readers.Sleep(ctx, max(period, shortestKeepalive)) {
				c.send(wire.Keepalive, c.newID())
			}
		})
	}
}

// task is a goroutine that can be stopped. The zero value is not running.
type task struct {
	cancel context.CancelFunc
	done   chan struct{}
}

func (t *task) start(work func(context.Context)) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	t.cancel, t.done = cancel, done
	go func() {
		defer close(done)
		work(ctx)
	}()
}

func (t *task) stop() {
	if t.cancel != nil {
		t.cancel()
		<-t.done
		t.cancel = nil
	}
}

// serve holds one connection.
func (e *Emulator) serve(ctx context.Context, socket net.Conn) {
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
	c := &client{socket: socket}
	defer e.dismiss(c)
	defer socket.Close()
	if !e.admit(c) {
		return
	}
	for in := wire.NewStream(socket); ; {
		m, err := in.Read()
		if err != nil {
			return
		}
		if m.Type == wire.CloseConnection {
			// Free before the answer, so that the client can come straight back.
			e.dismiss(c)
			c.send(m.Type.Response(), m.ID, wire.Status{}.Encode)
			return
		}
		e.answer(c, m)
	}
}

func (e *Emulator) admit(c *client) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.client != nil {
		e.notify(c, wire.Event{Kind: wire.Busy})
		e.notify(e.client, wire.Event{Kind: wire.AnotherAttempt})
		return false
	}
	e.client = c
	e.notify(c, wire.Event{Kind: wire.Accepted})
	c.setKeepalive(e.stored.Keepalive())
	e.restart()
	return true
}

func (e *Emulator) dismiss(c *client) {
	e.mu.Lock()
	defer e.mu.Unlock()
	c.inventory.stop()
	c.keepalive.stop()
	if e.client == c {
		e.client = nil
	}
}
