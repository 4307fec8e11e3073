package typeset

import (
	"math"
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
	line := Shape("2026", 10)
	if math.Abs(float64(line.Width)-4*10*1139.0/2048) > 0.01 || line.Missing || len(line.Outline) == 0 {
		t.Errorf("width %v, missing %v, %d steps", line.Width, line.Missing, len(line.Outline))
	}
	if !Shape("\U000E0FFF\U0010FFF0", 10).Missing {
		t.Error("a letter that no font has went unnoticed")
	}
}

func TestTextIsLaidOutInItsOwnDirection(t *testing.T) {
	for text, leftmost := range map[string]string{"אב": "ב", "אב 34": "3", "x אב": "x"} {
		if got, want := Shape(text, 10).Outline[0].Pos, Shape(leftmost, 10).Outline[0].Pos; got != want {
			t.Errorf("%s: the first outline starts at %v, want %v", text, got, want)
		}
	}
}
