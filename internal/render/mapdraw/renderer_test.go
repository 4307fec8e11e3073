package mapdraw

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"shadowfix/internal/render/typeset"
	"shadowfix/site"
)

// gallery is a scene with one of everything, and 200 links.
func gallery() *Scene {
	area := box(0, 0, 8, 6)
	person := pt(3, 2.5)
	s := &Scene{Origin: site.Simulated, Caption: "shadow", FieldStyle: Glow}
	s.Layout = site.Layout{
		Area:  area,
		Walls: []site.Segment{{A: pt(5, 6), B: pt(5, 4.5)}},
		Zones: []site.Zone{
			{Name: "Sculpture", Outline: site.Polygon{pt(5.5, 0.5), pt(7.5, 0.5), pt(7.5, 2.5), pt(5.5, 2.5)}},
			{Name: "青銅器", Outline: site.Polygon{pt(0.3, 0.4), pt(1.4, 0.4), pt(1.4, 1.4), pt(0.3, 1.4)}},
			{Name: "قاعة برونز 2", Outline: site.Polygon{pt(6.3, 5), pt(7.7, 5), pt(7.7, 5.7), pt(6.3, 5.7)}},
		},
	}
	for i := range 50 {
		s.Layout.Nodes = append(s.Layout.Nodes, site.Node{ID: fmt.Sprintf("E2801160600002%010X", i), Kind: site.Tag, X: 0.2 + float64(i/2)*0.315, Y: float64(i%2) * 6})
	}
	for i := range 4 {
		antenna := site.Node{ID: fmt.Sprint("A", i+1), Kind: site.Antenna, X: float64(i%2) * 8, Y: 2 + float64(i/2)*2}
		for _, tag := range s.Layout.Nodes[:50] {
			link := site.Segment{A: antenna.Point(), B: tag.Point()}
			s.Links = append(s.Links, site.Shadow{Segment: link, Depth: 1 - link.Dist(person)/0.4})
		}
		s.Layout.Nodes = append(s.Layout.Nodes, antenna)
	}
	s.Field = site.Field{Grid: site.NewGrid(area, 0.15, 10000), Name: "Attenuation", Unit: "dB/m"}
	for i := range s.Field.Len() {
		s.Field.Values = append(s.Field.Values, 4*math.Exp(-s.Field.Centre(i).Dist(person)*1.5))
	}
	var trail []site.Point
	for i := range 40 {
		trail = append(trail, person.Add(pt(float64(i-39)*0.06, 0.5*math.Sin(float64(i-39)/8))))
	}
	s.People = []site.Estimate{{Target: "1", Point: person, Sigma: 0.4}, {Target: "phone-7", Point: pt(6, 4), Sigma: 0.8}}
	s.Truth = []site.TruthRow{{Point: pt(3.2, 2.7)}}
	s.Paths = []Path{{Points: trail, Ink: TargetInk("1"), Trail: true, Width: 3}, {Name: "rti", Ink: Series(1), Points: []site.Point{pt(1, 5), pt(2, 4), pt(4, 5)}}}
	s.Marks = []Mark{{Point: pt(2, 1), Label: "spot 4", Shape: Ring, Ink: Good, Sigma: 0.3}}
	s.Arrows = []Arrow{{Segment: site.Segment{A: pt(3.5, 1), B: pt(5.3, 1.5)}, Label: "12", Weight: 0.6}}
	s.Selected, s.Flagged = []string{"A1"}, []string{s.Layout.Nodes[9].ID}
	return s
}

func colourAt(img *image.RGBA, v View, p site.Point) color.RGBA {
	at := v.Pixel(p)
	return img.RGBAAt(int(at.X), int(at.Y))
}

