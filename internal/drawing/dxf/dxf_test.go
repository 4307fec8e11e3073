package dxf

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"shadowfix/internal/drawing/linework"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/plantest"
	"shadowfix/site"
)

const metres = "9 $INSUNITS 70 6"

func read(t *testing.T, file []byte) *Drawing {
	t.Helper()
	d, err := Read(t.Context(), bytes.NewReader(file))
	expect.NoError(t, err)
	return d
}

const blocks = `0 BLOCK 2 Bar 10 1 20 1 0 LINE 8 0 10 1 20 1 11 3 21 1 0 ENDBLK
	0 BLOCK 2 Pair 0 INSERT 8 0 2 BAR 10 0 20 0 0 INSERT 8 Trim 2 bar 10 0 20 1 0 ENDBLK`

// cases gives the bounds and the length of entities, worked out by hand.
var cases = map[string]struct {
	entities string
	bounds   [4]float64
	length   float64
}{
	"line":               {"0 LINE 10 1 20 2 30 9 11 4 21 6", [4]float64{1, 2, 4, 6}, 5},
	"circle":             {"0 CIRCLE 10 5 20 1 40 2", [4]float64{3, -1, 7, 3}, 4 * math.Pi},
	"arc through zero":   {"0 ARC 10 0 20 0 40 1 50 270 51 90", [4]float64{0, -1, 1, 1}, math.Pi},
	"mirrored arc":       {"0 ARC 10 5 20 0 40 1 50 0 51 90 230 -1", [4]float64{-6, 0, -5, 1}, math.Pi / 2},
	"bulge to the right": {"0 LWPOLYLINE 70 1 10 0 20 0 42 1 10 2 20 0", [4]float64{0, -1, 2, 0}, math.Pi + 2},
	"bulge to the left":  {"0 LWPOLYLINE 10 0 20 0 42 -0.41421356 10 1 20 1", [4]float64{0, 0, 1, 1}, math.Pi / 2},
	"old polyline":       {"0 POLYLINE 66 1 10 0 20 0 70 1 0 VERTEX 10 1 20 1 0 VERTEX 10 4 20 1 0 VERTEX 70 16 10 9 20 9 0 VERTEX 10 4 20 5 0 SEQEND", [4]float64{1, 1, 4, 5}, 12},
	"half an ellipse":    {"0 ELLIPSE 10 0 20 0 11 0 21 2 40 0.5 41 0 42 3.14159265", [4]float64{-1, -2, 0, 2}, 4.8442},
	"rational spline":    {"0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678 41 1 10 1 20 0 10 1 20 1 10 0 20 1", [4]float64{0, 0, 1, 1}, math.Pi / 2},
	"solid":              {"0 SOLID 10 0 20 0 11 2 21 0 12 0 22 1 13 2 23 1", [4]float64{0, 0, 2, 1}, 6},
	"two faces":          {"0 MLINE 71 1 11 0 21 0 13 0 23 1 74 2 41 0.1 41 0 74 2 41 -0.1 41 0 11 5 21 0 13 0 23 1 74 2 41 0.1 41 0 74 2 41 -0.1 41 0", [4]float64{0, -0.1, 5, 0.1}, 10},
	"turned block":       {"0 INSERT 2 BAR 10 10 20 10 41 2 50 90", [4]float64{10, 10, 10, 14}, 4},
	"mirrored block":     {"0 INSERT 2 BAR 10 10 20 10 230 -1", [4]float64{-12, 10, -10, 10}, 2},
	"block in a block":   {"0 INSERT 2 PAIR 10 5 20 5 41 -1 42 3", [4]float64{3, 5, 5, 8}, 4},
	"array of blocks":    {"0 INSERT 2 BAR 41 0.5 70 3 71 2 44 4 45 7", [4]float64{0, 0, 9, 7}, 6},
	"paper and unseen":   {"0 LINE 11 1 0 LINE 67 1 11 50 0 LINE 60 1 21 50 0 POLYLINE 67 1 0 VERTEX 10 7 0 VERTEX 10 8 0 SEQEND", [4]float64{0, 0, 1, 0}, 1},
}

func TestEntitiesLieWhereTheyAreDrawn(t *testing.T) {
	for name, c := range cases {
		d := read(t, plantest.DXF(metres, "", blocks, c.entities))
		length, b := 0.0, linework.Bounds(d.Lines)
		for _, l := range d.Lines {
			for i, p := range l.Points[1:] {
				length += p.Dist(l.Points[i])
			}
		}
		miss := max(b.Min.Dist(site.Point{X: c.bounds[0], Y: c.bounds[1]}), b.Max.Dist(site.Point{X: c.bounds[2], Y: c.bounds[3]}))
		if miss > 0.01 || math.Abs(length/c.length-1) > 0.005 {
			t.Errorf("%s: bounds %v and length %.3f, want %v and %.3f", name, b, length, c.bounds, c.length)
		}
	}
}

