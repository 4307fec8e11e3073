// Package mqtt is the source for mqtt:// and mqtts:// URLs. It takes readings
// from a broker as our own JSON, Impinj and Zebra tag events, and ESPresense's reports.
package mqtt

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"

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
	d := newDecoder(s.broker.Query.Get("name"))
	var batch []site.Reading
	return s.broker.Keep(ctx, mqttlink.Client{
		Filters: []string{s.broker.Filter()},
		Lost:    feed.Lost,
		Connected: func(context.Context, *mqttlink.Conn) error {
			feed.Connected(s.broker.Filter() + " on " + s.broker.Address)
			return nil
		},
		Receive: func(m mqttlink.Message) {
			// What the broker has kept is of a time that has passed.
			if m.Retained {
				return
			}
			var err error
			if batch, err = d.decode(batch[:0], m.Topic, m.Payload, readers.Now()); err != nil {
				feed.Skip(fmt.Errorf("on %.100q, %w", m.Topic, err))
			}
			feed.Deliver(batch)
		},
	})
}
