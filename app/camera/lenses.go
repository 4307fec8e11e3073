package camera

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/vision"
	"shadowfix/vision/lens"
	"shadowfix/vision/survey"
)

// Calibrate films a chessboard or a ChArUco board and fits the lens. With a
// webcam it stops by itself once it has enough.
func Calibrate(ctx context.Context, f Filming, board vision.Board) (vision.Calibration, error) {
	var batches boardBatches
	var pace throttle
	var focus *float64
	err := f.each(ctx, "Looking for the board", func() (vision.Source, error) { return simulatedBoard(board, f.pace()) }, func(frame vision.Frame) error {
		if focus = frame.Focus; pace.skips(frame) {
			return nil
		}
		calibrator := batches.of(frame, board)
		verdict, corners, err := calibrator.Offer(frame.Grey)
		if verdict != vision.Kept {
			pace.after(frame)
		}
		if frame.Still && err == nil && verdict != vision.Kept {
			f.warn(frame.Name + " is not used: " + strings.ToLower(string(verdict[:1])) + string(verdict[1:]))
		}
		covered := calibrator.Coverage()
		f.preview(Preview{Frame: frame, Board: corners, Coverage: &covered,
			Note: fmt.Sprintf("%d views cover %.0f%% of the picture. %s", calibrator.Views(), 100*covered.Share(), verdict)})
		if err == nil && f.Camera.Kind == Webcam && calibrator.Complete() {
			return errEnough
		}
		return err
	})
	if err != nil {
		return vision.Calibration{}, err
	}
	f.Progress.Report("Fitting the lens", 1)
	c, err := batches.largest(board, f.warn).Solve(ctx)
	c.Name, c.Focus = f.Camera.Name, focus
	return c, err
}

// boardBatch is the pictures of one size. A calibration is for one resolution, one way up.
type boardBatch struct {
	*vision.Calibrator
	size image.Point
	// names are its photos, and the first frame of a video.
	names []string
}

type boardBatches []boardBatch

// of returns the calibrator for a frame's size.
func (all *boardBatches) of(frame vision.Frame, board vision.Board) *vision.Calibrator {
	size := frame.Grey.Rect.Size()
	i := slices.IndexFunc(*all, func(b boardBatch) bool { return b.size == size })
	if i < 0 {
		i, *all = len(*all), append(*all, boardBatch{Calibrator: vision.NewCalibrator(board), size: size})
	}
	b := &(*all)[i]
	if frame.Still || b.names == nil {
		b.names = append(b.names, frame.Name)
	}
	return b.Calibrator
}

// largest returns the calibrator with most views, and warns of the others' pictures.
func (all boardBatches) largest(board vision.Board, warn func(string)) *vision.Calibrator {
	if len(all) == 0 {
		return vision.NewCalibrator(board)
	}
	best := slices.MaxFunc(all, func(a, b boardBatch) int { return a.Views() - b.Views() })
	for _, b := range all {
		for i := 0; b.size != best.size && b.Views() > 0 && i < len(b.names); i++ {
			warn(fmt.Sprintf("%s is not used: it is %d x %d, and most pictures of the board are %d x %d", b.names[i], b.size.X, b.size.Y, best.size.X, best.size.Y))
		}
	}
	return best.Calibrator
}

// SaveLens writes a calibration as OpenCV's YAML.
func SaveLens(path string, c lens.Camera) error {
	return app.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(c.YAML())
		return err
	})
}

var savedLenses = project.Setting[[]lens.Camera]{Key: "camera-calibrations"}

// Lenses returns the calibrations of the camera with this name, one for each
// resolution: the project's, which may be nil, and the user's from other projects.
func Lenses(p *project.Project, name string) (all []lens.Camera, err error) {
	if p != nil {
		if all, err = savedLenses.Get(p); err != nil {
			return nil, err
		}
	}
	all = slices.DeleteFunc(all, func(c lens.Camera) bool { return c.Name != name })
	users, err := libraryLenses(name)
	users = slices.DeleteFunc(users, func(c lens.Camera) bool {
		return slices.ContainsFunc(all, func(own lens.Camera) bool { return own.Width == c.Width && own.Height == c.Height })
	})
	return append(users, all...), err
}

// KeepLens stores a calibration for the user, and in the project unless that is
// nil, in place of any for the same camera and resolution.
func KeepLens(p *project.Project, c lens.Camera) error {
	if err := c.Validate(); err != nil {
		return err
	}
	// An account with no home of its own still has the project's copy.
	if err := keepInLibrary(c); p == nil {
		return err
	}
	return keepInProject(p, c)
}

func keepInProject(p *project.Project, c lens.Camera) error {
	return savedLenses.Update(p, func(all *[]lens.Camera) {
		*all = append(slices.DeleteFunc(*all, func(old lens.Camera) bool {
			return old.Name == c.Name && old.Width == c.Width && old.Height == c.Height
		}), c)
	})
}

// ImportLens keeps the calibration in an OpenCV YAML file, for the camera with this name.
func ImportLens(p *project.Project, path, name string) error {
	c, err := lens.Load(path)
	if err != nil {
		return err
	}
	c.Name = name
	return KeepLens(p, c)
}

// uncalibrated says that a camera has no calibration for a size of picture.
type uncalibrated struct{ error }

// CalibrationOf returns the calibrations that Lenses lists.
func CalibrationOf(p *project.Project, name string) Lens {
	return func(size image.Point) (lens.Camera, error) {
		all, err := Lenses(p, name)
		if err != nil {
			return lens.Camera{}, err
		}
		err = fmt.Errorf("%q has no calibration yet: calibrate it, or import its YAML file", name)
		for _, c := range slices.Backward(all) {
			if err = c.Fits(size.X, size.Y); err == nil {
				return c, nil
			}
		}
		return lens.Camera{}, uncalibrated{err}
	}
}

// LensOf is CalibrationOf, but falls back on a lens that the project's survey
// found well from the same camera's pictures.
func LensOf(p *project.Project, name string) Lens {
	return func(size image.Point) (lens.Camera, error) {
		c, err := CalibrationOf(p, name)(size)
		if p == nil || !errors.As(err, &uncalibrated{}) {
			return c, err
		}
		s, _ := savedSurvey.Get(p) // what cannot be read has no lens
		for _, l := range s.Filmed.Lenses {
			if l.Source != survey.Calibrated && l.Name == name && l.Fits(size.X, size.Y) == nil && !l.Uncertain() && !l.Folds() {
				return l.Camera, nil
			}
		}
		return c, err
	}
}
