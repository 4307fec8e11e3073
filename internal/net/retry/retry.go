// Package retry keeps a connection up, with exponential back-off.
package retry

import (
	"context"
	"errors"
	"time"
)

const (
	firstRetry   = 250 * time.Millisecond
	longestRetry = 8 * time.Second
	// steady is how long a connection must last for the back-off to start over.
	steady = 5 * time.Second
)

type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

// Permanent marks an error that connecting again cannot cure, such as a wrong password.
func Permanent(err error) error { return permanent{err} }

// Reconnect calls connect, which holds one connection for as long as it lasts,
// again and again with a doubling pause. It tells lost why each one ended, and
// returns nil once ctx ends, or a Permanent error.
func Reconnect(ctx context.Context, connect func(context.Context) error, lost func(cause error)) error {
	pause := firstRetry
	for {
		began := time.Now()
		err := connect(ctx)
		select {
		case <-ctx.Done():
			return nil
		default:
		}
		if errors.As(err, &permanent{}) {
			return err
		}
		if err == nil {
			err = errors.New("the connection was closed")
		}
		lost(err)
		if time.Since(began) > steady {
			pause = firstRetry
		}
		if !Sleep(ctx, pause) {
			return nil
		}
		pause = min(2*pause, longestRetry)
	}
}

// Sleep waits for d, and reports false if ctx ended first.
func Sleep(ctx context.Context, d time.Duration) bool {
	if d <= 0 {
		return ctx.Err() == nil
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return false
	case <-timer.C:
		return true
	}
}
