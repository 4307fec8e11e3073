package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"shadowfix/site"
)

var (
	timeColumn = Column{Name: "t", Quantity: instant, Aliases: strings.Fields(
		"timestamp datetime time ts timestamputc unixtime epoch lastseentimestamputc firstseentimestamputc lastseentime seconds")}

	truthColumns = []Column{
		timeColumn,
		{Name: "target", Aliases: strings.Fields("targetid person personid subject who id name"), Optional: true},
		xColumn,
		yColumn,
	}
	trackColumns    = append(slices.Clone(truthColumns), sigmaColumn)
	odometryColumns = []Column{
		timeColumn,
		{Name: "distance", Aliases: []string{"dist"}, Quantity: Length},
		{Name: "turn", Aliases: []string{"rotation"}, Quantity: angle},
	}
)

// onlyTarget names the person of a file that names none.
const onlyTarget = "1"

// spelling keeps the options that are about how a file is written, not about its columns.
func (o Options) spelling() Options { return Options{Decimal: o.Decimal, Dates: o.Dates, Zone: o.Zone} }

// Truth reads a file of truth, or the positions in a Bluetooth log. A row with
// no x and y is a gap. A file without targets is of one person.
func Truth(path string) (*site.Truth, site.Clock, error) { return Options{}.Truth(path) }

// Truth is the function Truth with o's decimal mark, order of dates and time zone.
func (o Options) Truth(path string) (*site.Truth, site.Clock, error) {
	var rows []site.TruthRow
	var named bool
	last := map[string]site.TruthRow{}
	clock, err := readTable(path, o.spelling(), truthColumns, implyBluetooth("target"), func(r Row) error {
		row := site.TruthRow{T: r.time(), Target: r.Text("target"), Point: r.point()}
		if len(rows) == 0 {
			named = row.Target != ""
		}
		if named != (row.Target != "") {
			return errors.New("some rows have a target and some have none; name it in every row")
		}
		row.Target = cmp.Or(row.Target, onlyTarget)
		if before, ok := last[row.Target]; ok && !named && before.T == row.T && before.Dist(row.Point) > 0 {
			return errors.New("it is a second place for the same time; a target column must say who is who")
		}
		last[row.Target], rows = row, append(rows, row)
		return nil
	})
	if err == nil && len(rows) == 0 {
		err = fmt.Errorf("%s has a header and no positions", path)
	}
	if err != nil {
		return nil, clock, err
	}
	return site.NewTruth(rows), clock, nil
}

// Odometry reads a file of odometry with o's decimal mark, order of dates and
// time zone, and puts it in time order.
func (o Options) Odometry(path string) ([]site.Odometry, error) {
	var steps []site.Odometry
	_, err := readTable(path, o.spelling(), odometryColumns, nil, func(r Row) error {
		steps = append(steps, site.Odometry{T: r.time(), Distance: r.Number("distance"), Turn: r.Number("turn")})
		return nil
	})
	if err == nil && len(steps) == 0 {
		err = fmt.Errorf("%s has a header and no steps", path)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(steps, func(a, b site.Odometry) int { return cmp.Compare(a.T, b.T) })
	return steps, nil
}

// Tracks reads a file of tracks, as one update for each time in it, in order.
func Tracks(path string) ([]site.Update, site.Clock, error) {
	var track []site.Update
	updateAt := map[float64]int{}
	clock, err := readTable(path, Options{}, trackColumns, nil, func(r Row) error {
		t := r.time()
		i, ok := updateAt[t]
		if !ok {
			i, updateAt[t], track = len(track), len(track), append(track, site.Update{T: t})
		}
		if p := r.point(); p.Known() {
			track[i].People = append(track[i].People, site.Estimate{Target: cmp.Or(r.Text("target"), onlyTarget), Point: p, Sigma: r.Number("sigma")})
		}
		return nil
	})
	if err != nil {
		return nil, clock, err
	}
	slices.SortFunc(track, func(a, b site.Update) int { return cmp.Compare(a.T, b.T) })
	return track, clock, nil
}
