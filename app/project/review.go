package project

import (
	"context"
	"errors"
	"fmt"

	"shadowfix/app"
	"shadowfix/internal/analysis/baseline"
	"shadowfix/site"
)

// leastCovered is the share of a recording below which truth is more likely in
// a wrong unit than short: minutes taken for seconds cover a sixtieth.
const leastCovered = 0.03

// Review returns what a user should know about a recording that was just added.
func (p *Project) Review(r Recording) []string {
	layout, err := p.LayoutOf(r)
	heard, kindsErr := p.LinkKindsOf(r, layout)
	truth, truthErr := p.Truth(r)
	if err := errors.Join(err, kindsErr, truthErr); err != nil {
		return []string{err.Error()}
	}
	var warnings []string
	if len(heard.strangers) > 0 {
		warnings = append(warnings, fmt.Sprintf("the site has no node %s: those readings are kept, and count as a carried device's or not at all", app.Listed(heard.strangers, 5)))
	}
	warnings = append(warnings, p.ReviewTruth(context.Background(), r, truth)...)
	if r.Role == site.Baseline {
		warnings = append(warnings, p.reviewBaseline(r)...)
	}
	return warnings
}

// ReviewTruth returns what a user should know about truth for a recording.
func (p *Project) ReviewTruth(ctx context.Context, r Recording, truth *site.Truth) []string {
	check, err := p.CheckTruth(ctx, r, truth)
	if err != nil {
		check.Warnings = []string{fmt.Sprintf("the truth could not be checked: %v", err)}
	}
	return append(reviewOverlap(r, truth), check.Warnings...)
}

func reviewOverlap(r Recording, truth *site.Truth) []string {
	if truth == nil {
		if r.Role == site.Training {
			return []string{"nothing can be trained on this recording until it has truth"}
		}
		return nil
	}
	span := truth.Span()
	shared := min(span.To, r.Span.To) - max(span.From, r.Span.From)
	var fault string
	switch {
	case shared < 0:
		fault = "they do not overlap"
	case shared < leastCovered*r.Span.Duration():
		fault = fmt.Sprintf("they overlap for only %.2g s", shared)
	default:
		return nil
	}
	return []string{fmt.Sprintf("the truth runs from %s to %s and the readings from %s to %s, so %s; %s",
		r.Clock.Format(span.From), r.Clock.Format(span.To), r.Clock.Format(r.Span.From), r.Clock.Format(r.Span.To), fault, clockAdvice(span))}
}

// clockAdvice guesses why truth of this span is not on the readings' clock.
func clockAdvice(truth site.Span) string {
	// Spreadsheets count days from 1900, and these are 2000 and 2100.
	if serialDates := (site.Span{From: 36526, To: 73051}); serialDates.Contains(truth.From) && truth.Duration() < 1 {
		return "its times look like a spreadsheet's count of days: save them as dates, or as seconds"
	}
	return "check that both are on one clock, and the unit in the heading of the truth's times"
}

func (p *Project) reviewBaseline(r Recording) (warnings []string) {
	var watch baseline.Watch
	if err := p.Readings(r)(func(batch []site.Reading) error {
		watch.Add(batch)
		return nil
	}); err != nil {
		return []string{err.Error()}
	}
	v := watch.Verdict()
	if v.Moved {
		warnings = append(warnings, fmt.Sprintf("someone seems to have moved %.0f s into this baseline; trim it or record it again", v.MovedAt))
	}
	if !v.Enough() && v.Progress > 0 {
		warnings = append(warnings, fmt.Sprintf("this baseline lasts %.0f s; with these readers, %.0f s or more would be better", v.Seconds, v.Seconds/v.Progress+0.5))
	}
	return warnings
}
