// Package webhook posts JSON to a URL. Its errors name only the host, since the rest may be a secret.
package webhook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"shadowfix/internal/net/retry"
)

// Variable names the environment variable whose URL replaces a project's.
const Variable = "SHADOWFIX_WEBHOOK"

const patience = 10 * time.Second

func parse(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, errors.New("a webhook is a URL that starts with http:// or https://")
	}
	return u, nil
}

// CheckStorable returns why a URL cannot be kept in a project.
func CheckStorable(address string) error {
	u, err := parse(address)
	if err == nil && u.User != nil {
		return fmt.Errorf("a project keeps no password; give a webhook that has one in %s", Variable)
	}
	return err
}

// Host returns as much of a URL as may be shown.
func Host(address string) string {
	if u, err := parse(address); err == nil {
		return u.Host
	}
	return "an address that is no URL"
}

// Post sends a body once. It follows no redirect, which would turn it into a GET.
func Post(ctx context.Context, address string, body []byte) error {
	if _, err := parse(address); err != nil {
		return retry.Permanent(err)
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return retry.Permanent(errors.New("the webhook's URL cannot be used"))
	}
	request.Header.Set("Content-Type", "application/json")
	request.Close = true
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("the webhook at %s cannot be reached: %w", Host(address), errors.Unwrap(err)) // without the URL
	}
	defer response.Body.Close()
	switch code := response.StatusCode; {
	case code < 300:
		return nil
	case code >= 500 || code == http.StatusRequestTimeout || code == http.StatusTooManyRequests:
		return fmt.Errorf("the webhook at %s answered with status %d", Host(address), code)
	}
	return retry.Permanent(fmt.Errorf("the webhook at %s refused the alert with status %d", Host(address), response.StatusCode))
}
