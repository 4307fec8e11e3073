package mqttlink

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"

	"shadowfix/internal/net/certpin"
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
		err = certpin.Pin(config, query.Get("pin"), func(err error) error { return refusal{fmt.Errorf("its %w", err)} })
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
