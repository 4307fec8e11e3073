package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/lens"
)

// Rig is a fixed camera in a surveyed room.
type Rig struct {
	Lens      Lens
	Markers   Markers
	Landmarks follow.Landmarks
	// HatSize of zero is the size of the other markers. Hats is as in follow.Options.
	HatSize float64
	Hats    []int
	// Walk is what the simulated camera films in place of a video.
	Walk *site.Truth
}

// RigOf returns the rig of the project's survey and the camera with this name.
func RigOf(p *project.Project, camera string) (Rig, error) {
	m, err := MarkersOf(p)
	s, surveyErr := SurveyOf(p)
	// A tape has mended any error of the printer.
	m.Size = cmp.Or(s.Map.Size, m.Size)
	return Rig{Lens: LensOf(p, camera), Markers: m, Landmarks: s.Landmarks()}, cmp.Or(err, surveyErr)
}

// Watched is one frame of a fixed camera, and what it showed.
type Watched struct {
	Preview
	follow.Step
	Camera lens.Camera
}

// watch follows the people in every frame. Stamp, if not nil, may change a frame's time.
func (r Rig) watch(ctx context.Context, f Filming, simulate func() (vision.Source, error), stamp func(*vision.Frame), each func(Watched)) error {
	d, err := r.Markers.dictionary()
	if err != nil {
		return err
	}
	follower, err := follow.New(follow.Options{Landmarks: r.Landmarks, Size: r.Markers.Size, HatSize: cmp.Or(r.HatSize, r.Markers.Size), Hats: r.Hats})
	if err != nil {
		return err
	}
	s := spotter{lens: r.Lens, dictionary: d}
	defer s.close()
	last := math.Inf(-1)
	err = f.each(ctx, "Following the hats", simulate, func(frame vision.Frame) error {
		if stamp != nil {
			stamp(&frame)
		}
		if !(frame.T > last) {
			return nil
		}
		last = frame.T
		seen, err := s.spot(frame)
		if err == nil {
			w := Watched{Preview{Frame: frame, Markers: seen}, follower.Step(frame.T, seen), s.camera}
			w.Problem = cmp.Or(s.blind(), w.Problem)
			each(w)
		}
		return err
	})
	return cmp.Or(err, s.blind())
}

// FilmedTruth is truth on a video's clock, with how it came about.
type FilmedTruth struct {
	*site.Truth
	Frames, Positions, Gaps int
}

// String sums it up in a sentence.
func (t FilmedTruth) String() string {
	return fmt.Sprintf("Frames: %d. Hats: %d. Positions: %d. Gaps: %d.", t.Frames, len(t.Paths()), t.Positions, t.Gaps)
}

// FilmTruth follows the hats through a video. If the camera fails on the way,
// the truth so far comes with the error.
func (r Rig) FilmTruth(ctx context.Context, f Filming) (result FilmedTruth, err error) {
	var rows []site.TruthRow
	var problem error
	lost, bumped := 0, math.Inf(-1)
	err = r.watch(ctx, f, func() (vision.Source, error) { return simulatedVideo(r.Markers, r.Walk) }, nil, func(w Watched) {
		result.Frames, result.Positions, rows = result.Frames+1, result.Positions+len(w.Heads), append(rows, w.Rows...)
		if w.Problem != nil {
			lost, problem = lost+1, w.Problem
		}
		if w.Bumped && w.T > bumped+2 {
			f.warn(fmt.Sprintf("the camera was bumped at %.1f s, and looked for its place again", w.T))
		}
		if w.Bumped {
			bumped = w.T
		}
		f.preview(w.Preview)
	})
	result.Truth, result.Gaps = site.NewTruth(rows), len(rows)-result.Positions
	switch {
	case err != nil:
	case lost == result.Frames:
		err = problem
	case rows == nil:
		err = errors.New("the camera found its place, but no hat: a hat marker must be whole, at least 25 pixels wide, seen from above, and of an id that the survey does not have")
	case lost > 0:
		f.warn(fmt.Sprintf("%d of %d frames give no truth: %v", lost, result.Frames, problem))
	}
	return result, err
}

// DefaultReach is how many seconds a video may start before or after its readings.
const DefaultReach = 120

// SearchRecording returns the search for a camera's clock in a stored recording.
func SearchRecording(p *project.Project, r project.Recording) (follow.Search, error) {
	layout, err := p.LayoutOf(r)
	return follow.Search{Readings: p.Readings(r), Span: r.Span, Layout: layout, Reach: DefaultReach}, err
}

// SearchFiles returns the search for a camera's clock in a log of readings, and how that spells its times.
func SearchFiles(readings, nodes string) (s follow.Search, clock site.Clock, err error) {
	if s.Layout.Nodes, err = logfile.Nodes(nodes); err != nil {
		return s, clock, err
	}
	s.Reach, s.Span = DefaultReach, site.Span{From: math.Inf(1), To: math.Inf(-1)}
	s.Readings = func(each func([]site.Reading) error) error {
		summary, err := logfile.Readings(readings, logfile.Options{}, each)
		clock = summary.Clock
		return err
	}
	err = s.Readings.Each(func(r site.Reading) { s.Span = site.Span{From: min(s.Span.From, r.T), To: max(s.Span.To, r.T)} })
	return s, clock, err
}

// FindOffset finds how a camera's clock stands to the readings'. Either the two
// nearly agree, or the camera's is a video's, whose 0 is near the first reading.
func FindOffset(ctx context.Context, truth *site.Truth, s follow.Search) (follow.Offset, error) {
	agreeing, err := follow.FindOffset(ctx, truth, s)
	// Times beyond a day are a calendar's, not a video's.
	if s.Guess = s.Span.From; s.Guess == 0 || truth.Span().From > 86400 || err != nil && !errors.Is(err, follow.ErrNoOffset) {
		return agreeing, err
	}
	together, togetherErr := follow.FindOffset(ctx, truth, s)
	if err == nil && (togetherErr != nil || agreeing.Sigma < together.Sigma) {
		return agreeing, nil
	}
	return together, togetherErr
}

// StoreTruth makes a camera's truth a recording's, on the readings' clock and
// within their span, and notes the offset with the recording.
func StoreTruth(p *project.Project, r project.Recording, truth *site.Truth, offset follow.Offset) error {
	rows := slices.DeleteFunc(offset.Apply(truth).Rows(), func(row site.TruthRow) bool { return !r.Span.Contains(row.T) })
	if len(rows) == 0 {
		return fmt.Errorf("with an offset of %.3f s, none of the truth falls within recording %q", offset.Seconds, r.Name)
	}
	if err := p.SetTruth(r, site.NewTruth(rows)); err != nil {
		return err
	}
	const preface = "Truth by camera. "
	own, _, _ := strings.Cut(r.Note, preface)
	return p.Annotate(r, strings.TrimSpace(strings.TrimSpace(own)+" "+preface+offset.String()))
}
