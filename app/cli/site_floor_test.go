package cli

import (
	"strings"
	"testing"
)

func TestAFloorIsDrawnKeptAndRemoved(t *testing.T) {
	room := newImportRoom(t)
	has := func(want string, args ...string) {
		t.Helper()
		if got := room.call(0, "", "site", args...); !strings.Contains(got, want) {
			t.Errorf("site %v gives %q, want %q", args, got, want)
		}
	}
	has("corners 6, doors 2, obstacles 1", "--outline", "0,0,6,0,6,3,3,3,3,5,0,5", "--door", "1,0,2,0", "--door", "6,1,6,2", "--obstacle", "1,1,2,1,2,2")
	room.call(1, "crosses itself", "site", "--outline", "0,0,4,4,4,0,0,4")
	room.call(1, "two different ends", "site", "--door", "1,1,1,1")
	has("corners 6, doors 2, obstacles 1")
	has("corners 6, doors 0, obstacles 1", "--remove", "doors")
}
