package report

import (
	"slices"

	"shadowfix/internal/render/table"
)

const (
	gutter     = 10.0
	rowPadding = 2.0
)

// column is how wide a column is, gutter and all, and how it is set.
type column struct {
	width float64
	right bool
	style style
}

func (s *sheet) facts(facts []Fact) {
	name := body
	name.grey = caption.grey
	columns := []column{{width: 130, style: name}, {width: textWidth - 130 + gutter, style: body}}
	for _, f := range facts {
		s.row([]string{f.Name, f.Value}, columns, nil)
	}
	s.y += 8
}

// table repeats its titles on each page that it runs on to.
func (s *sheet) table(t table.Table) {
	lines := t.Shown()
	columns := s.columns(lines, t.Numeric())
	heads := slices.Clone(columns)
	for j := range heads {
		heads[j].style = cellHead
	}
	head := func() { s.row(lines[0], heads, nil) }
	s.need(6 * cell.leading())
	if t.Title != "" {
		s.paragraph(t.Title, strong, 0)
		s.y -= 4
	}
	head()
	for _, line := range lines[1:] {
		s.row(line, columns, head)
	}
	s.y += 10
}

// columns gives each column the width of its widest cell, and then spreads the
// room that is over, or takes what is lacking from the widest.
func (s *sheet) columns(lines [][]string, numeric []bool) []column {
	widths := make([]float64, len(numeric))
	for j := range widths {
		widths[j] = s.width(lines[0][j], cellHead)
		for _, line := range lines[1:] {
			widths[j] = max(widths[j], s.width(line[j], cell))
		}
		widths[j] = min(widths[j], textWidth) + gutter + 1
	}
	total := func(limit float64) (sum float64) {
		for _, w := range widths {
			sum += min(w, limit)
		}
		return sum
	}
	limit := slices.Max(widths)
	for total(limit) > textWidth+gutter {
		limit--
	}
	columns := make([]column, len(widths))
	for j, w := range widths {
		columns[j] = column{min(w, limit) + (textWidth+gutter-total(limit))/float64(len(widths)), numeric[j], cell}
	}
	return columns
}

// row writes wrapped cells, and calls turned after it has had to turn the page.
func (s *sheet) row(cells []string, columns []column, turned func()) {
	wrapped, lines := make([][]string, len(cells)), 0
	for j, text := range cells {
		wrapped[j] = s.wrap(text, columns[j].style, columns[j].width-gutter)
		lines = max(lines, len(wrapped[j]))
	}
	leading := columns[0].style.leading()
	if s.need(float64(min(lines, 6))*leading+2*rowPadding) && turned != nil {
		turned()
	}
	s.y += rowPadding
	for i := range lines {
		s.need(leading)
		x := margin
		for j, c := range columns {
			if i < len(wrapped[j]) {
				inset := 0.0
				if c.right {
					inset = c.width - gutter - s.width(wrapped[j][i], c.style)
				}
				s.write(x+inset, s.y, wrapped[j][i], c.style)
			}
			x += c.width
		}
		s.y += leading
	}
	s.y += rowPadding
	s.rule()
}
