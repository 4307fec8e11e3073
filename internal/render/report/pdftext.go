package report

import (
	"fmt"
	"sort"
	"strings"
	"unicode"
	"unicode/utf16"

	"gonum.org/v1/plot/vg"

	"shadowfix/internal/render/typeset"
)

type style struct {
	size   float64
	weight string
	grey   int
}

var (
	title    = style{20, "B", 25}
	subtitle = style{10.5, "", 95}
	heading  = style{13, "B", 25}
	body     = style{10, "", 25}
	strong   = style{10, "B", 25}
	cell     = style{8.5, "", 25}
	cellHead = style{8.5, "B", 25}
	caption  = style{8.5, "", 95}
)

func (st style) leading() float64 { return 1.4 * st.size }

func (s *sheet) width(text string, st style) float64 {
	if !typeset.Simple(text) {
		return float64(typeset.Regular.Shape(text, vg.Length(st.size)).Width)
	}
	s.pdf.SetFont(fontFamily, st.weight, st.size)
	return s.pdf.GetStringWidth(text)
}

// wrap breaks text into at least one line, at spaces where it can.
func (s *sheet) wrap(text string, st style, room float64) []string {
	// No line holds more letters than this, which keeps a long text linear.
	const longest = 400
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	rest := []rune(strings.Join(words, " "))
	var lines []string
	for len(rest) > longest || len(rest) > 1 && s.width(string(rest), st) > room {
		fits := max(sort.Search(min(len(rest), longest)-1, func(n int) bool { return s.width(string(rest[:n+1]), st) > room }), 1)
		end, next := fits, fits
		for i := fits; i > 0; i-- {
			if rest[i] == ' ' {
				end, next = i, i+1
				break
			}
		}
		lines, rest = append(lines, string(rest[:end])), rest[next:]
	}
	return append(lines, string(rest))
}

// write sets one line whose top left corner is at x, y.
func (s *sheet) write(x, y float64, text string, st style) {
	baseline := y + 1.05*st.size
	s.pdf.SetFont(fontFamily, st.weight, st.size)
	s.pdf.SetTextColor(st.grey, st.grey, st.grey)
	if typeset.Simple(text) {
		s.pdf.Text(x, baseline, text)
		return
	}
	line := typeset.Regular.Shape(text, vg.Length(st.size))
	if line.Missing {
		s.undrawn = append(s.undrawn, text)
	}
	s.pdf.SetFillColor(st.grey, st.grey, st.grey)
	line.Fill(s.pdf, x, baseline)
	s.searchable(text, x, baseline, float64(line.Width))
}

// searchable lays unseen letters over outlines, marked with the text that they
// stand for (ISO 32000, 14.9.4), so that it can be found, copied and read aloud.
func (s *sheet) searchable(text string, x, baseline, width float64) {
	const standIn, unseen, filled = "x", 3, 0
	var units strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&units, "%04X", unit)
	}
	s.pdf.RawWriteStr("/Span <</ActualText <FEFF" + units.String() + ">>> BDC")
	s.pdf.SetTextRenderingMode(unseen)
	s.pdf.Text(x, baseline, strings.Repeat(standIn, max(int(width/s.pdf.GetStringWidth(standIn)), 1)))
	s.pdf.SetTextRenderingMode(filled)
	s.pdf.RawWriteStr("EMC")
}
