package logfile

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

var errNotNumber = errors.New("is not a number")

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// plainNumber reads digits with an optional minus and decimal mark. It is the
// hot path: an integer below 2^53 over a power of ten is rounded correctly.
func plainNumber(cell []byte, mark byte) (float64, bool) {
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
	return v, err == nil
}

// marks is what a file has shown of how it writes numbers.
type marks struct {
	// point and comma say which have been seen where they can only be decimal marks.
	point, comma bool
	// grouped says that thousands are marked too.
	grouped bool
}

// decimal returns the mark to expect.
func (m marks) decimal() byte {
	if m.comma && !m.point {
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

// spelling is a number as a person or a spreadsheet wrote it.
type spelling struct {
	value float64
	// mark is its decimal mark, or 0.
	mark    byte
	grouped bool
	// orThousands says that the mark might instead set off thousands.
	orThousands bool
	unit        string
}

// spelledNumber reads every usual spelling. The words by which programs write
// an unknown value give one.
func spelledNumber(cell []byte) (spelling, error) {
	text := numberSigns.Replace(norm.NFKC.String(strings.TrimPrefix(cleanText(cell), "'")))
	switch strings.ToLower(text) {
	case "", "nan", "-nan", "na", "null", "none":
		return spelling{value: site.Unknown}, nil
	}
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		text = "-" + inner[:len(inner)-1]
	}
	parts := numberParts.FindStringSubmatch(text)
	if parts == nil || parts[1] != "" && parts[4] != "" {
		return spelling{}, errNotNumber
	}
	sign, body, exponent := parts[1]+parts[4], parts[2], parts[3]
	s := spelling{unit: parts[5], orThousands: exponent == "" && eitherWay.MatchString(body)}
	digits := fraction.FindStringSubmatch(body)
	if digits == nil {
		s.grouped = true
		if digits = thousands.FindStringSubmatch(body); onlyGroup.MatchString(body) {
			digits = []string{body, body, "", ""}
		}
		if digits == nil || digits[2] != "" && strings.Contains(digits[1], digits[2]) {
			return spelling{}, errNotNumber
		}
	}
	if digits[2] != "" {
		s.mark = digits[2][0]
	}
	var err error
	if s.value, err = strconv.ParseFloat(sign+notDigit.ReplaceAllString(digits[1], "")+"."+digits[3]+exponent, 64); err != nil {
		return spelling{}, errNotNumber
	}
	return s, nil
}

// learn notes what s shows for certain.
func (m *marks) learn(s spelling) {
	if !s.orThousands {
		m.point = m.point || s.mark == '.'
		m.comma = m.comma || s.mark == ','
		m.grouped = m.grouped || s.grouped
	}
}

// settle returns the value of s. One such as 1,234 goes by the rest of the
// file, or else by which of its two values is usual.
func (m marks) settle(s spelling, usual func(float64) bool) (float64, error) {
	if !s.orThousands {
		return s.value, nil
	}
	same, other := m.point, m.comma
	if s.mark == ',' {
		same, other = other, same
	}
	large, _ := strconv.ParseFloat(strconv.FormatFloat(s.value, 'f', 3, 64)+"e3", 64)
	switch {
	case usual(s.value) != usual(large):
		if usual(large) {
			return large, nil
		}
		return s.value, nil
	case same, s.mark == '.' && !other:
		return s.value, nil
	case other && m.grouped:
		return large, nil
	}
	return 0, ambiguous("--decimal point|comma", "could be %v or %v; say which is the decimal mark, or write the numbers with a decimal point and no thousands mark", s.value, large)
}
