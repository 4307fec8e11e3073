package visits

import (
	"context"
	"fmt"
	"math"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Layout returns the layout to count a job's recording in: the one that
// it was made with, but with today's zones if there are any, since zones are
// often drawn after the fact.
func Layout(p *project.Project, j *project.Job) site.Layout {
	layout := j.Setup.Layout
	if zones := p.Layout().Zones; len(zones) > 0 {
		layout.Zones = zones
	}
	return layout
}

// CountRecording tracks the recording and counts it in the zones of a layout. An
// every of zero picks a step to suit its length.
func CountRecording(ctx context.Context, p *project.Project, j *project.Job, layout site.Layout, every time.Duration, progress site.Progress) (visitors.Report, trackers.Result, error) {
	r := j.Recording
	if !(math.Abs(r.Span.From) < 1e11 && r.Span.Duration() < visitors.MaxDays*24*3600) {
		return visitors.Report{}, trackers.Result{}, fmt.Errorf("%q has no readings, or their times are not seconds", r.Name)
	}
	first := int64(math.Floor(r.Span.From))
	period := visitors.Period{From: first, To: max(int64(math.Ceil(r.Span.To)), first+1)}
	step := int64(every.Seconds())
	if every == 0 {
		step = suitableStep(period.Seconds())
	}
	if step < 1 || every%time.Second != 0 || every >= 24*time.Hour || period.Seconds()/step > maxBins {
		return visitors.Report{}, trackers.Result{}, app.Mistake(fmt.Errorf("a recording is counted in at most %d steps of whole seconds, each shorter than a day", maxBins))
	}
	var zone *time.Location
	if r.Clock.Calendar {
		zone = time.FixedZone("", r.Clock.Offset)
	}
	room := visitors.NewRoom(layout)
	counter, reporter := room.NewCounter(period, step), room.NewReporter(project.ShownOrigin(r), zone, step)
	result, err := j.Run(ctx, progress, visitors.NewSampler(j.Setup.Params.Real("interval"), counter.Add).Add)
	if err != nil {
		return visitors.Report{}, result, err
	}
	reporter.Add(counter.Tally())
	report := reporter.Report()
	err = markBlind(ctx, p, layout, &report)
	return report, result, err
}

// suitableStep returns a round step that cuts some seconds into at most 150 parts.
func suitableStep(seconds int64) int64 {
	for _, step := range []int64{5, 10, 60, 600} {
		if seconds <= 150*step {
			return step
		}
	}
	return 3600
}
