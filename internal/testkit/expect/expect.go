// Package expect holds the checks that the tests of many packages make.
package expect

import (
	"testing"
	"time"
)

// NoError ends the test if there is an error.
func NoError(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Within waits until a condition holds, and reports whether it did before the limit.
// The limit only ends a test that has failed, so it should be generous.
func Within(limit time.Duration, holds func() bool) bool {
	for deadline := time.Now().Add(limit); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// Eventually waits until a condition holds, and ends the test if it has not
// after a minute, which is enough for a slow and busy machine.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	if !Within(time.Minute, holds) {
		tb.Fatalf("waited in vain for %s", what)
	}
}
