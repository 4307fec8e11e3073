//go:build !nogui

package assets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Appearance is the user's choice between light and dark.
type Appearance string

// The appearances.
const (
	System Appearance = "System"
	Light  Appearance = "Light"
	Dark   Appearance = "Dark"
)

// Colours that the theme has beyond Fyne's own.
const (
	// ColourSidebar is behind the list of pages and the status bar.
	ColourSidebar fyne.ThemeColorName = "sidebar"
	// ColourCard is behind a group that stands out from its page.
	ColourCard fyne.ThemeColorName = "card"
	// The tints are behind a notice.
	ColourInfoTint    fyne.ThemeColorName = "infoTint"
	ColourGoodTint    fyne.ThemeColorName = "goodTint"
	ColourWarningTint fyne.ThemeColorName = "warningTint"
	ColourErrorTint   fyne.ThemeColorName = "errorTint"
)

// colours holds the light and the dark value of each colour, as 0xRRGGBBAA.
// Fyne writes secondary text in the disabled colour, so that one stays readable.
var colours = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground:          {0xffffffff, 0x161c26ff},
	theme.ColorNameForeground:          {0x1b2430ff, 0xe8edf4ff},
	theme.ColorNameDisabled:            {0x667385ff, 0x8f9cafff},
	theme.ColorNamePlaceHolder:         {0x7b8798ff, 0x7d8a9dff},
	theme.ColorNamePrimary:             {0x2563ebff, 0x6ea3ffff},
	theme.ColorNameHyperlink:           {0x2563ebff, 0x6ea3ffff},
	theme.ColorNameSuccess:             {0x15803dff, 0x4ade80ff},
	theme.ColorNameWarning:             {0xb45309ff, 0xfbbf24ff},
	theme.ColorNameError:               {0xd02b2bff, 0xff7575ff},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0d1117ff},
	theme.ColorNameForegroundOnSuccess: {0xffffffff, 0x0d1117ff},
	theme.ColorNameForegroundOnWarning: {0xffffffff, 0x0d1117ff},
	theme.ColorNameForegroundOnError:   {0xffffffff, 0x0d1117ff},
	theme.ColorNameButton:              {0xe6ebf2ff, 0x2b3544ff},
	theme.ColorNameDisabledButton:      {0xf4f6f9ff, 0x1b222dff},
	theme.ColorNameHover:               {0x1b243014, 0xffffff16},
	theme.ColorNamePressed:             {0x1b243028, 0xffffff30},
	theme.ColorNameFocus:               {0x4c8dff66, 0xb5d0ff55},
	theme.ColorNameSelection:           {0x2563eb26, 0x6ea3ff30},
	theme.ColorNameInputBackground:     {0xf0f3f8ff, 0x0e131aff},
	theme.ColorNameInputBorder:         {0xbfc8d4ff, 0x465366ff},
	theme.ColorNameSeparator:           {0xdde3ebff, 0x2b3544ff},
	theme.ColorNameHeaderBackground:    {0xf1f4f8ff, 0x1d2531ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x222b38ff},
	theme.ColorNameOverlayBackground:   {0xffffffff, 0x1d2531ff},
	theme.ColorNameScrollBar:           {0x66738599, 0x8f9caf99},
	theme.ColorNameScrollBarBackground: {0x66738514, 0x8f9caf14},
	theme.ColorNameShadow:              {0x0d111738, 0x00000077},
	ColourSidebar:                      {0xf4f6faff, 0x11161eff},
	ColourCard:                         {0xf4f6faff, 0x1d2531ff},
	ColourInfoTint:                     {0xe9f0feff, 0x1b2a45ff},
	ColourGoodTint:                     {0xe6f6ecff, 0x16301fff},
	ColourWarningTint:                  {0xfef3dfff, 0x372c12ff},
	ColourErrorTint:                    {0xfdebebff, 0x3b1d20ff},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:            13,
	theme.SizeNameCaptionText:     11.5,
	theme.SizeNameSubHeadingText:  17,
	theme.SizeNameHeadingText:     26,
	theme.SizeNameInlineIcon:      18,
	theme.SizeNameInnerPadding:    6,
	theme.SizeNameLineSpacing:     2,
	theme.SizeNameInputRadius:     6,
	theme.SizeNameSelectionRadius: 6,
	theme.SizeNameScrollBarSmall:  4,
	theme.SizeNameScrollBar:       10,
}

type look struct {
	fyne.Theme
	appearance Appearance
}

// Theme returns the application's theme.
func Theme(appearance Appearance) fyne.Theme { return &look{theme.DefaultTheme(), appearance} }

func (l *look) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	pair, ok := colours[name]
	if !ok {
		return l.Theme.Color(name, variant)
	}
	c := pair[0]
	if l.appearance == Dark || l.appearance != Light && variant == theme.VariantDark {
		c = pair[1]
	}
	colour := color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
	if name == theme.ColorNameForeground {
		r, g, b, _ := colour.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: foregroundOpacity}
	}
	return colour
}

// foregroundOpacity is opaque to eight bits. Fyne gives a menu's shortcuts the low
// byte of 95 % of it, which for 0xffff is a fifth, and for this is three quarters.
const foregroundOpacity = 0xff88

func (l *look) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return l.Theme.Size(name)
}

// IsDark reports whether the window is dark just now.
func IsDark() bool {
	_, green, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	return green < 0x8000
}
