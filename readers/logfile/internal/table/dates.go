package table

import (
	"slices"
	"time"

	"shadowfix/readers/internal/cell"
)

// learnDates finds the order of day, month and year that suits every date in
// the head. If several do, the year is taken to be last, with a warning. If day
// and month are still open, the first date in doubt is refused.
func (t *Table) learnDates() {
	if t.dayParts != nil {
		t.dates = "ymd"
	}
	if t.dates != "" || t.time == nil {
		return
	}
	texts := t.SampleAt(t.time.At)
	if t.date != nil && t.date.Fixed != nil {
		texts = []string{string(t.date.Fixed)}
	} else if t.date != nil && t.date.At >= 0 {
		texts = t.SampleAt(t.date.At)
	}
	var dates []cell.Date
	orders := cell.DateOrders
	for _, text := range slices.Compact(texts) {
		d := cell.ParseDate([]byte(text))
		if d == nil {
			continue
		}
		// A date that suits none is left to be refused with its line.
		if left := slices.DeleteFunc(slices.Clone(orders), func(order string) bool { _, ok := d.Day(order); return !ok }); len(left) > 0 {
			dates, orders = append(dates, d), left
		}
	}
	// Taken for the year, a day that changes makes the recording last a year.
	if brief := slices.DeleteFunc(slices.Clone(orders), func(order string) bool { return spansAYear(dates, order) }); len(brief) > 0 {
		orders = brief
	}
	if len(dates) == 0 {
		return
	}
	t.dates = orders[0]
	if slices.Contains(orders, "mdy") && orders[0] == "dmy" && !dates[0].DayFirst() {
		t.dates = cell.YearLast
	}
	if _, doubt := cell.SpelledStamp([]byte(dates[0][0]), ""); doubt != nil && dates[0].ShortYear() {
		day, _ := dates[0].Day(orders[0])
		t.Warn("its years have two digits, and its first date was taken for %s; if that is wrong, name the order of its dates", day.Format("2 January 2006"))
	}
}

func spansAYear(dates []cell.Date, order string) bool {
	return slices.ContainsFunc(dates, func(d cell.Date) bool {
		first, _ := dates[0].Day(order)
		day, _ := d.Day(order)
		return day.Sub(first).Abs() >= 365*24*time.Hour
	})
}
