package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/truthfit"
	"shadowfix/readers/logfile"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/lens"
	"shadowfix/vision/survey"
)

// Rig is one or more fixed cameras in a surveyed room.
type Rig struct {
	// Lens is the first camera's.
	Lens      Lens
	Others    []Other
	Markers   Markers
	Landmarks follow.Landmarks
	// Sizes holds the landmarks whose size the survey found to differ.
	Sizes map[int]float64
	// HatSize of zero is the size of the other markers. Hats is as in follow.Options.
	HatSize float64
	Hats    []int
	// Walk is what the simulated camera films in place of a video.
	Walk *site.Truth
	// Search, if it has readings, sets the clock of a further video that shares no walk with the others.
	Search truthfit.Search
}

// MaxCameras is how many cameras a rig may have.
const MaxCameras = 8

// Other is a further camera of a rig.
type Other struct {
	Camera Camera
	Lens   Lens
	// Starts is how many seconds after the first video its own starts, or nil to find that out.
	Starts *float64
}

// fixedCamera is how one camera of a rig films.
type fixedCamera struct {
	Filming
	// title is empty for a rig's only camera.
	title string
}

// cameras returns the first camera, which f names, and the others.
func (r Rig) cameras(f Filming) []fixedCamera {
	all := make([]fixedCamera, 1+len(r.Others))
	for i, o := range append([]Other{{Camera: f.Camera, Lens: r.Lens}}, r.Others...) {
		c := fixedCamera{Filming: f}
		if c.Camera, c.lens, c.sharp = o.Camera, o.Lens, true; len(all) > 1 {
			c.title = fmt.Sprintf("camera %d", i+1)
			c.Warn = func(text string) { f.warn(c.title + ": " + text) }
		}
		all[i] = c
	}
	return all
}

// blame says which camera an error is of.
func (c fixedCamera) blame(err error) error {
	if err == nil || c.title == "" {
		return err
	}
	return fmt.Errorf("%s: %w", c.title, err)
}

// RigOf returns the rig of the project's survey and the camera with this name.
func RigOf(p *project.Project, camera string) (Rig, error) {
	m, err := MarkersOf(p)
	s, surveyErr := SurveyOf(p)
	// A tape has mended any error of the printer.
	m.Size = cmp.Or(s.Map.Size, m.Size)
	rig := Rig{Lens: LensOf(p, camera), Markers: m, Landmarks: s.Landmarks(), Sizes: map[int]float64{}}
	for _, k := range s.Map.Placed() {
		if size := s.Map.SizeOf(k); size != s.Map.Size {
			rig.Sizes[k.ID] = size
		}
	}
	return rig, cmp.Or(err, surveyErr)
}

// Watched is one frame of a fixed camera, and what it showed.
type Watched struct {
	Preview
	follow.Step
	Camera lens.Camera
	// Number counts the rig's cameras from 0.
	Number int
	// Rows are the truth that a live frame adds.
	Rows []site.TruthRow
}

// View returns the camera as it stands, unless there is a Problem.
func (w Watched) View() follow.View { return follow.View{Camera: w.Camera, Pose: w.Pose} }

// watch follows the people in every frame. Stamp, if not nil, may change a frame's time.
func (r Rig) watch(ctx context.Context, f fixedCamera, simulate func() (vision.Source, error), stamp func(*vision.Frame), each func(Watched)) error {
	d, err := r.Markers.dictionary()
	if err != nil {
		return err
	}
	sizes, err := survey.ParseSizes(r.Markers.Sizes)
	if err != nil {
		return err
	}
	if len(r.Others) >= MaxCameras {
		return fmt.Errorf("at most %d cameras can give truth together", MaxCameras)
	}
	all := map[int]float64{}
	maps.Copy(all, r.Sizes)
	maps.Copy(all, sizes)
	follower, err := follow.New(follow.Options{Landmarks: r.Landmarks, Size: r.Markers.Size, Sizes: all, HatSize: cmp.Or(r.HatSize, r.Markers.Size), Hats: r.Hats})
	if err != nil {
		return err
	}
	s := spotter{lens: f.lens, dictionary: d}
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
			w := Watched{Preview: Preview{Frame: frame, Markers: seen}, Step: follower.Step(frame.T, seen), Camera: s.camera}
			w.Problem = cmp.Or(s.blind(), w.Problem)
			each(w)
		}
		return err
	})
	return cmp.Or(err, s.blind())
}

// DefaultReach is how many seconds a video may start before or after its readings.
const DefaultReach = 120

// SearchRecording returns the search for a camera's clock in a stored recording.
func SearchRecording(p *project.Project, r project.Recording) (truthfit.Search, error) {
	layout, err := p.LayoutOf(r)
	return truthfit.Search{Readings: p.Readings(r), Span: r.Span, Layout: layout, Reach: DefaultReach}, err
}

// SearchFiles returns the search for a camera's clock in a log of readings, and how that spells its times.
func SearchFiles(readings, nodes string) (s truthfit.Search, clock site.Clock, err error) {
	if s.Layout.Nodes, err = logfile.Nodes(nodes); err != nil {
		return s, clock, err
	}
	s.Reach, s.Span = DefaultReach, site.NoSpan()
	s.Readings = func(each func([]site.Reading) error) error {
		summary, err := logfile.Readings(readings, logfile.Options{}, each)
		clock = summary.Clock
		return err
	}
	err = s.Readings.Each(func(r site.Reading) { s.Span = s.Span.Including(r.T) })
	return s, clock, err
}

// FindOffset finds how a camera's clock stands to the readings'. Either the two
// nearly agree, or the camera's is a video's, whose 0 is near the first reading.
func FindOffset(ctx context.Context, truth *site.Truth, s truthfit.Search) (truthfit.Offset, error) {
	agreeing, err := truthfit.FindOffset(ctx, truth, s)
	// Times beyond a day are a calendar's, not a video's.
	if s.Guess = s.Span.From; s.Guess == 0 || truth.Span().From > 86400 || err != nil && !errors.Is(err, truthfit.ErrNoOffset) {
		return agreeing, err
	}
	together, togetherErr := truthfit.FindOffset(ctx, truth, s)
	if err == nil && (togetherErr != nil || agreeing.Sigma < together.Sigma) {
		return agreeing, nil
	}
	return together, togetherErr
}

// StoreTruth makes a camera's truth a recording's, on the readings' clock and
// within their span, and notes the offset with the recording.
func StoreTruth(p *project.Project, r project.Recording, truth *site.Truth, offset truthfit.Offset) error {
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
