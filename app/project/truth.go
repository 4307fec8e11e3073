package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"shadowfix/app"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/site"
)

// TruthCheck is what the floor and the readings make of a recording's truth.
type TruthCheck struct {
	truthfit.Finding
	// Warnings are empty if nothing is amiss.
	Warnings []string
}

func (p *Project) truthAgainst(r Recording) (truthfit.Recording, error) {
	layout, err := p.LayoutOf(r)
	steps, stepsErr := p.Odometry(r)
	return truthfit.Recording{Readings: func(s site.Span) site.Stream { return p.ReadingsIn(r, s) }, Span: r.Span, Layout: layout, Odometry: steps}, cmp.Or(err, stepsErr)
}

// CheckTruth says whether truth lies on a recording's floor, and whether a
// shift, a scale or a swap would fit its readings far better.
func (p *Project) CheckTruth(ctx context.Context, r Recording, truth *site.Truth) (c TruthCheck, err error) {
	against, err := p.truthAgainst(r)
	if err != nil || truth == nil {
		return c, err
	}
	if c.Finding, err = truthfit.Check(ctx, truth, against); err != nil {
		return c, err
	}
	if b, floor := c.Bounds, against.Layout.Floor(); c.Outside > 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%.0f%% of the truth of %q lies outside the floor: it runs from (%.1f, %.1f) to (%.1f, %.1f), and the floor from (%.1f, %.1f) to (%.1f, %.1f) m",
			100*c.Outside, r.Name, b.Min.X, b.Min.Y, b.Max.X, b.Max.Y, floor.Min.X, floor.Min.Y, floor.Max.X, floor.Max.Y))
	}
	if c.Repair != (truthfit.Repair{}) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the truth of %q would %s; to repair it, use 'shadowfix recordings truth' with %s, or Check truth on the Analyse page",
			r.Name, c.gain(), repairFlags(c.Repair)))
	}
	if doubt := c.frame(); doubt != "" {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the truth of %q %s", r.Name, doubt))
	}
	return c, nil
}

// CheckStoredTruth is CheckTruth for the truth that a recording has, with a warning too if their times hardly overlap.
func (p *Project) CheckStoredTruth(ctx context.Context, r Recording) (TruthCheck, error) {
	truth, err := p.Truth(r)
	if err != nil || truth == nil {
		return TruthCheck{}, cmp.Or(err, fmt.Errorf("recording %q has no truth", r.Name))
	}
	c, err := p.CheckTruth(ctx, r, truth)
	c.Warnings = append(reviewOverlap(r, truth), c.Warnings...)
	return c, err
}

// Verdict sums the check up in a sentence or two.
func (c TruthCheck) Verdict() (text string) {
	if c.Outside > 0 {
		text = fmt.Sprintf("%.0f%% of the truth lies outside the floor. ", 100*c.Outside)
	}
	if doubt := c.frame(); doubt != "" {
		text += fmt.Sprintf("The truth %s. ", doubt)
	}
	switch {
	case c.Repair != (truthfit.Repair{}):
		return text + fmt.Sprintf("The truth would %s.", c.gain())
	case c.frame() != "":
		return strings.TrimSpace(text)
	case c.Heard:
		return text + "The readings bear the truth out as it is."
	}
	return text + "The readings do not bear the truth out at any shift, scale or swap. Either nobody walks through the links, or it is the truth of another run."
}

// frame says what is amiss that no repair mends, if anything.
func (c TruthCheck) frame() string {
	switch {
	case c.Move != (site.Point{}):
		return fmt.Sprintf("would fit the readings far better with (%+.1f, %+.1f) m added to its positions; check that it has the origin of the nodes", c.Move.X, c.Move.Y)
	case c.Contradicted && c.Outside == 0:
		return "has people cross links that show nothing of them; check that it is of this run, and that its axes are not mirrored or turned"
	}
	return ""
}

// gain says what the repair would do.
func (c TruthCheck) gain() string {
	if c.Heard {
		return "fit the readings far better " + c.Repair.String()
	}
	return "lie on the floor " + c.Repair.String()
}

func repairFlags(r truthfit.Repair) string {
	var flags []string
	if r.Scale != 0 {
		flags = append(flags, "--scale "+strconv.FormatFloat(r.Scale, 'f', -1, 64))
	}
	if r.Swap {
		flags = append(flags, "--swap")
	}
	if r.Shift != 0 {
		flags = append(flags, "--shift auto")
	}
	return strings.Join(flags, " ")
}

// ParseShift reads a number of seconds, or "auto" as unknown.
func ParseShift(text string) (float64, error) {
	if text = strings.TrimSpace(text); strings.EqualFold(text, "auto") {
		return site.Unknown, nil
	}
	seconds, err := strconv.ParseFloat(strings.TrimSuffix(text, "s"), 64)
	if err != nil || !(math.Abs(seconds) < 1e11) {
		return 0, fmt.Errorf("a shift is a number of seconds, such as -1.5, or auto, not %q", text)
	}
	return seconds, nil
}

// RepairTruth stores truth, repaired, as a recording's, and notes the repair with
// it. A shift that is unknown is found from the readings. It returns what was done.
func (p *Project) RepairTruth(ctx context.Context, r Recording, truth *site.Truth, repair truthfit.Repair) (truthfit.Repair, error) {
	switch {
	case truth == nil:
		return repair, fmt.Errorf("recording %q has no truth to repair", r.Name)
	case repair.Scale != 0 && !(repair.Scale >= 1e-6 && repair.Scale <= 1e6):
		return repair, app.Mistake(errors.New("a scale is a number above 0, such as 0.01 for centimetres"))
	case !site.Known(repair.Shift):
		against, err := p.truthAgainst(r)
		if repair.Shift = 0; err == nil {
			var found truthfit.Repair
			found, err = truthfit.FindShift(ctx, repair.Apply(truth), against)
			repair.Shift, repair.Rough = found.Shift, found.Rough
		}
		if err != nil {
			return repair, fmt.Errorf("the truth of %q is as it was, since %w", r.Name, err)
		}
	}
	if err := p.SetTruth(r, repair.Apply(truth)); err != nil || repair.String() == (truthfit.Repair{}).String() {
		return repair, err
	}
	return repair, p.Annotate(r, strings.TrimSpace(fmt.Sprintf("%s\nTruth was stored %s.", r.Note, repair)))
}
