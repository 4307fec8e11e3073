package typeset

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestSimple(t *testing.T) {
	for text, want := range map[string]bool{"Hall 3 ± é": true, "Зал Αθήνα": true, "展厅": false, "שלום": false, "قاعة": false} {
		if Simple(text) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestShapeHasTheFontsWidths(t *testing.T) {
	// A digit of Liberation Sans is 1139 of 2048 units wide.
	line := Regular.Shape("2026", 10)
	if math.Abs(float64(line.Width)-4*10*1139.0/2048) > 0.01 || line.Missing || len(line.Outline) == 0 {
		t.Errorf("width %v, missing %v, %d steps", line.Width, line.Missing, len(line.Outline))
	}
	if !Regular.Shape("\U000E0FFF\U0010FFF0", 10).Missing {
		t.Error("a letter that no font has went unnoticed")
	}
}

func TestTextIsLaidOutInItsOwnDirection(t *testing.T) {
	for text, leftmost := range map[string]string{"אב": "ב", "אב 34": "3", "x אב": "x"} {
		if got, want := Regular.Shape(text, 10).Outline[0].Pos, Regular.Shape(leftmost, 10).Outline[0].Pos; got != want {
			t.Errorf("%s: the first outline starts at %v, want %v", text, got, want)
		}
	}
}

func needFonts(t *testing.T, text string) {
	t.Helper()
	if Regular.Shape(text, 10).Missing {
		t.Skipf("no font here has %s; scripts/setup.sh test installs one", text)
	}
}

func TestArabicLettersJoin(t *testing.T) {
	needFonts(t, "برونز")
	f := NewFace(Regular, 20)
	if joined, apart := f.Width("ببب"), 3*f.Width("ب"); joined > 0.8*apart {
		t.Errorf("three letters are %.1f px wide, and %.1f px when apart", joined, apart)
	}
}

func inked(f *Face, text string) (picture *image.RGBA, pixels float64) {
	picture = image.NewRGBA(image.Rect(0, 0, 1200, 200))
	f.Draw(picture, 20, 100, text, color.RGBA{A: 255})
	for _, v := range picture.Pix {
		pixels += float64(v) / 255
	}
	return picture, pixels
}

func TestAFaceFillsTheOutline(t *testing.T) {
	// The letter l of Liberation Sans is a rectangle of 180 by 1484 units, in 2048.
	for _, text := range []string{"l", "l\u200b", "l\n"} {
		if _, got := inked(NewFace(Regular, 64), text); math.Abs(got/(180.0*1484/32/32)-1) > 0.02 {
			t.Errorf("%q covers %.1f pixels", text, got)
		}
	}
}

func TestAFaceDrawsLettersAndNotBoxes(t *testing.T) {
	for text, other := range map[string]string{"青銅器": "陶磁室", "برونز": "زنورب"} {
		needFonts(t, text)
		for _, weight := range []Weight{Regular, Bold} {
			f := NewFace(weight, 14)
			a, _ := inked(f, text)
			if b, _ := inked(f, other); bytes.Equal(a.Pix, b.Pix) {
				t.Errorf("%s looks like %s", text, other)
			}
		}
	}
}

func TestAFaceTakesAnyTextAndStaysBounded(t *testing.T) {
	f := NewFace(Regular, 12)
	for _, text := range []string{"", "a\xff", "a" + strings.Repeat("\u0301", 500), strings.Repeat("שלום ", 2000)} {
		if _, got := inked(f, text); (got > 0) != (text != "") {
			t.Errorf("%.20q covers %.1f pixels", text, got)
		}
	}
	for i := range maxCached + 1 {
		f.Width("א" + strconv.Itoa(i))
	}
	if len(f.cache) > maxCached {
		t.Errorf("the cache holds %d lines", len(f.cache))
	}
}
