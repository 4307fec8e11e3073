package logfile

import (
	"cmp"
	"fmt"
	"slices"

	"shadowfix/readers/logfile/internal/table"
	"shadowfix/site"
)

var odometryColumns = []Column{
	table.TimeColumn,
	{Name: "distance", Aliases: []string{"dist"}, Quantity: Length},
	{Name: "turn", Aliases: []string{"rotation"}, Quantity: table.Angle},
	table.DateColumn,
}

// Odometry reads a file of odometry with o's decimal mark, order of dates and
// time zone, and puts it in time order.
func (o Options) Odometry(path string) ([]site.Odometry, error) {
	var steps []site.Odometry
	err := readTable(path, o.Spelling(), odometryColumns, func(r Row) error {
		steps = append(steps, site.Odometry{T: r.t.Time(), Distance: r.Number("distance"), Turn: r.Number("turn")})
		return nil
	})
	if err == nil && len(steps) == 0 {
		err = fmt.Errorf("%s has a header and no steps", path)
	}
	if err != nil {
		return nil, withoutMapping(err)
	}
	slices.SortStableFunc(steps, func(a, b site.Odometry) int { return cmp.Compare(a.T, b.T) })
	return steps, nil
}
