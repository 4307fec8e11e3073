//go:build !windows

package wifi

import (
	"context"
	"os/exec"
)

func askWindowsToScan(context.Context, runner) error { return nil }

func hideWindow(*exec.Cmd) {}
