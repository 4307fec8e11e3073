package gp

import (
	"fmt"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
)

const (
	// vanishedAfter is the silence, in seconds, that shows an access point to be
	// gone while a device is where it should be louder than audible, in dBm.
	vanishedAfter, audible = 30.0, -82
)

// health notices access points that have vanished.
type health struct {
	accessPoints []fingerprint.Stream
	silence      []float64
}

func newHealth(accessPoints []fingerprint.Stream) *health {
	return &health{accessPoints, make([]float64, len(accessPoints))}
}

// note takes one device's evidence, and the maps at its estimate.
func (h *health) note(heard []evidence, here []expected, dt float64) {
	if len(heard) == 0 {
		return
	}
	for i, x := range here {
		if x.Mean > audible {
			h.silence[i] += dt
		}
	}
	for _, e := range heard {
		h.silence[e.accessPoint] = 0
	}
}

func (h *health) notices() []site.Notice {
	var notices []site.Notice
	for i, silence := range h.silence {
		if name := h.accessPoints[i].Name; silence > vanishedAfter {
			notices = append(notices, site.Notice{Node: name, Text: fmt.Sprintf("%s is no longer heard where it was in training, and tracking goes on without it. Check its power.", name)})
		}
	}
	return notices
}
