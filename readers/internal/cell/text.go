package cell

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"shadowfix/internal/render/formula"
	"shadowfix/site"
)

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// Text returns a cell as one line of composed Unicode. What is not UTF-8
// is taken for Windows-1252, which is what Excel's plain CSV is in the West.
func Text(cell []byte) string {
	text := string(cell)
	if printableASCII(text) {
		return strings.TrimSpace(text)
	}
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // Every byte has a meaning.
	}
	if strings.Contains(text, "\x1b") {
		text = colourCode.ReplaceAllString(text, "")
	}
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\ufeff', r == '\u200b':
			return -1
		case unicode.IsControl(r), r == '\u00a0':
			return ' '
		}
		return r
	}, text)
	return strings.TrimSpace(norm.NFC.String(text))
}

func printableASCII(text string) bool {
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

var unitSigns = strings.NewReplacer("°", "deg", "μ", "u")

// Fold reduces a heading or keyword to its lower-case letters and digits.
func Fold(text string) string {
	if !printableASCII(text) {
		text = unitSigns.Replace(norm.NFKC.String(text))
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

var (
	// wrapped is Python's spelling of bytes, or the formula by which exports keep leading zeros.
	wrapped     = regexp.MustCompile(`^(?:b['‘’](.*)['’]|="(.*)")$`)
	wholeNumber = regexp.MustCompile(`^(\d+)[.,]0$`)
	exponential = regexp.MustCompile(`^\d(?:[.,]\d+)?[eE]\+\d+$`)
	wideNumber  = regexp.MustCompile(`^[0-9０-９]+$`)
	cellError   = regexp.MustCompile(`^#(?:N/A|NAME\?|(?:REF|VALUE|NUM|NULL|DIV/0)!)`)
)

// ID undoes what scripts and spreadsheets do to an id.
func ID(cell []byte) (string, error) {
	id := Text(cell)
	if m := wrapped.FindStringSubmatch(id); m != nil {
		id = m[1] + m[2]
	}
	switch {
	case len(id) > site.MaxIDLength:
		return "", fmt.Errorf("is longer than the limit of %d bytes", site.MaxIDLength)
	case cellError.MatchString(id):
		return "", errors.New("is a spreadsheet's error")
	case id == "NaN", id == "nan":
		return "", errors.New("stands for a missing value")
	case wideNumber.MatchString(id):
		return norm.NFKC.String(id), nil
	case wholeNumber.MatchString(id):
		return id[:len(id)-2], nil
	case exponential.MatchString(id):
		v, err := strconv.ParseFloat(strings.Replace(id, ",", ".", 1), 64)
		if err != nil || v >= 1e6 {
			return "", errors.New("has been rounded by a spreadsheet; format that column as text and enter the ids again")
		}
		return strconv.FormatFloat(v, 'f', -1, 64), nil
	}
	return formula.Unescape(id), nil
}

// maxSpellings bounds an IDs, as passing tags never end.
const maxSpellings = 1 << 16

// IDs makes one string for each spelling of an id.
type IDs map[string]string

// ID is the function ID, remembered.
func (c IDs) ID(cell []byte) (string, error) {
	if id, ok := c[string(cell)]; ok {
		return id, nil
	}
	id, err := ID(cell)
	if err != nil {
		return "", err
	}
	if len(c) >= maxSpellings {
		clear(c)
	}
	if len(cell) <= 2*site.MaxIDLength {
		c[string(cell)] = id
	}
	return id, nil
}

// Quote spells a cell for a message.
func Quote(cell []byte) string {
	if text := []rune(Text(cell[:min(len(cell), 256)])); len(text) > 40 {
		return strconv.Quote(string(text[:40]) + "…")
	}
	return strconv.Quote(Text(cell))
}