func TestLayersAreNamedAndInherited(t *testing.T) {
	d := read(t, plantest.DXF("9 $ACADVER 1 AC1015 9 $DWGCODEPAGE 3 ANSI_1252 9 $INSUNITS 70 2",
		"0 LAYER 2 W\xe4nde 62 7 0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1", blocks,
		"0 INSERT 8 W\xc4NDE 2 PAIR 0 INSERT 8 frozen 2 PAIR 0 LINE 8 \\U+5899 11 1 0 MTEXT 0 INSERT 2 Shell"))
	var layers []string
	for _, l := range d.Lines {
		layers = append(layers, l.Layer)
	}
	if got, want := fmt.Sprint(layers, d.Hidden, d.Skipped, d.Missing, d.Unit),
		"[墙 Wände Trim Frozen Frozen] map[Defpoints:true Frozen:true Off:true] map[MTEXT:1] [Shell] 0.3048"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// asBinary spells a text file as a binary one, with group codes of so many bytes.
func asBinary(text []byte, codeSize int) []byte {
	file, words := []byte(binarySentinel), strings.Fields(string(text))
	for i := 0; i < len(words); i += 2 {
		code, _ := strconv.Atoi(words[i])
		v, _ := strconv.ParseFloat(words[i+1], 64)
		switch file = append(file, []byte{byte(code), 0}[:codeSize]...); {
		case code < 10:
			file = append(append(file, words[i+1]...), 0)
		case code >= 60 && code < 80:
			file = binary.LittleEndian.AppendUint16(file, uint16(int16(v)))
		default:
			file = binary.LittleEndian.AppendUint64(file, math.Float64bits(v))
		}
	}
	return file
}

func TestEverySpellingGivesTheSameDrawing(t *testing.T) {
	plain := plantest.DXF(metres, "0 LAYER 2 Off 62 -7", blocks, cases["block in a block"].entities+" "+cases["mirrored arc"].entities)
	for name, file := range map[string][]byte{
		"padded, from Windows": bytes.ReplaceAll(plain, []byte("\n"), []byte(" \r\n  ")),
		"with a mark":          append([]byte("\ufeff999\nA comment\n"), plain...),
		"with no EOF":          bytes.TrimSuffix(plain, []byte("0\nEOF\n")),
		"binary":               asBinary(plain, 2),
		"old binary":           asBinary(plain, 1),
	} {
		if !reflect.DeepEqual(read(t, file), read(t, plain)) {
			t.Errorf("%s gives another drawing", name)
		}
	}
}

func TestBadFilesSayWhereAndWhy(t *testing.T) {
	whole := plantest.DXF("", "", "", "0 LINE 11 1 0 LINE 11 2")
	for want, file := range map[string][]byte{
		`line 32: "1,5" in a LINE is not a number`: plantest.DXF("", "", "", "0 LINE 11 1,5"),
		`"NaN" in a CIRCLE`:                        plantest.DXF("", "", "", "0 CIRCLE 40 NaN"),
		`line 1: "hello" stands where`:             []byte("hello\n"),
		"cut short":                                whole[:len(whole)-20],
		"inserted in itself":                       plantest.DXF("", "", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"),
		"which is the limit":                       plantest.DXF("", "", "0 BLOCK 2 A 0 ENDBLK", "0 INSERT 2 A 70 30000 71 30000"),
		"SPLINE do not fit":                        plantest.DXF("", "", "", "0 SPLINE 10 0 10 1"),
		"impossibly far":                           plantest.DXF("", "", "", "0 LINE 11 1e300"),
	} {
		if _, err := Read(t.Context(), bytes.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range cases {
		file := plantest.DXF(metres, "", blocks, c.entities)
		f.Add(file)
		f.Add(asBinary(file, 2))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		d, err := Read(t.Context(), bytes.NewReader(file))
		if err != nil {
			return
		}
		for _, l := range linework.Joined(d.Lines, 0.001) {
			if b := site.Bounds(l.Points...); len(l.Points) < 2 || !b.Min.Known() || !b.Max.Known() {
				t.Fatalf("a line is %v", l)
			}
		}
	})
}
