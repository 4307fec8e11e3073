//go:build !nogui

package uitest

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"time"
)

const screenshotsVariable = "SHADOWFIX_SCREENSHOTS"

// Screenshot saves name.png in the folder that SHADOWFIX_SCREENSHOTS names, if it names one.
func (w *Window) Screenshot(name string) {
	w.t.Helper()
	folder := os.Getenv(screenshotsVariable)
	if folder == "" {
		return
	}
	if os.Getenv("FYNE_THEME") == "dark" {
		name += "-dark"
	}
	time.Sleep(400 * time.Millisecond) // for a button's animation
	w.look()
	var file bytes.Buffer
	w.check(png.Encode(&file, w.picture()))
	w.check(os.MkdirAll(folder, 0o755))
	w.check(os.WriteFile(filepath.Join(folder, name+".png"), file.Bytes(), 0o644))
}

// picture returns what is on the display.
func (w *Window) picture() *image.RGBA {
	w.t.Helper()
	// Xvfb keeps its screen in an XWD file: a header of big-endian words, a
	// table of colours, and then the pixels as blue, green, red and a spare byte.
	dump, err := os.ReadFile(filepath.Join(w.scratch, "Xvfb_screen0"))
	w.check(err)
	word := func(i int) int { return int(binary.BigEndian.Uint32(dump[4*i:])) }
	headerSize, width, height, stride, colours := word(0), word(4), word(5), word(12), word(19)
	pixels := dump[headerSize+12*colours:]
	for i := 0; i+3 < len(pixels); i += 4 {
		pixels[i], pixels[i+2], pixels[i+3] = pixels[i+2], pixels[i], 255
	}
	return &image.RGBA{Pix: pixels, Stride: stride, Rect: image.Rect(0, 0, width, height)}
}
