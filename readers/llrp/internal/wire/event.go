package wire

// Stamp is a time on the reader's clock.
type Stamp struct {
	// Micros counts microseconds since 1970, or with Uptime since the reader
	// started. Zero means that the reader gave no time.
	Micros uint64
	Uptime bool
}

// EventKind says what happened at a reader.
type EventKind int

// The kinds of event. The first five are the outcomes of an attempt to
// connect, in the order of their codes.
const (
	Accepted EventKind = iota
	// BusyCallingOut means that the reader has itself connected to a client.
	BusyCallingOut
	// Busy means that another client holds the reader.
	Busy
	Refused
	// AnotherAttempt tells the client that holds the reader that another tried.
	AnotherAttempt
	Closing
	Unplugged
	Plugged
	SpecEnded
	Overflow
	Exception
)

// Event is one thing that a Notification tells of.
type Event struct {
	Kind EventKind
	At   Stamp
	// Antenna goes with Plugged and Unplugged, Spec with SpecEnded, and Text with Exception.
	Antenna int
	Spec    SpecID
	Text    string
}

// maxEvents bounds what one notification yields. The standard allows eleven.
const maxEvents = 64

// DecodeEvents reads a Notification, less the events that have no EventKind.
func DecodeEvents(body []byte) (events []Event, err error) {
	d := &decoder{rest: body}
	for kind := range d.params {
		if kind != notificationData {
			continue
		}
		var at Stamp
		for kind := range d.params {
			if kind == utcTimestamp || kind == uptime {
				at = Stamp{d.u64(), kind == uptime}
			} else if event, ok := decodeEvent(d, kind); ok && len(events) < maxEvents {
				event.At = at
				events = append(events, event)
			}
		}
	}
	return events, d.err
}

func decodeEvent(d *decoder, kind param) (Event, bool) {
	switch kind {
	case connectionAttempt:
		if outcome := EventKind(d.u16()); outcome <= AnotherAttempt {
			return Event{Kind: outcome}, true
		}
		return Event{Kind: Refused}, true
	case connectionClose:
		return Event{Kind: Closing}, true
	case antennaEvent:
		return Event{Kind: Unplugged + EventKind(d.u8()&1), Antenna: d.u16()}, true
	case roSpecEvent:
		started := d.u8() == 0
		return Event{Kind: SpecEnded, Spec: SpecID(d.u32())}, !started
	case bufferOverflowEvent:
		return Event{Kind: Overflow}, true
	case exceptionEvent:
		return Event{Kind: Exception, Text: d.text()}, true
	}
	return Event{}, false
}

// Encode appends the body of a Notification.
func (v Event) Encode(e *Encoder) {
	e.param(notificationData, func() {
		e.param(utcTimestamp+param(bit(v.At.Uptime, 1)), func() { e.u64(v.At.Micros) })
		switch v.Kind {
		case Closing:
			e.words(connectionClose)
		case Unplugged, Plugged:
			e.param(antennaEvent, func() {
				e.u8(int(v.Kind - Unplugged))
				e.u16(v.Antenna)
			})
		case SpecEnded:
			e.param(roSpecEvent, func() {
				e.u8(1)
				e.u32(uint32(v.Spec), 0)
			})
		case Overflow:
			e.words(bufferOverflowEvent)
		case Exception:
			e.param(exceptionEvent, func() { e.text(v.Text) })
		default:
			e.words(connectionAttempt, int(v.Kind))
		}
	})
}
