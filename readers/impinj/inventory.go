package impinj

import (
	"context"
	"encoding/json"
	"net/http"

	"shadowfix/readers"
)

// fallbackMode lets the reader choose among its modes.
const fallbackMode = 1002

type inventory struct {
	Events   json.RawMessage `json:"eventConfig"`
	Antennas []antennaConfig `json:"antennaConfigs"`
}

type antennaConfig struct {
	Port       int    `json:"antennaPort"`
	PowerCdBm  int    `json:"transmitPowerCdbm"`
	Mode       int    `json:"rfMode"`
	Session    int    `json:"inventorySession"`
	Search     string `json:"inventorySearchMode"`
	Population int    `json:"estimatedTagPopulation"`
}

// everyRead asks for an event for each read, with phase.
const everyRead = `{"tagInventory":{"epcHex":"enabled","antennaPort":"enabled","peakRssiCdbm":"enabled","frequency":"enabled","phaseAngle":"enabled",
"tagReporting":{"reportingIntervalSeconds":0}}}`

// start runs the user's preset, or an inventory that leaves nothing stored on the reader.
func (c *connection) start(ctx context.Context) error {
	var err error
	if c.preset != "" {
		err = c.post(ctx, "profiles/inventory/presets/"+c.preset+"/start", nil)
	} else {
		body, _ := json.Marshal(c.inventory(ctx)) // Plain data cannot fail.
		err = c.post(ctx, "profiles/inventory/start", body)
	}
	if refused(err, http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound) {
		return readers.Permanent(err)
	}
	return err
}

func (c *connection) inventory(ctx context.Context) inventory {
	mode := c.mode
	if mode < 0 {
		// Modes differ by region, and the reader's own preset has one that is allowed.
		mode = fallbackMode
		if preset, err := get[inventory](ctx, c, "profiles/inventory/presets/default"); err == nil && len(preset.Antennas) > 0 {
			mode = preset.Antennas[0].Mode
		}
	}
	request := inventory{Events: json.RawMessage(everyRead)}
	for _, port := range c.antennas {
		// Dual target reads the same tags again without pause.
		request.Antennas = append(request.Antennas, antennaConfig{port, c.powerCdBm, mode, c.session, "dual-target", 32})
	}
	return request
}
