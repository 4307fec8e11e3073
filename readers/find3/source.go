// Package find3 is the source for find3:// URLs. It listens as a FIND3 server
// does, so that FIND3's phone apps and scanners can send it their scans.
package find3

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"

	"shadowfix/internal/net/capture"
	"shadowfix/internal/net/listen"
	"shadowfix/readers"
	"shadowfix/readers/internal/message"
	"shadowfix/site"
)

const defaultPort = "8005"

// Scheme declares find3:// URLs.
var Scheme = readers.Scheme{
	Name:    "find3",
	Title:   "Phones with a FIND3 app",
	Example: "find3://localhost:" + defaultPort,
	Options: []readers.Option{
		{Name: "token", Help: "secret that phones must send; needed on any address but localhost", Secret: true},
		{Name: "family", Help: "take scans of this family alone"},
	},
	Open: open,
}

type source struct {
	port   listen.Port
	family string
}

func open(u *url.URL) (readers.Source, error) {
	if u.Opaque != "" || u.User != nil || strings.Trim(u.Path, "/") != "" {
		return nil, errors.New("write it as find3://ADDRESS:PORT, with the address of this computer to listen on, and any token as ?token=")
	}
	port, err := listen.Check(net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), defaultPort)), u.Query().Get("token"))
	if err != nil {
		return nil, err
	}
	return source{port, message.PlainName(u.Query().Get("family"))}, nil
}

// Origin implements readers.Source.
func (source) Origin() site.Origin { return site.Live }

// Run implements readers.Source.
func (s source) Run(ctx context.Context, sink readers.Sink) error {
	feed := readers.NewFeed(sink, s.port.String())
	handler := newHandler(feed, s.family, capture.From(ctx))
	return readers.Reconnect(ctx, func(ctx context.Context) error {
		server, err := s.port.Open()
		if err != nil {
			return err
		}
		feed.Connected("listening on " + server.Address())
		return server.ServePhones(ctx, handler, func(r *http.Request) {
			from, _, _ := net.SplitHostPort(r.RemoteAddr) // The server wrote it.
			feed.Warn("token", "A request from "+from+" was turned away, as it lacks the token. In the app, the server's address must end in /TOKEN.")
		})
	}, feed.Lost)
}
