package llrp

import (
	"context"
	"net"
	"os"
	"slices"
	"testing"
	"time"

	"shadowfix/internal/testkit/shared"
	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

func captured(t *testing.T, name string) []byte {
	data, err := os.ReadFile(shared.Path(t, "captures/llrp", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func message(kind wire.Type, id uint32, body wire.Body) []byte {
	var e wire.Encoder
	e.Message(kind, id, body)
	return e.Bytes()
}

// speedway answers in a real reader's own bytes, refuses every extension in a
// ROSpec as old firmware does, and once started sends reports and no keepalives.
func speedway(t *testing.T, reports []byte) string {
	greeting := captured(t, "connection-success.bin")
	answers := map[wire.Type][]byte{
		wire.GetCapabilities: captured(t, "speedway-capabilities-fcc.bin"),
		wire.GetConfig:       captured(t, "speedway-config-response.bin"),
	}
	return serve(t, func(_ context.Context, socket net.Conn) {
		_, err := socket.Write(greeting)
		for in := wire.NewStream(socket); err == nil; {
			var m wire.Message
			if m, err = in.Read(); err != nil || m.Type == wire.EnableEventsAndReports {
				continue
			}
			answer := message(m.Type.Response(), m.ID, wire.Status{}.Encode)
			switch spec, _ := wire.DecodeROSpec(m.Body); {
			case answers[m.Type] != nil:
				answer = answers[m.Type]
			case m.Type == wire.AddROSpec && spec.Extensions != 0, m.Type == wire.DeleteAccessSpec:
				answer = message(wire.ErrorMessage, m.ID, wire.Status{Code: wire.ParameterError}.Encode)
			case m.Type == wire.StartROSpec:
				answer = append(answer, reports...)
			}
			_, err = socket.Write(answer)
		}
	})
}

func report(read wire.Read) []byte {
	read.EPC, read.Antenna, read.RSSI = []byte{0xAB, 0xCD}, 1, -50
	return message(wire.Report, 0, func(e *wire.Encoder) { read.Encode(e, wire.UsualSelection(0)) })
}

func TestARealReadersBytes(t *testing.T) {
	t.Parallel()
	now := wire.Stamp{Micros: 1398936810740479 + 1000}
	s := sourceOf(t, speedway(t, slices.Concat(
		report(wire.Read{At: wire.Stamp{Micros: now.Micros - 60e6}, Spec: ourSpec, Channel: 9}), // kept from before
		report(wire.Read{At: now, Spec: 1, Channel: 9}),                                         // of another ROSpec
		report(wire.Read{At: now, Channel: 2}),
		message(999, 0, wire.Zeros(5)),
		message(wire.Report, 0, wire.Zeros(3)),
		report(wire.Read{At: now, Channel: 51}),
		captured(t, "speedway-45-reports.bin"),
	)))
	l := record(t, s)
	got := l.take(t, 47)
	if got[0].FreqMHz != 926.25 || got[1].Band() != -51 || got[2].Tx != "3005FB63AC1F3841EC880467" || got[2].RSSI != -50 {
		t.Errorf("the first readings are %+v", got[:3])
	}
	h := l.says(t, readers.Connected, "no phase")
	if h.Skipped != 2 || h.Detail != "Impinj Speedway R220, firmware 4.8.3.240, id 001625ffff10ba47, 1 of 2 antennas in use, hopping over 50 channels" || s.Origin() != site.Live {
		t.Errorf("%s, health %+v", s.Origin(), h)
	}
}

func TestADeadConnectionIsGivenUp(t *testing.T) {
	t.Parallel()
	whole := report(wire.Read{})
	for words, sent := range map[string][]byte{
		"stopped answering": whole[:len(whole)-1],
		"claims 2147483647": {0x04, 0x3d, 0x7f, 0xff, 0xff, 0xff, 0, 0, 0, 1},
		"closed":            message(wire.Notification, 0, wire.Event{Kind: wire.Closing}.Encode),
		"its own accord":    slices.Concat(whole, message(wire.Notification, 0, wire.Event{Kind: wire.SpecEnded, Spec: ourSpec}.Encode)),
	} {
		s := sourceOf(t, speedway(t, sent))
		s.timing.silence = 200 * time.Millisecond
		record(t, s).says(t, readers.Reconnecting, words)
	}
}

func TestWhatIsNoReader(t *testing.T) {
	t.Parallel()
	for words, sent := range map[string]string{"does not speak LLRP": "", "is not LLRP": "SSH-2.0-OpenSSH_9.2\r\n"} {
		s := sourceOf(t, serve(t, func(_ context.Context, socket net.Conn) {
			_, _ = socket.Write([]byte(sent))
			_, _ = socket.Read(make([]byte, 1))
		}))
		s.timing.answer = 500 * time.Millisecond
		record(t, s).says(t, readers.Reconnecting, words)
	}
}

func TestDefaultsAreTheFastestModeAtOneWatt(t *testing.T) {
	for name, mode := range map[string]uint32{"speedway-capabilities-fcc.bin": 2, "edgex-capabilities.body": 0} {
		body := captured(t, name)
		if mode == 2 {
			body = body[10:]
		}
		c, _ := wire.DecodeCapabilities(body)
		spec, err := sourceOf(t, "llrp://reader").plan(c)
		if err != nil || spec.Mode != mode || !spec.HasMode || spec.Power != 81 || spec.Search != wire.DualTarget || spec.HopTable != 1 {
			t.Errorf("%s: %+v, %v", name, spec, err)
		}
	}
}
