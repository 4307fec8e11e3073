package trackertest

import (
	"reflect"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/trackers"
)

// Paper returns a method's preset "paper".
func Paper(tb testing.TB, m trackers.Method) trackers.Method {
	tb.Helper()
	paper, err := m.Preset("paper")
	expect.NoError(tb, err)
	return paper
}

// EachMatters checks that every one of the settings changes the method's track of the run.
func EachMatters(t *testing.T, m trackers.Method, r Run, settings ...string) {
	t.Helper()
	plain := r.Track(t, m)
	for _, setting := range settings {
		if reflect.DeepEqual(plain, r.Track(t, m, setting)) {
			t.Errorf("%s changes nothing in %s", setting, m.Name)
		}
	}
}
