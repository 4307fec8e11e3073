package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"

	"shadowfix/app"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
	"shadowfix/vision/survey"
)

// maxLenses is how many cameras, resolutions and zooms one survey may mix.
const maxLenses = 16

// Footage is what is kept of a survey's pictures: the markers' corners, and no pixel.
type Footage struct {
	Views  survey.Views  `json:"views"`
	Lenses []survey.Lens `json:"lenses,omitempty"`
	// Camera is the one lens of footage from a format 1 project.
	Camera     lens.Camera `json:"camera,omitzero"`
	Dictionary string      `json:"dictionary"`
	Simulated  bool        `json:"simulated,omitempty"`
}

// lenses returns a copy of the lenses that the views name.
func (ft *Footage) lenses() []survey.Lens {
	if ft.Lenses == nil && len(ft.Views) > 0 {
		return []survey.Lens{{Camera: ft.Camera, Source: survey.Calibrated}}
	}
	return slices.Clone(ft.Lenses)
}

// Film adds views to the footage, and calls grew, if it is not nil, after each.
// The calibration may be nil. Whatever the error, the views so far stay.
func (ft *Footage) Film(ctx context.Context, f Filming, m Markers, calibration Lens, grew func()) error {
	d, err := m.dictionary()
	simulated := f.Camera.Kind == SimulatedCamera
	switch {
	case err != nil:
		return err
	case len(ft.Views) > 0 && ft.Dictionary != d.Name:
		return fmt.Errorf("the survey so far is of dictionary %s: go back to that, or start a new survey", ft.Dictionary)
	case len(ft.Views) > 0 && ft.Simulated != simulated:
		return errors.New("one survey cannot mix the simulated room with a real one: start a new survey")
	}
	ft.Dictionary, ft.Simulated, f.steady, f.lens = d.Name, simulated, true, calibration
	t := take{Footage: ft, Filming: f, calibration: calibration, dictionary: d, setups: map[pictureKind]*setup{}}
	defer t.close()
	var pace throttle
	tour := func() (vision.Source, error) { return simulatedTour(m, f.built, uint64(len(ft.Views)+1), f.pace()) }
	err = f.each(ctx, "Looking for markers", tour, func(frame vision.Frame) error {
		if pace.skips(frame) {
			return nil
		}
		kept, err := t.add(frame)
		if !kept {
			pace.after(frame)
		} else if grew != nil {
			grew()
		}
		return err
	})
	if blind := t.blind(); blind != nil {
		return cmp.Or(err, blind)
	}
	for _, text := range t.unused {
		f.warn(text)
	}
	return err
}

// Solve makes the map. The earlier survey may be nil.
func (ft *Footage) Solve(ctx context.Context, m Markers, earlier *survey.Map, progress site.Progress) (survey.Map, error) {
	sizes, sizesErr := survey.ParseSizes(m.Sizes)
	ignore, ignoreErr := survey.ParseIDs(m.Ignore)
	if err := cmp.Or(sizesErr, ignoreErr); err != nil {
		return survey.Map{}, err
	}
	return survey.Solve(ctx, ft.Views, survey.Options{Lenses: ft.lenses(), Size: m.Size, Sizes: sizes, Ignore: ignore,
		Origin: m.Origin, StandIns: earlier.IDs(), Progress: progress})
}

// pictureKind is what tells pictures through one lens from those through another.
type pictureKind struct {
	size  image.Point
	focal float64
}

// setup is how pictures of one kind are measured.
type setup struct {
	lens     survey.Lens
	detector *vision.Detector
	// misfit is why they cannot be, or nil. warned is true once a video has been told so.
	misfit error
	warned bool
}

// take is one filming that adds to the footage.
type take struct {
	*Footage
	Filming
	calibration Lens
	dictionary  marker.Dictionary
	setups      map[pictureKind]*setup
	// first is the first picture's setup, and unused names pictures with the cause.
	first  *setup
	unused []string
}

