package linework

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func at(x, y float64) site.Point { return site.Point{X: x, Y: y} }

func line(layer string, coordinates ...float64) Line {
	l := Line{Layer: layer}
	for xy := range slices.Chunk(coordinates, 2) {
		l.Points = append(l.Points, at(xy[0], xy[1]))
	}
	return l
}

func length(lines []Line) (sum float64) {
	for _, l := range lines {
		for i := range len(l.Points) - 1 {
			sum += l.piece(i).Length()
		}
	}
	return sum
}

func TestSeparateLinesInAnyOrderMakeARoom(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines := rapid.Permutation([]Line{
			line("wall", 0, 0, 2, 0), line("wall", 2, 0, 4, 0, 4, 3), line("wall", 4, 3.00001, 0, 3), line("wall", 0, 3, 0, 0),
			line("grid", 0, 0, -5, 0), line("grid", -5, 0, -5, 9),
		}).Draw(t, "lines")
		for _, l := range lines {
			if rapid.Bool().Draw(t, "backwards") {
				slices.Reverse(l.Points)
			}
		}
		joined := Joined(lines, 0.001)
		if room := NewDrawing(joined, 1, at(0, 0)).ShapeAt(at(1, 1), 1); len(joined) != 2 || len(room) != 4 || room.Area() != 12 {
			t.Fatalf("the lines are %v, and the room is %v", joined, room)
		}
	})
}

func TestCroppingInTwoLosesNoLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var coordinates []float64
		for _, v := range rapid.SliceOfN(rapid.IntRange(-9, 9), 12, 12).Draw(t, "line") {
			coordinates = append(coordinates, float64(v))
		}
		lines := []Line{line("", coordinates...)}
		left, right := Clipped(lines, site.Bounds(at(-9, -9), at(0.5, 9))), Clipped(lines, site.Bounds(at(0.5, -9), at(9, 9)))
		if math.Abs(length(left)+length(right)-length(lines)) > 1e-9 || Bounds(left).Max.X > 0.5 {
			t.Fatalf("the halves are %v and %v", left, right)
		}
	})
}

func TestCornersAreEndsAndCrossings(t *testing.T) {
	d := NewDrawing([]Line{line("", 0, 0, 4000, 0), line("", 1230, -500, 1230, 500)}, 0.001, at(10, 0))
	for near, want := range map[site.Point]site.Point{at(13.95, 0.05): at(14, 0), at(11.2, 0.04): at(11.23, 0), at(12.5, 0): {}} {
		if got, _ := d.Corner(near, 0.1); got.Dist(want) > 1e-9 {
			t.Errorf("the corner near %v is %v, want %v", near, got, want)
		}
	}
}

func embedded(tb testing.TB) (Sheet, []byte) {
	var file bytes.Buffer
	expect.NoError(tb, png.Encode(&file, image.NewGray(image.Rect(0, 0, 2, 2))))
	sheet := Sheet{Lines: []Line{line("Wände", 0, 0, 0.1, -3), line("", 1, 2, 3, 4, 5, 6), line("Wände", 7, 7, 8, 8)}, Pixel: 4.2}
	return sheet, sheet.Embed(file.Bytes())
}

func TestLinesTravelInsideAnOrdinaryPNG(t *testing.T) {
	sheet, file := embedded(t)
	_, err := png.Decode(bytes.NewReader(file))
	expect.NoError(t, err)
	if got, err := Extract(file); err != nil || !reflect.DeepEqual(got, sheet) {
		t.Errorf("got %v (%v), want %v", got, err, sheet)
	}
	file[headerEnd+30]++
	if _, err := Extract(file); err == nil {
		t.Error("a changed byte went unnoticed")
	}
}

func FuzzDecode(f *testing.F) {
	_, file := embedded(f)
	f.Add(file[headerEnd+8 : bytes.Index(file, []byte("IDAT"))-8])
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 8 {
			return
		}
		if sheet, err := decode(data); err == nil {
			if again, err := Extract(sheet.Embed(file[:headerEnd])); err != nil || !reflect.DeepEqual(again, sheet) {
				t.Errorf("%v comes back as %v (%v)", sheet, again, err)
			}
		}
	})
}
