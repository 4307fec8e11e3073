package vision

import (
	"context"
	"image"
	"math"
)

// steadier picks the sharpest and slowest of a few frames. Motion blurs a
// frame, and a rolling shutter bends it.
type steadier struct {
	// last is the thumbnail of the frame before.
	last []float64
}

// best returns the steadiest of the next count frames. An error drops those
// before it, which are a fraction of a second.
func (s *steadier) best(count int, next func() (Frame, error)) (best Frame, err error) {
	most := math.Inf(-1)
	for range count {
		frame, err := next()
		if err != nil {
			return Frame{}, err
		}
		if score := sharpness(frame.Grey) / (1 + s.motion(frame.Grey)); score > most {
			best, most = frame, score
		}
	}
	return best, nil
}

// sharpness returns the geometric mean of the gradient's energy along the rows
// and along the columns, since motion may blur only one of them.
func sharpness(picture *image.Gray) float64 {
	const every = 7
	var along, across int
	width := picture.Rect.Dx()
	for y := 0; y+2 < picture.Rect.Dy(); y += every {
		row, below := picture.Pix[y*picture.Stride:][:width], picture.Pix[(y+2)*picture.Stride:][:width]
		for x := 0; x+2 < width; x += 2 {
			dx, dy := int(row[x+2])-int(row[x]), int(below[x])-int(row[x])
			along, across = along+dx*dx, across+dy*dy
		}
	}
	return math.Sqrt(float64(along) * float64(across))
}

// motion returns about how far the picture has moved since the last, in
// sixteenths of its width: the change of a thumbnail over its gradient.
func (s *steadier) motion(picture *image.Gray) float64 {
	const side, samples = 32, 8 * 32
	size, small := picture.Rect.Size(), make([]float64, side*side)
	for y := range samples {
		for x := range samples {
			small[y*side/samples*side+x*side/samples] += float64(picture.Pix[y*size.Y/samples*picture.Stride+x*size.X/samples])
		}
	}
	change, gradient := 0.0, 1.0
	for i := 1; i < len(s.last); i++ {
		change += math.Abs(small[i] - s.last[i])
		if i%side > 0 {
			gradient += math.Abs(small[i] - small[i-1])
		}
	}
	s.last = small
	return change / gradient / 2
}

type steadied struct {
	Source
	steadier
}

// Steadied returns a live source that gives the steadiest of every three frames.
func Steadied(source Source) Source { return &steadied{Source: source} }

func (s *steadied) Next(ctx context.Context) (Frame, error) {
	return s.best(3, func() (Frame, error) { return s.Source.Next(ctx) })
}
