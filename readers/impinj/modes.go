package impinj

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"regexp"
	"slices"
)

const (
	// firstAutoMode is where the modes begin that keep switching between others.
	firstAutoMode = 1000
	// lastResort is one of those, which every region has.
	lastResort = 1002
	// mostTries bounds the modes that are asked for in turn.
	mostTries = 16
)

// fixedModes are high throughput, hybrid and dense Miller 4, as LLRP numbers
// them and in each region. An autoset mode's hundreds tell its row: 1210 is of row 2.
var fixedModes = [][]int{
	{0, 1, 2},
	{100, 120, 142}, // FCC and others
	{201, 221, 240}, // EU, 865 to 868 MHz
	{301, 322, 340}, // EU, 915 to 921 MHz
}

// modeOf returns the highest RF mode of a stored preset, or -1.
func (c *connection) modeOf(ctx context.Context, name string) int {
	mode := -1
	preset, _ := get[inventory](ctx, c, "profiles/inventory/presets/"+url.PathEscape(name)) // It then has no antennas.
	for _, antenna := range preset.Antennas {
		mode = max(mode, antenna.Mode)
	}
	return mode
}

// modesToTry returns the default preset's mode if that is a fixed one. Otherwise it
// returns fixed modes, the likeliest first, and last one that switches but is sure to be allowed.
func (c *connection) modesToTry(ctx context.Context) []int {
	own := c.modeOf(ctx, "default")
	if own >= 0 && own < firstAutoMode {
		return []int{own}
	}
	modes := slices.Concat(fixedModes...)
	if row := (own - firstAutoMode) / 100; own >= firstAutoMode && row > 0 && row < len(fixedModes) {
		modes = slices.Concat(fixedModes[row], fixedModes[0])
	}
	if allowed := c.allowedModes(ctx); len(allowed) > 0 {
		modes = slices.DeleteFunc(modes, func(mode int) bool { return !slices.Contains(allowed, mode) })
		for _, mode := range allowed {
			if mode < firstAutoMode && !slices.Contains(modes, mode) && len(modes) < mostTries {
				modes = append(modes, mode)
			}
		}
	}
	if own < 0 {
		own = lastResort
	}
	return append(modes, own)
}

var modeList = regexp.MustCompile(`"[rR]fMode"\s*:\s*\{(?:[^{}"]|"(?:[^"\\]|\\.)*")*?"enum"\s*:\s*(\[[\d\s,]*\])`)

// allowedModes returns those that the reader's description of its interface lists, if it does.
func (c *connection) allowedModes(ctx context.Context) (modes []int) {
	document, _ := get[json.RawMessage](ctx, c, "openapi.json") // Without it, the reader's refusals tell.
	if found := modeList.FindSubmatch(document); found != nil && json.Unmarshal(found[1], &modes) != nil {
		return nil
	}
	return modes
}

func modeWarning(mode int) string {
	if mode < firstAutoMode {
		return ""
	}
	return fmt.Sprintf("RF mode %d keeps switching between others, which moves RSSI and phase. Choose one below %d.", mode, firstAutoMode)
}
