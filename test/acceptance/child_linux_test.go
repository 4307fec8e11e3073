package acceptance

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"syscall"
)

// beforeChild stands in for a full disk with a limit on the size of files.
func beforeChild() {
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
