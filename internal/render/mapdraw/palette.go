package mapdraw

import (
	"image/color"
	"strconv"
)

// Ink names a colour by its meaning; a palette gives the colour itself.
type Ink int

// The inks that mean something. Series gives those that only tell things apart.
const (
	Accent Ink = iota
	Plain
	Muted
	TruthInk
	Good
	Warning
	Bad
	firstSeries
)

const seriesCount = 8

// Series returns the ink of the i-th of several things, such as methods.
func Series(i int) Ink { return firstSeries + Ink(uint(i)%seriesCount) }

// TargetInk returns the ink of a person, for drawing their trail to match.
func TargetInk(target string) Ink {
	if target == "" {
		return Series(0)
	}
	sum := 0
	for _, c := range []byte(target) {
		sum = sum*10 + int(c-'0')
	}
	return Series(sum - 1)
}

// Palette is the colours of a map. Use Light or Dark.
type Palette struct {
	dark                            bool
	outside, floor, panel, border   color.RGBA
	wall, zone, link, shadow, nodes color.RGBA
	inks                            [firstSeries + seriesCount]color.RGBA
	glow                            colourScale
}

// Colour returns the colour of an ink.
func (p *Palette) Colour(ink Ink) color.RGBA { return p.inks[uint(ink)%uint(len(p.inks))] }

// Light is the palette for a light screen and for paper.
var Light = &Palette{
	outside: hex("e9edf2"), floor: hex("ffffff"), panel: hex("ffffff"), border: hex("b4bfcc"),
	wall: hex("334155"), zone: hex("0f8a7e"), link: hex("64748b"), shadow: hex("e8820c"), nodes: hex("475569"),
	inks: [...]color.RGBA{
		hex("2563eb"), hex("1b2430"), hex("637083"), hex("1b2430"), hex("15803d"), hex("b45309"), hex("d02b2b"),
		hex("1d6fe0"), hex("d6336c"), hex("0c9268"), hex("c2660a"), hex("7c4ddb"), hex("0b8fa8"), hex("7d8b12"), hex("96593a"),
	},
	glow: newColourScale(true, "f1ebfb", "d3c1f3", "b096e8", "8a68d6", "6039b5"),
}

// Dark is the palette for a dark screen.
var Dark = &Palette{
	dark:    true,
	outside: hex("0d1117"), floor: hex("19202b"), panel: hex("222b38"), border: hex("465366"),
	wall: hex("c3cddb"), zone: hex("3cc9b8"), link: hex("8fa0b8"), shadow: hex("ffab40"), nodes: hex("aab7c9"),
	inks: [...]color.RGBA{
		hex("6ea3ff"), hex("e8edf4"), hex("97a4b6"), hex("ffffff"), hex("4ade80"), hex("fbbf24"), hex("ff7575"),
		hex("58b0ff"), hex("ff7aa8"), hex("3ddc9f"), hex("ffb454"), hex("b79bff"), hex("45d4ea"), hex("cbd95a"), hex("dba585"),
	},
	glow: newColourScale(true, "261c4a", "452e8a", "6d4bc4", "9d7ce8", "d4bdfb"),
}

// viridis is the colour scale of van der Walt and Smith, at nine even steps.
var viridis = newColourScale(false, "440154", "472d7b", "3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725")

// paleViridis lets a floor plan show through.
var paleViridis = func() colourScale {
	pale := viridis
	for i := range pale {
		pale[i].A = 128
	}
	return pale
}()

// Viridis returns the colour of a share from 0 to 1 in a Solid field, but opaque.
func Viridis(share float64) color.RGBA {
	c := viridis[int(255*unit(share))]
	return color.RGBA{c.R, c.G, c.B, 255}
}

// colourScale is a colour and its opacity for each of 256 levels.
type colourScale [256]color.NRGBA

func newColourScale(fade bool, stops ...string) (scale colourScale) {
	for level := range scale {
		share := float64(level) / 255
		at := share * float64(len(stops)-1)
		i := min(int(at), len(stops)-2)
		c := mix(hex(stops[i]), hex(stops[i+1]), at-float64(i))
		opacity := 0.82
		if fade {
			opacity = 0.72 * min(2*share, 1)
		}
		scale[level] = color.NRGBA{c.R, c.G, c.B, uint8(255 * opacity)}
	}
	return scale
}

func hex(digits string) color.RGBA {
	v, _ := strconv.ParseUint(digits, 16, 24)
	return color.RGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255}
}

// mix returns the colour a share f of the way from a to b.
func mix(a, b color.RGBA, f float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8(float64(a) + f*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{channel(a.R, b.R), channel(a.G, b.G), channel(a.B, b.B), 255}
}
