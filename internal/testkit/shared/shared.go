// Package shared finds the public recordings that tests and benchmarks read.
// They are other people's files, kept in ../shared/data beside the checkout.
package shared

import (
	"os"
	"path/filepath"
	"testing"
)

// Checkout is the folder with go.mod. It is found before any test changes the
// working folder, and not from source paths, which -trimpath removes.
var Checkout = func() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}()

// Path returns the path of a file or folder below ../shared/data, and skips
// the test if it is not there.
func Path(tb testing.TB, parts ...string) string {
	tb.Helper()
	path := filepath.Join(Checkout, "../shared/data", filepath.Join(parts...))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("../shared/data/%s is not beside this checkout", filepath.Join(parts...))
	}
	return path
}
