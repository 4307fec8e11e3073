package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"shadowfix/site"
)

// ColumnWidth is that of the narrowest usual two-column paper, in centimetres.
const ColumnWidth = 8.0

// Lengths are in TeX's points, for Computer Modern at 8 pt, which is wider than Times.
const (
	pointsPerCM = 28.45
	em          = 8.5
	// scriptScale is the width of a subscript against that of the text.
	scriptScale = 0.87
	gutter      = 4.0
	// A tabular that is left as it is has 10 pt text and wider gutters.
	normalScale, normalGutter = 10 / em, 12 - gutter*10/em
	// narrowestText is what a column of text may be wrapped to.
	narrowestText = 40.0
)

// An opening bracket or a star is braced since, at the start of a row, it would
// be read as part of the line break before it.
var latex = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "_", `\_`, "%", `\%`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "*", "{*}", "–", "--", "±", `$\pm$`, "−", "$-$")

// WriteLaTeX writes a tabular that needs no package and is no wider than Width.
// To get there it takes smaller type, breaks headings, sets intervals as subscript and superscript,
// wraps text, and at last goes on in another tabular.
func (t Table) WriteLaTeX(w io.Writer) error {
	room := cmp.Or(t.Width, ColumnWidth) * pointsPerCM
	out := "% " + printable(t.Title) + "\n"
	plain := t.typeset(false)
	switch width := widthOf(plain, false); {
	case width*normalScale+normalGutter*float64(len(plain)) <= room:
		out += tabular(plain, room, "") + "\n"
	case width <= room:
		out += smallTabular(plain, room)
	default:
		tight := t.typeset(true)
		if slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Interval && !c.Range }) {
			out += "% The ends of each interval are the subscript and the superscript.\n"
		}
		var parts []string
		for _, part := range splitToFit(tight, room) {
			parts = append(parts, smallTabular(part, room))
		}
		out += strings.Join(parts, "\\par\\smallskip\n")
	}
	_, err := io.WriteString(w, out)
	return err
}

// latexColumn is a column's heading and cells, as LaTeX.
type latexColumn struct {
	cells        []string
	width        float64
	text, repeat bool
}

func (t Table) typeset(tight bool) []latexColumn {
	shown, numeric := t.Shown(), t.Numeric()
	columns := make([]latexColumn, len(t.Columns))
	for j, c := range t.Columns {
		out := latexColumn{text: !numeric[j], repeat: !numeric[j] || c.Repeat}
		for i, line := range shown {
			text := printable(line[j])
			source, width := latex.Replace(text), textWidth(text)
			switch {
			case !tight || out.text:
			case i == 0:
				source, width = stacked(cmp.Or(c.Short, text))
			case c.Interval && !c.Range && site.Known(t.Rows[i-1][j].low):
				cell := t.Rows[i-1][j]
				value, low, high := c.round(cell.value), c.round(cell.low), c.round(cell.high)
				source = fmt.Sprintf("$%s_{%s}^{%s}$", latex.Replace(value), latex.Replace(low), latex.Replace(high))
				width = textWidth(value) + scriptScale*max(textWidth(low), textWidth(high))
			}
			out.cells, out.width = append(out.cells, source), max(out.width, width)
		}
		columns[j] = out
	}
	return columns
}

// stacked breaks a heading before its last word.
func stacked(heading string) (source string, width float64) {
	i := strings.LastIndex(heading, " ")
	if i < 0 {
		return latex.Replace(heading), textWidth(heading)
	}
	above, below := heading[:i], heading[i+1:]
	return `\shortstack[r]{\strut ` + latex.Replace(above) + `\\[-3pt]\strut ` + latex.Replace(below) + `}`, max(textWidth(above), textWidth(below))
}

// textWidth errs on the wide side.
func textWidth(text string) (points float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;!'ijl[]", r):
			points += 0.3 * em
		case strings.ContainsRune("()frstI", r):
			points += 0.4 * em
		case strings.ContainsRune("mwMW%@=+-", r):
			points += 0.85 * em
		case unicode.IsUpper(r):
			points += 0.73 * em
		case unicode.IsDigit(r):
			points += 0.5 * em
		default:
			points += 0.52 * em * float64(terminalWidth(string(r)))
		}
	}
	return points
}

func widthOf(columns []latexColumn, wrapped bool) float64 {
	width := -gutter
	for _, c := range columns {
		if wrapped && c.text {
			c.width = min(c.width, narrowestText)
		}
		width += gutter + c.width
	}
	return width
}

// splitToFit deals the columns out to as few parts as fit. Each part has those that repeat.
func splitToFit(columns []latexColumn, room float64) (parts [][]latexColumn) {
	var free []int
	for j, c := range columns {
		if !c.repeat {
			free = append(free, j)
		}
	}
	for n := 1; n <= len(free); n++ {
		parts = nil
		for own := range slices.Chunk(free, (len(free)+n-1)/n) {
			var part []latexColumn
			for j, c := range columns {
				if c.repeat || slices.Contains(own, j) {
					part = append(part, c)
				}
			}
			parts = append(parts, part)
		}
		if !slices.ContainsFunc(parts, func(part []latexColumn) bool { return widthOf(part, true) > room }) {
			break
		}
	}
	if parts == nil {
		return [][]latexColumn{columns}
	}
	return parts
}

func smallTabular(columns []latexColumn, room float64) string {
	return fmt.Sprintf("{\\footnotesize\\setlength{\\tabcolsep}{%gpt}\\renewcommand{\\arraystretch}{1.25}%%\n%s}\n", gutter/2, tabular(columns, room, "@{}"))
}

// tabular puts edge at both ends of its list of columns.
func tabular(columns []latexColumn, room float64, edge string) string {
	var out strings.Builder
	out.WriteString(`\begin{tabular}{` + edge)
	excess, rows := widthOf(columns, false)-room, 0
	columns = slices.Clone(columns)
	for j, c := range columns {
		switch rows = len(c.cells); {
		case !c.text:
			out.WriteString("r")
		case excess <= 0 || c.width <= narrowestText:
			out.WriteString("l")
		default:
			width := max(c.width-excess, narrowestText)
			excess -= c.width - width
			fmt.Fprintf(&out, "p{%.0fpt}", width-0.5)
			columns[j].cells = wrappable(c.cells)
		}
	}
	out.WriteString(edge + "}\n\\hline\n")
	for i := range rows {
		line := make([]string, len(columns))
		for j, c := range columns {
			line[j] = c.cells[i]
		}
		out.WriteString(strings.Join(line, " & ") + " \\\\\n")
		if i == 0 {
			out.WriteString("\\hline\n")
		}
	}
	return out.String() + "\\hline\n\\end{tabular}"
}

// breaks lets a line end within a method's name or a path.
var breaks = strings.NewReplacer("@", `@\allowbreak{}`, "/", `/\allowbreak{}`, ":", `:\allowbreak{}`, `\_`, `\_\allowbreak{}`)

func wrappable(cells []string) []string {
	wrapped := make([]string, len(cells))
	for i, cell := range cells {
		wrapped[i] = `\parbox[t]{\hsize}{\raggedright\hspace{0pt}` + breaks.Replace(cell) + `\strut}`
	}
	return wrapped
}
