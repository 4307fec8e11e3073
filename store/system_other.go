//go:build !linux && !darwin

package store

import (
	"math"
	"os"
)

func writable(string) bool        { return true }
func ours(os.FileInfo) bool       { return true }
func inherit(string, os.FileInfo) {}
func freeBytes(string) int64      { return math.MaxInt64 }
