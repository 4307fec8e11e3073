package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"shadowfix/internal/analysis/score"
	"shadowfix/site"
)

var room = site.Layout{
	Area:  site.Rect{Max: site.Point{X: 6, Y: 4}},
	Nodes: []site.Node{{ID: "a"}, {ID: "b", X: 6, Y: 4}, {ID: "unplaced", X: site.Unknown}},
	Walls: []site.Segment{{A: site.Point{X: 5.5}, B: site.Point{X: 5.5, Y: 2}}},
}

// circling follows a walker with an error that swells to wobble, or finds nobody if that is 0.
func circling(t *testing.T, name string, wobble float64) Series {
	var truth []site.TruthRow
	var track []site.Update
	for i := range 300 {
		time := float64(i) / 5
		p := site.Point{X: 3 + 2*math.Cos(time/4), Y: 2 + 1.5*math.Sin(time/3)}
		truth, track = append(truth, site.TruthRow{T: time, Target: "1", Point: p}), append(track, site.Update{T: time})
		if wobble > 0 && i%100 < 90 {
			track[i].People = []site.Estimate{{Target: "1", Point: p.Add(site.Point{X: wobble * math.Sin(time), Y: wobble * math.Sin(time/7)})}}
		}
	}
	a, err := score.Align(track, site.NewTruth(truth))
	if err != nil {
		t.Fatal(err)
	}
	return Series{name, a}
}

func figures(t *testing.T) []Figure {
	series := []Series{circling(t, "<script>", 0.2), circling(t, "展厅 Зал قاعة", 0.6), circling(t, "blind", 0)}
	trend := Trends("particles", "Median error (m)", []string{"50", "100", "200"}, []Trend{
		{"<script>", []Spread{{0.4, 0.3, 0.6}, {0.3, 0.25, 0.4}, {0.2, 0.2, 0.2}}},
		{"b", []Spread{{site.Unknown, site.Unknown, site.Unknown}, {0.5, 0.4, 0.7}, {0.45, 0.4, 0.5}}},
	})
	trend.Name = "trend"
	var distributions []Distribution
	for _, s := range series {
		distributions = append(distributions, Distribution{s.Name, score.Pool{{Alignment: s.Alignment, Floor: room.Area}}, s.Measure(room.Area)})
	}
	return []Figure{
		ErrorCDF(distributions), ErrorOverTime(series, site.Span{To: 60}), trend,
		Paths(series[0], room), ErrorOverFloor(series[0], room), CountConfusion(series[0]),
	}
}

func TestEveryFigureInEveryFormat(t *testing.T) {
	for _, f := range figures(t) {
		f.Note = "Simulated · walk"
		for _, format := range Formats {
			var file bytes.Buffer
			if err := f.Write(&file, format); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(t.ArtifactDir(), f.Name+"."+format), file.Bytes(), 0o644); err != nil {
				t.Fatal(err)
			}
			if err := check(format, file.Bytes()); err != nil {
				t.Errorf("%s.%s: %v", f.Name, format, err)
			}
		}
	}
}

func check(format string, file []byte) error {
	switch format {
	case "png":
		_, err := png.Decode(bytes.NewReader(file))
		return err
	case "pdf":
		if !bytes.HasPrefix(file, []byte("%PDF-")) {
			return errors.New("not a PDF")
		}
		return nil
	}
	if text := string(file); strings.Contains(text, "<script>") || !strings.Contains(text, "&lt;script&gt;") || strings.Contains(text, "NaN") {
		return errors.New("the name is not there as text, or a NaN is")
	}
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// A viewer without the font would otherwise set a label wider, and over the next.
func TestTextInSVGIsHeldToItsWidth(t *testing.T) {
	var file bytes.Buffer
	if err := ErrorOverFloor(circling(t, "a & b", 0.2), room).Write(&file, "svg"); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []struct {
			Words string  `xml:",chardata"`
			Width float64 `xml:"textLength,attr"`
		} `xml:"g>g>text"`
	}
	if err := xml.Unmarshal(file.Bytes(), &svg); err != nil || strings.Count(file.String(), "<text ") != strings.Count(file.String(), "textLength") {
		t.Fatalf("%v, or a text has no width", err)
	}
	widths := map[string]float64{}
	for _, text := range svg.Texts {
		widths[text.Words] = text.Width
	}
	// In Helvetica a and b are 0.556 em wide, & is 0.667 and a space 0.278.
	if got := widths["a & b"]; math.Abs(got-23.35) > 0.05 {
		t.Errorf("the label is %g wide", got)
	}
}

