package cell

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/text/unicode/norm"

	"shadowfix/site"
)

// ErrNotNumber continues a sentence that starts with the cell.
var ErrNotNumber = errors.New("is not a number")

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// PlainNumber reads digits with an optional minus, decimal mark and exponent. It
// is the hot path: an integer below 2^53 over a power of ten is rounded correctly.
func PlainNumber(cell []byte, mark byte) (float64, bool) {
	digits := cell
	if len(cell) > 0 && cell[0] == '-' {
		digits = cell[1:]
	}
	var whole uint64
	at := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			whole = whole*10 + uint64(c-'0')
		case c == mark && at < 0:
			at = i
		case i > 0 && (c == 'e' || c == 'E'):
			return longNumber(cell, mark)
		default:
			return 0, false
		}
	}
	if len(digits) == 0 || len(digits) == 1 && at == 0 {
		return 0, false
	}
	if len(digits) > 18 || whole >= 1<<53 {
		return longNumber(cell, mark)
	}
	v := float64(whole)
	if at >= 0 {
		v /= powersOfTen[len(digits)-at-1]
	}
	if len(digits) < len(cell) {
		v = -v
	}
	return v, true
}

func longNumber(cell []byte, mark byte) (float64, bool) {
	var room [32]byte
	text := append(room[:0], cell...)
	if i := bytes.IndexByte(text, mark); i >= 0 {
		text[i] = '.'
	}
	v, err := strconv.ParseFloat(unsafe.String(&text[0], len(text)), 64)
	return v, err == nil && !bytes.ContainsRune(cell, '_')
}

// Marks is what a file has shown of how it writes numbers.
type Marks struct {
	// Point and Comma say which have been seen where they can only be decimal marks.
	Point, Comma bool
	// Grouped says that thousands are marked too.
	Grouped bool
}

// Decimal returns the mark to expect.
func (m Marks) Decimal() byte {
	if m.Comma && !m.Point {
		return ','
	}
	return '.'
}

var (
	numberSigns = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "’", "'")
	// numberParts are a sign, digits and marks, an exponent, a trailing minus and a unit.
	numberParts = regexp.MustCompile(`^([-+]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)([eE][-+]?\d+)?(-?) ?([\pL°]*)$`)
	// eitherWay could be thousands or a fraction.
	eitherWay = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	fraction  = regexp.MustCompile(`^(\d*)(?:([.,])(\d*))?$`)
	thousands = regexp.MustCompile(`^([1-9]\d{0,2}(?:[.,' ]\d{3})+?)(?:([.,])(\d*))?$`)
	onlyGroup = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:\.\d{3}){2,}|(?:,\d{3}){2,})$`)
	notDigit  = regexp.MustCompile(`\D`)
)

// Spelling is a number as a person or a spreadsheet wrote it.
type Spelling struct {
	Value float64
	// mark is its decimal mark, or 0.
	mark    byte
	grouped bool
	// orThousands says that the mark might instead set off thousands.
	orThousands bool
	Unit        string
}

// SpelledNumber reads every usual spelling. The words by which programs write
// an unknown value give one.
func SpelledNumber(cell []byte) (Spelling, error) {
	text := numberSigns.Replace(norm.NFKC.String(strings.TrimPrefix(Text(cell), "'")))
	switch strings.ToLower(text) {
	case "", "nan", "-nan", "na", "null", "none":
		return Spelling{Value: site.Unknown}, nil
	}
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		text = "-" + inner[:len(inner)-1]
	}
	parts := numberParts.FindStringSubmatch(text)
	if parts == nil || parts[1] != "" && parts[4] != "" {
		return Spelling{}, ErrNotNumber
	}
	sign, body, exponent := parts[1]+parts[4], parts[2], parts[3]
	s := Spelling{Unit: parts[5], orThousands: exponent == "" && eitherWay.MatchString(body)}
	digits := fraction.FindStringSubmatch(body)
	if digits == nil {
		s.grouped = true
		if digits = thousands.FindStringSubmatch(body); onlyGroup.MatchString(body) {
			digits = []string{body, body, "", ""}
		}
		if digits == nil || digits[2] != "" && strings.Contains(digits[1], digits[2]) {
			return Spelling{}, ErrNotNumber
		}
	}
	if digits[2] != "" {
		s.mark = digits[2][0]
	}
	var err error
	if s.Value, err = strconv.ParseFloat(sign+notDigit.ReplaceAllString(digits[1], "")+"."+digits[3]+exponent, 64); err != nil {
		return Spelling{}, ErrNotNumber
	}
	return s, nil
}

// Learn notes what s shows for certain.
func (m *Marks) Learn(s Spelling) {
	if !s.orThousands {
		m.Point = m.Point || s.mark == '.'
		m.Comma = m.Comma || s.mark == ','
		m.Grouped = m.Grouped || s.grouped
	}
}

// Settle returns the value of s. One such as 1,234 goes by the rest of the
// file, or else by which of its two values is usual.
func (m Marks) Settle(s Spelling, usual func(float64) bool) (float64, error) {
	if !s.orThousands {
		return s.Value, nil
	}
	same, other := m.Point, m.Comma
	if s.mark == ',' {
		same, other = other, same
	}
	large, _ := strconv.ParseFloat(strconv.FormatFloat(s.Value, 'f', 3, 64)+"e3", 64)
	switch {
	case usual(s.Value) != usual(large):
		if usual(large) {
			return large, nil
		}
		return s.Value, nil
	case same, s.mark == '.' && !other:
		return s.Value, nil
	case other && m.Grouped:
		return large, nil
	}
	return 0, Ambiguous("--decimal point|comma", "could be %v or %v; say which is the decimal mark, or write the numbers with a decimal point and no thousands mark", s.Value, large)
}

// LooseNumber reads a number of a log, which never marks thousands; it is unknown if it is none.
func LooseNumber(cell []byte) float64 {
	if v, ok := PlainNumber(cell, '.'); ok {
		return v
	}
	if s, err := SpelledNumber(cell); err == nil && s.Unit == "" {
		return s.Value
	}
	return site.Unknown
}
