package logfile

import "shadowfix/internal/render/formula"

// Inert returns text that a spreadsheet will show rather than run.
func Inert(text string) string { return formula.Escape(text) }
