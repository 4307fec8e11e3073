package floorplan

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"os"
	"strings"
	"testing"

	"codeberg.org/go-pdf/fpdf"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
)

func at(x, y float64) site.Point { return site.Point{X: x, Y: y} }

func load(tb testing.TB, path string, o Options) (Loaded, error) {
	file, err := Open(tb.Context(), path)
	if err != nil {
		return Loaded{}, err
	}
	return file.Load(tb.Context(), o)
}

// inked reports whether a plan, as it is stored, is dark at a place.
func inked(t *testing.T, p Plan, place site.Point) bool {
	picture, _, err := image.Decode(bytes.NewReader(p.Stored.Picture))
	expect.NoError(t, err)
	pixel := place.Sub(p.Stored.TopLeft).Scale(1 / p.Stored.MetresPerPixel)
	return color.GrayModel.Convert(picture.At(int(pixel.X), int(-pixel.Y))).(color.Gray).Y < 160
}

func TestTurningAndCroppingKeepEachWallInItsPlace(t *testing.T) {
	dxf, err := load(t, plantest.Gallery(t), Options{})
	expect.NoError(t, err)
	pdf, err := load(t, plantest.GalleryPDF(t), Options{Page: 2, Ratio: 50})
	expect.NoError(t, err)
	for _, plan := range []Plan{dxf.Plan, pdf.Moved(at(-1, -1))} {
		for degrees, turn := range map[float64]func(site.Point) site.Point{
			90:  func(p site.Point) site.Point { return at(-p.Y, p.X) },
			-30: func(p site.Point) site.Point { return at(0.8660254*p.X+0.5*p.Y, 0.8660254*p.Y-0.5*p.X) },
		} {
			wall, clear := turn(at(6, 3.5)), turn(at(6, 3.3))
			turned, err := plan.Turned(degrees)
			expect.NoError(t, err)
			cropped, err := turned.Cropped(site.Bounds(wall).Grow(1))
			expect.NoError(t, err)
			stored, err := mapdraw.DecodePlan(*cropped.Stored)
			expect.NoError(t, err)
			if width := stored.Bounds().Width(); !inked(t, cropped, wall) || inked(t, cropped, clear) || math.Abs(width-2) > 0.02 {
				t.Errorf("%s, turned by %v and cropped to %.2f m, has lost its wall", plan.Stored.Name, degrees, width)
			}
		}
	}
	if got := Straightening(site.Segment{B: at(-1, 10)}); math.Abs(got+5.71) > 0.01 {
		t.Errorf("a wall that leans left is straightened by %v degrees", got)
	}
}

func TestADrawingInANationalGridComesToTheOrigin(t *testing.T) {
	l, err := load(t, plantest.Write(t, "grid.dxf", plantest.DXF("9 $INSUNITS 70 6", "", "",
		"0 LWPOLYLINE 70 1 10 512000.25 20 5400000 10 512008.25 20 5400000 10 512008.25 20 5400003.001")), Options{})
	expect.NoError(t, err)
	if room := l.RoomAt(at(7, 1)); len(room) != 3 || room[2] != at(8.25, 3.001) || !strings.Contains(l.Notes[0], "512000, 5400000") {
		t.Errorf("the room is %v, with the notes %q", room, l.Notes)
	}
}

func TestAStrayLineFarAwayIsLeftOutAndAWrongUnitIsNot(t *testing.T) {
	room := strings.Repeat("0 LINE 10 512000 20 5400000 11 512008 21 5400003 ", 20)
	l, err := load(t, plantest.Write(t, "stray.dxf", plantest.DXF("9 $INSUNITS 70 6", "", "", room+"0 CIRCLE 40 1")), Options{})
	expect.NoError(t, err)
	if !strings.Contains(l.Summary(), "8.00 × 3.00 m") || !strings.Contains(l.Notes[0], "left out: 1 line over 2000 m") {
		t.Errorf("%s, with the notes %q", l.Summary(), l.Notes)
	}
	if l, err = load(t, plantest.Gallery(t), Options{Unit: 1}); err != nil || l.CheckSize() == nil {
		t.Errorf("millimetres taken for metres give a plan that passes, or %v", err)
	}
}

