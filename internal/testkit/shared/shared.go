// Package shared finds the public recordings that tests and benchmarks read.
// They are other people's files, kept in ../shared/data beside the checkout.
package shared

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a file or folder below ../shared/data, and skips
// the test if it is not there.
func Path(tb testing.TB, parts ...string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(here), "../../../../shared/data", filepath.Join(parts...))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("../shared/data/%s is not beside this checkout", filepath.Join(parts...))
	}
	return path
}
