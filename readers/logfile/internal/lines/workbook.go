package lines

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// Limits of a workbook. A full sheet of readings is 50 MB, and 400 MB unpacked.
const (
	maxWorkbook         = 256 << 20
	maxWorkbookUnpacked = 1 << 30
)

// openWorkbook returns one sheet as tab-separated lines, a line for each row.
func openWorkbook(path string, in io.Reader, sheet string, fit func(*Reader) int) (best *Reader, err error) {
	defer survive(&err, path+" is a damaged workbook")
	packed := &counter{Reader: io.LimitReader(in, maxWorkbook+1)}
	book, err := excelize.OpenReader(packed, excelize.Options{UnzipSizeLimit: maxWorkbookUnpacked})
	if packed.n > maxWorkbook {
		return nil, fmt.Errorf("%s is larger than a workbook's limit of %d MiB; save it as CSV", path, maxWorkbook>>20)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read as an xlsx workbook; save it as xlsx or CSV: %w", path, err)
	}
	names := book.GetSheetList()
	if sheet != "" {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, sheet) })
		if i < 0 {
			book.Close()
			return nil, fmt.Errorf("%s has no sheet %q; it has %s", path, sheet, strings.Join(names, ", "))
		}
		names = names[i : i+1]
	}
	if best, err = bestSheet(path, book, names, fit); err != nil {
		book.Close()
		return nil, err
	}
	best.closers = append(best.closers, book)
	return best, nil
}

// survive turns a panic of the workbook library, which trusts its input, into an error.
func survive(err *error, text string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s: %v", text, cause)
	}
}

func bestSheet(path string, book *excelize.File, names []string, fit func(*Reader) int) (*Reader, error) {
	var best *Reader
	bestFit := -1
	for _, name := range names {
		l, err := openSheet(path, book, name)
		if err != nil {
			if best != nil {
				best.Close()
			}
			return nil, err
		}
		if !l.empty() {
			switch f := fit(l); {
			case f > bestFit:
				best, l, bestFit = l, best, f
			case f == bestFit && f > 0:
				best.Warn("sheet %q holds such a table too, and was not read", name)
			}
		}
		if l != nil {
			l.Close()
		}
	}
	if best == nil {
		return nil, fmt.Errorf("%s holds no sheet with anything in it", path)
	}
	return best, nil
}

func openSheet(path string, book *excelize.File, name string) (*Reader, error) {
	s := &sheetText{}
	if props, err := book.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		s.from1904 = *props.Date1904
	}
	var err error
	if s.dates, err = dateColumns(book, name); err == nil {
		s.rows, err = book.Rows(name)
	}
	if err != nil {
		return nil, fmt.Errorf("%s sheet %q cannot be read: %w", path, name, err)
	}
	l, err := New(path, s)
	if err != nil {
		s.rows.Close()
		return nil, err
	}
	l.Name = fmt.Sprintf("%s sheet %q", path, name)
	l.closers = append(l.closers, s.rows)
	l.done = func() float64 { return site.Unknown }
	return l, nil
}

var shownAsDate = regexp.MustCompile(`\d:\d|\d[-/.]\w+[-/.]\d|\d[- ]\pL{3}.*\d\d$|^\pL{3,}[- ]\d`)

// dateColumns finds the columns whose numbers are shown as dates. Asking for a
// cell's style would load the whole sheet.
func dateColumns(book *excelize.File, name string) (map[int]bool, error) {
	var views [2][][]string
	for i, raw := range []bool{true, false} {
		rows, err := book.Rows(name)
		if err != nil {
			return nil, err
		}
		for len(views[i]) < 100 && rows.Next() && err == nil {
			var cells []string
			cells, err = rows.Columns(excelize.Options{RawCellValue: raw})
			views[i] = append(views[i], cells)
		}
		rows.Close()
		if err != nil {
			return nil, err
		}
	}
	dates := map[int]bool{}
	for r, raw := range views[0] {
		for c, shown := range views[1][r][:min(len(raw), len(views[1][r]))] {
			if _, err := strconv.ParseFloat(raw[c], 64); err == nil && shownAsDate.MatchString(shown) {
				dates[c] = true
			}
		}
	}
	return dates, nil
}

// sheetText reads a sheet as text. Numbers keep every digit, however they are shown.
type sheetText struct {
	rows     *excelize.Rows
	dates    map[int]bool
	from1904 bool
	text     bytes.Buffer
}

var oneLine = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

func (s *sheetText) Read(p []byte) (n int, err error) {
	defer survive(&err, "the workbook is damaged")
	for s.text.Len() < len(p) && s.rows.Next() {
		cells, err := s.rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return 0, err
		}
		for i, value := range cells {
			value = oneLine.Replace(value)
			if s.dates[i] {
				value = s.date(value)
			}
			// A lone cell stays bare: it may be a whole line of a CSV file that was never split.
			if len(cells) > 1 && strings.Contains(value, `"`) {
				value = `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
			}
			if i > 0 {
				s.text.WriteByte('\t')
			}
			s.text.WriteString(value)
		}
		s.text.WriteByte('\n')
	}
	if err := s.rows.Error(); err != nil {
		return 0, err
	}
	return s.text.Read(p)
}

// date spells a serial number of days as a date, or as a time of day if it is small.
func (s *sheetText) date(value string) string {
	days, err := strconv.ParseFloat(value, 64)
	if err != nil || !(days >= 0 && days < 1e6) {
		return value
	}
	if days < 61 {
		ms := int(math.Round(days * cell.SecondsPerDay * 1000))
		return fmt.Sprintf("%d:%02d:%02d.%03d", ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
	}
	if s.from1904 {
		days += 1462
	}
	return time.UnixMilli(int64(math.Round(cell.SerialSeconds(days) * 1000))).UTC().Format("2006-01-02T15:04:05.999")
}
