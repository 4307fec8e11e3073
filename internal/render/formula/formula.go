// Package formula keeps a spreadsheet from running the text in a CSV file.
package formula

import "strings"

// Escape returns text that a spreadsheet will show rather than run, by putting
// an apostrophe before whatever starts like a formula. Use it for every
// cell of user text in a CSV file.
func Escape(text string) string {
	if startsFormula(text) {
		return "'" + text
	}
	return text
}

// Unescape is the inverse of Escape.
func Unescape(text string) string {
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
