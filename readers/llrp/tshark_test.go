package llrp

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

// tap stands between a client and the emulator and keeps what passes.
type tap struct {
	url string
	mu  sync.Mutex
	// sent holds the bytes of the client and of the reader.
	sent [2][]byte
}

type tapSide struct {
	*tap
	side int
}

func (s tapSide) Write(b []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sent[s.side] = append(s.sent[s.side], b...)
	return len(b), nil
}

func newTap(t *testing.T, e *emulator.Emulator) *tap {
	p := &tap{}
	p.url = serve(t, func(_ context.Context, client net.Conn) {
		reader, err := net.Dial("tcp", addressOf(e))
		if err != nil {
			return
		}
		var back sync.WaitGroup
		back.Go(func() { _, _ = io.Copy(io.MultiWriter(tapSide{p, 1}, client), reader) })
		_, _ = io.Copy(io.MultiWriter(tapSide{p, 0}, reader), client)
		_ = reader.Close()
		back.Wait()
	})
	return p
}

// messages cuts one side's bytes at their length fields.
func (p *tap) messages(side int) (messages [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for b := p.sent[side]; len(b) >= 10 && len(b) >= int(binary.BigEndian.Uint32(b[2:])); {
		n := binary.BigEndian.Uint32(b[2:])
		messages, b = append(messages, b[:n]), b[n:]
	}
	return messages
}

func (p *tap) requests() (requests []wire.Message) {
	for _, b := range p.messages(0) {
		m, _ := wire.NewStream(bytes.NewReader(b)).Read()
		requests = append(requests, m)
	}
	return requests
}

// pcap returns a capture file with a TCP segment for each message.
func (p *tap) pcap() (file []byte, packets int) {
	const rawIP = 101
	big := binary.BigEndian
	for _, v := range []uint32{0xa1b2c3d4, 2<<16 | 4, 0, 0, 65535, rawIP} {
		file = big.AppendUint32(file, v)
	}
	for side, ports := range []uint32{40000<<16 | 5084, 5084<<16 | 40000} {
		sequence := uint32(1)
		for _, m := range p.messages(side) {
			n := uint32(40 + len(m))
			record := []uint32{uint32(packets), 0, n, n}
			ip := []uint32{0x4500<<16 | n, 0, 0x4006 << 16, 0x7f000001, 0x7f000001}
			tcp := []uint32{ports, sequence, 0, 0x5008ffff, 0}
			for _, v := range slices.Concat(record, ip, tcp) {
				file = big.AppendUint32(file, v)
			}
			file, sequence, packets = append(file, m...), sequence+uint32(len(m)), packets+1
		}
	}
	return file, packets
}

func TestTsharkReadsAWholeExchange(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		t.Skip("tshark is not installed")
	}
	for maker, words := range map[emulator.Maker][]string{
		emulator.Impinj: {
			"Enable extensions response", "Inventory search mode: Dual target", "RF phase angle mode: Enabled", "Peak RSSI mode: Enabled",
			"RF doppler frequency mode: Enabled", "Link monitor mode: Enabled", "Report buffer mode: Low latency", "Phase angle: 652", "RSSI: -4050",
		},
		emulator.Zebra: {"Vendor ID: Unknown (161)"},
	} {
		t.Run(string(maker), func(t *testing.T) {
			t.Parallel()
			text, packets := dissect(t, exchange(t, maker))
			lower := strings.ToLower(text)
			for _, fault := range []string{"malformed", "expert info", "incorrect", "invalid"} {
				if i := strings.Index(lower, fault); i >= 0 {
					t.Errorf("tshark says:\n%s", text[max(i-800, 0):min(i+200, len(text))])
				}
			}
			if n := strings.Count(text, "\nLow Level Reader Protocol"); n != packets {
				t.Errorf("%d of %d packets are LLRP", n, packets)
			}
			for _, want := range append(words, "Number of hops: 50", "Add ROSpec Response", "Keepalive Ack", "Antenna disconnected", "Close Connection Response",
				"Enable channel index: Yes", "Enable last seen timestamp: Yes", "EPC: e20000000000000000000001", "EPC: e20000000000000000000000000000000002") {
				if !strings.Contains(lower, strings.ToLower(want)) {
					t.Errorf("tshark does not see %q", want)
				}
			}
		})
	}
}

// exchange runs a connection from its first message to its last.
func exchange(t *testing.T, maker emulator.Maker) *tap {
	// As from the simulator, there is no Doppler shift. tshark 4.0 knows the
	// request for it but not the report, and calls any that it meets malformed.
	r := newRoom(20)
	for i := range r {
		r[i].Doppler = site.Unknown
	}
	e, _ := emulate(t, anyPort, r, emulator.Options{Maker: maker})
	p := newTap(t, e)
	s := sourceOf(t, p.url)
	s.timing.keepalive, s.timing.closeTimeout = 50*time.Millisecond, time.Minute
	l := record(t, s)
	l.take(t, 20)
	e.Plug(1, false)
	l.says(t, readers.Connected, "unplugged")
	l.await(t, "a keepalive", func() bool {
		return slices.ContainsFunc(p.requests(), func(m wire.Message) bool { return m.Type == wire.KeepaliveAck })
	})
	_ = l.stop()
	return p
}

func dissect(t *testing.T, p *tap) (text string, packets int) {
	file, packets := p.pcap()
	path := filepath.Join(t.TempDir(), "exchange.pcap")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", "-n", "-r", path, "-O", "llrp").Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out), packets
}
