package gp

import (
	"fmt"
	"math"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
)

const (
	// vanishedAfter is the silence, in seconds, that shows an access point to be
	// gone while a device is where it should be louder than audible, in dBm.
	vanishedAfter, audible = 30.0, -82
)

// oddBy is the offset, in dB, at which an access point or a device is named.
const oddBy = 8.0

// health notices access points that have vanished, and hardware that reads unlike the training's.
type health struct {
	accessPoints []fingerprint.Stream
	silence      []float64
	// offsets holds each odd access point's, as last estimated, and 0 for the others.
	offsets []float64
	// device is the last one seen to be odd, and deviceOffset its offset or 0.
	device       string
	deviceOffset float64
}

// compare takes what one device's filter has learnt of the hardware.
func (h *health) compare(device string, f *filter) {
	if odd := math.Abs(f.offset.mean)-2*math.Sqrt(f.offset.variance) > oddBy; odd {
		h.device, h.deviceOffset = device, f.offset.mean
	} else if device == h.device {
		h.deviceOffset = 0
	}
	if f.receivers == nil {
		return
	}
	for i, o := range f.receivers.beliefs {
		switch {
		case o.odd > 0.99 && math.Abs(o.mean) > oddBy:
			h.offsets[i] = o.mean
		case math.Abs(o.mean)+2*math.Sqrt(o.variance) < oddBy/2:
			h.offsets[i] = 0
		}
	}
}

func newHealth(accessPoints []fingerprint.Stream) *health {
	return &health{accessPoints: accessPoints, silence: make([]float64, len(accessPoints)), offsets: make([]float64, len(accessPoints))}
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
	for i, offset := range h.offsets {
		if name := h.accessPoints[i].Name; offset != 0 {
			notices = append(notices, site.Notice{Node: name, Text: fmt.Sprintf("%s reads %+.0f dB from its training, and tracking allows for that. If it was replaced or moved, record the training again.", name, offset)})
		}
	}
	if h.deviceOffset != 0 {
		notices = append(notices, site.Notice{Text: fmt.Sprintf("Device %s reads %+.0f dB from the one that was trained, and tracking allows for that.", h.device, h.deviceOffset)})
	}
	return notices
}
