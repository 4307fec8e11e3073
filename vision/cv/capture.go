//go:build !nocv

package cv

import (
	"errors"
	"image"

	"gocv.io/x/gocv"
)

// orientationAuto is CAP_PROP_ORIENTATION_AUTO, which gocv does not name.
const orientationAuto = 49

// Capture reads a camera or a video. It is not safe for use by several goroutines.
type Capture struct {
	video            *gocv.VideoCapture
	frame, converted gocv.Mat
}

func newCapture(video *gocv.VideoCapture, err error) (*Capture, error) {
	if err != nil || !video.IsOpened() {
		video.Close()
		return nil, errors.New("OpenCV cannot open it")
	}
	return &Capture{video, gocv.NewMat(), gocv.NewMat()}, nil
}

// OpenVideo opens a video file by its absolute path. Frames come as the sensor
// took them, however the phone was held, so that one calibration serves.
func OpenVideo(path string) (*Capture, error) {
	setUp()
	c, err := newCapture(gocv.VideoCaptureFile(path))
	if err == nil {
		c.video.Set(orientationAuto, 0)
	}
	return c, err
}

// OpenCamera opens a camera and asks it for a resolution, which it may not give.
func OpenCamera(index int, size image.Point) (*Capture, error) {
	setUp()
	c, err := newCapture(gocv.VideoCaptureDevice(index))
	if err != nil {
		return nil, err
	}
	// Uncompressed, USB 2 carries only ten frames of 1280 x 720 a second.
	c.video.Set(gocv.VideoCaptureFOURCC, c.video.ToCodec("MJPG"))
	c.video.Set(gocv.VideoCaptureFrameWidth, float64(size.X))
	c.video.Set(gocv.VideoCaptureFrameHeight, float64(size.Y))
	return c, nil
}

// Control returns a camera's setting, or NoControl.
func (c *Capture) Control(control Control) float64 {
	return c.video.Get(gocv.VideoCaptureProperties(control))
}

// SetControl asks for a setting, which the camera may not take.
func (c *Capture) SetControl(control Control, value float64) {
	c.video.Set(gocv.VideoCaptureProperties(control), value)
}

// Grab waits for the next frame, and reports whether one came.
func (c *Capture) Grab() bool { return c.video.Read(&c.frame) && !c.frame.Empty() }

// Skip passes over frames of a video, which is quicker than grabbing them.
func (c *Capture) Skip(frames int) {
	_ = c.video.Grab(frames) // a fault shows in the next Grab
}

// Pictures returns a copy of the frame that was grabbed, in grey and if asked in colour.
func (c *Capture) Pictures(inColour bool) (grey *image.Gray, colour *image.RGBA, err error) {
	bounds := image.Rect(0, 0, c.frame.Cols(), c.frame.Rows())
	if c.frame.Type() == gocv.MatTypeCV8UC1 {
		return &image.Gray{Pix: c.frame.ToBytes(), Stride: bounds.Dx(), Rect: bounds}, nil, nil
	}
	if err := gocv.CvtColor(c.frame, &c.converted, gocv.ColorBGRToGray); err != nil {
		return nil, nil, err
	}
	grey = &image.Gray{Pix: c.converted.ToBytes(), Stride: bounds.Dx(), Rect: bounds}
	if !inColour {
		return grey, nil, nil
	}
	if err := gocv.CvtColor(c.frame, &c.converted, gocv.ColorBGRToRGBA); err != nil {
		return nil, nil, err
	}
	return grey, &image.RGBA{Pix: c.converted.ToBytes(), Stride: 4 * bounds.Dx(), Rect: bounds}, nil
}

// Position returns the time in a video of the frame that was grabbed, and the
// frame rate and number of frames that the file claims.
func (c *Capture) Position() (seconds, rate float64, frames int) {
	return c.video.Get(gocv.VideoCapturePosMsec) / 1000, c.video.Get(gocv.VideoCaptureFPS), int(c.video.Get(gocv.VideoCaptureFrameCount))
}

// Close frees the camera or file.
func (c *Capture) Close() {
	c.video.Close()
	c.frame.Close()
	c.converted.Close()
}
