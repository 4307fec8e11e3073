package vision

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"shadowfix/site"
	"shadowfix/vision/cv"
	"shadowfix/vision/lensfit"
)

const (
	// maxBoardViews is plenty.
	maxBoardViews = 30
	// minChange is how far the board's outline must move, as a share of the
	// picture's diagonal, for a view to be new.
	minChange = 0.025
	// maxBlur is the widest edge, as a share of a square, that is sharp enough.
	maxBlur = 0.25
)

// Verdict is what became of a frame that was offered for calibration.
type Verdict string

// The verdicts, in the words that the user reads.
const (
	Kept     Verdict = "Kept this view."
	NoBoard  Verdict = "No whole chessboard, and too little of a ChArUco board, is in the picture."
	Blurred  Verdict = "Too blurred: hold still, or add light."
	Repeated Verdict = "This view is known: move or tilt the board."
)

type boardView struct {
	lensfit.View
	blur float64
}

// outline returns the corners that lie farthest towards each corner of the picture.
func (v boardView) outline() (ends [4]site.Point) {
	for i, towards := range [4]site.Point{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}} {
		ends[i] = slices.MaxFunc(v.Pixels, func(a, b site.Point) int { return cmp.Compare(a.Dot(towards), b.Dot(towards)) })
	}
	return ends
}

// Calibrator picks sharp and varied views of a board from the frames that it
// is offered. It is not safe for use by several goroutines.
type Calibrator struct {
	board    Board
	size     image.Point
	views    []boardView
	offered  map[Verdict]int
	pictures int
	// charuco is the dictionary of a ChArUco board, once one has been seen.
	charuco string
}

// NewCalibrator starts a calibration.
func NewCalibrator(b Board) *Calibrator { return &Calibrator{board: b, offered: map[Verdict]int{}} }

// Offer looks for the board in a picture, and returns its corners if found.
func (c *Calibrator) Offer(picture *image.Gray) (Verdict, []site.Point, error) {
	v, err := c.find(picture)
	if err != nil {
		return NoBoard, nil, err
	}
	verdict := NoBoard
	if v.Pixels != nil {
		size := picture.Rect.Size()
		if c.views != nil && size != c.size {
			return NoBoard, nil, fmt.Errorf("this picture is %d x %d and those before it %d x %d: a calibration is for one resolution", size.X, size.Y, c.size.X, c.size.Y)
		}
		c.size = size
		verdict = c.consider(v)
	}
	c.offered[verdict]++
	return verdict, v.Pixels, nil
}

// find looks for a ChArUco board or the chessboard. Searching every dictionary
// is slow, so it is done for the first pictures and then now and again.
func (c *Calibrator) find(picture *image.Gray) (v boardView, err error) {
	c.pictures++
	dictionary := c.charuco
	if dictionary == "" && c.views == nil && (c.pictures <= 4 || c.pictures%16 == 0) {
		dictionary = otherDictionary(picture)
	}
	if dictionary != "" {
		// Markers that can be read are sharp enough.
		if v.View, err = findCharuco(picture, dictionary); v.Pixels != nil {
			c.charuco = dictionary
		}
		if err != nil || v.Pixels != nil {
			return v, err
		}
	}
	if v.Pixels, err = cv.FindBoard(picture, c.board.Cols, c.board.Rows); v.Pixels != nil {
		v.Board, v.blur = c.board.corners(), c.board.blur(picture, v.Pixels)
	}
	return v, err
}

func (c *Calibrator) consider(v boardView) Verdict {
	if v.blur > maxBlur {
		return Blurred
	}
	if i, change := c.nearest(v, -1); change < minChange {
		if v.blur < 0.9*c.views[i].blur {
			c.views[i] = v
		}
		return Repeated
	}
	c.views = append(c.views, v)
	if len(c.views) > maxBoardViews {
		// The view that is most like another goes.
		dullest, least := 0, math.Inf(1)
		for i, old := range c.views {
			if _, change := c.nearest(old, i); change < least {
				dullest, least = i, change
			}
		}
		c.views = slices.Delete(c.views, dullest, dullest+1)
	}
	return Kept
}

// nearest returns the kept view, other than skip, that is most like v.
func (c *Calibrator) nearest(v boardView, skip int) (index int, change float64) {
	a, change := v.outline(), math.Inf(1)
	for i, old := range c.views {
		sum := 0.0
		for k, p := range old.outline() {
			sum += a[k].Dist(p)
		}
		if d := sum / 4 / math.Hypot(float64(c.size.X), float64(c.size.Y)); i != skip && d < change {
			index, change = i, d
		}
	}
	return index, change
}

// Views returns how many views are kept.
func (c *Calibrator) Views() int { return len(c.views) }

// Complete reports whether more views would add little.
func (c *Calibrator) Complete() bool { return len(c.views) >= 20 && c.Coverage().Share() >= 0.85 }

// Coverage says which parts of the picture have held a corner, row by row.
type Coverage [6][6]bool

// Coverage returns what the kept views cover.
func (c *Calibrator) Coverage() (covered Coverage) {
	n := len(covered)
	for _, v := range c.views {
		for _, p := range v.Pixels {
			covered[min(max(int(p.Y)*n/c.size.Y, 0), n-1)][min(max(int(p.X)*n/c.size.X, 0), n-1)] = true
		}
	}
	return covered
}

// Share returns how much of the picture is covered.
func (c Coverage) Share() (share float64) {
	for i := range 36 {
		if c[i/6][i%6] {
			share += 1.0 / 36
		}
	}
	return share
}

// Uncovered names the ninths of the picture that are mostly uncovered.
func (c Coverage) Uncovered() string {
	var names []string
	for i, name := range []string{"top left", "top", "top right", "left", "middle", "right", "bottom left", "bottom", "bottom right"} {
		covered := 0
		for k := range 4 {
			if c[i/3*2+k/2][i%3*2+k%2] {
				covered++
			}
		}
		if covered < 2 {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}
