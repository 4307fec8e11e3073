package vision

import (
	"cmp"
	"image"
	"maps"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/vision/cv"
	"shadowfix/vision/geom"
	"shadowfix/vision/lensfit"
	"shadowfix/vision/marker"
)

// minCharucoCorners is how many corners a view of a ChArUco board needs, in at
// least three rows and columns.
const minCharucoCorners = 12

// tile is a marker in a white square of a ChArUco board.
type tile struct {
	// toPicture takes the marker's own unit square, with y down, to pixels, and back undoes that.
	toPicture, back geom.Homography
}

var tileMiddle = site.Point{X: 0.5, Y: 0.5}

// pixel returns where a place is that lies this many marker sides from the middle.
func (t *tile) pixel(offset site.Point) site.Point { return t.toPicture.Apply(tileMiddle.Add(offset)) }

// offset returns where another marker's middle is, in the same measure.
func (t *tile) offset(other *tile) site.Point {
	return t.back.Apply(other.pixel(site.Point{})).Sub(tileMiddle)
}

// findCharuco returns the corners of whatever part of a ChArUco board is in the
// picture, or none. A calibration needs only each corner's place in the grid,
// and the markers' neighbours give that, so the board's layout need not be known.
func findCharuco(picture *image.Gray, dictionary string) (v lensfit.View, err error) {
	d, err := marker.DictionaryNamed(dictionary)
	if err != nil {
		return v, err
	}
	finder, err := cv.NewFinder(d)
	if err != nil {
		return v, err
	}
	defer finder.Close()
	quads, err := finder.Find(picture)
	if err != nil {
		return v, err
	}
	tiles := make([]*tile, len(quads))
	for i, q := range quads {
		h := geom.SquareTo(q.Corners)
		tiles[i] = &tile{h, h.Inverse()}
	}
	pitch := squarePitch(tiles)
	grid := largestGrid(tiles, pitch)
	rows, cols := map[int]bool{}, map[int]bool{}
	// Where two white squares touch, the lower one has the corner at its top.
	for _, at := range slices.SortedFunc(maps.Keys(grid), func(a, b image.Point) int { return cmp.Or(a.Y-b.Y, a.X-b.X) }) {
		for _, side := range [2]int{-1, 1} {
			above := grid[at.Add(image.Pt(side, -1))]
			if above == nil {
				continue
			}
			pixel, ok, err := cornerBetween(picture, grid[at], above, site.Point{X: float64(side), Y: -1}, pitch)
			if err != nil {
				return lensfit.View{}, err
			}
			if col := at.X + (side+1)/2; ok {
				rows[at.Y], cols[col] = true, true
				v.Board, v.Pixels = append(v.Board, site.Point{X: float64(col), Y: -float64(at.Y)}), append(v.Pixels, pixel)
			}
		}
	}
	if len(v.Pixels) < minCharucoCorners || min(len(rows), len(cols)) < 3 {
		return lensfit.View{}, nil
	}
	return v, nil
}

// squarePitch returns the side of a square in marker sides, from the markers
// that are diagonal neighbours, or 0 if there are none.
func squarePitch(tiles []*tile) float64 {
	var pitches []float64
	for _, a := range tiles {
		for _, b := range tiles {
			d := a.offset(b)
			if x, y := math.Abs(d.X), math.Abs(d.Y); min(x, y) > 1 && max(x, y) < 2.2 && math.Abs(x-y) < 0.2 {
				pitches = append(pitches, (x+y)/2)
			}
		}
	}
	if pitches == nil {
		return 0
	}
	slices.Sort(pitches)
	return pitches[len(pitches)/4] // a wide board may add pairs that are two squares apart
}

// largestGrid gives each marker its square, by walking from one diagonal
// neighbour to the next, and returns the largest set that is joined so.
func largestGrid(tiles []*tile, pitch float64) (largest map[image.Point]*tile) {
	reached := map[*tile]bool{}
	for _, first := range tiles {
		if reached[first] || pitch == 0 {
			continue
		}
		reached[first] = true
		grid := map[image.Point]*tile{{}: first}
		for queue := []image.Point{{}}; len(queue) > 0; queue = queue[1:] {
			for _, t := range tiles {
				d := grid[queue[0]].offset(t).Scale(1 / pitch)
				if reached[t] || !(math.Hypot(math.Abs(d.X)-1, math.Abs(d.Y)-1) < 0.25) {
					continue
				}
				if at := queue[0].Add(image.Pt(int(math.Round(d.X)), int(math.Round(d.Y)))); grid[at] == nil {
					reached[t], grid[at], queue = true, t, append(queue, at)
				}
			}
		}
		if len(grid) > len(largest) {
			largest = grid
		}
	}
	return largest
}

// cornerBetween measures the corner that lies along a diagonal from a to b. It
// is not ok unless two black squares meet there.
func cornerBetween(picture *image.Gray, a, b *tile, diagonal site.Point, pitch float64) (corner site.Point, ok bool, err error) {
	guess := a.pixel(diagonal.Scale(pitch/2)).Lerp(b.pixel(diagonal.Scale(-pitch/2)), 0.5)
	// The window must stay clear of the markers.
	white := a.pixel(diagonal.Scale(0.5)).Sub(b.pixel(diagonal.Scale(-0.5))).Scale(0.5)
	half := max(2, int(0.6*white.Norm()))
	if !image.Pt(int(guess.X), int(guess.Y)).In(picture.Rect.Inset(half + 3)) {
		return guess, false, nil
	}
	if corner, err = cv.RefineCorner(picture, guess, half); err != nil {
		return guess, false, err
	}
	black := a.pixel(site.Point{X: diagonal.X, Y: -diagonal.Y}.Scale(pitch / 5)).Sub(a.pixel(site.Point{}))
	lightest := max(greyAt(picture, corner.Add(black)), greyAt(picture, corner.Sub(black)))
	darkest := min(greyAt(picture, corner.Add(white.Scale(0.5))), greyAt(picture, corner.Sub(white.Scale(0.5))))
	return corner, corner != guess && corner.Dist(guess) < float64(half) && darkest > 1.3*lightest+5, nil
}
