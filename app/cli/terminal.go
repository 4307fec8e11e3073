package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"shadowfix/site"
)

const (
	barWidth = 24
	// quickWork gets no bar, and a bar is redrawn no more often than redrawEvery.
	quickWork   = 300 * time.Millisecond
	redrawEvery = 100 * time.Millisecond
)

// terminal is standard error, with a progress bar that gives way to any message.
type terminal struct {
	out io.Writer
	// width is zero when out is no terminal.
	width int

	mu    sync.Mutex
	next  time.Time
	shown bool
}

func newTerminal(out io.Writer) *terminal {
	t := &terminal{out: out, next: time.Now().Add(quickWork)}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		if t.width, _, _ = term.GetSize(int(f.Fd())); t.width < 2*barWidth {
			t.width = 2 * barWidth
		}
	}
	return t
}

func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.shown {
		fmt.Fprint(t.out, "\r\x1b[K")
		t.shown = false
	}
	return t.out.Write(p)
}

func (t *terminal) clear() { _, _ = t.Write(nil) }

func (t *terminal) report(doing string, done float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Now().Before(t.next) {
		return
	}
	line := []rune(doing)
	if site.Known(done) {
		done = min(max(done, 0), 1)
		full := int(done * barWidth)
		line = []rune(fmt.Sprintf("%s%s %3.0f%% %s", strings.Repeat("█", full), strings.Repeat("░", barWidth-full), 100*done, doing))
	}
	fmt.Fprint(t.out, "\r", string(line[:min(len(line), t.width-1)]), "\x1b[K")
	t.next, t.shown = time.Now().Add(redrawEvery), true
}

// progress returns the progress bar, or nil if standard error is no terminal.
// Any goroutine may report to it.
func progress(cmd *cobra.Command) site.Progress {
	if t, ok := cmd.ErrOrStderr().(*terminal); ok && t.width > 0 {
		return t.report
	}
	return nil
}

// results is standard output. It remembers a failure to write, such as a full
// disk, so that no command can lose its result and still exit with 0.
type results struct {
	out    io.Writer
	failed atomic.Pointer[error]
}

func (r *results) Write(p []byte) (int, error) {
	n, err := r.out.Write(p)
	if err != nil {
		r.failed.CompareAndSwap(nil, &err)
	}
	return n, err
}

func (r *results) failure() error {
	if err := r.failed.Load(); err != nil {
		return *err
	}
	return nil
}

func (r *results) onTerminal() bool {
	f, ok := r.out.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// output returns standard output, which wipes the progress bar before it writes.
func output(cmd *cobra.Command) io.Writer {
	t, ok := cmd.ErrOrStderr().(*terminal)
	if r, ours := cmd.OutOrStdout().(*results); ok && ours && r.onTerminal() {
		return afterBar{t, r}
	}
	return cmd.OutOrStdout()
}

type afterBar struct {
	bar *terminal
	out io.Writer
}

func (a afterBar) Write(p []byte) (int, error) {
	a.bar.clear()
	return a.out.Write(p)
}

// say writes a line to standard error.
func say(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), format+"\n", args...)
}

// warn writes each warning to standard error.
func warn(cmd *cobra.Command, warnings ...string) {
	for _, w := range warnings {
		say(cmd, "warning: %s", w)
	}
}
