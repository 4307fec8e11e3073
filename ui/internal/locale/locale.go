//go:build !nogui

// Package locale keeps Fyne from complaining on standard error, at the start of
// every command, where the locale is C.UTF-8, as on servers and in containers.
//
// Fyne complains from an init function, before main starts, so this has to be one
// too. Go initialises ready packages in the order of their paths, so this one
// comes before text/template, and hence before Fyne's translations, which need that.
package locale

import (
	"cmp"
	"os"
	"strings"
)

func init() {
	name := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if os.Getenv("LANGUAGE") == "" && strings.HasPrefix(name, "C.") {
		_ = os.Setenv("LANGUAGE", "en") // at worst Fyne complains
	}
}
