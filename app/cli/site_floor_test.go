package cli

import (
	"strings"
	"testing"

	"shadowfix/internal/testkit/plantest"
)

func (r importRoom) siteHas(want string, args ...string) {
	r.t.Helper()
	if got := r.call(0, "", "site", args...); !strings.Contains(got, want) {
		r.t.Errorf("site %v gives %q, want %q", args, got, want)
	}
}

func TestAFloorIsDrawnKeptAndRemoved(t *testing.T) {
	room := newImportRoom(t)
	room.siteHas("corners 6, doors 2, obstacles 1", "--outline", "0,0,6,0,6,3,3,3,3,5,0,5", "--door", "1,0,2,0", "--door", "6,1,6,2", "--obstacle", "1,1,2,1,2,2")
	room.call(1, "crosses itself", "site", "--outline", "0,0,4,4,4,0,0,4")
	room.call(1, "two different ends", "site", "--door", "1,1,1,1")
	room.siteHas("corners 6, doors 2, obstacles 1")
	room.siteHas("corners 6, doors 0, obstacles 1", "--remove", "doors")
	room.call(0, "Obstacle 2 is off the floor", "site", "--obstacle", "4,4,5,4,5,5")
}

func TestARoomIsTakenFromADXF(t *testing.T) {
	room := newImportRoom(t)
	gallery := plantest.Gallery(t)
	room.siteHas("covers 14.00 × 6.4", "--plan", gallery, "--plan-layers", "grid,walls")
	room.siteHas("corners 6, doors 0, obstacles 1", "--plan", gallery, "--outline-at", "1,4", "--obstacle-at", "2.7,2.7")
	room.siteHas("walls 4,", "--plan-walls", "columns")
	room.siteHas("walls 4,", "--plan-walls", "columns")
	room.siteHas("covers 6.40 × 8.40 m, top left corner -6.20,8.20", "--plan-rotate", "90")
	room.siteHas("covers 3.20 × 4.20 m", "--plan-crop", "-3,4,9,9")

	unitless := plantest.Write(t, "bare.dxf", plantest.DXF("", "", "", "0 LINE 11 9000 21 4000"))
	room.call(2, "does not state its unit", "site", "--plan", unitless, "--remove", "outline")
	room.call(1, "the limit is 2000 m", "site", "--plan", unitless, "--plan-unit", "m", "--remove", "outline")
	room.call(2, `its layers are "COLUMNS"`, "site", "--plan", gallery, "--plan-layers", "roof")
	room.call(1, "no closed line", "site", "--plan", gallery, "--outline-at", "50,50")
	room.siteHas("corners 6, doors 0, obstacles 1")
	room.siteHas("gallery.dxf covers 3.20 × 4.20 m", "--plan-corner", "0,0")
	room.siteHas("covers 9.00 × 4.00 m", "--plan", unitless, "--plan-scale", "0.001")

	pdf := plantest.GalleryPDF(t)
	room.call(2, "needs its scale", "site", "--plan", pdf)
	room.siteHas("covers 10.00 × 8.00 m, top left corner 0.00,8.00", "--plan", pdf, "--plan-page", "2", "--plan-scale", "1:50")
	room.siteHas("covers 9.00 × 4.00 m", "--plan", unitless, "--plan-unit", "mm")

	first := room.project
	room = newImportRoom(t)
	room.siteHas("bare.dxf covers 9.00 × 4.00 m, top left corner 0.00,4.00", "--plan-from", first)
}
