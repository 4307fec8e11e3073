package mqtt

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"shadowfix/readers"
	"shadowfix/readers/internal/message"
	"shadowfix/site"
)

// maxSenders bounds the clocks that are kept, as topics may never end.
const maxSenders = 4096

// decoder tells the kinds of message apart by their topic and their fields.
type decoder struct {
	name string
	// clocks holds one for each topic and host name.
	clocks map[sender]*readers.DeviceClock
	// byDevice says that ESPresense publishes under devices/, so that rooms/ only repeats it.
	byDevice bool
	// last says where the payload last decoded came from.
	last origin
}

func newDecoder(name string) *decoder {
	return &decoder{name: name, clocks: map[sender]*readers.DeviceClock{}}
}

// decode appends the readings of a payload that arrived at now. It may give
// some readings and an error, if only part of a list is malformed.
func (d *decoder) decode(dst []site.Reading, topic string, payload []byte, now float64) ([]site.Reading, error) {
	d.last = origin{lag: site.Unknown}
	if len(payload) > readers.MaxMessage {
		return dst, fmt.Errorf("it is larger than the limit of %d MiB", readers.MaxMessage>>20)
	}
	levels := strings.Split(topic, "/")
	if at := slices.Index(levels, "espresense"); at >= 0 {
		return d.espresense(dst, levels[at+1:], payload, now)
	}
	items, err := splitItems(payload)
	name, start, host := strings.ReplaceAll(d.name, "{topic}", levels[len(levels)-1]), len(dst), ""
	for _, item := range items {
		var m message.Message
		itemErr := json.Unmarshal(item, &m)
		if itemErr == nil {
			before := len(dst)
			dst, itemErr = m.AppendTo(dst, name)
			if host = m.Hostname; (m.Tag != nil || m.Data != nil) && len(dst) > before {
				d.last = origin{senderOf(topic, host), now - dst[len(dst)-1].T}
			}
		}
		if err == nil {
			err = message.Plain(itemErr)
		}
	}
	if len(dst) > start {
		d.clock(senderOf(topic, host)).Restamp(dst[start:], now)
	}
	return dst, err
}

// sender is a topic and a host name, which have one clock between them.
type sender [2]string

func senderOf(topic, host string) sender {
	return sender{topic, strings.Clone(host[:min(len(host), site.MaxIDLength)])}
}

func (d *decoder) clock(key sender) *readers.DeviceClock {
	if d.clocks[key] == nil {
		if len(d.clocks) == maxSenders {
			clear(d.clocks)
		}
		d.clocks[key] = &readers.DeviceClock{}
	}
	return d.clocks[key]
}

// splitItems returns the objects of a payload: one, a list, or one after another.
func splitItems(payload []byte) ([]json.RawMessage, error) {
	var items []json.RawMessage
	in := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(payload, []byte("\ufeff"))))
	for {
		var item json.RawMessage
		var list []json.RawMessage
		switch err := in.Decode(&item); {
		case errors.Is(err, io.EOF):
			return items, nil
		case err != nil:
			return items, message.ErrNotJSON
		case item[0] == '[' && json.Unmarshal(item, &list) == nil:
			items = append(items, list...)
		default:
			items = append(items, item)
		}
	}
}

// espresense reads devices/DEVICE/ROOM, and rooms/ROOM as older firmware writes it.
// The other topics hold status and settings.
func (d *decoder) espresense(dst []site.Reading, levels []string, payload []byte, now float64) ([]site.Reading, error) {
	switch {
	case len(levels) == 3 && levels[0] == "devices":
		d.byDevice = true
	case len(levels) != 2 || levels[0] != "rooms" || d.byDevice:
		return dst, nil
	}
	var report struct {
		ID message.ID
		// RSSI is what was measured less RxAdj, the receiver's own offset, which the user may change at any time.
		RSSI  *float64
		RxAdj float64
	}
	if err := json.Unmarshal(payload, &report); err != nil {
		return dst, message.Plain(err)
	}
	r := site.NewReading(now, string(report.ID), levels[len(levels)-1])
	if len(levels) == 3 {
		r.Tx = levels[1]
	}
	r.RSSI = message.OrUnknown(report.RSSI) + report.RxAdj
	return message.AppendChecked(dst, r)
}
