//go:build !nogui

package kit

import (
	"strings"

	"shadowfix/app"
)

// What a form says of a method that is another program.
const (
	AnotherProgram = "Another program"
	AboutPrograms  = "A program is started with no shell, so give whole paths, in quotes if they have spaces."
)

// NewCommandEntry returns a field for the command of the method of that name, which may be no program.
func NewCommandEntry(method string) *Entry {
	entry := NewEntry("")
	if entry.PlaceHolder = "python3 /path/to/mine.py"; app.IsProgram(method) {
		entry.Set(method[len(app.ProgramPrefix):])
	}
	return entry
}

// ProgramName returns the name of the method that runs a command as typed.
func ProgramName(command string) string {
	if command = strings.TrimSpace(command); app.IsProgram(command) {
		return command
	}
	return app.ProgramPrefix + command
}
