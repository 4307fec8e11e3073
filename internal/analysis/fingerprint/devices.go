package fingerprint

import (
	"fmt"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

const (
	// maxDevices is how many carried devices are followed at once.
	maxDevices = 200
	// Absence is the silence, in seconds, after which a device has left. Wi-Fi
	// scans come several seconds apart.
	Absence = 10.0
)

// Device is a carried device that is being followed, and a method's state for it.
type Device[State any] struct {
	ID string
	// Heard is the time of its latest reading.
	Heard float64
	State State
	key   string
}

// Devices sorts a run's readings by carried device and access point.
type Devices[State any] struct {
	// Present lists the devices in the order in which they came.
	Present []*Device[State]

	start        func(id string) State
	only         string
	nodes, names *site.Index
	keys         keys
	byKey        map[string]*Device[State]
	matched      bool
	unmatched    int
	crowded      bool
}

// NewDevices follows the devices that setup asks for. It calls start for each as it comes.
func NewDevices[State any](setup trackers.Setup, accessPoints []Stream, start func(id string) State) *Devices[State] {
	names := make([]site.Node, len(accessPoints))
	for i, s := range accessPoints {
		names[i].ID = s.Name
	}
	return &Devices[State]{
		start: start, only: site.Key(setup.Device), nodes: site.NewIndex(setup.Layout.Nodes), names: site.NewIndex(names),
		keys: keys{}, byKey: map[string]*Device[State]{},
	}
}

// Match returns a reading's device and access point, or nil if it is of no use.
func (d *Devices[State]) Match(r site.Reading) (device *Device[State], accessPoint int) {
	id, accessPoint := r.Tx, d.names.Find(r.Rx)
	if accessPoint < 0 {
		id, accessPoint = r.Rx, d.names.Find(r.Tx)
	}
	key := d.keys.of(id)
	if accessPoint < 0 || !site.Known(r.RSSI) || d.nodes.Find(id) >= 0 || d.names.Find(id) >= 0 || d.only != "" && key != d.only {
		d.unmatched++
		return nil, 0
	}
	if device = d.byKey[key]; device == nil {
		if d.crowded = len(d.Present) >= maxDevices; d.crowded {
			return nil, 0
		}
		device = &Device[State]{ID: id, State: d.start(key), key: key}
		d.byKey[key], d.Present = device, append(d.Present, device)
	}
	device.Heard, d.matched = r.T, true
	return device, accessPoint
}

// Expire forgets the devices that have left by t. It calls left, if not nil, for each.
func (d *Devices[State]) Expire(t float64, left func(*Device[State])) {
	d.Present = slices.DeleteFunc(d.Present, func(device *Device[State]) bool {
		if t-device.Heard <= Absence {
			return false
		}
		delete(d.byKey, device.key)
		if left != nil {
			left(device)
		}
		return true
	})
}

// Notices says why devices are not being followed.
func (d *Devices[State]) Notices() []site.Notice {
	switch {
	case d.crowded:
		return []site.Notice{{Text: fmt.Sprintf("More than %d devices are heard, and only the first are followed. Choose one with --device.", maxDevices)}}
	case d.matched || d.unmatched == 0:
		return nil
	case d.only != "":
		return []site.Notice{{Text: fmt.Sprintf("No trained access point has heard device %s. Check its id.", d.only)}}
	}
	return []site.Notice{{Text: "No reading joins a carried device to a trained access point. If the access points have changed, record the training again."}}
}
