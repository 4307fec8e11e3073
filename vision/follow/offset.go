package follow

import "shadowfix/internal/analysis/truthfit"

// A camera's clock is found as that of any truth is.
type (
	// Offset is what must be added to the camera's times to get the radio's.
	Offset = truthfit.Offset
	// Search says where to look for an offset.
	Search = truthfit.Search
)

var (
	// FindOffset slides the camera's truth along the readings.
	FindOffset = truthfit.FindOffset
	// ErrNoOffset says that the readings do not show how the clocks stand.
	ErrNoOffset = truthfit.ErrNoOffset
)
