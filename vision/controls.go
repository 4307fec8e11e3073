package vision

import (
	"fmt"
	"image"
	"slices"

	"shadowfix/vision/cv"
)

// WebcamOptions says how to set a webcam while it is on.
type WebcamOptions struct {
	// Size is the resolution to ask for.
	Size image.Point
	// Focus is the position to hold, which is its calibration's. Nil holds it where it is.
	Focus *float64
	// ShortExposure keeps a walking hat sharp, as far as the light allows.
	ShortExposure bool
	// Warn, if set, is told of a setting that the camera does not take.
	Warn func(string)
}

const (
	// shortExposure is 5 ms, in which a walker moves 7 mm: a third of a hat's cell.
	shortExposure = 50
	// darkest is the mean grey level below which markers are lost in noise.
	darkest = 45
	// settling is how many frames a setting takes to show: V4L2 holds four.
	settling = 6
)

// controls changes a camera's settings, and remembers how to put them back.
// A camera keeps them after it is closed, for the next program.
type controls struct {
	camera grabber
	name   string
	warn   func(string)
	before []setting
}

type setting struct {
	control cv.Control
	value   float64
}

// set reports whether the camera has the control and took the value.
func (c *controls) set(control cv.Control, value float64) bool {
	was := c.camera.Control(control)
	if was == cv.NoControl {
		return false
	}
	if !slices.ContainsFunc(c.before, func(s setting) bool { return s.control == control }) {
		c.before = append(c.before, setting{control, was})
	}
	c.camera.SetControl(control, value)
	return c.camera.Control(control) == value
}

// restore goes backwards, as a value can be set only while its automatic mode is off.
func (c *controls) restore() {
	for _, s := range slices.Backward(c.before) {
		c.camera.SetControl(s.control, s.value)
	}
	c.before = nil
}

func (c *controls) say(text string) {
	if c.warn != nil {
		c.warn(c.name + " " + text)
	}
}

// holdFocus returns the position held, or nil if the camera does not tell.
// Focusing changes the focal length.
func (c *controls) holdFocus(want *float64) *float64 {
	if c.camera.Control(cv.AutoFocus) > 0 && !c.set(cv.AutoFocus, 0) {
		c.say("keeps its autofocus on, which changes its focal length; switch that off in the camera's own settings")
		return nil
	}
	at := c.camera.Control(cv.Focus)
	if want == nil {
		if at == cv.NoControl || !c.set(cv.Focus, at) {
			return nil
		}
		return &at
	}
	if !c.set(cv.Focus, *want) {
		c.say(fmt.Sprintf("does not take the focus position %g of its calibration, so distances may be off by a few percent; calibrate it again", *want))
		return nil
	}
	return want
}

// shortenExposure takes the shortest exposure, from shortExposure up, that leaves the picture bright enough.
func (c *controls) shortenExposure() {
	const refused = "does not let its exposure be set, so a fast walker's hat may blur; add light"
	usual := c.brightness()
	automatic := c.camera.Control(cv.Exposure)
	if automatic > 0 && automatic <= shortExposure {
		return
	}
	if !c.set(cv.AutoExposure, cv.ManualExposure) {
		c.say(refused)
		return
	}
	for exposure := float64(shortExposure); exposure < automatic; exposure *= 2 {
		// A driver may round the value to one of its own.
		if c.set(cv.Exposure, exposure); c.camera.Control(cv.Exposure) >= automatic {
			c.say(refused)
			return
		}
		if c.brightness() >= min(darkest, usual) {
			return
		}
	}
	c.set(cv.Exposure, automatic)
	c.say("needs a long exposure in this light, so a fast walker's hat may blur; add light")
}

// brightness returns the mean grey level once the settings show, or 0 with no picture.
func (c *controls) brightness() float64 {
	for range settling {
		if !c.camera.Grab() {
			return 0
		}
	}
	grey, _, err := c.camera.Pictures(false)
	if err != nil {
		return 0
	}
	sum := 0
	for _, level := range grey.Pix {
		sum += int(level)
	}
	return float64(sum) / float64(len(grey.Pix))
}
