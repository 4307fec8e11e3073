// Package plantest writes the floor plans that tests load.
package plantest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

// DXF spells a file from its header variables, layer table, blocks and entities.
// Each is group codes and values with white space between them.
func DXF(header, layers, blocks, entities string) []byte {
	text := fmt.Sprintf(`0 SECTION 2 HEADER %s 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER %s 0 ENDTAB 0 ENDSEC
		0 SECTION 2 BLOCKS %s 0 ENDSEC 0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF`, header, layers, blocks, entities)
	return []byte(strings.Join(strings.Fields(text), "\n") + "\n")
}

// Write writes a file in a new temporary folder, and returns its path.
func Write(tb testing.TB, name string, content []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	expect.NoError(tb, os.WriteFile(path, content, 0o666))
	return path
}

// Gallery writes gallery.dxf, in millimetres: the room of GalleryFloor, an office
// of separate lines in its notch, and a frozen grid.
func Gallery(tb testing.TB) string {
	return Write(tb, "gallery.dxf", DXF("9 $ACADVER 1 AC1027 9 $INSUNITS 70 4",
		"0 LAYER 2 WALLS 70 0 62 7 0 LAYER 2 COLUMNS 70 0 62 1 0 LAYER 2 DOORS 70 0 62 3 0 LAYER 2 GRID 70 1 62 8", `
		0 BLOCK 2 PILLAR 70 0 10 0 20 0
		0 LWPOLYLINE 8 0 90 4 70 1 10 -250 20 -250 10 250 20 -250 10 250 20 250 10 -250 20 250
		0 ENDBLK
		0 BLOCK 2 DOOR 70 0 10 0 20 0
		0 LINE 8 0 10 0 20 0 11 0 21 1000
		0 ARC 8 0 10 0 20 0 40 1000 50 0 51 90
		0 ENDBLK`, `
		0 LWPOLYLINE 8 WALLS 90 6 70 1 10 0 20 0 10 8000 20 0 10 8000 20 3500 10 4500 20 3500 10 4500 20 6000 10 0 20 6000
		0 LWPOLYLINE 8 WALLS 90 4 70 1 10 -200 20 -200 10 8200 20 -200 10 8200 20 6200 10 -200 20 6200
		0 LINE 8 WALLS 10 4700 20 3700 11 8000 21 3700
		0 LINE 8 WALLS 10 4700 20 6000 11 8000 21 6000
		0 LINE 8 WALLS 10 8000 20 3700 11 8000 21 6000
		0 LINE 8 WALLS 10 4700 20 3700 11 4700 21 6000
		0 INSERT 8 COLUMNS 2 PILLAR 10 2750 20 2750
		0 INSERT 8 DOORS 2 DOOR 10 1000 20 0
		0 CIRCLE 8 FURNITURE 10 6400 20 4900 40 500
		0 TEXT 8 NAMES 10 500 20 5000 40 250 1 Gallery
		0 LINE 8 GRID 10 -3000 20 2750 11 11000 21 2750`))
}

// GalleryFloor returns the L-shaped room that Gallery shows, with its pillar and its door.
func GalleryFloor() site.Layout {
	return site.Layout{
		Outline:   site.Polygon{{}, {X: 8}, {X: 8, Y: 3.5}, {X: 4.5, Y: 3.5}, {X: 4.5, Y: 6}, {Y: 6}},
		Obstacles: []site.Polygon{{{X: 2.5, Y: 2.5}, {X: 3, Y: 2.5}, {X: 3, Y: 3}, {X: 2.5, Y: 3}}},
		Doors:     []site.Segment{{A: site.Point{X: 1}, B: site.Point{X: 2}}},
	}
}
