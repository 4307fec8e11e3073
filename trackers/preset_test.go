package trackers_test

import (
	"strings"
	"testing"

	"shadowfix/trackers"
)

func TestAPresetChangesOnlyItsOwnDefaults(t *testing.T) {
	m := trackers.Method{
		Name: "mine", Params: []trackers.Param{trackers.Interval(1), {Name: "gain", Max: 9, Default: 2}},
		Presets: []trackers.Preset{{Name: "paper", Values: trackers.Values{"gain": 5}}, {Name: "broken", Values: trackers.Values{"gian": 5}}},
	}
	paper, err := m.Preset("Paper")
	if err != nil {
		t.Fatal(err)
	}
	values, err := paper.Values("interval=2")
	if err != nil || paper.Name != "mine@paper" || values["gain"] != 5 || values["interval"] != 2 || m.Params[1].Default != 2 {
		t.Errorf("%s has %v (%v), and the method %v", paper.Name, values, err, m.Params)
	}
	for name, want := range map[string]string{"book": "there is mine@paper", "broken": `"gian"`} {
		if _, err := m.Preset(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
