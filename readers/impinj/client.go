package impinj

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"shadowfix/internal/net/capture"
	"shadowfix/readers"
)

const requestTimeout = 10 * time.Second

// newClient goes straight to the reader: a proxy or a redirect would take the password elsewhere.
func (s *source) newClient() *http.Client {
	// Probes notice a pulled cable long before the stream counts as stalled.
	dialer := net.Dialer{Timeout: requestTimeout, KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 3 * time.Second, Interval: 2 * time.Second, Count: 3}}
	return &http.Client{
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &http.Transport{
			DialContext: dialer.DialContext, TLSClientConfig: s.tls.Clone(),
			TLSHandshakeTimeout: requestTimeout, ResponseHeaderTimeout: requestTimeout,
		},
	}
}

// refusal is an answer that is no success.
type refusal struct {
	code int
	text string
}

func (r *refusal) Error() string { return r.text }

// refused reports whether err is an answer with one of the codes.
func refused(err error, codes ...int) bool {
	var r *refusal
	for _, code := range codes {
		if errors.As(err, &r) && r.code == code {
			return true
		}
	}
	return false
}

// answered reports whether err is an answer, whatever its code.
func answered(err error) bool { return errors.As(err, new(*refusal)) }

// request returns the body of a successful answer, which the caller must close.
func (c *connection) request(ctx context.Context, method, path string, body []byte) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base.JoinPath(path).String(), bytes.NewReader(body))
	if err != nil {
		return nil, readers.Permanent(err)
	}
	request.SetBasicAuth(c.user, c.password)
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	tap, route := capture.From(ctx), method+" "+request.URL.Path
	tap.Text(capture.Sent, route, body)
	answer, err := c.client.Do(request)
	if err != nil {
		return nil, explain(err)
	}
	tap.Add(capture.Record{Event: capture.Received, About: route, Status: answer.StatusCode})
	answer.Body = tap.Lines(route, answer.Body)
	if answer.StatusCode/100 == 2 {
		return answer.Body, nil
	}
	defer answer.Body.Close()
	if answer.StatusCode == http.StatusUnauthorized {
		return nil, readers.Permanent(fmt.Errorf("the reader refused the password of user %q; give it in the URL or in %s", c.user, passwordVariable))
	}
	var said struct{ Message string }
	_ = json.NewDecoder(io.LimitReader(answer.Body, readers.MaxMessage)).Decode(&said) // The status serves without it.
	return nil, &refusal{answer.StatusCode, fmt.Sprintf("the reader refused %s: %.300s", path, cmp.Or(said.Message, answer.Status))}
}

func explain(err error) error {
	var untrusted *tls.CertificateVerificationError
	if errors.As(err, &untrusted) {
		return readers.Permanent(fmt.Errorf("the reader's certificate is its own; if this is your reader, trust it by adding pin=%x to the URL",
			sha256.Sum256(untrusted.UnverifiedCertificates[0].Raw)))
	}
	if errors.Is(err, http.ErrSchemeMismatch) {
		return readers.Permanent(errors.New("the reader does not speak HTTPS on that port; switch that on, or add tls=off to the URL"))
	}
	var wrapped *url.Error
	if errors.As(err, &wrapped) {
		return wrapped.Err
	}
	return err
}

var errForeign = errors.New("is not an Impinj reader's")

// get reads a small JSON answer.
func get[T any](ctx context.Context, c *connection, path string) (answer T, err error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	body, err := c.request(ctx, http.MethodGet, path, nil)
	if err != nil {
		return answer, err
	}
	defer body.Close()
	if err := json.NewDecoder(io.LimitReader(body, readers.MaxMessage)).Decode(&answer); err != nil {
		return answer, fmt.Errorf("the answer to %s %w: %w", path, errForeign, err)
	}
	return answer, nil
}

func (c *connection) post(ctx context.Context, path string, body []byte) error {
	answer, err := c.request(ctx, http.MethodPost, path, body)
	if err != nil {
		return err
	}
	return answer.Close()
}
