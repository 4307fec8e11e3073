package serve

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"sync"
	"time"

	"shadowfix/readers"
)

const (
	// An event goes out at each update, but no sooner than shortestPause after
	// the last. With no updates there is one every heartbeat.
	shortestPause = 20 * time.Millisecond
	heartbeat     = 500 * time.Millisecond
	// stalledAfter without taking an event, a page is dropped. It connects again if it is alive.
	stalledAfter = 10 * time.Second
	mostStreams  = 1000
)

// events encodes the room's state once for all the open pages. Each holds only
// the newest event, so one that stalls costs the others nothing.
type events struct {
	state   func() now
	updated chan struct{}

	mu      sync.Mutex
	streams map[chan []byte]bool
}

func newEvents(state func() now) *events {
	return &events{state: state, updated: make(chan struct{}, 1), streams: map[chan []byte]bool{}}
}

// nudge says that there is news. It never waits.
func (e *events) nudge() {
	select {
	case e.updated <- struct{}{}:
	default:
	}
}

func (e *events) run(ctx context.Context) {
	for readers.Sleep(ctx, shortestPause) {
		select {
		case <-ctx.Done():
		case <-e.updated:
		case <-time.After(heartbeat):
		}
		e.broadcast()
	}
}

func (e *events) broadcast() {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.streams) == 0 {
		return
	}
	body, _ := json.Marshal(e.state()) // every number in it is finite
	event := append(append([]byte("data: "), body...), "\n\n"...)
	for stream := range e.streams {
		select {
		case <-stream:
		default:
		}
		stream <- event
	}
}

// join returns nil if there are too many streams.
func (e *events) join() chan []byte {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.streams) >= mostStreams {
		return nil
	}
	stream := make(chan []byte, 1)
	e.streams[stream] = true
	e.nudge()
	return stream
}

func (e *events) leave(stream chan []byte) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.streams, stream)
}

// handler streams until the page goes or stalls, or ctx ends.
func (e *events) handler(ctx context.Context) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		stream := e.join()
		if stream == nil {
			http.Error(w, "Too many pages are open on this room.", http.StatusServiceUnavailable)
			return
		}
		defer e.leave(stream)
		w.Header().Set("Content-Type", "text/event-stream")
		w.Header().Set("X-Accel-Buffering", "no") // for a proxy
		control := http.NewResponseController(w)
		for _, err := io.WriteString(w, "retry: 1000\n"); err == nil && r.Method != http.MethodHead; {
			select {
			case <-ctx.Done():
				return
			case <-r.Context().Done():
				return
			case event := <-stream:
				_ = control.SetWriteDeadline(time.Now().Add(stalledAfter)) // a connection that cannot have one fails below
				if _, err = w.Write(event); err == nil {
					err = control.Flush()
				}
			}
		}
	}
}
