//go:build unix

package capturetest

import (
	"encoding/binary"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"shadowfix/internal/net/capture"
)

// turn is a request, and all that was received after it and before the next.
type turn struct {
	request string
	status  int
	answer  []byte
}

// next takes out the first turn for a request. A client that has changed since
// the capture may ask in another order, and still gets the device's answers.
func next(turns *[]*turn, request string) *turn {
	i := slices.IndexFunc(*turns, func(t *turn) bool { return t.request == request })
	if i < 0 {
		return nil
	}
	found := (*turns)[i]
	*turns = slices.Delete(*turns, i, i+1)
	return found
}

const (
	llrpHeader = 10
	// The first two bytes of a KEEPALIVE_ACK, which is no request.
	keepaliveAck = "\x04\x48"
	// unsupported is an ERROR_MESSAGE with the status M_UnsupportedMessage.
	unsupported = "\x04\x64\x00\x00\x00\x12\x00\x00\x00\x00\x01\x1f\x00\x08\x00\x6d\x00\x00"
)

// serveLLRP plays each captured connection to one client, and hangs up on all but the last.
func (x *Exchange) serveLLRP(tb testing.TB) string {
	var connections [][]*turn
	for _, r := range x.Records {
		last, b := len(connections)-1, data(tb, r)
		switch {
		case r.Event == capture.Opened:
			connections = append(connections, []*turn{{}})
		case r.Event == capture.Received:
			latest := connections[last][len(connections[last])-1]
			latest.answer = append(latest.answer, b...)
		case string(b[:2]) != keepaliveAck:
			connections[last] = append(connections[last], &turn{request: string(b[:2])})
		}
	}
	l := listen(tb)
	var serving sync.WaitGroup
	tb.Cleanup(func() {
		_ = l.Close()
		serving.Wait()
	})
	serving.Go(func() {
		for i, turns := range connections {
			socket, err := l.Accept()
			if err != nil {
				return
			}
			playLLRP(socket, turns, i == len(connections)-1)
		}
	})
	return l.Addr().String()
}

func playLLRP(socket net.Conn, turns []*turn, stay bool) {
	defer socket.Close()
	_, err := socket.Write(next(&turns, "").answer)
	for header := make([]byte, llrpHeader); err == nil && (stay || len(turns) > 0); {
		if _, err = io.ReadFull(socket, header); err == nil {
			_, err = io.CopyN(io.Discard, socket, int64(binary.BigEndian.Uint32(header[2:]))-llrpHeader)
		}
		if err != nil || string(header[:2]) == keepaliveAck {
			continue
		}
		answer := []byte(unsupported)
		if t := next(&turns, string(header[:2])); t != nil {
			answer = t.answer
		}
		_, err = socket.Write(answer)
	}
}

// serveHTTP gives each route its captured answers in turn, and then the last one again.
func (x *Exchange) serveHTTP(tb testing.TB) string {
	var turns []*turn
	last := map[string]*turn{}
	for _, r := range x.Records {
		if r.Status != 0 {
			last[r.About] = &turn{request: r.About, status: r.Status}
			turns = append(turns, last[r.About])
		} else if r.Event == capture.Received {
			last[r.About].answer = append(last[r.About].answer, data(tb, r)...)
		}
	}
	var mu sync.Mutex
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, q *http.Request) {
		route := q.Method + " " + q.URL.Path
		mu.Lock()
		t := next(&turns, route)
		mu.Unlock()
		if t == nil {
			t = last[route]
		}
		if t == nil {
			http.NotFound(w, q)
			return
		}
		w.WriteHeader(t.status)
		_, _ = w.Write(t.answer)
		if strings.HasSuffix(route, "/data/stream") && t == last[route] {
			_ = http.NewResponseController(w).Flush()
			<-q.Context().Done()
		}
	}))
	tb.Cleanup(server.Close)
	return server.Listener.Addr().String()
}
