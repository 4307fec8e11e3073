package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
)

// FilmedTruth is truth on the first video's clock, with how it came about.
type FilmedTruth struct {
	*site.Truth
	Frames, Positions, Gaps int
	// Views are the cameras as they last stood.
	Views []follow.View
	// Matches says how each further video stands to those before it.
	Matches []follow.Match
}

// String sums it up.
func (t FilmedTruth) String() string {
	text := fmt.Sprintf("Frames: %d. Hats: %d. Positions: %d. Gaps: %d.", t.Frames, len(t.Paths()), t.Positions, t.Gaps)
	for i, m := range t.Matches {
		if text += fmt.Sprintf(" Camera %d starts %+.3f s after the first", i+2, m.Seconds); site.Known(m.Apart) {
			text += fmt.Sprintf(", and agrees with the others to %.1f cm", 100*m.Apart)
		}
		text += "."
	}
	return text
}

// footfall is the heads in one frame of one camera.
type footfall struct {
	camera int
	t      float64
	heads  []follow.Head
}

func trailOf(cameras int, frames []footfall) FilmedTruth {
	slices.SortStableFunc(frames, func(a, b footfall) int { return cmp.Compare(a.t, b.t) })
	var rows []site.TruthRow
	trail := follow.NewTrail(cameras)
	for _, f := range frames {
		rows = append(rows, trail.Add(f.camera, f.t, f.heads)...)
	}
	t := FilmedTruth{Truth: site.NewTruth(rows), Frames: len(frames)}
	for _, row := range rows {
		if row.Known() {
			t.Positions++
		}
	}
	t.Gaps = len(rows) - t.Positions
	return t
}

// FilmTruth follows the hats through a video, and then through those of the rig's
// other cameras. If a camera fails on the way, the truth so far comes with the error.
func (r Rig) FilmTruth(ctx context.Context, f Filming) (result FilmedTruth, err error) {
	var all []footfall
	for i, c := range r.cameras(f) {
		frames, view, err := r.filmOne(ctx, i, c)
		if i == 0 {
			all, result = frames, trailOf(1, frames)
		} else if err == nil {
			var match follow.Match
			if match, err = r.match(ctx, result.Truth, trailOf(1, frames).Truth, r.Others[i-1].Starts, c.warn); err == nil {
				for _, frame := range frames {
					all = append(all, footfall{i, frame.t + match.Seconds, frame.heads})
				}
				joined := trailOf(i+1, all)
				joined.Views, joined.Matches = result.Views, slices.Concat(result.Matches, []follow.Match{match})
				result = joined
			}
		}
		if err != nil {
			return result, c.blame(err)
		}
		result.Views = append(result.Views, view)
	}
	return result, nil
}

func (r Rig) filmOne(ctx context.Context, number int, c fixedCamera) (frames []footfall, view follow.View, err error) {
	var problem error
	lost, bumped, hats := 0, math.Inf(-1), false
	err = r.watch(ctx, c, func() (vision.Source, error) { return simulatedVideo(r.Markers, number, r.Walk) }, nil, func(w Watched) {
		frames, hats = append(frames, footfall{number, w.T, w.Heads}), hats || len(w.Heads) > 0
		if w.Problem != nil {
			lost, problem = lost+1, w.Problem
		} else {
			view = w.View()
		}
		if w.Bumped && w.T > bumped+2 {
			c.warn(fmt.Sprintf("the camera was bumped at %.1f s, and looked for its place again", w.T))
		}
		if w.Bumped {
			bumped = w.T
		}
		c.preview(w.Preview)
	})
	switch {
	case err != nil:
	case lost == len(frames):
		err = problem
	case !hats:
		err = errors.New("the camera found its place, but no hat: a hat marker must be whole, at least 25 pixels wide, seen from above, and of an id that the survey does not have")
	case lost > 0:
		c.warn(fmt.Sprintf("%d of %d frames give no truth: %v", lost, len(frames), problem))
	}
	return frames, view, err
}

// match puts a further video on the clock of the truth so far: by the start that was
// given, or by a walk that both show, or else by each one's offset from the readings.
func (r Rig) match(ctx context.Context, known, further *site.Truth, starts *float64, warn func(string)) (m follow.Match, err error) {
	const disagree = 0.05 // metres
	if starts != nil {
		m = follow.Compare(known, further, *starts)
	} else if m, err = follow.FindMatch(known, further, cmp.Or(r.Search.Reach, DefaultReach)); err != nil && r.Search.Readings != nil {
		first, firstErr := FindOffset(ctx, known, r.Search)
		second, secondErr := FindOffset(ctx, further, r.Search)
		if firstErr == nil && secondErr == nil {
			m, err = follow.Compare(known, further, second.Seconds-first.Seconds), nil
		}
	}
	if err != nil {
		return m, cmp.Or(ctx.Err(), fmt.Errorf("its clock cannot be set, as %w: say how many seconds after the first video it starts", err))
	}
	if m.Apart > disagree {
		warn(fmt.Sprintf("it has the hats %.0f cm from where the others do: check its calibration, its start and the size of the hats", 100*m.Apart))
	}
	return m, nil
}
