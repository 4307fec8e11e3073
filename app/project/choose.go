package project

import (
	"encoding/json"
	"fmt"

	"shadowfix/app"
	"shadowfix/trackers"
)

// Allows returns why a method cannot work with these readings and inputs, or nil.
func (in Inputs) Allows(m trackers.Method, heard *LinkKinds) error {
	switch {
	case !m.Needs.Device && !m.AnyReadings && !heard.Fixed:
		return heard.noLinks()
	case m.Needs.Device && len(heard.strangers) == 0:
		return fmt.Errorf("%s follows a carried device, and all that is heard here are nodes of the site", m.Name)
	case m.Needs.Phase && !heard.Phase:
		return fmt.Errorf("%s needs RFID phase, and these readings have none; a method such as rti works from RSSI", m.Name)
	case m.Needs.Baseline && in.Baseline == nil:
		return fmt.Errorf("%w for %s: record the empty room, or import a recording of it with the role baseline", ErrNoBaseline, m.Name)
	case m.Needs.Training && len(in.Training) == 0 && in.runIsTraining:
		return fmt.Errorf("%s needs training other than the recording that it tracks; to train on that one all the same, name it with --train", m.Name)
	case m.Needs.Training && len(in.Training) == 0:
		return fmt.Errorf("%s needs training: record fingerprints or a training walk, or import a recording with the role training and its truth", m.Name)
	}
	return nil
}

// wantsDevice reports whether the people to follow carry devices. A stray tag
// in a room with fixed links is not such a device. With training, a device can
// be followed among access points that are no nodes at all.
func (in Inputs) wantsDevice(o TrackOptions, heard *LinkKinds) bool {
	return o.Device != "" || !heard.Fixed && (heard.Carried || len(heard.strangers) > 0 && len(in.Training) > 0)
}

// Choose returns the method that o names, or else the best that the data allows.
func (in Inputs) Choose(o TrackOptions, heard *LinkKinds) (trackers.Method, error) {
	if o.Method != "" {
		m, err := app.ChooseMethod(o.Method)
		if err == nil && o.Device != "" && !m.Needs.Device && !m.AnyReadings {
			err = app.Mistake(fmt.Errorf("%s follows people who carry nothing, so it takes no device", m.Name))
		}
		if err != nil {
			return m, err
		}
		return m, in.Allows(m, heard)
	}
	device := in.wantsDevice(o, heard)
	var why error
	for _, m := range app.Methods() {
		if m.Needs.Device != device {
			continue
		}
		err := in.Allows(m, heard)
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

// UnmarshalJSON reads stored options. A project may come from anyone, so a
// program that it names gives way to the best method until the user chooses it.
func (o *TrackOptions) UnmarshalJSON(text []byte) error {
	type fields TrackOptions
	err := json.Unmarshal(text, (*fields)(o))
	if app.Unchosen(o.Method) {
		o.Withheld, o.Method, o.Settings = o.Method, "", nil
	}
	return err
}

// Caveats returns what the user should know of the options themselves.
func (o TrackOptions) Caveats() []string {
	if o.Withheld == "" || o.Method != "" {
		return nil
	}
	return []string{fmt.Sprintf("this project names the program %q, which was not started; to run it, choose it on the Live page or give it to --method", o.Withheld)}
}
