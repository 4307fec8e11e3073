//go:build !unix

package program

import "os/exec"

// killWithChildren leaves cmd to end only the program itself. Its children see their input close.
func killWithChildren(*exec.Cmd) {}
