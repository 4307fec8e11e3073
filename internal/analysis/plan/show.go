package plan

import (
	"fmt"
	"strconv"

	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/table"
	"shadowfix/site"
)

// labelledSpots is how many blind spots are named on a map.
const labelledSpots = 5

// numberedProposals is the most whose order matters: more are a whole layout.
const numberedProposals = 12

// Draw adds the coverage to a map, and the proposed nodes, numbered in order if they are few.
func (c Coverage) Draw(s *mapdraw.Scene, proposed []site.Node) {
	s.Field, s.FieldStyle = c.Error, mapdraw.Solid
	for _, spot := range c.BlindSpots[:min(len(c.BlindSpots), labelledSpots)] {
		s.Marks = append(s.Marks, mapdraw.Mark{Point: spot.At, Label: "Blind", Shape: mapdraw.Cross, Ink: mapdraw.Bad})
	}
	for i, n := range proposed {
		mark := mapdraw.Mark{Point: n.Point(), Shape: mapdraw.Diamond, Ink: mapdraw.Warning, Size: 7}
		if n.Kind == site.Antenna {
			mark.Shape, mark.Size = mapdraw.Triangle, 9
		}
		if len(proposed) <= numberedProposals {
			mark.Label = strconv.Itoa(i + 1)
		}
		s.Marks = append(s.Marks, mark)
	}
}

// Summary says the main figures in a line.
func (c Coverage) Summary() string {
	return fmt.Sprintf("Median %.2f m, %.0f%% of the floor blind", c.Median, 100*c.Blind)
}

// Cells lists the expected error at the middle of each cell of the floor.
func (c Coverage) Cells() table.Table {
	t := table.Table{Columns: []table.Column{{Key: "x"}, {Key: "y"}, {Key: "error"}}}
	for i, e := range c.Error.Values {
		if p := c.Error.Centre(i); site.Known(e) {
			t.Rows = append(t.Rows, table.Numbers(p.X, p.Y, e))
		}
	}
	return t
}

// Spots lists the blind spots.
func (c Coverage) Spots() table.Table {
	t := table.Table{
		Title:   fmt.Sprintf("Blind spots, where the error would pass %g m", BlindError),
		Columns: []table.Column{{Key: "x", Title: "x (m)", Digits: 1}, {Key: "y", Title: "y (m)", Digits: 1}, {Key: "area", Title: "Area (m²)", Digits: 1}},
	}
	for _, spot := range c.BlindSpots {
		t.Rows = append(t.Rows, []table.Cell{table.Number(spot.At.X), table.Number(spot.At.Y), table.Number(spot.Area)})
	}
	return t
}
