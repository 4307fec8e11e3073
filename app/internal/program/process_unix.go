//go:build unix

package program

import (
	"os/exec"
	"syscall"
)

// killWithChildren makes cancelling cmd end its process group, since a script
// or 'go run' leaves the work to a child.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
