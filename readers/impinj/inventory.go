package impinj

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"shadowfix/readers"
)

type inventory struct {
	Events   json.RawMessage `json:"eventConfig"`
	Antennas []antennaConfig `json:"antennaConfigs"`
	KHz      []int           `json:"channelFrequenciesKHz,omitempty"`
}

type antennaConfig struct {
	Port       int    `json:"antennaPort"`
	PowerCdBm  int    `json:"transmitPowerCdbm"`
	Mode       int    `json:"rfMode"`
	Session    int    `json:"inventorySession"`
	Search     string `json:"inventorySearchMode"`
	Population int    `json:"estimatedTagPopulation"`
}

const (
	// lastSeen asks when a tag was seen. An event's own timestamp is when it was queued.
	lastSeen = `"lastSeenTime":"enabled",`
	// everyRead asks for an event for each read, with phase.
	everyRead = `{"tagInventory":{"epcHex":"enabled","antennaPort":"enabled","peakRssiCdbm":"enabled","frequency":"enabled","phaseAngle":"enabled",` +
		lastSeen + `"tagReporting":{"reportingIntervalSeconds":0}}}`
)

// start runs the user's preset, or an inventory that leaves nothing stored on
// the reader. It returns the RF mode in use, or -1 if that is not known.
func (c *connection) start(ctx context.Context) (mode int, err error) {
	if c.preset != "" {
		mode, err = c.modeOf(ctx, c.preset), c.post(ctx, "profiles/inventory/presets/"+c.preset+"/start", nil)
	} else {
		mode, err = c.startOwn(ctx)
	}
	if refused(err, http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound) {
		return mode, readers.Permanent(err)
	}
	return mode, err
}

func (c *connection) startOwn(ctx context.Context) (mode int, err error) {
	modes, events := []int{c.mode}, everyRead
	if c.mode < 0 {
		modes = c.modesToTry(ctx)
	}
	for _, mode = range modes {
		err = c.post(ctx, "profiles/inventory/start", c.inventory(mode, events))
		if answered(err) && strings.Contains(err.Error(), "lastSeenTime") {
			events = strings.Replace(everyRead, lastSeen, "", 1)
			err = c.post(ctx, "profiles/inventory/start", c.inventory(mode, events))
		}
		if !refused(err, http.StatusBadRequest) {
			break
		}
	}
	return mode, err
}

func (c *connection) inventory(mode int, events string) []byte {
	request := inventory{Events: json.RawMessage(events), KHz: c.kHz}
	for _, port := range c.antennas {
		// Dual target reads the same tags again without pause.
		request.Antennas = append(request.Antennas, antennaConfig{port, c.powerCdBm, mode, c.session, "dual-target", 32})
	}
	body, _ := json.Marshal(request) // Plain data cannot fail.
	return body
}

// streamSettings are the reader's own, and hold for every client.
type streamSettings struct {
	Limit     int `json:"eventPerSecondLimit"`
	KeepAlive int `json:"keepAliveIntervalSeconds"`
}

func (s streamSettings) warning() string {
	if s.Limit <= 0 {
		return ""
	}
	return fmt.Sprintf("The reader's stream is throttled: at most %d reads a second will come. Set eventPerSecondLimit to 0 in its HTTP stream settings.", s.Limit)
}