// add measures a frame, and reports whether its view was kept.
func (t *take) add(frame vision.Frame) (kept bool, err error) {
	s, err := t.setupFor(pictureKind{frame.Grey.Rect.Size(), frame.Focal})
	if err != nil {
		return false, err
	}
	if s.lens.Source != survey.Calibrated {
		s.lens.Focus = frame.Focus
	}
	if s.misfit != nil {
		if t.Filming.Camera.Kind != Files {
			return false, s.misfit
		}
		if frame.Still || !s.warned {
			s.warned, t.unused = !frame.Still, append(t.unused, fmt.Sprintf("%s is not used: %v", frame.Name, s.misfit))
		}
		return false, nil
	}
	if s.lens.Turned {
		frame = frame.Turned()
	}
	seen, err := s.detector.Detect(frame.Grey)
	if err != nil {
		return false, err
	}
	lenses := t.lenses()
	view := survey.View{Seen: seen, Lens: slices.IndexFunc(lenses, s.lens.Same)}
	if view.Lens < 0 {
		view.Lens, lenses = len(lenses), append(lenses, s.lens)
	}
	if lenses[view.Lens].Turned = lenses[view.Lens].Turned || s.lens.Turned; frame.Still {
		view.Name = filepath.Base(frame.Name)
	}
	if kept, err = t.Views.Add(view); kept {
		t.Lenses = lenses
	}
	if why := whyUnused(len(seen), kept); why != "" && frame.Still {
		t.unused = append(t.unused, frame.Name+" is not used: "+why)
	}
	note := fmt.Sprintf("%d views kept. Markers in this one: %d.", len(t.Views), len(seen))
	if blind := t.blind(); blind != nil {
		note = app.Sentence(blind.Error())
	}
	t.preview(Preview{Frame: frame, Markers: seen, Note: note})
	return kept, err
}

func whyUnused(markers int, kept bool) string {
	switch {
	case markers == 0:
		return "it shows no marker that is whole, sharp and at least 25 pixels wide"
	case markers == 1:
		return "it shows only one marker, and it takes two to measure anything"
	case !kept:
		return "it repeats an earlier picture"
	}
	return ""
}

func (t *take) setupFor(kind pictureKind) (s *setup, err error) {
	if s = t.setups[kind]; s != nil {
		return s, nil
	}
	s = &setup{}
	if s.lens, s.misfit, err = t.lensFor(kind); err != nil {
		return nil, err
	}
	if s.misfit == nil && len(t.Lenses) >= maxLenses && !slices.ContainsFunc(t.Lenses, s.lens.Same) {
		s.misfit = fmt.Errorf("its size or zoom is new, and one survey can mix at most %d", maxLenses)
	}
	if s.misfit == nil {
		if s.detector, err = vision.NewDetector(t.dictionary, &s.lens.Camera); err != nil {
			return nil, err
		}
	}
	t.setups[kind], t.first = s, cmp.Or(t.first, s)
	return s, nil
}

// lensFor returns the lens for pictures of a kind, as they are or turned by a
// quarter: the calibration, or else a guess. Only a calibration that was given
// for this very filming makes other pictures misfits.
func (t *take) lensFor(kind pictureKind) (l survey.Lens, misfit, err error) {
	sizes := []image.Point{kind.size, {X: kind.size.Y, Y: kind.size.X}}
	for i := 0; i < len(sizes) && t.calibration != nil; i++ {
		c, err := t.calibration(sizes[i])
		if errors.As(err, &uncalibrated{}) {
			continue
		} else if err != nil {
			return l, nil, err
		}
		if err := c.Fits(sizes[i].X, sizes[i].Y); err != nil {
			misfit = cmp.Or(misfit, err)
			continue
		}
		c.Name, c.Width, c.Height = t.Filming.Camera.Name, sizes[i].X, sizes[i].Y
		l = survey.Lens{Camera: c, Source: survey.Calibrated, Equivalent: kind.focal, Turned: i == 1}
		if c.Folds() {
			t.warn("the calibration's lens curve turns back inside the picture, so only its focal length is used, and the rest is found from the pictures")
			l.Camera, l.Source = lens.Pinhole(c.Width, c.Height, c.Fx), survey.Stated
			l.Name = c.Name
		}
		return l, nil, nil
	}
	var guesses [2]survey.Lens
	for i, size := range sizes {
		guesses[i] = survey.Guess(size.X, size.Y, kind.focal)
		guesses[i].Name, guesses[i].Turned = t.Filming.Camera.Name, i == 1
	}
	known := slices.ContainsFunc(t.Lenses, guesses[0].Same)
	if !known && slices.ContainsFunc(t.Lenses, guesses[1].Same) {
		return guesses[1], misfit, nil
	}
	return guesses[0], misfit, nil
}

// blind returns why no marker has been seen, or nil if one has.
func (t *take) blind() error {
	if t.first == nil {
		return errors.New("there was no picture to look at")
	}
	for _, s := range t.setups {
		if s.detector != nil && s.detector.NoMarkers() == nil {
			return nil
		}
	}
	if t.first.misfit != nil {
		return t.first.misfit
	}
	return t.first.detector.NoMarkers()
}

func (t *take) close() {
	for _, s := range t.setups {
		if s.detector != nil {
			s.detector.Close()
		}
	}
}
