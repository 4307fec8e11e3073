// Package scenes holds the simulator's built-in rooms.
package scenes

import (
	"embed"
	"strings"
)

//go:embed *.toml
var files embed.FS

// Demo names the scene of the demo.
const Demo = "gallery"

// Names lists the built-in scenes.
func Names() []string {
	entries, _ := files.ReadDir(".") // an embedded folder is always readable
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = strings.TrimSuffix(e.Name(), ".toml")
	}
	return names
}

// Text returns the scene file of that name.
func Text(name string) (text []byte, ok bool) {
	text, err := files.ReadFile(name + ".toml")
	return text, err == nil
}
