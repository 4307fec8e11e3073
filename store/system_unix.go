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

// inherit gives a file the permissions of the one that it replaces, and its owner if
// this user may. A restore by root would otherwise lock a service out of its project.
func inherit(path string, old os.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = os.Chown(path, int(stat.Uid), int(stat.Gid))
	}
	_ = os.Chmod(path, old.Mode().Perm()|0o600) // not every disk has permissions
}

// freeBytes returns the room on the disk that holds path, or a vast number if that is unknown.
func freeBytes(path string) int64 {
	var disk syscall.Statfs_t
	if syscall.Statfs(path, &disk) != nil || disk.Blocks == 0 {
		return math.MaxInt64
	}
	return int64(disk.Bavail * uint64(disk.Bsize))
}
