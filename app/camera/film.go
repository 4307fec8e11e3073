package camera

import (
	"context"
	"errors"
	"image"

	"shadowfix/app"
	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/lens"
	"shadowfix/vision/marker"
)

// Preview is a frame and what was found in it. It is never stored.
type Preview struct {
	vision.Frame
	Markers []marker.Sighting
	// Board and Coverage are for a calibration; Coverage is nil otherwise.
	Board    []site.Point
	Coverage *vision.Coverage
	// Note says in a sentence how the work stands.
	Note string
}

// Filming says how to use a camera for one task. All but Camera may be left out.
type Filming struct {
	Camera Camera
	// Rate is the frames a second of photos, where time matters.
	Rate float64
	// Finish ends the filming when it is closed, and the task goes on with what it has.
	Finish <-chan struct{}
	// OnPreview is called from the working goroutine, and must be quick.
	OnPreview func(Preview)
	Warn      func(string)
	Progress  site.Progress

	// built is what the simulated camera surveys in place of the demo's room, if it has nodes.
	built site.Layout
	// steady asks for only the sharpest, slowest frames of a webcam or a long video.
	steady bool
	// lens, if not nil, has the calibration whose focus a webcam must hold. sharp asks it for a short exposure.
	lens  Lens
	sharp bool
}

// errEnough ends filming early, and is no failure.
var errEnough = errors.New("enough")

// each opens the camera, calls use with its frames, and closes it. The
// simulated camera films what simulate returns.
func (f Filming) each(ctx context.Context, doing string, simulate func() (vision.Source, error), use func(vision.Frame) error) error {
	source, err := f.open(simulate)
	if err != nil {
		return err
	}
	defer source.Close()
	if f.steady && f.Camera.Kind == Webcam {
		source = vision.Steadied(source)
	}
	err = vision.EachFrame(ctx, source, func(frame vision.Frame) error {
		f.Progress.Report(doing, frame.Done)
		if err := use(frame); err != nil {
			return err
		}
		select {
		case <-f.Finish:
			return errEnough
		default:
			return nil
		}
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (f Filming) open(simulate func() (vision.Source, error)) (vision.Source, error) {
	switch c := f.Camera; {
	case c.Kind == SimulatedCamera:
		return simulate()
	case c.Kind == Webcam:
		return vision.Webcam{Index: c.Index, Name: c.Name}.Open(f.webcamOptions())
	case len(c.Paths) == 0:
		return nil, errors.New("choose a video, a photo or a folder of photos first")
	}
	return vision.OpenFiles(f.Camera.Paths, vision.FileOptions{Colour: f.OnPreview != nil, Rate: f.Rate, Steady: f.steady, Warn: f.Warn})
}

func (f Filming) webcamOptions() vision.WebcamOptions {
	o := vision.WebcamOptions{Size: image.Pt(f.Camera.Width, f.Camera.Height), ShortExposure: f.sharp, Warn: f.Warn}
	if f.lens != nil {
		calibration, _ := f.lens(o.Size) // the first frame shows whether one is missing
		o.Focus = calibration.Focus
	}
	return o
}

func (f Filming) preview(p Preview) {
	if f.OnPreview != nil {
		f.OnPreview(p)
	}
}

func (f Filming) warn(text string) {
	if f.Warn != nil {
		f.Warn(text)
	}
}

// throttle skips frames of a video after one that brought nothing new.
type throttle struct{ until float64 }

func (d *throttle) skips(frame vision.Frame) bool { return !frame.Still && frame.T < d.until }
func (d *throttle) after(frame vision.Frame)      { d.until = frame.T + 0.075 }

// Lens returns the calibration for pictures of a size.
type Lens func(size image.Point) (lens.Camera, error)

// LensFile returns the calibration in an OpenCV YAML file.
func LensFile(path string) (Lens, error) {
	camera, err := lens.Load(path)
	return func(image.Point) (lens.Camera, error) { return camera, nil }, err
}

// spotter finds markers, with the calibration that suits the first frame.
type spotter struct {
	lens       Lens
	dictionary marker.Dictionary
	camera     lens.Camera
	detector   *vision.Detector
}

func (s *spotter) spot(frame vision.Frame) (seen []marker.Sighting, err error) {
	if s.detector == nil {
		if s.camera, err = s.lens(frame.Grey.Rect.Size()); err != nil {
			return nil, err
		}
		if s.detector, err = vision.NewDetector(s.dictionary, &s.camera); err != nil {
			return nil, err
		}
	}
	return s.detector.Detect(frame.Grey)
}

// blind returns why no marker has been seen, or nil if one has.
func (s *spotter) blind() error {
	if s.detector == nil {
		return errors.New("there was no picture to look at")
	}
	return s.detector.NoMarkers()
}

func (s *spotter) close() {
	if s.detector != nil {
		s.detector.Close()
	}
}

// Detect returns the markers in a photo. With none, why says the likely cause.
func Detect(path, dictionary string) (seen []marker.Sighting, why string, err error) {
	d, err := marker.DictionaryNamed(dictionary)
	if err != nil {
		return nil, "", app.Mistake(err)
	}
	detector, err := vision.NewDetector(d, nil)
	if err != nil {
		return nil, "", err
	}
	defer detector.Close()
	frame, err := vision.ReadPhoto(path, false)
	if err != nil {
		return nil, "", err
	}
	if seen, err = detector.Detect(frame.Grey); err == nil && len(seen) == 0 {
		why = detector.NoMarkers().Error()
	}
	return seen, why, err
}
