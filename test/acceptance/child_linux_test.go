package acceptance

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"syscall"
)

// beforeChild stands in for a full disk with a limit on the size of files, and changes the user.
func beforeChild() {
	if user, err := strconv.Atoi(os.Getenv("SHADOWFIX_USER")); err == nil {
		if err := errors.Join(syscall.Setgroups(nil), syscall.Setgid(user), syscall.Setuid(user)); err != nil {
			panic(err)
		}
	}
	if limit, err := strconv.ParseUint(os.Getenv("SHADOWFIX_DISK"), 10, 64); err == nil {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
			panic(err)
		}
	}
}

// afterChild tells the peak of resident memory. That in the exit status would count the parent's too.
func afterChild() {
	status, _ := os.ReadFile("/proc/self/status")
	fmt.Fprintf(os.Stderr, "%s\n", regexp.MustCompile(`VmHWM:.*`).Find(status))
}
