// Package visits stores the tracks of visitors, and counts them by day and zone.
package visits

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/store"
)

const (
	// summaryStep is the finest step of the counts of stored days, in seconds.
	summaryStep = 60
	maxBins     = 200_000
	// daysAtOnce bounds the summaries in memory.
	daysAtOnce = 32
)

// Days is a range of the site's days, with both ends.
type Days struct{ First, Last visitors.Date }

// Len returns the number of days.
func (d Days) Len() int { return int(d.Last-d.First) + 1 }

// String names the day, or the first and the last.
func (d Days) String() string {
	if d.First == d.Last {
		return d.First.String()
	}
	return fmt.Sprintf("%s to %s", d.First, d.Last)
}

// Stored is the days over which there are tracks of one origin.
type Stored struct {
	Origin site.Origin
	Days
}

// StoredDays lists the origins that have tracks, in the order of TrackOrigins.
func StoredDays(p *project.Project) (stored []Stored, err error) {
	settings, err := SettingsOf(p)
	if err != nil {
		return nil, err
	}
	for _, origin := range TrackOrigins {
		span, err := p.Store().TrackBlocksSpan(origin)
		if err != nil {
			return nil, err
		}
		if site.Known(span.From) {
			last := settings.Day(site.Time(span.To))
			stored = append(stored, Stored{origin, Days{max(settings.Day(site.Time(span.From)), last-visitors.MaxDays+1), last}})
		}
	}
	return stored, nil
}

// Query asks for the figures of some days.
type Query struct {
	Origin site.Origin
	Days
	// Every is the step of the counts: whole minutes, up to a day.
	Every time.Duration
}

// Check returns why the query cannot be answered.
func (q Query) Check() error {
	switch {
	case q.Len() < 1:
		return fmt.Errorf("the first day, %s, is after the last, %s", q.First, q.Last)
	case q.Len() > visitors.MaxDays:
		return fmt.Errorf("that is %d days, and the limit is %d at a time", q.Len(), visitors.MaxDays)
	case q.Every < time.Minute || q.Every > 24*time.Hour || q.Every%time.Minute != 0:
		return errors.New("stored days are counted in steps of whole minutes, from 1m to 24h")
	case q.Len()*int(24*time.Hour/q.Every) > maxBins:
		return fmt.Errorf("that is more than %d steps; take fewer days or longer steps", maxBins)
	}
	return nil
}

// Count counts stored tracks in the zones of a layout, usually today's.
// Each day's summary is cached until its tracks or the zones change.
func Count(ctx context.Context, p *project.Project, layout site.Layout, q Query, progress site.Progress) (visitors.Report, error) {
	if err := q.Check(); err != nil {
		return visitors.Report{}, app.Mistake(err)
	}
	settings, err := SettingsOf(p)
	if err != nil {
		return visitors.Report{}, err
	}
	room, zone := visitors.NewRoom(layout), settings.Zone()
	reporter := room.NewReporter(q.Origin, zone, int64(q.Every.Seconds()))
	reporter.SetHours(settings.OpeningHours())
	for first := q.First; first <= q.Last; first += daysAtOnce {
		progress.Report("Counting visitors", float64(first-q.First)/float64(q.Len()))
		days := make([]dayCount, min(q.Last-first+1, daysAtOnce))
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(runtime.GOMAXPROCS(0))
		for i := range days {
			days[i].Period = (first + visitors.Date(i)).In(zone)
			group.Go(func() error { return days[i].count(ctx, p.Store(), room, q.Origin) })
		}
		if err := group.Wait(); err != nil {
			return visitors.Report{}, err
		}
		var fresh []store.Summary
		for _, day := range days {
			reporter.Add(day.Tally)
			fresh = append(fresh, day.fresh...)
		}
		p.Store().CacheSummaries(q.Origin, fresh)
	}
	report := reporter.Report()
	err = markBlind(ctx, p, layout, &report)
	return report, err
}

// summariseYesterday does a little each day, so that a month is quick to open even the first time.
func summariseYesterday(p *project.Project) error {
	settings, err := SettingsOf(p)
	if err != nil {
		return err
	}
	yesterday := settings.Day(time.Now()) - 1
	_, err = Count(context.Background(), p, p.Layout(), Query{site.Live, Days{yesterday - 1, yesterday}, 24 * time.Hour}, nil)
	return err
}

// dayCount is one day being counted.
type dayCount struct {
	visitors.Tally
	// fresh holds its summary, if that is new and worth keeping.
	fresh []store.Summary
}

func (d *dayCount) count(ctx context.Context, s *store.Store, room *visitors.Room, origin site.Origin) error {
	from, to := d.From-visitors.Padding, d.To+visitors.Padding
	stamp, err := s.TrackBlocksStamp(origin, from, to)
	if err != nil || stamp == "" || d.Seconds() == 0 {
		return err
	}
	madeFrom := fmt.Sprint(stamp, " ", d.To, " ", room.Key())
	if data, ok := s.Summary(origin, d.From, madeFrom); ok {
		if tally, err := room.Unpack(data); err == nil {
			d.Tally = tally
			return nil
		}
	}
	counter := room.NewCounter(d.Period, summaryStep)
	var decoder visitors.Decoder
	err = s.TrackBlocks(origin, from, to, func(start int64, data []byte) error {
		return cmp.Or(decoder.Decode(start, data, counter.Add), ctx.Err())
	})
	if err != nil {
		return err
	}
	// Today's would be out of date within a second.
	if d.Tally = counter.Tally(); to < time.Now().Unix() {
		d.fresh = []store.Summary{{Start: d.From, MadeFrom: madeFrom, Data: d.Pack()}}
	}
	return nil
}
