package cell

import "bytes"

// Separators are tried in this order. A space stands for any run of spaces and tabs.
var Separators = []byte{',', ';', '\t', '|', ' '}

// Splitter cuts lines into cells. Unlike encoding/csv it allocates nothing,
// allows spaces round quotes, and can change its separator below the header.
type Splitter struct {
	cells    [][]byte
	unquoted []byte
}

// Split returns the trimmed cells of line, valid until the next call. Open is
// true if the line ends inside quotes.
func (s *Splitter) Split(line []byte, separator byte) (cells [][]byte, open bool) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	if separator == ' ' {
		line = Trim(line)
	}
	for i := 0; ; i++ {
		for i < len(line) && (line[i] == ' ' || line[i] == '\t' && separator != '\t') {
			i++
		}
		start, quoted := i, i < len(line) && line[i] == '"'
		if quoted {
			start = len(s.unquoted)
			i, open = s.unquote(line, i+1)
		}
		end := i
		for end < len(line) && line[end] != separator && (separator != ' ' || line[end] != '\t') {
			end++
		}
		if quoted {
			s.unquoted = append(s.unquoted, line[i:end]...)
			s.cells = append(s.cells, Trim(s.unquoted[start:]))
		} else {
			s.cells = append(s.cells, Trim(line[start:end]))
		}
		if i = end; i >= len(line) {
			return s.cells, open
		}
	}
}

// unquote copies from line[i] to the closing quote, and returns the place after it.
func (s *Splitter) unquote(line []byte, i int) (next int, open bool) {
	for {
		n := bytes.IndexByte(line[i:], '"')
		if n < 0 {
			s.unquoted = append(s.unquoted, line[i:]...)
			return len(line), true
		}
		s.unquoted = append(s.unquoted, line[i:i+n]...)
		if i += n + 1; i == len(line) || line[i] != '"' {
			return i, false
		}
		s.unquoted = append(s.unquoted, '"')
		i++
	}
}

// Texts returns the cells of line as cleaned text.
func Texts(line []byte, separator byte) []string {
	cells, _ := new(Splitter).Split(line, separator)
	all := make([]string, len(cells))
	for i, cell := range cells {
		all[i] = Text(cell)
	}
	return all
}

// Uncomment returns line without the mark that makes it a comment, if it has one.
func Uncomment(line []byte) (rest []byte, comment bool) {
	if len(line) == 0 || line[0] > '/' && line[0] != '`' {
		return line, false
	}
	trimmed := Trim(line)
	for _, mark := range []string{"#", "//", "%", "```"} {
		if rest, ok := bytes.CutPrefix(trimmed, []byte(mark)); ok && !cellError.Match(trimmed) {
			return rest, true
		}
	}
	return line, false
}

// Trim takes off spaces, and the NULs and DOS end marks that some exports leave.
func Trim(b []byte) []byte {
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
