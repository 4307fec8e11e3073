package chart

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func TestErrorsAreColouredOnlyOnTheFloor(t *testing.T) {
	series := circling(t, "walk", 0.3)
	coloured := func(name string, l site.Layout) (pixels int) {
		var file bytes.Buffer
		expect.NoError(t, ErrorOverFloor(series, l).Write(&file, "png"))
		expect.NoError(t, os.WriteFile(filepath.Join(t.ArtifactDir(), name+".png"), file.Bytes(), 0o644))
		picture, err := png.Decode(&file)
		expect.NoError(t, err)
		for y := 0; y < picture.Bounds().Dy(); y += 3 {
			for x := 0; x < picture.Bounds().Dx(); x += 3 {
				if r, g, b, _ := picture.At(x, y).RGBA(); max(r, g, b)-min(r, g, b) > 0x3000 {
					pixels++
				}
			}
		}
		return pixels
	}
	shaped := site.Layout{Outline: site.Polygon{{}, {X: 6}, {X: 6, Y: 2}, {X: 3, Y: 2}, {X: 3, Y: 4}, {Y: 4}}, Doors: []site.Segment{{A: site.Point{X: 1}, B: site.Point{X: 2}}}}
	whole, notched := coloured("whole", site.Layout{Area: room.Area}), coloured("notched", shaped)
	slices.Reverse(shaped.Outline)
	shaped.Obstacles = []site.Polygon{{{X: 0.5, Y: 0.5}, {X: 2, Y: 0.5}, {X: 2, Y: 2}, {X: 0.5, Y: 2}}}
	if pillared := coloured("pillared", shaped); notched >= whole*9/10 || pillared >= notched*9/10 || pillared <= whole/3 {
		t.Errorf("%d pixels are coloured in the rectangle, %d in the L and %d round a pillar", whole, notched, pillared)
	}
}
