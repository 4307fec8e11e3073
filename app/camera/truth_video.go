package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"shadowfix/internal/analysis/truthfit"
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
	// Matches says how each further video stands to the others.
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

// video is what one camera of a rig saw.
type video struct {
	fixedCamera
	frames []footfall
	view   follow.View
}

// FilmTruth follows the hats through a video, and then through those of the rig's
// other cameras. If a camera fails on the way, the truth so far comes with the error.
func (r Rig) FilmTruth(ctx context.Context, f Filming) (FilmedTruth, error) {
	var videos []video
	for i, c := range r.cameras(f) {
		frames, view, err := r.filmOne(ctx, i, c)
		if err != nil && i == 0 {
			return trailOf(1, frames), c.blame(err)
		} else if err != nil {
			result, _ := r.join(ctx, videos) // the missing video may be why a clock cannot be set
			return result, c.blame(err)
		}
		videos = append(videos, video{c, frames, view})
	}
	return r.join(ctx, videos)
}

// join makes one truth of the videos, up to the first whose clock cannot be set.
func (r Rig) join(ctx context.Context, videos []video) (FilmedTruth, error) {
	matches, err := r.setClocks(ctx, videos)
	var all []footfall
	var views []follow.View
	for i, m := range matches {
		for _, frame := range videos[i].frames {
			all = append(all, footfall{i, frame.t + m.Seconds, frame.heads})
		}
		views = append(views, videos[i].view)
	}
	result := trailOf(len(matches), all)
	result.Views, result.Matches = views, matches[1:]
	return result, err
}

// setClocks returns how each video stands to the first, up to one that cannot be
// told. A video that shares no walk with those set so far waits for the rest.
func (r Rig) setClocks(ctx context.Context, videos []video) ([]follow.Match, error) {
	matches, own := make([]follow.Match, len(videos)), make([]*site.Truth, len(videos))
	var waiting []int
	for i, v := range videos {
		own[i], waiting = trailOf(1, v.frames).Truth, append(waiting, i)
	}
	known, failures := []*site.Truth{own[0]}, make([]error, len(videos))
	for waiting = waiting[1:]; len(waiting) > 0; {
		before := len(waiting)
		waiting = slices.DeleteFunc(waiting, func(i int) bool {
			if matches[i], failures[i] = r.match(ctx, known, own[i], r.Others[i-1].Starts, videos[i].warn); failures[i] == nil {
				known = append(known, truthfit.Offset{Seconds: matches[i].Seconds}.Apply(own[i]))
			}
			return failures[i] == nil
		})
		if len(waiting) == before {
			return matches[:waiting[0]], videos[waiting[0]].blame(failures[waiting[0]])
		}
	}
	return matches, nil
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

// match puts a further video on the clock of those that are known: by the start that was
// given, or by a walk that both show, or else by each one's offset from the readings.
func (r Rig) match(ctx context.Context, known []*site.Truth, further *site.Truth, starts *float64, warn func(string)) (m follow.Match, err error) {
	const disagree = 0.05 // metres
	if starts != nil {
		m = follow.Compare(known, further, *starts)
	} else if m, err = follow.FindMatch(known, further, cmp.Or(r.Search.Reach, DefaultReach)); err != nil && r.Search.Readings != nil {
		second, secondErr := FindOffset(ctx, further, r.Search)
		for i := 0; secondErr == nil && err != nil && i < len(known); i++ {
			if first, firstErr := FindOffset(ctx, known[i], r.Search); firstErr == nil {
				m, err = follow.Compare(known, further, second.Seconds-first.Seconds), nil
			}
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
