//go:build !nocv

package vision

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/vision/marker"
)

// tiled.heic is laid out as a phone's photo is: four tiles of 512 pixels, cut to
// 1000 x 750 and marked as turned. It shows markers 1 to 3, of which 2 lies on all four tiles.
const tiled = "testdata/tiled.heic"

func TestATiledHEICIsReadWholeAndUnturned(t *testing.T) {
	frame, err := ReadPhoto(tiled, true)
	expect.NoError(t, err)
	d, _ := marker.DictionaryNamed(marker.DefaultDictionary)
	detector, err := NewDetector(d, nil)
	expect.NoError(t, err)
	defer detector.Close()
	seen, err := detector.Detect(frame.Grey)
	expect.NoError(t, err)
	if frame.Grey.Rect.Size() != image.Pt(1000, 750) || len(seen) != 3 {
		t.Fatalf("%v pixels with %d markers", frame.Grey.Rect.Size(), len(seen))
	}
	for _, s := range seen {
		if corner := s.Corners[0]; s.ID == 2 && math.Hypot(corner.X-429.5, corner.Y-419.5) > 0.5 {
			t.Errorf("marker 2 starts at %v", corner)
		}
	}
}

func TestAMixedFolderNamesWhatItCannotRead(t *testing.T) {
	photo, err := os.ReadFile(tiled)
	expect.NoError(t, err)
	folder := t.TempDir()
	for name, content := range map[string][]byte{"1.HEIC": photo, "2.heic": photo[:len(photo)/4], "3.dng": photo, "4.jpg": photo, "notes.txt": nil} {
		expect.NoError(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	var read, warned []string
	source, err := OpenFiles([]string{folder}, FileOptions{Warn: func(text string) { warned = append(warned, text) }})
	expect.NoError(t, err)
	defer source.Close()
	expect.NoError(t, EachFrame(t.Context(), source, func(f Frame) error {
		read = append(read, filepath.Base(f.Name))
		return nil
	}))
	if strings.Join(read, " ") != "1.HEIC 4.jpg" || len(warned) != 2 || !strings.Contains(warned[0], "2.heic") || !strings.Contains(warned[1], "3.dng") {
		t.Errorf("read %q, and warned %q", read, warned)
	}
}
