package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"shadowfix/internal/testkit/shared"
)

// capture returns the bodies in a capture, read a byte at a time.
func capture(t *testing.T, name string, want Type) (bodies [][]byte) {
	t.Helper()
	data, err := os.ReadFile(shared.Path(t, "captures/llrp", name))
	if err != nil {
		t.Fatal(err)
	}
	if strings.HasSuffix(name, ".body") {
		return [][]byte{data}
	}
	for in := NewStream(iotest.OneByteReader(bytes.NewReader(data))); ; {
		m, err := in.Read()
		if errors.Is(err, io.EOF) {
			return bodies
		}
		if err != nil || m.Type != want {
			t.Fatalf("message of type %d, error %v", m.Type, err)
		}
		bodies = append(bodies, slices.Clone(m.Body))
	}
}

func TestCapturedEvents(t *testing.T) {
	for name, want := range map[string]Event{
		"connection-success.bin":      {Kind: Accepted, At: Stamp{Micros: 1398936810740479}},
		"edgex-connection-close.body": {Kind: Closing, At: Stamp{Micros: 1596721689842138}},
	} {
		events, err := DecodeEvents(capture(t, name, Notification)[0])
		if err != nil || !slices.Equal(events, []Event{want}) {
			t.Errorf("%s: %+v, %v", name, events, err)
		}
	}
}

func TestCapturedReports(t *testing.T) {
	for _, want := range []struct {
		name   string
		counts map[string]int
		rssi   float64
		micros uint64
	}{
		{"speedway-45-reports.bin", map[string]int{"3005fb63ac1f3841ec880467": 22, "300833b2ddd906c000000000": 22, "1fb41f712ac9c37ab79d618173188324001a": 1}, -50, 1385585041558537},
		{"edgex-report.body", map[string]int{"3000abcdef00000000000003": 1}, -48, 1594174805140192},
	} {
		var reads []Read
		for _, body := range capture(t, want.name, Report) {
			var err error
			if reads, err = DecodeReport(reads, body); err != nil {
				t.Fatal(err)
			}
		}
		counts := map[string]int{}
		for _, r := range reads {
			counts[hex.EncodeToString(r.EPC)]++
		}
		if first := reads[0]; !maps.Equal(counts, want.counts) || first.Antenna != 1 || first.RSSI != want.rssi || first.At != (Stamp{Micros: want.micros}) {
			t.Errorf("%s: %v, first %+v", want.name, counts, first)
		}
	}
}

func TestCapturedCapabilities(t *testing.T) {
	body := capture(t, "speedway-capabilities-fcc.bin", GetCapabilities.Response())[0]
	c, err := DecodeCapabilities(body)
	if err != nil || Check(body) != nil || c.Maker != 25882 || c.Model != 2001001 || c.Firmware != "4.8.3.240" || c.Antennas != 2 || !c.UTC || !c.CanHold {
		t.Fatalf("%+v, %v", c, err)
	}
	if !c.Hopping || c.HopTable != 1 || len(c.KHz) != 50 || !slices.Equal(c.KHz[:3], []int{912750, 926250, 919250}) || c.KHz[49] != 923250 {
		t.Errorf("hop table %d: %v", c.HopTable, c.KHz)
	}
	if c.Powers[80] != (Power{81, 3000}) || c.Modes[1] != (Mode{ID: 3, Miller: 3, Rate: 170600, Tari: 20000}) {
		t.Errorf("powers %v, modes %v", c.Powers, c.Modes)
	}
	c, err = DecodeCapabilities(capture(t, "edgex-capabilities.body", 0)[0])
	if err != nil || c.Maker != 25882 || c.Model != 2001002 || c.Firmware != "5.14.0.240" || c.Antennas != 4 || !c.Hopping {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestCapturedConfig(t *testing.T) {
	body := capture(t, "speedway-config-response.bin", GetConfig.Response())[0]
	c, err := DecodeConfig(body)
	if err != nil || Check(body) != nil || c.ID != "001625ffff10ba47" || !slices.Equal(c.Ports, []Port{{1, true}, {2, false}}) {
		t.Errorf("%+v, %v", c, err)
	}
}
