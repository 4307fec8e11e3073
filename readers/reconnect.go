package readers

import (
	"context"
	"time"

	"shadowfix/internal/net/retry"
)

// Reconnect calls connect, which holds one connection for as long as it lasts,
// again and again with a doubling pause. It tells lost why each one ended, and
// returns nil once ctx ends, or a Permanent error.
func Reconnect(ctx context.Context, connect func(context.Context) error, lost func(cause error)) error {
	return retry.Reconnect(ctx, connect, lost)
}

// Permanent marks an error that connecting again cannot cure, such as a wrong password.
func Permanent(err error) error { return retry.Permanent(err) }

// Sleep waits for d, and reports false if ctx ended first. It paces a source.
func Sleep(ctx context.Context, d time.Duration) bool { return retry.Sleep(ctx, d) }
