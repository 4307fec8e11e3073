package vision

import "image"

// Turned returns the frame turned clockwise by a quarter, without its colours.
func (f Frame) Turned() Frame {
	size := f.Grey.Rect.Size()
	turned := image.NewGray(image.Rect(0, 0, size.Y, size.X))
	for y := range size.Y {
		for x, grey := range f.Grey.Pix[y*f.Grey.Stride:][:size.X] {
			turned.Pix[x*turned.Stride+size.Y-1-y] = grey
		}
	}
	f.Grey, f.Colour = turned, nil
	return f
}
