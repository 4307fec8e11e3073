package venue

import (
	"encoding/json"
	"reflect"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
)

func TestAFloorsShapeReachesTheVenue(t *testing.T) {
	sent := plantest.GalleryFloor()
	payload, err := json.Marshal(Describe("Gallery", site.Live, 0, sent))
	expect.NoError(t, err)
	var room Room
	if !room.readDescription(payload) {
		t.Fatalf("%s is refused", payload)
	}
	if got := room.Layout(); !reflect.DeepEqual(got.Outline, sent.Outline) || !reflect.DeepEqual(got.Doors, sent.Doors) || !reflect.DeepEqual(got.Obstacles, sent.Obstacles) {
		t.Errorf("the venue draws %+v", got)
	}
}
