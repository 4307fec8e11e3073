package logfile

import "strings"

// Inert returns text that a spreadsheet will show rather than run, by putting
// an apostrophe before whatever starts like a formula. The readers of this
// package take it off again. Use it for every cell of user text in a CSV file.
func Inert(text string) string {
	if startsFormula(text) {
		return "'" + text
	}
	return text
}

// unguard is the inverse of Inert.
func unguard(text string) string {
	if strings.HasPrefix(text, "'") && startsFormula(text) {
		return text[1:]
	}
	return text
}

// startsFormula looks past apostrophes, so that text which already has one
// gets another and comes back as it was.
func startsFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}
