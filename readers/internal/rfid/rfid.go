// Package rfid holds what the sources for RFID readers share: the ids of
// antennas, and the JSON events of Impinj readers.
package rfid

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"math"
	"strconv"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/site"
)

// Event is one event of an Impinj reader. It is the same on the HTTP stream and over MQTT.
type Event struct {
	Timestamp string `json:"timestamp"`
	Hostname  string `json:"hostname"`
	Type      string `json:"eventType"`

	Tag          *tagEvent     `json:"tagInventoryEvent"`
	Connected    *antennaEvent `json:"antennaConnectedEvent"`
	Disconnected *antennaEvent `json:"antennaDisconnectedEvent"`
	Status       *struct{}     `json:"inventoryStatusEvent"`
	Overflow     *struct{}     `json:"overflowEvent"`
}

type antennaEvent struct {
	Port int `json:"antennaPort"`
}

type tagEvent struct {
	// EPC is in URL-safe base 64. A preset may switch off either spelling.
	EPC      string   `json:"epc"`
	EPCHex   string   `json:"epcHex"`
	Port     int      `json:"antennaPort"`
	CdBm     *float64 `json:"peakRssiCdbm"`
	KHz      *float64 `json:"frequency"`
	Degrees  *float64 `json:"phaseAngle"`
	LastSeen string   `json:"lastSeenTime"`
}

// Recognised reports whether e is an Impinj reader's at all.
func (e *Event) Recognised() bool {
	return e.Type != "" || e.Tag != nil || e.Status != nil || e.Overflow != nil || e.Connected != nil || e.Disconnected != nil
}

var urlSafe = strings.NewReplacer("+", "-", "/", "_", "=", "")

// Reading returns the read of a tag event, on the reader's clock. See AntennaID for name.
func (e *Event) Reading(name string) (site.Reading, error) {
	tag := e.Tag
	epc, err := hex.DecodeString(tag.EPCHex)
	if tag.EPCHex == "" {
		epc, err = base64.RawURLEncoding.DecodeString(urlSafe.Replace(tag.EPC))
	}
	switch {
	case err != nil || len(epc) == 0 || 2*len(epc) > site.MaxIDLength:
		return site.Reading{}, errors.New("the tag has no EPC that can be read")
	case tag.Port < 1:
		return site.Reading{}, errors.New("the tag has no antennaPort")
	case tag.CdBm == nil && tag.Degrees == nil:
		return site.Reading{}, errors.New("the tag has neither peakRssiCdbm nor phaseAngle")
	}
	r := site.NewReading(site.Unknown, strings.ToUpper(hex.EncodeToString(epc)), AntennaID(name, tag.Port))
	if t, ok := cell.ParseTime(cmp.Or(tag.LastSeen, e.Timestamp)); ok {
		r.T = t
	}
	if tag.CdBm != nil {
		r.RSSI = *tag.CdBm / 100
	}
	if tag.KHz != nil {
		r.FreqMHz = *tag.KHz / 1000
	}
	if tag.Degrees != nil {
		r.Phase = *tag.Degrees / 180 * math.Pi
	}
	return r, nil
}

// AntennaID returns the node id of a port: its number, after the reader's name if it has one.
func AntennaID(name string, port int) string {
	if name == "" {
		return strconv.Itoa(port)
	}
	return name + ":" + strconv.Itoa(port)
}
