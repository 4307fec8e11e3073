package cv

// Control is a setting of a camera, by OpenCV's number for it.
type Control int

// The controls that are used. On Linux they are V4L2's, in its units.
const (
	// Exposure is in steps of 0.1 ms.
	Exposure Control = 15
	// AutoExposure is ManualExposure, or one of the automatic modes.
	AutoExposure Control = 21
	Focus        Control = 28
	AutoFocus    Control = 39
)

// NoControl is the value of a control that the camera lacks.
const NoControl = -1

// ManualExposure is V4L2_EXPOSURE_MANUAL.
const ManualExposure = 1
