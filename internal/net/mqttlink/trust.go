package mqttlink

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
)

// trust returns the TLS settings that the options ask for, or nil for a plain connection.
func trust(secure bool, host string, query url.Values) (*tls.Config, error) {
	if !secure {
		for _, name := range tlsOptions {
			if query.Has(name) {
				return nil, fmt.Errorf("%s= needs an encrypted connection: use mqtts:// in place of mqtt://", name)
			}
		}
		return nil, nil
	}
	config := &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12}
	var err error
	switch {
	case query.Has("ca") && query.Has("pin"):
		err = errors.New("give ca= or pin=, not both")
	case query.Has("ca"):
		config.RootCAs, err = authority(query.Get("ca"))
	case query.Has("pin"):
		// The pin takes the place of the chain and the host name.
		config.InsecureSkipVerify = true
		config.VerifyConnection, err = pinned(query.Get("pin"))
	}
	if err != nil {
		return nil, err
	}
	if query.Has("cert") || query.Has("key") {
		pair, err := tls.LoadX509KeyPair(query.Get("cert"), cmp.Or(query.Get("key"), query.Get("cert")))
		if err != nil {
			return nil, fmt.Errorf("reading this client's certificate and key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

func authority(path string) (*x509.CertPool, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the broker's certificate authority: %w", err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s holds no PEM certificate", path)
	}
	return pool, nil
}

func pinned(text string) (func(tls.ConnectionState) error, error) {
	digits := strings.NewReplacer(":", "", " ", "").Replace(strings.TrimPrefix(strings.ToLower(text), "sha256"))
	pin, err := hex.DecodeString(digits)
	if err != nil || len(pin) != sha256.Size {
		return nil, fmt.Errorf("pin must be a SHA-256 fingerprint of 64 hex digits, not %q", text)
	}
	return func(state tls.ConnectionState) error {
		if sum := sha256.Sum256(state.PeerCertificates[0].Raw); !bytes.Equal(sum[:], pin) {
			return refusal{fmt.Errorf("its certificate is not the pinned one; it has the fingerprint %x", sum)}
		}
		return nil
	}, nil
}
