package llrp

import (
	"context"
	"fmt"
	"math"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// room is a source that delivers its readings as their times come.
type room []site.Reading

// newRoom has n reads, 1 ms apart, on two antennas and all the FCC's channels, with EPCs of two lengths.
func newRoom(n int) (r room) {
	for i := range n {
		reading := site.NewReading(float64(i)/1000, fmt.Sprintf("E2%0*X", 22+12*(i%3/2), i%7), strconv.Itoa(1+i%2))
		reading.RSSI, reading.Phase = -40-float64(i%60)/2, math.Mod(float64(i), 2*math.Pi)
		reading.FreqMHz, reading.Doppler = 902.75+float64(i%50)/2, float64(i%9)-4.25
		r = append(r, reading)
	}
	return r
}

func (room) Origin() site.Origin { return site.Simulated }

func (r room) Run(ctx context.Context, sink readers.Sink) error {
	began := time.Now()
	for batch := range slices.Chunk(r, 20) {
		if !readers.Sleep(ctx, time.Duration(batch[len(batch)-1].T*1e9)-time.Since(began)) {
			break
		}
		sink.Readings(batch)
	}
	return nil
}

// background runs work until the function that it returns is called, or the test ends.
func background(t *testing.T, work func(context.Context) error) (stop func() error) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	stop = sync.OnceValue(func() error {
		cancel()
		return <-done
	})
	t.Cleanup(func() { _ = stop() })
	return stop
}

func emulate(t *testing.T, address string, r room, o emulator.Options) (e *emulator.Emulator, kill func() error) {
	t.Helper()
	e, err := emulator.Listen(t.Context(), address, r, o)
	if err != nil {
		t.Fatal(err)
	}
	return e, background(t, e.Serve)
}

func addressOf(e *emulator.Emulator) string { return strings.TrimPrefix(e.URL(), "llrp://") }

func sourceOf(t *testing.T, text string) *source {
	t.Helper()
	u, err := url.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Scheme.Source(u)
	if err != nil {
		t.Fatal(err)
	}
	return s.(*source)
}

// log is a sink that keeps everything.
type log struct {
	mu       sync.Mutex
	readings []site.Reading
	health   []readers.Health
	stop     func() error
}

func record(t *testing.T, s *source) *log {
	l := &log{}
	l.stop = background(t, func(ctx context.Context) error { return s.Run(ctx, l) })
	return l
}

func (l *log) Readings(batch []site.Reading) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.readings = append(l.readings, batch...)
}

func (l *log) Health(h readers.Health) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.health = append(l.health, h)
}

func (l *log) await(t *testing.T, what string, done func() bool) {
	t.Helper()
	var state string
	if !expect.Within(time.Minute, func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		state = fmt.Sprintf("%d readings, health %+v", len(l.readings), l.health)
		return done()
	}) {
		t.Fatalf("waited in vain for %s: %s", what, state)
	}
}

// take waits for n readings, returns them and forgets the rest.
func (l *log) take(t *testing.T, n int) (readings []site.Reading) {
	t.Helper()
	l.await(t, "readings", func() bool {
		if len(l.readings) >= n {
			readings, l.readings = l.readings[:n], nil
		}
		return readings != nil
	})
	return readings
}

// says waits for a health, later than the last that it found, that has these words.
func (l *log) says(t *testing.T, state readers.State, words string) (found readers.Health) {
	t.Helper()
	l.await(t, words, func() bool {
		i := slices.IndexFunc(l.health, func(h readers.Health) bool {
			return h.State == state && strings.Contains(h.Detail+strings.Join(h.Warnings, " "), words)
		})
		if i >= 0 {
			found, l.health = l.health[i], l.health[i+1:]
		}
		return i >= 0
	})
	return found
}

// serve handles each connection to a new port in turn, and returns its URL.
func serve(t *testing.T, handle func(context.Context, net.Conn)) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	background(t, func(ctx context.Context) error {
		context.AfterFunc(ctx, func() { _ = listener.Close() })
		for {
			socket, err := listener.Accept()
			if err != nil {
				return err
			}
			forget := context.AfterFunc(ctx, func() { _ = socket.Close() })
			handle(ctx, socket)
			forget()
			_ = socket.Close()
		}
	})
	return "llrp://" + listener.Addr().String()
}

// otherClient connects as another program would, and is accepted.
func otherClient(t *testing.T, e *emulator.Emulator) *connection {
	t.Helper()
	socket, err := net.Dial("tcp", addressOf(e))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	v := newInventory(sourceOf(t, e.URL()), socket, &log{}, new(int64))
	if err := v.greet(t.Context()); err != nil {
		t.Fatal(err)
	}
	return &v.connection
}

func mustAsk(t *testing.T, c *connection, request wire.Type, body wire.Body) []byte {
	t.Helper()
	response, err := c.ask(t.Context(), request, body)
	if err != nil {
		t.Fatalf("request %d: %v", request, err)
	}
	return response
}
