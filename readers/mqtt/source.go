// Package mqtt is the source for mqtt:// and mqtts:// URLs. It takes readings
// from a broker as our own JSON, Impinj and Zebra tag events, and ESPresense's reports.
package mqtt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"sync"
	"time"

	"shadowfix/internal/net/capture"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/readers"
	"shadowfix/site"
)

var options = []readers.Option{
	{Name: "name", Help: "with several RFID readers: east makes antenna 1 east:1; {topic} is the topic's last level"},
}

var tlsOptions = []readers.Option{
	{Name: "ca", Help: "PEM file of the authority that signed the broker's certificate (mqtts)"},
	{Name: "pin", Help: "SHA-256 fingerprint of the broker's certificate, to trust that one alone (mqtts)"},
	{Name: "cert", Help: "PEM file of this client's certificate, if the broker asks for one (mqtts)"},
	{Name: "key", Help: "PEM file of that certificate's key"},
}

// Scheme declares mqtt:// URLs, and SecureScheme mqtts:// ones.
var (
	Scheme = readers.Scheme{
		Name:    "mqtt",
		Title:   "MQTT: JSON, Impinj, Zebra or ESPresense",
		Example: "mqtt://localhost/readers/",
		Options: options,
		Open:    open,
	}
	SecureScheme = readers.Scheme{
		Name:    "mqtts",
		Title:   "MQTT over TLS",
		Example: "mqtts://user@broker.example.org/readers/",
		Options: slices.Concat(options, tlsOptions),
		Open:    open,
	}
)

type source struct{ broker *mqttlink.Broker }

func open(u *url.URL) (readers.Source, error) {
	broker, err := mqttlink.FromURL(u)
	if err != nil {
		return nil, err
	}
	if len(broker.Query.Get("name")) > site.MaxIDLength/2 {
		return nil, errors.New("the name is too long")
	}
	return source{broker}, nil
}

// Origin implements readers.Source.
func (source) Origin() site.Origin { return site.Live }

// Run implements readers.Source.
func (s source) Run(ctx context.Context, sink readers.Sink) error {
	feed := readers.NewFeed(sink, s.broker.Address)
	r := &receiver{feed: feed, decoder: newDecoder(s.broker.Query.Get("name")), tap: capture.From(ctx)}
	ctx, stop := context.WithCancel(ctx)
	var releasing sync.WaitGroup
	defer releasing.Wait()
	defer stop()
	releasing.Go(func() {
		for readers.Sleep(ctx, releaseEvery) {
			r.release(readers.Now())
		}
		r.release(math.Inf(1))
	})
	return s.broker.Keep(ctx, mqttlink.Client{
		Filters: []string{s.broker.Filter()},
		Lost:    feed.Lost,
		Connected: func(context.Context, *mqttlink.Conn) error {
			feed.Connected(s.broker.Filter() + " on " + s.broker.Address)
			return nil
		},
		Receive: r.receive,
	})
}

const (
	// releaseEvery is how often held messages are looked at while no other comes.
	releaseEvery = 100 * time.Millisecond
	// oldNews is the seconds for which the user is told of old reads.
	oldNews = 60
)

// receiver turns a broker's messages into readings.
type receiver struct {
	feed    *readers.Feed
	decoder *decoder
	tap     *capture.Tap
	batch   []site.Reading

	mu      sync.Mutex
	backlog backlog
	// told is the count of old reads that the user knows of, since toldAt.
	told   int
	toldAt float64
}

func (r *receiver) receive(m mqttlink.Message) {
	// What the broker has kept is of a time that has passed.
	if m.Retained {
		return
	}
	r.tap.Text(capture.Received, m.Topic, m.Payload)
	var err error
	now := readers.Now()
	if r.batch, err = r.decoder.decode(r.batch[:0], m.Topic, m.Payload, now); err != nil {
		r.feed.Skip(fmt.Errorf("on %.100q, %w", m.Topic, err))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.backlog.add(r.batch, r.decoder.last, now)
	r.backlog.release(now, r.feed.Deliver)
}

func (r *receiver) release(now float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch r.backlog.release(now, r.feed.Deliver); {
	case r.backlog.dropped > r.told:
		r.told, r.toldAt = r.backlog.dropped, now
		r.feed.Warn("history", fmt.Sprintf("Old reads that a reader had kept, and that were left out: %d.", r.told))
	case r.told > 0 && now-r.toldAt > oldNews:
		r.told, r.backlog.dropped = 0, 0
		r.feed.Warn("history", "")
	}
}
