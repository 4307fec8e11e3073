package vision

import (
	"bytes"
	"image"
	"image/png"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/vision/cv"
)

// flaky gives some frames and then none.
type flaky struct {
	frames int
	closed bool
}

func (f *flaky) Grab() bool { f.frames--; return f.frames >= 0 }
func (f *flaky) Close()     { f.closed = true }

func (*flaky) Control(cv.Control) float64     { return cv.NoControl }
func (*flaky) SetControl(cv.Control, float64) {}

func (f *flaky) Pictures(bool) (*image.Gray, *image.RGBA, error) {
	return image.NewGray(image.Rect(0, 0, 4, 4)), nil, nil
}

func TestACameraThatFailsSaysWhyAndIsSwitchedOff(t *testing.T) {
	for frames, want := range map[int]string{0: "is busy", 5: "unplugged"} {
		camera := &flaky{frames: frames}
		source := startLive("Desk camera", "device", camera, WebcamOptions{})
		err := EachFrame(t.Context(), source, func(Frame) error { return nil })
		if source.Close(); err == nil || !strings.Contains(err.Error(), want) || !camera.closed {
			t.Errorf("after %d frames: %v, closed %v", frames, err, camera.closed)
		}
	}
	if err := reachable("Desk camera", filepath.Join(t.TempDir(), "video0")); err == nil || !strings.Contains(err.Error(), "is missing") {
		t.Errorf("a missing camera gave %v", err)
	}
}

func TestAHugePictureIsRefused(t *testing.T) {
	var file bytes.Buffer
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, 20_001, 1))); err != nil {
		t.Fatal(err)
	}
	if _, err := decode(bytes.NewReader(file.Bytes())); err == nil || !strings.Contains(err.Error(), "the limit") {
		t.Errorf("got %v", err)
	}
}

func FuzzParseBoard(f *testing.F) {
	f.Add("9x6", 0.025)
	f.Add("9 × 6", -1.0)
	f.Fuzz(func(t *testing.T, text string, square float64) {
		b, err := ParseBoard(text, square)
		if back, _ := ParseBoard(b.String(), square); err == nil && (back != b || len(b.corners()) < 9) {
			t.Errorf("%q gave %+v", text, b)
		}
	})
}
