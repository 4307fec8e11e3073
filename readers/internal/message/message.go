// Package message decodes the JSON that readers send, whether it comes live or
// from a file: Impinj's and Zebra's events, FIND3's scans and our own readings.
package message

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"shadowfix/readers/internal/cell"
	"shadowfix/readers/internal/rfid"
	"shadowfix/site"
)

// Message has the fields of every kind of JSON object that may hold a reading.
type Message struct {
	// Our own are the columns of the exchange file.
	T       *instant `json:"t"`
	Tx      ID       `json:"tx"`
	Rx      ID       `json:"rx"`
	RSSI    *float64 `json:"rssi"`
	Phase   *float64 `json:"phase"`
	FreqMHz *float64 `json:"freq_mhz"`
	Doppler *float64 `json:"doppler_hz"`
	Channel uint16   `json:"channel"`
	// Timestamp is an ISO time from Impinj and Zebra, and may be anything from others.
	Timestamp json.RawMessage `json:"timestamp"`

	rfid.Event

	// Zebra's IoT Connector.
	Kind string `json:"type"`
	Data *struct {
		zebraTag
		// Tags are those of a handheld, which has one antenna.
		Tags []struct {
			zebraTag
			ID string `json:"EPCid"`
		} `json:"tagData"`
	} `json:"data"`
}

type zebraTag struct {
	EPC     string   `json:"idHex"`
	Antenna int      `json:"antenna"`
	DBm     *float64 `json:"peakRssi"`
	Degrees *float64 `json:"phase"`
	MHz     *float64 `json:"channel"`
}

// AppendTo appends m's reading, on its sender's clock. A reader's other events have none.
func (m *Message) AppendTo(dst []site.Reading, name string) ([]site.Reading, error) {
	m.Event.Timestamp = strings.Trim(string(m.Timestamp), `"`)
	switch {
	case m.Tag != nil:
		r, err := m.Reading(name)
		if err != nil {
			return dst, err
		}
		return AppendChecked(dst, r)
	case m.Data != nil && (m.Data.EPC != "" || m.Data.DBm != nil):
		return m.zebra(dst, m.Data.zebraTag, name)
	case m.Data != nil && len(m.Data.Tags) > 0:
		var err error
		for _, tag := range m.Data.Tags {
			var tagErr error
			tag.EPC, tag.Antenna = cmp.Or(tag.ID, tag.EPC), cmp.Or(tag.Antenna, 1)
			dst, tagErr = m.zebra(dst, tag.zebraTag, name)
			err = cmp.Or(err, tagErr)
		}
		return dst, err
	case m.Tx != "" || m.Rx != "":
		return AppendChecked(dst, site.Reading{
			T: OrUnknown((*float64)(m.T)), Tx: string(m.Tx), Rx: string(m.Rx), RSSI: OrUnknown(m.RSSI),
			Phase: OrUnknown(m.Phase), FreqMHz: OrUnknown(m.FreqMHz), Doppler: OrUnknown(m.Doppler), Channel: int(m.Channel),
		})
	case m.Recognised(), m.Data != nil && m.Kind != "":
		return dst, nil
	}
	return dst, errors.New("it has no tx and rx, and is no Impinj or Zebra event")
}

// lowestMHz is below any band of RFID, and above any channel's number.
const lowestMHz = 100

func (m *Message) zebra(dst []site.Reading, tag zebraTag, name string) ([]site.Reading, error) {
	if tag.Antenna < 1 {
		return dst, errors.New("the tag has no antenna; add ANTENNA to the reader's tagMetaData")
	}
	r := site.NewReading(site.Unknown, strings.ToUpper(tag.EPC), rfid.AntennaID(name, tag.Antenna))
	if t, ok := cell.ParseTime(m.Event.Timestamp); ok {
		r.T = t
	}
	r.RSSI, r.Phase, r.FreqMHz = OrUnknown(tag.DBm), OrUnknown(tag.Degrees)/180*math.Pi, OrUnknown(tag.MHz)
	if r.FreqMHz >= 0 && r.FreqMHz < lowestMHz {
		r.FreqMHz, r.Channel = site.Unknown, int(r.FreqMHz)
	}
	return AppendChecked(dst, r)
}

// AppendChecked appends r, unless it lacks what every reading must have.
func AppendChecked(dst []site.Reading, r site.Reading) ([]site.Reading, error) {
	switch {
	case r.Tx == "" || r.Rx == "":
		return dst, errors.New("it does not name both sender and receiver")
	case max(len(r.Tx), len(r.Rx)) > site.MaxIDLength:
		return dst, fmt.Errorf("an id is longer than the limit of %d bytes", site.MaxIDLength)
	case !site.Known(r.RSSI) && !site.Known(r.Phase):
		return dst, errors.New("it has neither RSSI nor phase")
	}
	return append(dst, r), nil
}

// OrUnknown returns a number that a message may lack.
func OrUnknown(v *float64) float64 {
	if v == nil {
		return site.Unknown
	}
	return *v
}

// ID is a JSON string, or a number such as an antenna's.
type ID string

// UnmarshalJSON implements json.Unmarshaler.
func (i *ID) UnmarshalJSON(text []byte) error {
	if text[0] >= '0' && text[0] <= '9' {
		*i = ID(text)
		return nil
	}
	err := Unmarshal(text, (*string)(i))
	*i = ID(strings.TrimSpace(string(*i)))
	return err
}

// instant is seconds, or an ISO 8601 time.
type instant float64

func (t *instant) UnmarshalJSON(text []byte) error {
	if seconds, ok := cell.PlainNumber(text, '.'); ok {
		*t = instant(seconds)
		return nil
	}
	if seconds, ok := cell.ParseTime(strings.Trim(string(text), `"`)); ok {
		*t = instant(seconds)
		return nil
	}
	return json.Unmarshal(text, (*float64)(t))
}

// ErrNotJSON is the cause of a message that cannot be parsed at all.
var ErrNotJSON = errors.New("it is not JSON")

// Plain rids an error of Go's words.
func Plain(err error) error {
	var wrong *json.UnmarshalTypeError
	switch {
	case errors.As(err, &wrong) && wrong.Field != "":
		return fmt.Errorf("%s cannot be that %.20s", strings.ReplaceAll(strings.TrimPrefix(wrong.Field, "Event."), "zebraTag.", ""), wrong.Value)
	case wrong != nil:
		return errors.New("it is no JSON object")
	case errors.As(err, new(*json.SyntaxError)):
		return ErrNotJSON
	}
	return err
}
