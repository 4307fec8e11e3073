package program

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
)

const (
	// longestLine is in bytes, and holds thousands of people.
	longestLine = 1 << 20
	// lastWords is how many bytes of standard error an error quotes.
	lastWords = 600
	// settle is the wait for the output of a program that has ended, which a child of its may hold open.
	settle = 2 * time.Second
)

var (
	errEnded   = errors.New("ended")
	errTimeout = errors.New("timed out")
	errTooLong = fmt.Errorf("wrote a line of more than %d bytes", longestLine)
)

// split cuts a command into words at spaces. Quotes of either kind keep spaces
// within a word. A backslash is plain, as in the paths of Windows.
func split(command string) (words []string, err error) {
	var word strings.Builder
	var quote rune
	begun := false
	for _, r := range command + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, begun = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			begun = true
		case begun:
			words, begun = append(words, word.String()), false
			word.Reset()
		}
	}
	switch {
	case quote != 0:
		return nil, fmt.Errorf("the command opens a %c and does not close it", quote)
	case len(words) == 0:
		return nil, errors.New("a command must follow, as in 'exec:python3 mine.py'")
	}
	return words, nil
}

// process is a running program. It ends with its context.
type process struct {
	ctx   context.Context
	stop  context.CancelFunc
	input *os.File
	// lines is closed when the output ends, and readErr then says why.
	lines   chan []byte
	readErr error
	// ended is closed when the program has, and status then says how.
	ended  chan struct{}
	status error
	said   tail
}

// start runs a program with no shell. Its standard error also goes to echo, which may be nil.
func start(ctx context.Context, words []string, echo io.Writer) (*process, error) {
	theirInput, input, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("cannot be started: %w", err)
	}
	defer theirInput.Close()
	output, theirOutput, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("cannot be started: %w", errors.Join(err, input.Close()))
	}
	defer theirOutput.Close()
	p := &process{input: input, lines: make(chan []byte), ended: make(chan struct{}), said: tail{echo: echo}}
	p.ctx, p.stop = context.WithCancel(ctx)
	context.AfterFunc(p.ctx, func() { _, _ = input.Close(), output.Close() })
	cmd := exec.CommandContext(p.ctx, words[0], words[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = theirInput, theirOutput, &p.said, settle
	// Python would otherwise hold back each answer until its buffer was full.
	cmd.Env = append(os.Environ(), "PYTHONUNBUFFERED=1")
	killWithChildren(cmd)
	if err := cmd.Start(); err != nil {
		p.stop()
		return nil, fmt.Errorf("cannot be started: %w", err)
	}
	go p.read(output)
	go func() {
		if p.status = cmd.Wait(); errors.Is(p.status, exec.ErrWaitDelay) {
			p.status = nil
		}
		_ = cmd.Cancel() // for children that it left behind, of which there are mostly none
		close(p.ended)
	}()
	return p, nil
}

func (p *process) read(output io.Reader) {
	defer close(p.lines)
	scanner := bufio.NewScanner(output)
	scanner.Buffer(nil, longestLine)
	for scanner.Scan() {
		if line := bytes.TrimSpace(scanner.Bytes()); len(line) > 0 {
			select {
			case p.lines <- bytes.Clone(line):
			case <-p.ctx.Done():
			}
		}
	}
	if p.readErr = errEnded; errors.Is(scanner.Err(), bufio.ErrTooLong) {
		p.readErr = errTooLong
	}
}

// readLine returns the next line of output that is not blank.
func (p *process) readLine(deadline <-chan time.Time) ([]byte, error) {
	select {
	case line, ok := <-p.lines:
		if !ok {
			return nil, p.readErr
		}
		return line, nil
	case <-deadline:
		return nil, errTimeout
	case <-p.ctx.Done():
		return nil, p.ctx.Err()
	}
}

// exited waits a moment for the program to end, and reports whether it has.
func (p *process) exited() bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(settle):
		return false
	}
}

// kill ends the program and waits for that.
func (p *process) kill() {
	p.stop()
	<-p.ended
}

// tail keeps the end of what is written to it.
type tail struct {
	echo io.Writer
	mu   sync.Mutex
	text []byte
	cut  bool
}

func (t *tail) Write(b []byte) (int, error) {
	if t.echo != nil {
		_, _ = t.echo.Write(b) // a window has no standard error
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.text = append(t.text, b...); len(t.text) > lastWords {
		t.text, t.cut = t.text[:copy(t.text, t.text[len(t.text)-lastWords:])], true
	}
	return len(b), nil
}

// String returns the text on one line, with nothing in it that a terminal would obey.
func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := strings.Join(strings.FieldsFunc(strings.ToValidUTF8(string(t.text), ""), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
	if t.cut {
		return "…" + text
	}
	return text
}

// quote returns the start of a line of output, for an error.
func quote(line []byte) string {
	const most = 200
	text := string(line)
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	if strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}
