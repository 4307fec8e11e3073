package lines

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"shadowfix/readers/internal/cell"
)

// objectStart is a line on which a JSON object starts: first, in a list, or
// after what a logger puts before it, such as a time or a topic.
var objectStart = regexp.MustCompile(`^[^{",;]{0,300}\{\s*(?:"[^"]*"\s*:|$)`)

// HoldsObjects reports whether head is the start of a file of JSON objects. A
// capture may start with a line or two that are not.
func HoldsObjects(head [][]byte) bool {
	head = slices.DeleteFunc(slices.Clone(head), func(line []byte) bool {
		_, comment := cell.Uncomment(line)
		return comment || len(cell.Trim(line)) == 0
	})
	return slices.ContainsFunc(head[:min(len(head), 3)], func(line []byte) bool { return objectStart.Match(line[:min(len(line), 1000)]) })
}

// Objects yields the JSON objects of a text: one on each line, one after
// another, or in a list, and laid out in any way. It finds only where each
// ends, and leaves the parsing to its caller.
type Objects struct {
	*Reader
	// rest is what remains of the current line.
	rest []byte
	// joined holds an object that spans lines.
	joined []byte
	// first is the number of the line on which the current object starts.
	first, count int

	depth           int
	quoted, escaped bool
}

// Fault names the start of the current object as the place of err.
func (o *Objects) Fault(err error) error {
	if o.inPieces {
		return fmt.Errorf("%s line %d, object %d: %w", o.Name, o.first, o.count, err)
	}
	return fmt.Errorf("%s line %d: %w", o.Name, o.first, err)
}

// Next returns an object, valid until the next call. After false, see Err.
func (o *Objects) Next() ([]byte, bool) {
	if !o.findStart() {
		return nil, false
	}
	o.first, o.count, o.joined = o.Number, o.count+1, o.joined[:0]
	for {
		if end := o.findEnd(); end >= 0 {
			object := o.rest[:end]
			if o.rest = o.rest[end:]; len(o.joined) > 0 {
				o.joined = append(o.joined, object...)
				object = o.joined
			}
			return object, true
		}
		o.joined = append(o.joined, o.rest...)
		if !o.continueObject() {
			return nil, false
		}
	}
}

// findStart moves to the next opening brace.
func (o *Objects) findStart() bool {
	for fresh := false; ; fresh = true {
		o.rest = bytes.TrimLeft(o.rest, " \t,[]\x00\x1a")
		_, comment := cell.Uncomment(o.rest)
		switch at := bytes.IndexByte(o.rest, '{'); {
		case at == 0:
			return true
		case len(o.rest) == 0, comment:
		case fresh && at > 0 && objectStart.Match(o.rest):
			o.rest = o.rest[at:]
			return true
		default:
			o.Err = o.Reader.Fault(fmt.Errorf("%s is no JSON object", cell.Quote(o.rest)))
			return false
		}
		var ok bool
		if o.rest, ok = o.Reader.Next(); !ok {
			return false
		}
	}
}

// findEnd returns the place in rest after the brace that closes the object, or -1.
func (o *Objects) findEnd() int {
	depth, quoted, escaped := o.depth, o.quoted, o.escaped
	for i, c := range o.rest {
		switch {
		case escaped:
			escaped = false
		case c == '"':
			quoted = !quoted
		case c < '\\':
		case quoted:
			escaped = c == '\\'
		case c == '{':
			depth++
		case c == '}':
			if depth--; depth == 0 {
				o.depth, o.quoted, o.escaped = 0, false, false
				return i + 1
			}
		}
	}
	o.depth, o.quoted, o.escaped = depth, quoted, escaped
	return -1
}

// continueObject moves to the line on which an open object goes on.
func (o *Objects) continueObject() (ok bool) {
	before := o.Number
	switch o.rest, ok = o.Reader.Next(); {
	case o.Err != nil:
	case !ok && before == o.first && o.count > 1 && !o.inPieces:
		o.Warn("line %d was left out: the file ends in the middle of it", o.first)
	case !ok, o.quoted && o.Number != before:
		o.Err = o.Fault(errors.New("an object starts there, and does not end"))
	case len(o.joined) > MaxLine:
		o.Err = o.Fault(fmt.Errorf("an object starts there, and does not end within the limit of %d MiB", MaxLine>>20))
	case o.Number != before:
		o.joined = append(o.joined, '\n')
	}
	return ok && o.Err == nil
}
