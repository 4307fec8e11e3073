package lens

import "testing"

func TestCommentsMayStandAboveTheDirective(t *testing.T) {
	want := Pinhole(1280, 720, 900)
	for _, above := range []string{"# Desk camera, à 2 m\n", "\ufeff# one\r\n\r\n# two\r\n"} {
		if got, err := parse(append([]byte(above), want.YAML()...)); err != nil || got.Fx != want.Fx {
			t.Errorf("with %q: %+v, %v", above, got, err)
		}
	}
}
