package vision

import (
	"fmt"
	"image"
	"math"
	"strconv"
	"strings"

	"shadowfix/site"
)

// Board is a chessboard for calibration.
type Board struct {
	// Cols and Rows count inner corners, where four squares meet.
	Cols, Rows int
	// Square is the side of a square in metres.
	Square float64
}

// DefaultBoard fits on A4 and on Letter.
var DefaultBoard = Board{9, 6, 0.025}

// ParseBoard reads a count of inner corners such as 9x6.
func ParseBoard(corners string, square float64) (Board, error) {
	a, b, _ := strings.Cut(strings.NewReplacer("X", "x", "×", "x", " ", "").Replace(corners), "x")
	cols, errCols := strconv.Atoi(a)
	rows, errRows := strconv.Atoi(b)
	if errCols != nil || errRows != nil || min(cols, rows) < 3 || max(cols, rows) > 50 {
		return Board{}, fmt.Errorf("a board is its inner corners along and across, each from 3 to 50, such as 9x6, not %q", corners)
	}
	if !(square >= 0.001 && square <= 1) {
		return Board{}, fmt.Errorf("a square's side is in metres, from 0.001 to 1, not %g", square)
	}
	return Board{cols, rows, square}, nil
}

// String spells the board as ParseBoard reads it.
func (b Board) String() string { return fmt.Sprintf("%dx%d", b.Cols, b.Rows) }

// corners returns the inner corners row by row, in squares from the middle and with y up.
func (b Board) corners() []site.Point {
	all := make([]site.Point, b.Cols*b.Rows)
	for i := range all {
		all[i] = site.Point{X: float64(i%b.Cols) - float64(b.Cols-1)/2, Y: float64(b.Rows-1)/2 - float64(i/b.Cols)}
	}
	return all
}

// blur returns the width of the board's edges as a share of a square: the step
// from black to white over the steepest slope. Motion blurs one direction only,
// so the worse of the two counts.
func (b Board) blur(picture *image.Gray, corners []site.Point) float64 {
	const steps = 24
	var sum, count [2]float64
	for i := b.Cols; i+b.Cols < len(corners); i++ {
		if col := i % b.Cols; col == 0 || col == b.Cols-1 {
			continue
		}
		for axis, stride := range [2][2]int{{1, b.Cols}, {b.Cols, 1}} {
			mid := corners[i].Lerp(corners[i+stride[0]], 0.5)
			across := corners[i+stride[1]].Sub(corners[i-stride[1]]).Scale(0.5)
			var profile [steps + 1]float64
			steepest := 1e-9
			for k := range profile {
				profile[k] = greyAt(picture, mid.Add(across.Scale(0.8*(float64(k)/steps-0.5))))
				steepest = max(steepest, math.Abs(profile[k]-profile[max(k-1, 0)]))
			}
			sum[axis] += math.Abs(profile[steps]-profile[0]) / steepest * 0.8 / steps
			count[axis]++
		}
	}
	return max(sum[0]/count[0], sum[1]/count[1])
}

// greyAt interpolates between pixels.
func greyAt(picture *image.Gray, p site.Point) float64 {
	x, y := int(p.X), int(p.Y)
	at := func(dx, dy int) float64 { return float64(picture.GrayAt(x+dx, y+dy).Y) }
	u, v := p.X-float64(x), p.Y-float64(y)
	return (1-v)*((1-u)*at(0, 0)+u*at(1, 0)) + v*((1-u)*at(0, 1)+u*at(1, 1))
}
