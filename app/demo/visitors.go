package demo

import (
	"context"
	"time"

	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/site"
)

// addVisitors gives the demo a week of simulated visitors, up to this
// moment. The gallery is watched from 8:00 to 19:00, and two days ago its
// reader was off for an hour, to show what time without data looks like.
func addVisitors(ctx context.Context, p *project.Project) error {
	const days, capacity, hour = 7, 4, 3600
	settings, err := visits.SettingsOf(p)
	if err != nil {
		return err
	}
	settings.Capacity = capacity
	if err := visits.SetSettings(p, settings); err != nil {
		return err
	}
	layout, now := p.Layout(), time.Now()
	entrance := site.Bounds(layout.Zones[len(layout.Zones)-1].Outline...).Centre()
	for ago := days; ago >= 0 && ctx.Err() == nil; ago-- {
		date := settings.Day(now) - visitors.Date(ago)
		midnight := float64(date.In(settings.Zone()).From)
		between := func(from, to float64) site.Span { return site.Span{From: midnight + from*hour, To: midnight + to*hour} }
		day := crowd.Day{Layout: layout, Door: entrance, Open: between(9, 18), Visitors: 170 + 23*int(date*5%7), Seed: uint64(date)}
		watched := []site.Span{between(8, min(19, (site.Seconds(now)-midnight)/hour))}
		if ago == 2 {
			watched = []site.Span{between(8, 11), between(12, 19)}
		}
		if err := visits.AddCrowd(p, day, watched...); err != nil {
			return err
		}
	}
	return ctx.Err()
}