func TestThingsAreDrawnWhereTheyAre(t *testing.T) {
	for name, palette := range map[string]*Palette{"light": Light, "dark": Dark} {
		s := gallery()
		v := Fit(s.Bounds(), 900, 640, 1)
		img := new(Renderer).Draw(s, v, palette)
		for what, c := range map[string]struct {
			at   site.Point
			want color.RGBA
		}{
			"wall":    {pt(5, 5.2), palette.wall},
			"antenna": {pt(8, 4), palette.nodes},
			"person":  {pt(6, 4), palette.Colour(TargetInk("phone-7"))},
			"truth":   {pt(3.2, 2.7), palette.Colour(TruthInk)},
			"flagged": {s.Layout.Nodes[9].Point(), palette.Colour(Bad)},
			"outside": {pt(8.3, 3.3), palette.outside},
		} {
			if got := colourAt(img, v, c.at); got != c.want {
				t.Errorf("%s: the %s is %v, want %v", name, what, got, c.want)
			}
		}
		if dir := os.Getenv("SHADOWFIX_SCREENSHOTS"); dir != "" {
			var file bytes.Buffer
			if err := WritePNG(&file, s, 900, 640, palette); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(dir, "map-"+name+".png"), file.Bytes(), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestFieldRunsUpTheMapAndSkipsUnknownCells(t *testing.T) {
	area := box(0, 0, 4, 4)
	s := &Scene{Layout: site.Layout{Area: area}}
	v := Fit(area, 400, 400, 1)
	bare := new(Renderer).Draw(s, v, Light)
	s.Field = site.Field{Grid: site.Grid{Area: area, Cols: 2, Rows: 2}, Values: []float64{0, 0, 1, site.Unknown}}
	img := new(Renderer).Draw(s, v, Light)
	if low, high := colourAt(img, v, pt(0.5, 0.5)), colourAt(img, v, pt(0.5, 3.5)); low.G > 80 || high.G < 220 {
		t.Errorf("the bottom left is %v and the top left %v, want purple and yellow", low, high)
	}
	if got, want := colourAt(img, v, pt(3.3, 3.3)), colourAt(bare, v, pt(3.3, 3.3)); got != want {
		t.Errorf("an unknown cell is %v, want the floor's %v", got, want)
	}
}

func TestAReusedRendererDrawsAsANewOneDoes(t *testing.T) {
	s, r := gallery(), new(Renderer)
	v := Fit(s.Bounds(), 400, 300, 1)
	for i, change := range []func(){
		func() {},
		func() { s.People = nil },
		func() { s.Layout.Area.Max.X = 7 },
		func() { s.Layout.Area = site.Rect{} },
		func() { s.Layout.Nodes[0].Y = -0.5 },
		func() { s.HideNodes = true },
		func() { s.Links[7].B.X++ },
		func() { s.HideClearLinks = true },
		func() { v = v.Zoom(pt(1, 1), 2) },
		func() { v.Width, v.Height = v.Height, v.Width },
	} {
		change()
		if !bytes.Equal(r.Draw(s, v, Dark).Pix, new(Renderer).Draw(s, v, Dark).Pix) {
			t.Errorf("change %d left something stale", i)
		}
	}
}

func TestAFrameAllocatesNothing(t *testing.T) {
	s, r := gallery(), new(Renderer)
	s.Layout.Area = site.Rect{}
	v := Fit(s.Bounds(), 640, 480, 1)
	// Each caption is new, but its digits have been drawn in the same places.
	captions := []string{"12", "21", "11", "22"}
	for _, s.Caption = range captions[:2] {
		r.Draw(s, v, Light)
	}
	captions = captions[2:]
	frame := func() {
		s.Caption, captions = captions[0], captions[1:]
		r.Draw(s, v, Light)
	}
	if n := testing.AllocsPerRun(1, frame); n != 0 {
		t.Errorf("a frame makes %v allocations", n)
	}
}

func TestZonesAreNamedInAnyScript(t *testing.T) {
	named := func(name string) []uint8 {
		s := gallery()
		s.Layout.Zones[0].Name = name
		return Picture(s, 640, 480, Light).Pix
	}
	for name, other := range map[string]string{"青銅器": "陶磁室", "برونز": "زنورب"} {
		if typeset.Regular.Shape(name, 10).Missing {
			t.Skipf("no font here has %s; scripts/setup.sh test installs one", name)
		}
		if bytes.Equal(named(name), named(other)) {
			t.Errorf("%s looks like %s, as boxes would", name, other)
		}
	}
}

func TestZoomKeepsItsPlaceStill(t *testing.T) {
	v, about := Fit(box(0, 0, 8, 6), 800, 600, 1), pt(1, 5)
	for _, factor := range []float64{2, 0.5, 1e9} {
		if d := v.Zoom(about, factor).Pixel(about).Dist(v.Pixel(about)); d > 1e-6 {
			t.Errorf("zooming by %v moved it %v pixels", factor, d)
		}
	}
	if d := v.Place(v.Pixel(about)).Dist(about); d > 1e-9 {
		t.Errorf("Place misses the inverse of Pixel by %v m", d)
	}
}

func TestWildNumbersLeaveAnOpaquePicture(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-10, 10), rapid.SampledFrom([]float64{0, 1e9, -1e300, 1e308, math.NaN(), math.Inf(1)}))
	r := new(Renderer)
	rapid.Check(t, func(t *rapid.T) {
		n := func() float64 { return number.Draw(t, "number") }
		p := func() site.Point { return pt(n(), n()) }
		segment := func() site.Segment { return site.Segment{A: p(), B: p()} }
		s := &Scene{
			Layout: site.Layout{
				Area: site.Rect{Min: p(), Max: p()}, Walls: []site.Segment{segment()},
				Nodes: []site.Node{{ID: rapid.String().Draw(t, "id"), X: n(), Y: n(), Sigma: n()}},
				Zones: []site.Zone{{Name: "z", Outline: site.Polygon{p(), p(), p()}}, {}},
			},
			Field:  site.Field{Grid: site.Grid{Area: site.Rect{Min: p(), Max: p()}, Cols: 2, Rows: 1}, Values: []float64{n(), n()}, Low: n()},
			Links:  []site.Shadow{{Segment: segment(), Depth: n()}},
			People: []site.Estimate{{Point: p(), Sigma: n()}},
			Paths:  []Path{{Points: []site.Point{p(), p(), p()}, Dashed: true}},
			Arrows: []Arrow{{Segment: segment(), Weight: n(), Label: "a"}},
		}
		for _, v := range []View{Fit(s.Bounds(), 80, 60, 1), Fit(box(0, 0, 5, 5), 80, 60, 1)} {
			if !r.Draw(s, v, Light).Opaque() {
				t.Fatal("the picture has holes")
			}
		}
	})
}

func planFile(t testing.TB) []byte {
	picture := image.NewGray(image.Rect(0, 0, 200, 100))
	for i := range picture.Pix {
		if i%200 >= 100 || i/200 >= 50 {
			picture.Pix[i] = 255
		}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestPlanLiesAtItsScale(t *testing.T) {
	plan, err := DecodePlan(site.FloorPlan{Picture: planFile(t), MetresPerPixel: 0.05, TopLeft: pt(1, 7)})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := plan.Bounds(), box(1, 2, 10, 5); got != want {
		t.Fatalf("bounds are %v, want %v", got, want)
	}
	v := Fit(plan.Bounds(), 500, 400, 1)
	img := new(Renderer).Draw(&Scene{Plan: plan}, v, Light)
	if black, white := colourAt(img, v, pt(5.7, 4.7)), colourAt(img, v, pt(6.3, 4.3)); black.G > 150 || white.G < 230 {
		t.Errorf("the black quarter is %v and the white rest %v", black, white)
	}
}

func TestAHairlineShowsInAPlanAtAnEighthOfItsSize(t *testing.T) {
	paper := image.NewRGBA(image.Rect(0, 0, 512, 512))
	for i := range paper.Pix {
		if i/paper.Stride != 100 || i%4 == 3 {
			paper.Pix[i] = 255
		}
	}
	eighth := PicturePlan(paper).levels[3]
	if line, beside := eighth.RGBAAt(30, 12), eighth.RGBAAt(30, 13); line.G > 128 || beside.G != 255 {
		t.Errorf("the line is %v, and the paper beside it %v", line, beside)
	}
}

func TestBadPlansAreNamed(t *testing.T) {
	whole := planFile(t)
	for want, picture := range map[string][]byte{"not a PNG or JPEG": []byte("%PDF-1.7"), "damaged": whole[:len(whole)-30]} {
		_, err := DecodePlan(site.FloorPlan{Name: "plan.png", Picture: picture})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "plan.png") {
			t.Errorf("got %v, want the file's name and %q", err, want)
		}
	}
}

func BenchmarkDraw200Links(b *testing.B) {
	s, r := gallery(), new(Renderer)
	v := Fit(s.Bounds(), 820, 620, 1)
	r.Draw(s, v, Light)
	for b.Loop() {
		r.Draw(s, v, Light)
	}
}

func FuzzDecodePlan(f *testing.F) {
	f.Add(planFile(f))
	f.Fuzz(func(t *testing.T, picture []byte) {
		plan, err := DecodePlan(site.FloorPlan{Picture: picture, MetresPerPixel: 0.01})
		if err == nil && !Picture(&Scene{Plan: plan}, 40, 30, Dark).Opaque() {
			t.Error("the picture has holes")
		}
	})
}
