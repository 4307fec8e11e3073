// Package cell cuts a line into cells, and reads one as a number, a time or an
// id, in any spelling that people and their tools use.
package cell

import "fmt"

// AmbiguityError is the error of a file that an option would make readable.
type AmbiguityError struct {
	Text string
	// Flag is that option as the command line spells it.
	Flag string
}

func (d *AmbiguityError) Error() string { return d.Text }

// Ambiguous returns an AmbiguityError.
func Ambiguous(flag, format string, args ...any) error {
	return &AmbiguityError{fmt.Sprintf(format, args...), flag}
}
