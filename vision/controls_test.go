package vision

import (
	"bytes"
	"image"
	"maps"
	"strings"
	"testing"

	"shadowfix/vision/cv"
)

// uvc stands in for a webcam. As a real one does, it refuses a value while its automatic mode is on.
type uvc struct {
	settings map[cv.Control]float64
	// light is the grey level that each step of exposure gives.
	light float64
	// filming is the settings at the last frame, and closing at Close.
	filming, closing map[cv.Control]float64
}

func newUVC(light float64) *uvc {
	return &uvc{light: light, settings: map[cv.Control]float64{cv.AutoFocus: 1, cv.Focus: 35, cv.AutoExposure: 3, cv.Exposure: 330}}
}

func (u *uvc) Grab() bool { u.filming = maps.Clone(u.settings); return true }
func (u *uvc) Close()     { u.closing = maps.Clone(u.settings) }

func (u *uvc) Pictures(bool) (*image.Gray, *image.RGBA, error) {
	level := uint8(min(u.light*u.settings[cv.Exposure], 255))
	return &image.Gray{Pix: bytes.Repeat([]byte{level}, 16), Stride: 4, Rect: image.Rect(0, 0, 4, 4)}, nil, nil
}

func (u *uvc) Control(c cv.Control) float64 {
	if value, ok := u.settings[c]; ok {
		return value
	}
	return cv.NoControl
}

func (u *uvc) SetControl(c cv.Control, value float64) {
	locked := c == cv.Focus && u.settings[cv.AutoFocus] == 1 || c == cv.Exposure && u.settings[cv.AutoExposure] != cv.ManualExposure
	if _, ok := u.settings[c]; ok && !locked {
		u.settings[c] = value
	}
}

func TestAWebcamIsSetAndThenPutBack(t *testing.T) {
	fixed := newUVC(1)
	fixed.settings = map[cv.Control]float64{cv.Exposure: 330}
	for name, c := range map[string]struct {
		camera          *uvc
		o               WebcamOptions
		focus, exposure float64
		warnings        []string
	}{
		"calibrating":       {newUVC(1), WebcamOptions{}, 35, 330, nil},
		"truth":             {newUVC(1), WebcamOptions{Focus: new(10.0), ShortExposure: true}, 10, 50, nil},
		"truth, dim":        {newUVC(0.4), WebcamOptions{Focus: new(0.0), ShortExposure: true}, 0, 200, nil},
		"truth, dark":       {newUVC(0.1), WebcamOptions{ShortExposure: true}, 35, 330, []string{"needs a long exposure"}},
		"truth, no control": {fixed, WebcamOptions{Focus: new(10.0), ShortExposure: true}, cv.NoControl, 330, []string{"focus position 10", "exposure be set"}},
	} {
		before := maps.Clone(c.camera.settings)
		var warned []string
		c.o.Warn = func(text string) { warned = append(warned, text) }
		source := startLive("Desk camera", "device", c.camera, c.o)
		frame, err := source.Next(t.Context())
		source.Close()
		held := float64(cv.NoControl)
		if frame.Focus != nil {
			held = *frame.Focus
		}
		if during := c.camera.filming; err != nil || held != c.focus || during[cv.Focus] != max(c.focus, 0) || during[cv.AutoFocus] != 0 || during[cv.Exposure] != c.exposure {
			t.Errorf("%s: filmed with %v, and told of focus %g: %v", name, during, held, err)
		}
		if !maps.Equal(c.camera.closing, before) {
			t.Errorf("%s: left as %v, from %v", name, c.camera.closing, before)
		}
		if len(warned) != len(c.warnings) {
			t.Fatalf("%s: warned %q", name, warned)
		}
		for i, want := range c.warnings {
			if !strings.Contains(warned[i], want) {
				t.Errorf("%s: warned %q", name, warned[i])
			}
		}
	}
}