func TestWhatLiesOffTheFloorIsNamed(t *testing.T) {
	box := func(x0, y0, x1, y1 float64) site.Polygon { return site.Bounds(at(x0, y0), at(x1, y1)).Corners() }
	l := plantest.GalleryFloor()
	for name, c := range map[string]struct {
		shape site.Polygon
		off   bool
	}{
		"inside": {box(1, 1, 2, 2), false}, "half in a wall": {box(-1, 1, 0.2, 2), false}, "the floor itself": {l.Outline, false},
		"round it all": {box(-1, -1, 20, 20), false}, "across, with no corner on it": {box(1, -30, 1.2, 9), false},
		"next door": {box(6, 4, 7, 5), true}, "against the outside": {box(-1, 1, 0, 2), true}, "in millimetres": {box(2000, 2000, 2500, 2500), true},
	} {
		if ShapeOffFloor(l, c.shape) != c.off || ShapeOffFloor(site.Layout{}, c.shape) {
			t.Errorf("%s: want %v, and false with no floor", name, c.off)
		}
	}
	l.Doors = append(l.Doors, site.Segment{A: at(3, -0.1), B: at(4, -0.1)}, site.Segment{A: at(5, -0.3), B: at(6, -0.3)})
	l.Obstacles, l.Zones = append(l.Obstacles, box(6, 4, 7, 5)), []site.Zone{{Name: "Office", Outline: box(6, 4, 7, 5)}}
	got := OffFloor(l)
	if len(got) != 3 || !strings.HasPrefix(got[0], "Door 3 ") || !strings.HasPrefix(got[1], "Obstacle 2 ") || !strings.HasPrefix(got[2], `Zone "Office" `) {
		t.Errorf("the warnings are %q", got)
	}
}

func TestPlansThatCannotBeUsedSayWhy(t *testing.T) {
	whole, err := os.ReadFile(plantest.GalleryPDF(t))
	expect.NoError(t, err)
	locked := plantest.PDF(t, 100, 100, func(pdf *fpdf.Fpdf) {
		pdf.SetProtection(0, "secret", "")
		pdf.AddPage()
	})
	holed := bytes.Clone(whole)
	clear(holed[bytes.Index(holed, []byte("stream\n"))+12:][:8])
	huge := plantest.Write(t, "huge.dxf", nil)
	expect.NoError(t, os.Truncate(huge, maxBytes+1))
	for want, path := range map[string]string{
		"locked.pdf is encrypted":      plantest.Write(t, "locked.pdf", locked),
		"cut.pdf is damaged":           plantest.Write(t, "cut.pdf", whole[:len(whole)/2]),
		"holed.pdf is damaged":         plantest.Write(t, "holed.pdf", holed),
		"login.pdf is damaged":         plantest.Write(t, "login.pdf", []byte("<html>")),
		"renamed.dxf is a DWG":         plantest.Write(t, "renamed.dxf", []byte("AC1032\x00")),
		"none.dxf is empty":            plantest.Write(t, "none.dxf", nil),
		"words.dxf has no lines":       plantest.Write(t, "words.dxf", plantest.DXF("", "", "", "0 TEXT")),
		"dot.dxf shows nothing":        plantest.Write(t, "dot.dxf", plantest.DXF("", "", "", "0 LINE")),
		"plan.svg is not a PNG or":     plantest.Write(t, "plan.svg", []byte("<svg/>")),
		"a file of at most 100 MB":     huge,
		"bad.dxf: line 1: \"what\" st": plantest.Write(t, "bad.dxf", []byte("what")),
	} {
		if _, err := load(t, path, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if l, err := load(t, plantest.GalleryPDF(t), Options{Page: 4}); err == nil || l.Pages != 3 || !strings.Contains(err.Error(), "has no page 4") {
		t.Errorf("a fourth page of %d gives %v", l.Pages, err)
	}
}
