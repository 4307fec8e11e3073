// Package words spells lists and counts for messages.
package words

import (
	"fmt"
	"strings"
)

// List names at most so many items, and counts the rest: "a, b and 3 more".
func List(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// Head returns at most so many characters of a text, and ends one that was longer with "…".
func Head(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}

// Tail is Head for a text whose end tells it from others, as an EPC's or a path's does.
func Tail(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return "…" + string(letters[len(letters)-most+1:])
	}
	return text
}

// Count returns "1 tag" or "2 tags".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
