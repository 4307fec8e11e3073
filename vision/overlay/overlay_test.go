package overlay

import (
	"image"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
	"shadowfix/vision"
	"shadowfix/vision/follow"
	"shadowfix/vision/geom"
	"shadowfix/vision/lens"
)

func TestSceneIsDrawnInPerspective(t *testing.T) {
	// From 4 m above, a metre is 400 px on the floor and 800 px at a height of 2 m.
	s := Scene{Camera: lens.Pinhole(2561, 1441, 1600), Pose: geom.LookAt(r3.Vec{X: 0, Y: 0, Z: 4}, r3.Vec{}),
		Nodes:  []site.Node{{X: -1, Z: 2}, {X: -1, Y: 0.5, Z: 2}, {X: site.Unknown}, {Z: 9}},
		Links:  []site.Shadow{{Segment: site.Segment{A: site.Point{X: -1}, B: site.Point{X: -1, Y: 0.5}}, Depth: 1}},
		People: []site.Estimate{{Point: site.Point{X: 1}, Sigma: 0.5}, {Point: site.Point{X: 1e9}}},
		Heads:  []follow.Head{{ID: 9, At: r3.Vec{X: 1, Y: -0.3, Z: 1.7}}},
	}
	var c Canvas
	c.Start(vision.Frame{Grey: image.NewGray(image.Rect(0, 0, 2561, 1441))})
	c.Scene(&s)
	if node, link, ring, cross := c.Image.RGBAAt(240, 360), c.Image.RGBAAt(240, 260), c.Image.RGBAAt(740, 360), c.Image.RGBAAt(820, 420); node.G != green.G || link.R < 150 || ring.B != blue.B || cross.R < 200 {
		t.Errorf("the node is %v, the link %v, the ring %v and the cross %v", node, link, ring, cross)
	}
	if errs := s.Errors(); math.Abs(errs[0]-0.3) > 1e-9 {
		t.Errorf("the error is %v, want 0.3", errs)
	}
}

func TestALineIsAsWideAsAskedAndCutAtTheEdge(t *testing.T) {
	var c Canvas
	c.Start(vision.Frame{Grey: image.NewGray(image.Rect(0, 0, 200, 100))})
	c.line(site.Point{X: -1e9, Y: 50}, site.Point{X: 1e9, Y: 50}, 3, white)
	c.line(site.Point{X: site.Unknown}, site.Point{X: 20, Y: 20}, 3, white)
	c.line(site.Point{X: 1e12}, site.Point{X: 1e12, Y: 20}, 3, white)
	for y := range 100 {
		for x := range 200 {
			if got, on := c.Image.RGBAAt(x, y).R, y >= 49 && y <= 51; on && got < 250 || !on && got > 5 {
				t.Fatalf("pixel %d, %d is %d", x, y, got)
			}
		}
	}
}