func TestFiguresOfNothingAndInNoRoom(t *testing.T) {
	blind := circling(t, "blind", 0)
	for _, f := range append(figures(t), Paths(blind, site.Layout{}), ErrorOverFloor(blind, room), ErrorOverTime(nil, site.Span{}), Counts(nil, 0, func(int) []plot.Tick { return nil })) {
		for _, side := range []float64{8, 200} {
			if got := f.Picture(side, side, 2, Night).Bounds().Dx(); got != int(2*side) {
				t.Errorf("%s is %d pixels wide, want %v", f.Name, got, 2*side)
			}
		}
	}
}

func TestMapsAreToScale(t *testing.T) {
	p := Paper.plot("x", "y")
	Paper.addRoom(p, room)
	c := p.DataCanvas(toScale(p, draw.New(vgsvg.New(500, 200))))
	x, y := p.Transforms(&c)
	if ratio := float64((x(1) - x(0)) / (y(1) - y(0))); math.Abs(ratio-1) > 0.01 {
		t.Errorf("a metre along x is %.3f of one along y", ratio)
	}
}

func TestThinningKeepsThePeak(t *testing.T) {
	moments := make([]score.Moment, 50_000)
	moments[31_337] = score.Moment{T: 7, Error: 9}
	kept := extremes(moments)
	if len(kept) > mostPoints || !strings.Contains(fmt.Sprint(kept), "{7 9}") {
		t.Errorf("%d points, or the peak is lost", len(kept))
	}
}

func TestRoundTicks(t *testing.T) {
	if got, want := fmt.Sprint(roundTicks(-0.2, 2.6)), "[{0 0.0} {0.5 0.5} {1 1.0} {1.5 1.5} {2 2.0} {2.5 2.5}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCountsTellNobodyFromNoData(t *testing.T) {
	bars := []Bar{{Pale: 4, Solid: 2}, {}, {Solid: site.Unknown, Missing: true}, {Solid: site.Unknown}}
	p := Counts(bars, 0, func(int) []plot.Tick { return nil }).Picture(400, 200, 2, Paper)
	// colours returns those along the middle of a bar, at a count.
	colours := func(bar int, count float64) map[color.Color]bool {
		seen := map[color.Color]bool{}
		for share := 0.25; share < 0.75; share += 0.005 {
			x, y := p.Left+(p.Right-p.Left)*(float64(bar)+share)/4, p.Bottom+(p.Top-p.Bottom)*count/4
			seen[color.NRGBAModel.Convert(p.At(int(800*x), int(400*y)))] = true
		}
		return seen
	}
	solid, blank := Paper.Series[0], Paper.Background
	for what, ok := range map[string]bool{
		"the mean is solid":   colours(0, 1.9)[solid],
		"the peak is pale":    !colours(0, 2.1)[solid] && !colours(0, 3.9)[blank],
		"nobody is a sliver":  colours(1, 0.02)[solid] && colours(1, 0.1)[blank],
		"no data is hatched":  len(colours(2, 1)) > 1 && !colours(2, 0.02)[solid],
		"the future is blank": len(colours(3, 1)) == 1 && !colours(3, 0.02)[solid],
	} {
		if !ok {
			t.Errorf("it is not so that %s", what)
		}
	}
}

func TestPeopleWhoWereMissedKeepACDFBelowOne(t *testing.T) {
	points := cumulative([]float64{0.1, 0.2}, 8)
	if last := points[len(points)-1]; last.Y != 0.25 || last.X < 100 {
		t.Errorf("the curve ends at %v", last)
	}
}
