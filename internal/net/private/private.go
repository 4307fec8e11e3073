// Package private is a socket that only one user of this computer can reach: a
// Unix socket in a folder that nobody else may enter.
package private

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

const (
	socketName = "socket"
	// longestPath is what every system's socket address can hold.
	longestPath = 100
)

// Listen makes the folder and listens in it, in place of a listener that died.
// The caller must be the only one who may listen there. Close removes the folder.
func Listen(folder string) (net.Listener, error) {
	_ = os.Remove(filepath.Join(folder, socketName)) // Mkdir tells if anything stays
	_ = os.Remove(folder)
	if err := os.Mkdir(folder, 0o700); err != nil {
		return nil, err
	}
	l := listener{folder: folder}
	err := at(folder, func(address string) (err error) {
		l.UnixListener, err = net.ListenUnix("unix", &net.UnixAddr{Net: "unix", Name: address})
		return err
	})
	if err != nil {
		return nil, errors.Join(err, os.Remove(folder))
	}
	l.SetUnlinkOnClose(false) // its address may have been a passing one
	return l, nil
}

type listener struct {
	*net.UnixListener
	folder string
}

func (l listener) Close() error {
	_ = os.Remove(filepath.Join(l.folder, socketName)) // the folder may have been moved
	_ = os.Remove(l.folder)
	return l.UnixListener.Close()
}

// Dial connects to whoever listens in the folder.
func Dial(folder string) (conn net.Conn, err error) {
	err = at(folder, func(address string) (err error) {
		conn, err = net.DialTimeout("unix", address, time.Second)
		return err
	})
	return conn, err
}

// at calls use with an address of the folder's socket that is short enough.
func at(folder string, use func(address string) error) error {
	address := filepath.Join(folder, socketName)
	if len(address) <= longestPath || runtime.GOOS != "linux" {
		return use(address)
	}
	handle, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer handle.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", handle.Fd(), socketName))
}
