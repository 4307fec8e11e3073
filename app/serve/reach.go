package serve

import (
	"cmp"
	"net"

	"shadowfix/internal/net/listen"
)

// Reach is who may open the page of a room that a window shares.
type Reach string

// The reaches.
const (
	Nobody       Reach = "nobody"
	ThisComputer Reach = "loopback"
	Network      Reach = "network"
)

// Open takes the usual port, or any other if that is taken. It returns nil for
// Nobody. The environment's token, if there is one, replaces the one given.
func (r Reach) Open(token string) (server *listen.Server, err error) {
	host, usual, _ := net.SplitHostPort(DefaultListen)
	switch r {
	case ThisComputer:
	case Network:
		host = "0.0.0.0"
	default:
		return nil, nil
	}
	for _, number := range []string{usual, "0"} {
		var port listen.Port
		if port, err = listen.Check(net.JoinHostPort(host, number), cmp.Or(listen.EnvironmentToken(), token)); err != nil {
			return nil, err
		}
		if server, err = port.Open(); err == nil {
			break
		}
	}
	return server, err
}
