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

// Count returns "1 tag" or "2 tags".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
