package logfile

import "bytes"

// separators are tried in this order. A space stands for any run of spaces and tabs.
var separators = []byte{',', ';', '\t', '|', ' '}

// splitter cuts lines into cells. Unlike encoding/csv it allocates nothing,
// allows spaces round quotes, and can change its separator below the header.
type splitter struct {
	cells    [][]byte
	unquoted []byte
}

// split returns the trimmed cells of line, valid until the next call. Open is
// true if the line ends inside quotes.
func (s *splitter) split(line []byte, separator byte) (cells [][]byte, open bool) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	if separator == ' ' {
		line = trim(line)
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
			s.cells = append(s.cells, trim(s.unquoted[start:]))
		} else {
			s.cells = append(s.cells, trim(line[start:end]))
		}
		if i = end; i >= len(line) {
			return s.cells, open
		}
	}
}

// unquote copies from line[i] to the closing quote, and returns the place after it.
func (s *splitter) unquote(line []byte, i int) (next int, open bool) {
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

// texts returns the cells of line as cleaned text.
func texts(line []byte, separator byte) []string {
	cells, _ := new(splitter).split(line, separator)
	all := make([]string, len(cells))
	for i, cell := range cells {
		all[i] = cleanText(cell)
	}
	return all
}

// uncomment returns line without the mark that makes it a comment, if it has one.
func uncomment(line []byte) (rest []byte, comment bool) {
	if len(line) == 0 || line[0] > '/' && line[0] != '`' {
		return line, false
	}
	trimmed := trim(line)
	for _, mark := range []string{"#", "//", "%", "```"} {
		if rest, ok := bytes.CutPrefix(trimmed, []byte(mark)); ok && !cellError.Match(trimmed) {
			return rest, true
		}
	}
	return line, false
}
