// Package capture keeps the bytes exchanged with readers, with secrets left
// out, for a report of a fault. A capture is JSON Lines, a Record on each.
package capture

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"sync"
	"time"
	"unicode/utf8"
)

// MaxSize is the size, in bytes, at which a capture stops taking what is exchanged.
const MaxSize = 64 << 20

// Event says what a record tells of.
type Event string

// The events. Sent and Received are as this computer sees them.
const (
	// Version is the first record, and names the program.
	Version  Event = "version"
	Opened   Event = "opened"
	Sent     Event = "sent"
	Received Event = "received"
	// Full says that the capture has reached MaxSize.
	Full Event = "full"
	// Result is a reader's last record: what was made of its bytes.
	Result Event = "result"
)

// Record is one line of a capture.
type Record struct {
	// T is in seconds from the start.
	T      float64 `json:"t"`
	Reader string  `json:"reader,omitempty"`
	Event  Event   `json:"event"`
	// About is an HTTP route, an MQTT topic or a command, or for a Result the reader's health.
	About string `json:"about,omitempty"`
	// Status is that of an HTTP answer, whose body follows in later records.
	Status int `json:"status,omitempty"`
	// The bytes are in Text if they are text, and otherwise in Hex.
	Text     string `json:"text,omitempty"`
	Hex      string `json:"hex,omitempty"`
	Readings int64  `json:"readings,omitempty"`
	Skipped  int64  `json:"skipped,omitempty"`
}

// Bytes returns what was exchanged.
func (r Record) Bytes() ([]byte, error) { return hex.AppendDecode([]byte(r.Text), []byte(r.Hex)) }

// Log is a capture being made. It is safe for use by several goroutines.
type Log struct {
	began time.Time

	mu    sync.Mutex
	lines bytes.Buffer
	full  bool
}

// New starts a capture by the program of that version.
func New(version string) *Log {
	l := &Log{began: time.Now()}
	l.add(Record{Event: Version, About: "shadowfix " + version})
	return l
}

func (l *Log) add(r Record) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r.Event != Result && l.lines.Len() >= MaxSize {
		if l.full {
			return
		}
		r, l.full = Record{Event: Full, About: fmt.Sprintf("nothing past %d MiB is kept", MaxSize>>20)}, true
	}
	r.T = math.Round(time.Since(l.began).Seconds()*1e6) / 1e6
	out := json.NewEncoder(&l.lines)
	out.SetEscapeHTML(false)
	_ = out.Encode(r) // Plain data cannot fail.
}

// Write writes the capture so far.
func (l *Log) Write(w io.Writer) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, err := w.Write(l.lines.Bytes())
	return err
}

// Tap is one reader's way into a Log. A nil Tap keeps nothing.
type Tap struct {
	log     *Log
	reader  string
	secrets []string
}

// Tap returns the tap for a reader, which hides the given secrets wherever they turn up in text.
func (l *Log) Tap(reader string, secrets ...string) *Tap { return &Tap{l, reader, secrets} }

type key struct{}

// With returns a context under which a source reports to the tap.
func With(ctx context.Context, t *Tap) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the context's tap, which is nil if nothing is being captured.
func From(ctx context.Context) *Tap {
	t, _ := ctx.Value(key{}).(*Tap)
	return t
}

// Add keeps a record that has no bytes.
func (t *Tap) Add(r Record) {
	if t != nil {
		r.Reader, r.About = t.reader, string(t.hide([]byte(r.About)))
		t.log.add(r)
	}
}

// Text keeps a whole message or whole lines, less their secrets.
func (t *Tap) Text(event Event, about string, data []byte) {
	switch {
	case t == nil:
	case secretTopic.MatchString(about):
		t.Add(Record{Event: event, About: about, Text: hidden})
	case utf8.Valid(data):
		t.Add(Record{Event: event, About: about, Text: string(t.hide(data))})
	default:
		t.Add(Record{Event: event, About: about, Hex: hex.EncodeToString(t.hide(data))})
	}
}

// Binary keeps bytes as they are. The caller has taken out any secret.
func (t *Tap) Binary(event Event, data []byte) {
	if t != nil && len(data) > 0 {
		t.Add(Record{Event: event, Hex: hex.EncodeToString(data)})
	}
}

// longestLine is how many bytes of a stream are held back for a line's end.
const longestLine = 2 << 20

// Lines returns in, and keeps what is read from it as Received. It keeps whole
// lines, so that no secret is missed for being cut in two.
func (t *Tap) Lines(about string, in io.ReadCloser) io.ReadCloser {
	if t == nil {
		return in
	}
	return &lines{ReadCloser: in, tap: t, about: about}
}

type lines struct {
	io.ReadCloser
	tap   *Tap
	about string
	held  []byte
}

func (l *lines) Read(p []byte) (int, error) {
	n, err := l.ReadCloser.Read(p)
	l.held = append(l.held, p[:n]...)
	if end := bytes.LastIndexAny(p[:n], "\r\n"); err != nil || len(l.held) > longestLine {
		l.keep(len(l.held))
	} else if end >= 0 {
		l.keep(len(l.held) - n + end + 1)
	}
	return n, err
}

func (l *lines) keep(n int) {
	if n > 0 {
		l.tap.Text(Received, l.about, l.held[:n])
		l.held = append(l.held[:0], l.held[n:]...)
	}
}

func (l *lines) Close() error {
	l.keep(len(l.held))
	return l.ReadCloser.Close()
}
