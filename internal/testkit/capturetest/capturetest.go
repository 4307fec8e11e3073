//go:build unix

// Package capturetest plays the device's side of a capture, on loopback or
// through a pseudo-terminal, so that a reported fault can be made a test.
package capturetest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"shadowfix/internal/net/capture"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/mqtttest"
)

// Exchange is one reader's part of a capture.
type Exchange struct {
	// Reader is the URL that it had.
	Reader  string
	Records []capture.Record
	// Result is what was made of it then.
	Result capture.Record
}

// Read returns the exchanges of a capture file.
func Read(tb testing.TB, path string) (all []*Exchange) {
	tb.Helper()
	file, err := os.Open(path)
	expect.NoError(tb, err)
	defer file.Close()
	byReader := map[string]*Exchange{}
	for in := json.NewDecoder(file); in.More(); {
		var r capture.Record
		if expect.NoError(tb, in.Decode(&r)); r.Reader == "" {
			continue
		}
		x := byReader[r.Reader]
		if x == nil {
			x = &Exchange{Reader: r.Reader}
			byReader[r.Reader], all = x, append(all, x)
		}
		if r.Event == capture.Result {
			x.Result = r
		} else {
			x.Records = append(x.Records, r)
		}
	}
	return all
}

// Replay stands in for the device until the test ends. It
// returns the reader URL, with the captured options, and a function to call once
// the source is connected, which sends what a device sends unasked.
func (x *Exchange) Replay(tb testing.TB) (address string, play func()) {
	tb.Helper()
	u, err := url.Parse(x.Reader)
	expect.NoError(tb, err)
	options := u.Query()
	for _, ofTLS := range []string{"pin", "ca", "cert", "key"} {
		options.Del(ofTLS)
	}
	switch play = func() {}; u.Scheme {
	case "llrp":
		address = "llrp://" + x.serveLLRP(tb)
	case "emulator":
		address, options = "llrp://"+x.serveLLRP(tb), nil
	case "impinj":
		address = "impinj://" + x.serveHTTP(tb)
		options.Set("tls", "off")
	case "mqtt", "mqtts":
		broker := mqtttest.Start(tb, mqtttest.Options{})
		address, play = broker.URL, func() { x.publish(tb, broker) }
	case "serial":
		device, port, err := pty.Open()
		expect.NoError(tb, err)
		tb.Cleanup(func() { _, _ = port.Close(), device.Close() })
		address, play = "serial://"+port.Name(), func() { x.each(tb, func(_ string, data []byte) { _, _ = device.Write(data) }) }
	case "find3":
		l := listen(tb)
		expect.NoError(tb, l.Close())
		address, play = "find3://"+l.Addr().String(), func() { x.post(tb, l.Addr().String()) }
	default:
		tb.Fatalf("a capture of %s: cannot be replayed; give its text to the parser's test", u.Scheme)
	}
	return strings.TrimSuffix(address+"?"+options.Encode(), "?"), play
}

func listen(tb testing.TB) net.Listener {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	expect.NoError(tb, err)
	return l
}

func data(tb testing.TB, r capture.Record) []byte {
	b, err := r.Bytes()
	if err != nil {
		tb.Errorf("the record at %g s: %v", r.T, err)
	}
	return b
}

// each calls f for everything that was received.
func (x *Exchange) each(tb testing.TB, f func(about string, data []byte)) {
	for _, r := range x.Records {
		if r.Event == capture.Received {
			f(r.About, data(tb, r))
		}
	}
}

// publish keeps the longer pauses, by which a reader's backlog is told from fresh events.
func (x *Exchange) publish(tb testing.TB, broker *mqtttest.Broker) {
	const pause = 0.2
	began := time.Now()
	for rest := x.Records; len(rest) > 0; {
		var messages []mqttlink.Message
		first := rest[0].T
		for ; len(rest) > 0 && rest[0].T < first+pause; rest = rest[1:] {
			messages = append(messages, mqttlink.Message{Topic: rest[0].About, Payload: data(tb, rest[0])})
		}
		time.Sleep(time.Duration((first-x.Records[0].T)*float64(time.Second)) - time.Since(began))
		broker.Publish(messages...)
	}
}

func (x *Exchange) post(tb testing.TB, host string) {
	x.each(tb, func(route string, body []byte) {
		answer, err := http.Post(fmt.Sprintf("http://%s/%s", host, strings.TrimPrefix(route, "POST /")), "application/json", bytes.NewReader(body))
		expect.NoError(tb, err)
		expect.NoError(tb, answer.Body.Close())
	})
}
