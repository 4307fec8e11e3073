//go:build !nocv

package sheet

import (
	"bytes"
	"math"
	"os/exec"
	"path/filepath"
	"testing"

	"shadowfix/vision"
	"shadowfix/vision/cv"
	"shadowfix/vision/marker"
)

func TestWhatIsPrintedIsDetectedAtTrueSize(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("pdftoppm is needed to look at the PDF")
	}
	const pixelsPerMetre = 127 / 0.0254
	for _, paper := range papers[:2] {
		kit := Kit{Paper: paper, Size: 0.12, Board: vision.DefaultBoard, Labels: map[int]string{1: "Säule (3) \\ 🙂"}}
		kit.Dictionary, _ = marker.DictionaryNamed("5x5_100")
		var pdf bytes.Buffer
		if err := kit.Number(1, 1, 1); err != nil || kit.Write(&pdf) != nil {
			t.Fatal(err, kit.Write(&pdf))
		}
		folder := t.TempDir()
		render := exec.Command("pdftoppm", "-r", "127", "-jpeg", "-", filepath.Join(folder, "page"))
		render.Stdin = &pdf
		if said, err := render.CombinedOutput(); err != nil || len(said) > 0 {
			t.Fatal(err, string(said))
		}
		detector, _ := vision.NewDetector(kit.Dictionary, nil)
		defer detector.Close()
		for page, id := range map[string]int{"1": 0, "2": 1, "3": 99} {
			frame, err := vision.ReadPhoto(filepath.Join(folder, "page-"+page+".jpg"), false)
			if err != nil {
				t.Fatal(err)
			}
			seen, _ := detector.Detect(frame.Grey)
			if len(seen) != 1 || seen[0].ID != id || math.Abs((seen[0].Corners[1].X-seen[0].Corners[0].X)/pixelsPerMetre-0.12) > 0.0002 ||
				math.Abs(float64(frame.Grey.Rect.Dx())/pixelsPerMetre-paper.Width/1000) > 0.0005 {
				t.Errorf("%s page %s: want marker %d upright and 120 mm wide, got %+v", paper.Name, page, id, seen)
			}
		}
		frame, _ := vision.ReadPhoto(filepath.Join(folder, "page-4.jpg"), false)
		if corners, _ := cv.FindBoard(frame.Grey, 9, 6); corners == nil || math.Abs(corners[0].Dist(corners[8])/pixelsPerMetre-0.2) > 0.0004 {
			t.Errorf("%s: want a board of 9x6 with squares of 25 mm, got %v", paper.Name, corners)
		}
	}
}
