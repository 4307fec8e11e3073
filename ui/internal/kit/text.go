//go:build !nogui

package kit

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app"
	"shadowfix/site"
)

// Title returns the large text that names a page.
func Title(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}, SizeName: theme.SizeNameSubHeadingText}
}

// Heading returns the bold text that names a section.
func Heading(text string) *widget.Label {
	return &widget.Label{Text: text, TextStyle: fyne.TextStyle{Bold: true}}
}

// Paragraph returns text that wraps.
func Paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}

// Hint returns small, quiet text that wraps.
func Hint(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord, Importance: widget.LowImportance, SizeName: theme.SizeNameCaptionText}
}

// Line returns quiet text on one line, cut short where it does not fit. It
// suits text that changes often, since it never moves its neighbours.
func Line(text string) *widget.Label {
	return &widget.Label{Text: text, Truncation: fyne.TextTruncateEllipsis, Importance: widget.LowImportance}
}

// SetText changes a label only if the text differs, which spares a redraw.
func SetText(label *widget.Label, text string) {
	if label.Text != text {
		label.SetText(text)
	}
}

// Sentence returns an error's text with a capital and a full stop.
func Sentence(text string) string { return app.Sentence(text) }

// Count returns "1 node" or "12,000 nodes". The plural is the noun with an s,
// unless one is given after a slash, as in "person/people".
func Count(n int, noun string) string {
	one, many, irregular := strings.Cut(noun, "/")
	switch {
	case n == 1:
		return "1 " + one
	case !irregular:
		many = one + "s"
	}
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits + " " + many
}

// Duration spells seconds as 0:07 or 1:02:07.
func Duration(seconds float64) string {
	s := 0
	if site.Known(seconds) && seconds > 0 {
		s = int(seconds)
	}
	if s >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
	}
	return fmt.Sprintf("%d:%02d", s/60, s%60)
}

// Metres spells a length to the millimetre, with no unit. Unknown is empty.
func Metres(v float64) string {
	if !site.Known(v) {
		return ""
	}
	return strconv.FormatFloat(math.Round(v*1000)/1000+0, 'f', -1, 64)
}

// Number reads what a user typed in the field of that name, with a decimal
// point or comma. It refuses 1,000, which could be either one or a thousand.
func Number(name, text string) (float64, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0, fmt.Errorf("the %s needs a number", name)
	}
	whole, decimals, comma := strings.Cut(text, ",")
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	switch {
	case err != nil || !site.Known(v):
		return 0, fmt.Errorf("the %s must be a number, not %q", name, text)
	case comma && len(decimals) == 3 && math.Abs(v) >= 1:
		return 0, fmt.Errorf("the %s %s could be %s.%s or %s%s: type one of those", name, text, whole, decimals, whole, decimals)
	}
	return v, nil
}
