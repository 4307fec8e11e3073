package score

import (
	"math"

	"shadowfix/internal/analysis/assign"
	"shadowfix/site"
)

// Accuracy sums up position errors, in metres. With no errors all are unknown.
type Accuracy struct{ Median, Mean, RMSE, P90, Max float64 }

// Result is how good a track is. Shares run from 0 to 1, and are unknown when
// they are shares of nothing.
type Result struct {
	Accuracy
	// Centre is the accuracy of always answering the middle of the floor.
	Centre Accuracy
	// Updates were scored, and gave Pairs errors.
	Updates, Pairs int
	// Found is the share of true people, over those updates, who got an estimate.
	Found float64
	// Misses are true people left without an estimate, and FalseAlarms are
	// estimates left without a person, both summed over updates.
	Misses, FalseAlarms int
	// CountExact and CountWithinOne are shares of updates.
	CountExact, CountWithinOne float64
	// OSPA is the mean over updates of the OSPA distance of order 1, in metres,
	// with the diagonal of the floor as its cutoff.
	OSPA float64
	// F1, GOSPA and IDF1 charge for misses and for false alarms. They take
	// everyone who was there during a silence to be missed.
	F1, GOSPA, IDF1 float64
	// Detection holds the counts behind F1.
	Detection Detection
	// Switches counts the times that a person's estimate changed its target.
	Switches int
	// SigmaHeld is the share of errors no larger than their estimate's sigma.
	// An honest sigma gives 0.68.
	SigmaHeld float64
	// Silent is the seconds of the truth's span with no updates at all.
	// Answered is the share of the span that is left.
	Silent, Answered float64
}

// Evaluate aligns a track with truth and measures it.
func Evaluate(track []site.Update, truth *site.Truth, floor site.Rect) (Result, error) {
	a, err := Align(track, truth)
	if err != nil {
		return Result{}, err
	}
	return a.Measure(floor), nil
}

// Measure returns every figure that is cheap to work out.
func (a Alignment) Measure(floor site.Rect) Result { return Pool{{a, floor}}.Measure() }

// Measure returns every figure that is cheap to work out.
func (p Pool) Measure() Result {
	r := Result{Accuracy: accuracy(p.Errors()), Centre: accuracy(p.CentreErrors()), Answered: 1}
	var solver assign.Solver
	var exact, withinOne, held, withSigma, followed int
	var seconds float64
	for _, run := range p {
		for _, f := range run.Frames {
			misses, falseAlarms := len(f.Truth)-len(f.Pairs), len(f.People)-len(f.Pairs)
			r.Pairs += len(f.Pairs)
			r.Misses += misses
			r.FalseAlarms += falseAlarms
			exact += one(misses+falseAlarms == 0)
			withinOne += one(misses+falseAlarms <= 1)
			r.OSPA += ospa(&solver, f, run.Floor.Diagonal())
			for _, p := range f.Pairs {
				withSigma += one(site.Known(p.Estimate.Sigma))
				held += one(site.Known(p.Estimate.Sigma) && p.Distance() <= p.Estimate.Sigma)
			}
		}
		for _, f := range run.Due() {
			r.Detection = r.Detection.Plus(detect(&solver, f.Truth, f.People))
			r.GOSPA += gospa(&solver, f.Truth, f.People)
		}
		for _, s := range run.Silences {
			r.Silent += s.Duration()
		}
		r.Updates += len(run.Frames)
		r.Switches += switches(run.Frames)
		followed += identified(run.Frames)
		seconds += run.Truth.Span().Duration()
	}
	r.OSPA, r.GOSPA = r.OSPA/float64(r.Updates), r.GOSPA/float64(r.Detection.Updates)
	r.F1, r.IDF1 = r.Detection.F1(), share(2*followed, r.Detection.There+r.Detection.Reported)
	r.Found = share(r.Pairs, r.Pairs+r.Misses)
	r.CountExact, r.CountWithinOne = share(exact, r.Updates), share(withinOne, r.Updates)
	r.SigmaHeld = share(held, withSigma)
	if r.Silent > 0 {
		r.Answered = 1 - r.Silent/seconds
	}
	return r
}

// Nobody returns the share of updates that report nobody, which is the score of
// an empty room. It is unknown for a track with no updates.
func Nobody(track []site.Update) float64 {
	empty := 0
	for _, u := range track {
		empty += one(len(u.People) == 0)
	}
	return share(empty, len(track))
}

// ospa is equation 3 of Schuhmacher, Vo and Vo (2008) with p = 1: the least sum
// of cut-off distances, plus the cutoff for each one left over, per person of
// the larger side.
func ospa(solver *assign.Solver, f Frame, cutoff float64) float64 {
	n := max(len(f.Truth), len(f.People))
	if n == 0 {
		return 0
	}
	return (cutOffSum(solver, f.Truth, f.People, cutoff) + cutoff*float64(n-len(f.Pairs))) / float64(n)
}

func accuracy(sorted []float64) Accuracy {
	var sum, squares float64
	for _, e := range sorted {
		sum += e
		squares += e * e
	}
	n := float64(len(sorted))
	return Accuracy{quantile(sorted, 0.5), sum / n, math.Sqrt(squares / n), quantile(sorted, 0.9), quantile(sorted, 1)}
}

// quantile interpolates between ranks as NumPy and R do by default (Hyndman and
// Fan's type 7), which gonum's stat.Quantile does not offer.
func quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return site.Unknown
	}
	rank := q * float64(len(sorted)-1)
	below := int(rank)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (rank-float64(below))*(sorted[above]-sorted[below])
}

func share(part, whole int) float64 { return float64(part) / float64(whole) }

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
