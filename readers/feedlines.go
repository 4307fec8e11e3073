package readers

import (
	"bytes"
	"fmt"
	"io"
)

// Lines calls each for every line of in, less its ending, until either fails.
// A line past MaxMessage is skipped. A CR LF also gives an empty line.
func (f *Feed) Lines(in io.Reader, each func(line []byte) error) error {
	buffer := make([]byte, 32<<10)
	var line []byte
	tooLong := false
	for {
		n, err := in.Read(buffer)
		for rest := buffer[:n]; len(rest) > 0; {
			end := bytes.IndexAny(rest, "\r\n")
			if end < 0 {
				end = len(rest)
			}
			if !tooLong {
				line = append(line, rest[:end]...)
			}
			if len(line) > MaxMessage {
				line, tooLong = nil, true
				f.Skip(fmt.Errorf("it is longer than the limit of %d MiB", MaxMessage>>20))
			}
			if end == len(rest) {
				break
			}
			if err := each(line); err != nil {
				return err
			}
			line, tooLong, rest = line[:0], false, rest[end+1:]
		}
		if err != nil {
			return err
		}
	}
}
