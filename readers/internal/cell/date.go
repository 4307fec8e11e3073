package cell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

// DateOrders are the orders in which day, month and year may stand.
var DateOrders = []string{"dmy", "mdy", "ymd"}

// YearLast is the order of a file in which either the day or the month may be first.
const YearLast = "dmy or mdy"

var (
	basicStamp = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)`)
	// unpadded is a minute or second of one digit, as a microcontroller prints it.
	unpadded = regexp.MustCompile(`(\d):(\d)\b`)
	// spelledDate is three parts of a date, then perhaps a time of day, AM or PM, and a zone.
	spelledDate = regexp.MustCompile(`^(\d{1,4}|[A-Z]{3,9})([-/. ]) ?(\d\d?|[A-Z]{3,9})[-/., ]{1,2}(\d{1,4})` +
		`(?:(?:T|,? +)(\d\d?)[:.](\d\d)(?:[:.](\d\d)([.,]\d+)?)? ?([AP]M)? ?(.*))?$`)
)

// Date is the groups of spelledDate: a date as written, whose order may be open.
type Date []string

// ParseDate returns nil for what does not look like a date.
func ParseDate(cell []byte) Date {
	text := strings.ToUpper(norm.NFKC.String(Text(cell)))
	for range 2 { // Matches do not overlap, and 9:5:3 has two.
		text = unpadded.ReplaceAllString(text, "$1:0$2")
	}
	return spelledDate.FindStringSubmatch(basicStamp.ReplaceAllString(text, "$1-$2-${3}T$4:$5:$6"))
}

// Bare reports whether d has no time of day but midnight.
func (d Date) Bare() bool { return strings.Trim(d[5]+d[6]+d[7], "0") == "" }

// DayFirst reports whether d is written in a way that by custom has the day
// first: with dots, or with the month's name in the middle.
func (d Date) DayFirst() bool { return d[2] == "." || named(d[3]) }

// ShortYear reports whether d leaves out the century, so that its year may be at either end.
func (d Date) ShortYear() bool { return len(d[4]) <= 2 && len(d[1]) <= 2 }

func named(part string) bool { return part[0] > '9' }

// Day returns d's day in that order, if it is one. A month's name or a year of
// four digits counts for more than the order.
func (d Date) Day(order string) (time.Time, bool) {
	year, month, day := d[4], d[3], d[1]
	switch {
	case named(d[1]), order == "mdy" && len(d[1]) <= 2 && !named(d[3]):
		month, day = day, month
	case len(d[1]) == 4, order == "ymd":
		year, day = day, year
	}
	if named(month) {
		month = strconv.Itoa(monthNumber(month))
	}
	layout := "2006-1-2"
	if len(year) == 2 {
		layout = "06-1-2"
	}
	t, err := time.Parse(layout, year+"-"+month+"-"+day)
	return t, err == nil
}

// day returns d's day in the file's order or, where that is not known, the only one that it can be.
func (d Date) day(order string) (time.Time, error) {
	orders := DateOrders
	switch _, dayFirst := d.Day("dmy"); {
	case order == YearLast:
		orders = []string{"dmy", "mdy"}
	case order != "" && (order != "ymd" || d.ShortYear()):
		orders = []string{order}
	case dayFirst && d.DayFirst() && !d.ShortYear():
		orders = []string{"dmy"}
	}
	var found time.Time
	err := ErrNotTime
	for _, order := range orders {
		switch day, ok := d.Day(order); {
		case ok && err != nil:
			found, err = day, nil
		case ok && !day.Equal(found):
			return day, Ambiguous("--dates "+strings.Join(DateOrders, "|"), "could be %s or %s; say whether the day, the month or the year is first, or write it as 2024-03-01",
				found.Format("2 January 2006"), day.Format("2 January 2006"))
		}
	}
	return found, err
}

// SpelledStamp reads the dates that spreadsheets write. Order is the file's, if known.
func SpelledStamp(cell []byte, order string) (Stamp, error) {
	d := ParseDate(cell)
	if d == nil {
		return Stamp{}, ErrNotTime
	}
	day, err := d.day(order)
	if err != nil {
		return Stamp{}, err
	}
	s, ok := ISOStamp(fmt.Appendf(day.AppendFormat(nil, time.DateOnly), "T%02d:%02d:%02d%s%s", hourOfDay(d[5], d[9]), Whole(d[6]), Whole(d[7]), d[8], d[10]))
	if !ok {
		return s, ErrNotTime
	}
	return s, nil
}

func monthNumber(name string) int {
	for m := time.January; m <= time.December; m++ {
		if strings.HasPrefix(strings.ToUpper(m.String()), name) {
			return int(m)
		}
	}
	return 0
}
