// Package listen opens every HTTP port of ours under one rule: loopback unless
// told otherwise, and then only with a token.
package listen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	tokenVariable = "SHADOWFIX_TOKEN"
	shortestToken = 12
)

// Port is a checked address and its token.
type Port struct{ address, token string }

// Check reads an address: PORT, :PORT or HOST:PORT. Without a host it is
// loopback. An empty token is taken from the environment. It opens nothing.
func Check(address, token string) (Port, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port = "", address
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return Port{}, fmt.Errorf("cannot listen on %q: give a port from 0 to 65535, or HOST:PORT", address)
	}
	if host == "" || strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	p := Port{net.JoinHostPort(host, port), cmp.Or(token, os.Getenv(tokenVariable))}
	switch {
	case p.token == "" && !loopback(host):
		return Port{}, fmt.Errorf("other computers can reach %s, so it needs a token: set %s to a secret of at least %d characters", p.address, tokenVariable, shortestToken)
	case p.token != "" && len(p.token) < shortestToken:
		return Port{}, fmt.Errorf("the token is too easy to guess: it needs at least %d characters", shortestToken)
	}
	return p, nil
}

func loopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(host, "localhost")
}

// String returns the host and port, without the token.
func (p Port) String() string { return p.address }

// Server is an open port.
type Server struct {
	listener net.Listener
	token    string
}

// Open takes the port. The caller must Serve or Close it.
func (p Port) Open() (*Server, error) {
	listener, err := net.Listen("tcp", p.address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("cannot listen on %s: another program has that port", p.address)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", p.address, err)
	}
	return &Server{listener, p.token}, nil
}

// Address returns the host and port, which for port 0 the system chose.
func (s *Server) Address() string { return s.listener.Addr().String() }

// Close gives the port back.
func (s *Server) Close() error { return s.listener.Close() }

// Serve answers the requests that may pass until ctx ends, and then closes the
// port and returns nil.
func (s *Server) Serve(ctx context.Context, handler http.Handler) error {
	return s.serve(ctx, guard(s.token, handler))
}

func (s *Server) serve(ctx context.Context, guarded http.Handler) error {
	server := &http.Server{
		Handler:           guarded,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second,
		WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute,
		MaxHeaderBytes: 64 << 10,
		ErrorLog:       log.New(io.Discard, "", 0),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()
	select {
	case err := <-failed:
		_ = server.Close()
		return fmt.Errorf("listening on %s: %w", s.Address(), err)
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		_ = server.Close()
	}
	<-failed //nolint:errcheck // it is always "server closed"
	return nil
}
