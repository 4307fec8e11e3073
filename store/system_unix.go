//go:build linux || darwin

package store

import (
	"math"
	"os"
	"syscall"
)

// writable reports whether this user may write a file.
func writable(path string) bool {
	const write = 2 // W_OK
	return syscall.Access(path, write) == nil
}

// ours reports whether the files that SQLite makes beside this one will be its owner's.
func ours(info os.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return !ok || os.Geteuid() == 0 || int(stat.Uid) == os.Geteuid()
}

// freeBytes returns the room on the disk that holds path, or a vast number if that is unknown.
func freeBytes(path string) int64 {
	var disk syscall.Statfs_t
	if syscall.Statfs(path, &disk) != nil || disk.Blocks == 0 {
		return math.MaxInt64
	}
	return int64(disk.Bavail * uint64(disk.Bsize))
}
