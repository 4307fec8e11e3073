package llrp

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

const anyPort = "127.0.0.1:0"

func TestEveryReadArrivesAsItWasMade(t *testing.T) {
	const year = 365 * 24 * time.Hour
	for name, o := range map[string]emulator.Options{
		"Impinj":            {},
		"Zebra":             {Maker: emulator.Zebra},
		"nine years behind": {ClockError: -9 * year},
		"two years ahead":   {ClockError: 2 * year},
		"counting uptime":   {Uptime: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sent := newRoom(300)
			e, _ := emulate(t, anyPort, sent, o)
			s, began := sourceOf(t, e.URL()), site.Seconds(time.Now())
			got := record(t, s).take(t, len(sent))
			if first, last := got[0].T, got[len(got)-1].T; first < began || last > site.Seconds(time.Now()) {
				t.Errorf("times run from %f to %f, in a test that began at %f", first, last, began)
			}
			var spacing []float64
			for i, r := range got {
				want := sent[i]
				exact := o.Maker == emulator.Zebra && math.Abs(r.RSSI-want.RSSI) <= 0.5 || r.RSSI == want.RSSI && r.Doppler == want.Doppler
				if r.Link() != want.Link() || r.FreqMHz != want.FreqMHz || math.Abs(math.Remainder(r.Phase-want.Phase, 2*math.Pi)) > 0.001 || !exact {
					t.Fatalf("read %d is %+v, not %+v", i, r, want)
				}
				spacing = append(spacing, r.T-got[max(i-1, 0)].T)
			}
			// Reads travel twenty at a time, so only the reader's stamps are 1 ms apart.
			if slices.Sort(spacing); math.Abs(spacing[len(spacing)/2]-0.001) > 1e-4 {
				t.Errorf("the usual spacing is %g s", spacing[len(spacing)/2])
			}
			if s.Origin() != site.Simulated {
				t.Error("the emulator passes for a real reader")
			}
		})
	}
}

func TestOptionsReachTheReaderAndAreGoneAfterwards(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(200), emulator.Options{})
	tap := newTap(t, e)
	l := record(t, sourceOf(t, tap.url+"?antennas=2&power=27.5&session=2&search=single&mode=3&name=east"))
	for _, r := range l.take(t, 50) {
		if r.Rx != "east:2" {
			t.Fatalf("a read of antenna %q", r.Rx)
		}
	}
	if err := l.stop(); err != nil {
		t.Fatal(err)
	}
	requests := tap.requests()
	added := requests[slices.IndexFunc(requests, func(m wire.Message) bool { return m.Type == wire.AddROSpec })]
	if s, _ := wire.DecodeROSpec(added.Body); s.Power != 71 || s.Session != 2 || s.Search != wire.SingleTarget || s.Mode != 3 {
		t.Errorf("the ROSpec is %+v", s)
	}
	if last := requests[len(requests)-1]; last.Type != wire.CloseConnection {
		t.Errorf("the last request is of type %d", last.Type)
	}
	if left, _ := wire.DecodeROSpec(mustAsk(t, otherClient(t, e), wire.GetROSpecs, nil)); left.ID != 0 {
		t.Errorf("left on the reader: %+v", left)
	}
}

func TestWhatACrashLeftIsCleared(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(1000), emulator.Options{})
	crashed := otherClient(t, e)
	mustAsk(t, crashed, wire.AddROSpec, wire.ROSpec{ID: ourSpec, Antennas: []int{1}, Immediate: true}.Encode)
	mustAsk(t, crashed, wire.EnableROSpec, ourSpec.Encode)

	l := record(t, sourceOf(t, e.URL()))
	l.says(t, readers.Reconnecting, "another client holds the reader")
	_ = crashed.socket.Close()
	got := l.take(t, 100)
	if got[1].Rx != "2" || slices.ContainsFunc(got, func(r site.Reading) bool { return !site.Known(r.Phase) }) {
		t.Errorf("the old ROSpec's reads came through: %+v", got[:2])
	}
}

func TestReadingGoesOnAfterTheReaderRestarts(t *testing.T) {
	t.Parallel()
	e, kill := emulate(t, anyPort, newRoom(100), emulator.Options{Uptime: true})
	l := record(t, sourceOf(t, e.URL()))
	before := l.take(t, 100)
	_ = kill()
	l.says(t, readers.Reconnecting, "connection")
	l.says(t, readers.Reconnecting, "no reader at")
	emulate(t, addressOf(e), newRoom(100), emulator.Options{Uptime: true})
	l.says(t, readers.Connected, "Emulated reader, 2 of 4 antennas in use, hopping over 50 channels")
	if gap := l.take(t, 100)[0].T - before[99].T; gap < 0.25 {
		t.Errorf("the gap is %g s", gap)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(100), emulator.Options{Maker: emulator.Plain})
	l := record(t, sourceOf(t, e.URL()+"?antennas=1-3"))
	l.says(t, readers.Connected, "Antenna 3 is unplugged")
	l.says(t, readers.Connected, "gives no phase, so the phase method cannot work. Track by RSSI")
	e.Plug(2, false)
	l.says(t, readers.Connected, "Antenna 2 is unplugged")
	e.Plug(2, true)
	if h := l.says(t, readers.Connected, "2 of 4 antennas"); strings.Contains(strings.Join(h.Warnings, ""), "Antenna 2") {
		t.Errorf("still warned: %q", h.Warnings)
	}
}

func TestOptionsThatTheReaderLacksEndTheRun(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(20), emulator.Options{})
	for query, want := range map[string]string{
		"antennas=1,5": "there is no antenna 5",
		"power=36":     "10 to 31.5 dBm",
		"mode=9":       "it has 2, 0, 3",
		"channel=2":    "hops",
	} {
		if err := sourceOf(t, e.URL()+"?"+query).Run(t.Context(), &log{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", query, err)
		}
	}
}

func TestKeepalivesHoldAQuietConnection(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(2), emulator.Options{})
	tap := newTap(t, e)
	s := sourceOf(t, tap.url)
	s.timing.keepalive = 20 * time.Millisecond
	record(t, s).await(t, "three answered keepalives", func() bool {
		return len(slices.DeleteFunc(tap.requests(), func(m wire.Message) bool { return m.Type != wire.KeepaliveAck })) >= 3
	})
}

func TestTheEmulatorStaysOnLoopback(t *testing.T) {
	// With no room to listen to, only a refusal can come before anything is opened.
	for _, address := range []string{"0.0.0.0:5084", "[::]:5084", "192.0.2.1:5084", "reader.example:5084"} {
		if _, err := emulator.Listen(t.Context(), address, room{}, emulator.Options{}); err == nil || !strings.Contains(err.Error(), "only on this computer") {
			t.Errorf("%s: %v", address, err)
		}
	}
	if e, _ := emulate(t, ":0", newRoom(2), emulator.Options{}); !strings.HasPrefix(e.URL(), "llrp://127.0.0.1:") {
		t.Errorf("with no host it listens at %s", e.URL())
	}
}
