package app

import (
	"fmt"
	"slices"
	"strings"

	"shadowfix/trackers"
	"shadowfix/trackers/ace"
	"shadowfix/trackers/bayes"
	"shadowfix/trackers/gp"
	"shadowfix/trackers/knn"
	"shadowfix/trackers/midpoint"
	"shadowfix/trackers/phase"
	"shadowfix/trackers/rti"
	"shadowfix/trackers/shadow"
)

var methods = slices.SortedStableFunc(slices.Values([]trackers.Method{
	ace.Method,
	bayes.Method,
	gp.Method,
	knn.Method,
	midpoint.Filter,
	midpoint.Method,
	phase.Method,
	rti.Attenuation,
	rti.Variance,
	shadow.Method,
}), func(a, b trackers.Method) int { return b.Rank - a.Rank })

// Methods lists every method, the most preferred first.
func Methods() []trackers.Method { return slices.Clone(methods) }

// Method returns the method of that name.
func Method(name string) (trackers.Method, error) {
	names := make([]string, len(methods))
	for i, m := range methods {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names[i] = m.Name
	}
	return trackers.Method{}, Mistake{fmt.Errorf("there is no method %q; there are %s", name, strings.Join(names, ", "))}
}

// Mistake is an error in what was asked for, rather than in doing it.
type Mistake struct{ error }

// Unwrap returns the error itself.
func (m Mistake) Unwrap() error { return m.error }

// allows returns why a method cannot work with these readings and inputs, or nil.
func (in inputs) allows(m trackers.Method, heard *census) error {
	switch {
	case !m.Needs.Device && !heard.fixed:
		return heard.noLinks()
	case m.Needs.Device && len(heard.strangers) == 0:
		return fmt.Errorf("%s follows a carried device, and all that is heard here are nodes of the site", m.Name)
	case m.Needs.Phase && !heard.phase:
		return fmt.Errorf("%s needs RFID phase, and these readings have none; a method such as rti works from RSSI", m.Name)
	case m.Needs.Baseline && in.baseline == nil:
		return fmt.Errorf("%w for %s: record the empty room, or import a recording of it with the role baseline", errNoBaseline, m.Name)
	case m.Needs.Training && len(in.training) == 0 && in.runIsTraining:
		return fmt.Errorf("%s needs training other than the recording that it tracks; to train on that one all the same, name it with --train", m.Name)
	case m.Needs.Training && len(in.training) == 0:
		return fmt.Errorf("%s needs training: record fingerprints or a training walk, or import a recording with the role training and its truth", m.Name)
	}
	return nil
}

// wantsDevice reports whether the people to follow carry devices. A stray tag
// in a room with fixed links is not such a device. With training, a device can
// be followed among access points that are no nodes at all.
func (in inputs) wantsDevice(o TrackOptions, heard *census) bool {
	return o.Device != "" || !heard.fixed && (heard.carried || len(heard.strangers) > 0 && len(in.training) > 0)
}

// choose returns the method that o names, or else the best that the data allows.
func (in inputs) choose(o TrackOptions, heard *census) (trackers.Method, error) {
	if o.Method != "" {
		m, err := Method(o.Method)
		if err == nil && o.Device != "" && !m.Needs.Device {
			err = Mistake{fmt.Errorf("%s follows people who carry nothing, so it takes no device", m.Name)}
		}
		if err != nil {
			return m, err
		}
		return m, in.allows(m, heard)
	}
	device := in.wantsDevice(o, heard)
	var why error
	for _, m := range methods {
		if m.Needs.Device != device {
			continue
		}
		err := in.allows(m, heard)
		if err == nil {
			return m, nil
		}
		if why == nil {
			why = err
		}
	}
	if o.Device == "" && device {
		why = fmt.Errorf("%w. If that is something that people carry: %w", heard.noLinks(), why)
	}
	return trackers.Method{}, why
}
