package mqtt

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"shadowfix/readers/internal/rfid"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// message has the fields of every kind of JSON object that may hold a reading.
type message struct {
	// Our own are the columns of the exchange file.
	T       *instant `json:"t"`
	Tx      id       `json:"tx"`
	Rx      id       `json:"rx"`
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
		EPC     string   `json:"idHex"`
		Antenna int      `json:"antenna"`
		DBm     *float64 `json:"peakRssi"`
		Degrees *float64 `json:"phase"`
		MHz     *float64 `json:"channel"`
	} `json:"data"`
}

// appendTo appends m's reading, on its sender's clock. A reader's other events have none.
func (m *message) appendTo(dst []site.Reading, name string) ([]site.Reading, error) {
	m.Event.Timestamp = strings.Trim(string(m.Timestamp), `"`)
	switch {
	case m.Tag != nil:
		r, err := m.Reading(name)
		if err != nil {
			return dst, err
		}
		return appendChecked(dst, r)
	case m.Data != nil && m.Data.EPC != "":
		return m.zebra(dst, name)
	case m.Tx != "" || m.Rx != "":
		return appendChecked(dst, site.Reading{
			T: orUnknown((*float64)(m.T)), Tx: string(m.Tx), Rx: string(m.Rx), RSSI: orUnknown(m.RSSI),
			Phase: orUnknown(m.Phase), FreqMHz: orUnknown(m.FreqMHz), Doppler: orUnknown(m.Doppler), Channel: int(m.Channel),
		})
	case m.Recognised(), m.Data != nil && m.Kind != "":
		return dst, nil
	}
	return dst, errors.New("it has no tx and rx, and is no Impinj or Zebra event")
}

func (m *message) zebra(dst []site.Reading, name string) ([]site.Reading, error) {
	if m.Data.Antenna < 1 {
		return dst, errors.New("the tag has no antenna; add ANTENNA to the reader's tagMetaData")
	}
	r := site.NewReading(site.Unknown, strings.ToUpper(m.Data.EPC), rfid.AntennaID(name, m.Data.Antenna))
	if t, ok := logfile.ParseTime(m.Event.Timestamp); ok {
		r.T = t
	}
	r.RSSI, r.Phase, r.FreqMHz = orUnknown(m.Data.DBm), orUnknown(m.Data.Degrees)/180*math.Pi, orUnknown(m.Data.MHz)
	return appendChecked(dst, r)
}

func appendChecked(dst []site.Reading, r site.Reading) ([]site.Reading, error) {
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

func orUnknown(v *float64) float64 {
	if v == nil {
		return site.Unknown
	}
	return *v
}

// id is a JSON string, or a number such as an antenna's.
type id string

func (i *id) UnmarshalJSON(text []byte) error {
	if text[0] >= '0' && text[0] <= '9' {
		*i = id(text)
		return nil
	}
	err := json.Unmarshal(text, (*string)(i))
	*i = id(strings.TrimSpace(string(*i)))
	return err
}

// instant is seconds, or an ISO 8601 time.
type instant float64

func (t *instant) UnmarshalJSON(text []byte) error {
	if seconds, ok := logfile.ParseTime(strings.Trim(string(text), `"`)); ok {
		*t = instant(seconds)
		return nil
	}
	return json.Unmarshal(text, (*float64)(t))
}
