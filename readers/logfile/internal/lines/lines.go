// Package lines turns a file, packed or not, or a workbook's sheet into lines of text.
package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"shadowfix/readers/internal/cell"
)

// MaxLine is the longest line, in bytes. A listen node with 100 radios on 16
// channels writes 640 kB.
const MaxLine = 1 << 20

// The head of a file is what recognition looks at.
const (
	headLines = 500
	headBytes = 4 << 20
)

var byteOrderMark = []byte("\ufeff")

// Reader yields the lines of a text, whichever way they end.
type Reader struct {
	Path string
	// Name is what messages call it: the path, and in a workbook the sheet.
	Name string
	// Head holds the first lines; Next yields them too.
	Head [][]byte
	// Number is that of the line that Next last yielded, from 1.
	Number   int
	Warnings []string
	// Err is why Next has returned false, unless that was the end.
	Err error

	// at is the place in Head of the line to come, and numbers holds the number of each.
	at      int
	numbers []int
	// inPieces has a line that is too long come in pieces, all under its number.
	inPieces bool
	done     func() float64
	closers  []io.Closer

	in     io.Reader
	buffer []byte
	rest   []byte
	// scanned counts whole lines, and last is the number of the line or piece last scanned.
	scanned, last int
	// unended is the number of the last line, if nothing ends it.
	unended int
	// noCR is how many bytes of rest are known to hold no CR, and noLF likewise.
	noCR, noLF int
	atEnd      bool
}

// New reads the head of a text.
func New(path string, in io.Reader) (*Reader, error) { return newReader(path, in, false) }

// Of returns a text of one line.
func Of(name string, line []byte) *Reader {
	return &Reader{Name: name, Head: [][]byte{bytes.Clone(line)}, numbers: []int{1}, atEnd: true}
}

func newReader(path string, in io.Reader, inPieces bool) (*Reader, error) {
	l := &Reader{Path: path, Name: path, in: in, inPieces: inPieces, buffer: make([]byte, 64<<10)}
	l.Advance()
	return l, l.Err
}

// Advance makes the lines to come the head, for a table that starts far down a file.
func (l *Reader) Advance() {
	from := min(l.at, len(l.Head))
	l.Head, l.numbers, l.at = l.Head[from:], l.numbers[from:], 0
	for size := 0; len(l.Head) < headLines && size < headBytes; {
		line, ok := l.scan()
		if !ok {
			break
		}
		l.Head, l.numbers = append(l.Head, bytes.Clone(line)), append(l.numbers, l.last)
		size += len(line)
	}
}

// AllInHead reports whether no line lies beyond the head.
func (l *Reader) AllInHead() bool { return len(l.Head) < headLines && l.atEnd && len(l.rest) == 0 }

// At returns the place in Head of the line to come. It counts on past the head's end.
func (l *Reader) At() int { return l.at }

// Seek makes a line of Head the next. No line beyond the head may have been read.
func (l *Reader) Seek(at int) { l.at = at }

// Close lets go of the file.
func (l *Reader) Close() {
	for _, c := range l.closers {
		c.Close()
	}
}

func (l *Reader) empty() bool {
	return l.atEnd && !slices.ContainsFunc(l.Head, func(line []byte) bool { return len(cell.Trim(line)) > 0 })
}

// Next returns a line, valid until the next call. After false, see Err.
func (l *Reader) Next() ([]byte, bool) {
	if l.at++; l.at <= len(l.Head) {
		l.Number = l.numbers[l.at-1]
		return l.Head[l.at-1], true
	}
	line, ok := l.scan()
	l.Number = l.last
	return line, ok
}

// CutShort reports whether the file ends within the line last yielded.
func (l *Reader) CutShort() bool { return l.Number == l.unended }

func (l *Reader) scan() ([]byte, bool) {
	for l.Err == nil {
		l.noLF = indexFrom(l.rest, l.noLF, '\n')
		l.noCR = indexFrom(l.rest, l.noCR, '\r')
		end := min(l.noLF, l.noCR)
		switch {
		case end > MaxLine && l.inPieces:
			return l.take(MaxLine, 0), true
		case end > MaxLine:
			l.Err = fmt.Errorf("%s line %d is longer than the limit of %d MiB", l.Name, l.scanned+1, MaxLine>>20)
		// A CR at the end of the buffer may be half of a CR LF.
		case end < len(l.rest)-1, end < len(l.rest) && (l.atEnd || end == l.noLF):
			if l.noLF == end+1 && l.noLF < len(l.rest) {
				return l.take(end, 2), true
			}
			return l.take(end, 1), true
		case !l.atEnd:
			l.fill()
		case len(l.rest) == 0:
			return nil, false
		default:
			l.unended = l.scanned + 1
			return l.take(end, 0), true
		}
	}
	return nil, false
}

// indexFrom returns the place of the first c at or after from, or len(b).
func indexFrom(b []byte, from int, c byte) int {
	if i := bytes.IndexByte(b[from:], c); i >= 0 {
		return from + i
	}
	return len(b)
}

func (l *Reader) take(length, ending int) []byte {
	line, used := l.rest[:length], length+ending
	l.rest, l.noCR, l.noLF = l.rest[used:], max(l.noCR-used, 0), max(l.noLF-used, 0)
	if l.last = l.scanned + 1; ending > 0 {
		l.scanned++
	}
	// Files joined end to end have the mark on later lines too.
	return bytes.TrimPrefix(line, byteOrderMark)
}

func (l *Reader) fill() {
	if len(l.rest) > len(l.buffer)/2 {
		l.buffer = make([]byte, 2*len(l.buffer))
	}
	kept := len(l.rest)
	if kept > 0 && &l.rest[0] != &l.buffer[0] {
		copy(l.buffer, l.rest)
	}
	n, err := l.in.Read(l.buffer[kept:])
	l.rest = l.buffer[:kept+n]
	if errors.Is(err, io.EOF) {
		l.atEnd = true
	} else if err != nil {
		l.Err = fmt.Errorf("%s: %w", l.Name, err)
	}
}

// Fault names the current line as the place of err.
func (l *Reader) Fault(err error) error { return fmt.Errorf("%s line %d: %w", l.Name, l.Number, err) }

// Warn notes something about the file, once.
func (l *Reader) Warn(format string, args ...any) {
	if text := l.Name + ": " + fmt.Sprintf(format, args...); !slices.Contains(l.Warnings, text) {
		l.Warnings = append(l.Warnings, text)
	}
}
