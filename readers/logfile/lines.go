package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxLine is the longest line, in bytes. A listen node with 100 radios on 16
// channels writes 640 kB.
const maxLine = 1 << 20

// The head of a file is what recognition looks at.
const (
	headLines = 500
	headBytes = 4 << 20
)

var byteOrderMark = []byte("\ufeff")

// lines yields the lines of a text, whichever way they end.
type lines struct {
	path string
	// name is what messages call it: the path, and in a workbook the sheet.
	name string
	// head holds the first lines; next yields them too.
	head [][]byte
	// number is that of the line that next last yielded, from 1.
	number   int
	warnings []string
	done     func() float64
	closers  []io.Closer

	in      io.Reader
	buffer  []byte
	rest    []byte
	scanned int
	// unended is the number of the last line, if nothing ends it.
	unended int
	// noCR is how many bytes of rest are known to hold no CR, and noLF likewise.
	noCR, noLF int
	atEnd      bool
	err        error
}

func newLines(path string, in io.Reader) (*lines, error) {
	l := &lines{path: path, name: path, in: in, buffer: make([]byte, 64<<10)}
	for size := 0; len(l.head) < headLines && size < headBytes; {
		line, ok := l.scan()
		if !ok {
			break
		}
		l.head = append(l.head, bytes.Clone(line))
		size += len(line)
	}
	return l, l.err
}

func (l *lines) close() {
	for _, c := range l.closers {
		c.Close()
	}
}

func (l *lines) empty() bool {
	return l.atEnd && !slices.ContainsFunc(l.head, func(line []byte) bool { return len(trim(line)) > 0 })
}

// next returns a line, valid until the next call. After false, see err.
func (l *lines) next() ([]byte, bool) {
	if l.number < len(l.head) {
		l.number++
		return l.head[l.number-1], true
	}
	line, ok := l.scan()
	if ok {
		l.number++
	}
	return line, ok
}

// cutShort reports whether the file ends within the line last yielded.
func (l *lines) cutShort() bool { return l.number == l.unended }

func (l *lines) scan() ([]byte, bool) {
	for l.err == nil {
		l.noLF = indexFrom(l.rest, l.noLF, '\n')
		l.noCR = indexFrom(l.rest, l.noCR, '\r')
		end := min(l.noLF, l.noCR)
		switch {
		case end > maxLine:
			l.err = fmt.Errorf("%s line %d is longer than the limit of %d MiB", l.name, l.scanned+1, maxLine>>20)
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

func (l *lines) take(length, ending int) []byte {
	line, used := l.rest[:length], length+ending
	l.rest, l.noCR, l.noLF = l.rest[used:], max(l.noCR-used, 0), max(l.noLF-used, 0)
	l.scanned++
	// Files joined end to end have the mark on later lines too.
	return bytes.TrimPrefix(line, byteOrderMark)
}

func (l *lines) fill() {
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
		l.err = fmt.Errorf("%s: %w", l.name, err)
	}
}

// fault names the current line as the place of err.
func (l *lines) fault(err error) error { return fmt.Errorf("%s line %d: %w", l.name, l.number, err) }

// warn notes something about the file, once.
func (l *lines) warn(format string, args ...any) {
	if text := l.name + ": " + fmt.Sprintf(format, args...); !slices.Contains(l.warnings, text) {
		l.warnings = append(l.warnings, text)
	}
}

// trim takes off spaces, and the NULs and DOS end marks that some exports leave.
func trim(b []byte) []byte {
	for len(b) > 0 && blank(b[0]) {
		b = b[1:]
	}
	for len(b) > 0 && blank(b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	return b
}

func blank(c byte) bool {
	return c <= ' ' && (c == ' ' || c == '\t' || c == 0 || c == 0x1a || c == '\n')
}
