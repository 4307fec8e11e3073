package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"
)

func encoded(body Body) []byte {
	var e Encoder
	body(&e)
	return e.Bytes()
}

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// The bytes are written out from the makers' definitions, and not by our encoder.
func TestMakersUnits(t *testing.T) {
	const epc = "8d 0102030405060708090a0b0c "
	reads, err := DecodeReport(nil, unhex(t, "00f0 003d "+epc+"86 bc"+
		"03ff 000e 0000651a 00000038 0c00"+ // phase 3072 of 4096
		"03ff 000e 0000651a 00000039 e53e"+ // -6850 hundredths of a dBm
		"03ff 000e 0000651a 00000044 ffe8"+ // -24 sixteenths of a Hz
		"00f0 001f "+epc+"03ff 000e 000000a1 000002c5 c000")) // -π/2
	if err != nil || len(reads) != 2 {
		t.Fatal(reads, err)
	}
	if r := reads[0]; r.Phase != 1.5*math.Pi || r.RSSI != -68.5 || r.Doppler != -1.5 {
		t.Errorf("Impinj: %+v", r)
	}
	if r := reads[1]; r.Phase != 1.5*math.Pi || !math.IsNaN(r.RSSI) {
		t.Errorf("Zebra: %+v", r)
	}
	spec := encoded(ROSpec{Antennas: []int{0}, Extensions: Zebra}.Encode)
	if !bytes.HasSuffix(spec, unhex(t, "03ff 0010 000000a1 000002c4 10000000")) {
		t.Errorf("Zebra's content selector: %x", spec)
	}
}

func TestROSpecSurvivesTheWire(t *testing.T) {
	for _, want := range []ROSpec{
		{ID: 7, Antennas: []int{0}, Immediate: true},
		{ID: 8, Antennas: []int{1, 4}, HopTable: 1, Channel: 2, Power: 81, Mode: 1002, HasMode: true, Session: 2, Extensions: Impinj, Search: SingleTarget},
		{ID: 9, Antennas: []int{2}, Session: 3, Extensions: Zebra, Search: DualTarget},
	} {
		if got, err := DecodeROSpec(encoded(want.Encode)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestASpoiltReadCostsNoOther(t *testing.T) {
	good := encoded(func(e *Encoder) { Read{EPC: []byte{1, 2}, Antenna: 3}.Encode(e, 0) })
	for _, bad := range []string{"00f0 0007 81 0001", "00f0 0006 ff 00", "00f0 000a 00f1 0006 0100", "00f0 0008 00f1 0002"} {
		reads, err := DecodeReport(nil, bytes.Join([][]byte{good, unhex(t, bad), good}, nil))
		if err == nil || len(reads) != 2 {
			t.Errorf("%s: %d reads, error %v", bad, len(reads), err)
		}
	}
}

func TestFraming(t *testing.T) {
	for _, bad := range [][]byte{[]byte("HTTP/1.1 400 Bad Request"), unhex(t, "043d ffffffff 00000001"), unhex(t, "043d 00000009 00000001")} {
		if _, err := NewStream(bytes.NewReader(bad)).Read(); !errors.Is(err, ErrFraming) {
			t.Errorf("%q: %v", bad, err)
		}
	}
	var e Encoder
	e.Message(Report, 1, Zeros(maxMessage-headerLength))
	e.Message(ImpinjEnableExtensions, 2, Zeros(4))
	in := NewStream(bytes.NewReader(e.Bytes()))
	if m, err := in.Read(); err != nil || len(m.Body) != maxMessage-headerLength {
		t.Errorf("the longest message: %d bytes, %v", len(m.Body), err)
	}
	if m, err := in.Read(); err != nil || m.Type != ImpinjEnableExtensions || m.ID != 2 || len(in.buffer) > maxMessage {
		t.Errorf("after it: %+v, %v, buffer of %d", m, err, len(in.buffer))
	}
}

func FuzzDecode(f *testing.F) {
	read := Read{EPC: make([]byte, 12), Antenna: 1, Channel: 2, RSSI: -50, Phase: 1}
	for _, body := range []Body{
		func(e *Encoder) { read.Encode(e, Impinj) },
		func(e *Encoder) { Read{EPC: make([]byte, 18)}.Encode(e, Zebra) },
		Capabilities{Antennas: 2, Hopping: true, KHz: []int{902750}, Powers: []Power{{1, 3000}}, Modes: []Mode{{}}}.Encode,
		Config{Ports: []Port{{1, true}}}.Encode,
		Settings{Events: true, Keepalive: time.Second}.Encode,
		ROSpec{Antennas: []int{1}, Power: 1, Extensions: Impinj}.Encode,
		Event{Kind: Exception, Text: "hot"}.Encode,
		Status{Code: 100, Description: "no"}.Encode,
	} {
		var e Encoder
		e.Message(Report, 1, body)
		f.Add(e.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		decodeAll(t, data[min(len(data), headerLength):])
		in := NewStream(bytes.NewReader(data))
		for m, err := in.Read(); err == nil; m, err = in.Read() {
			decodeAll(t, m.Body)
		}
		if len(in.buffer) > max(32<<10, 2*len(data)) {
			t.Errorf("%d bytes took a buffer of %d", len(data), len(in.buffer))
		}
	})
}

// decodeAll checks that no decoder makes more of a body than its bytes can hold.
func decodeAll(t *testing.T, body []byte) {
	reads, _ := DecodeReport(nil, body)
	for _, r := range reads {
		if len(r.EPC) == 0 || len(r.EPC) > MaxEPC || r.Phase < 0 || r.Phase >= 2*math.Pi {
			t.Errorf("read %+v", r)
		}
	}
	capabilities, _ := DecodeCapabilities(body)
	config, _ := DecodeConfig(body)
	events, _ := DecodeEvents(body)
	spec, _ := DecodeROSpec(body)
	_, _, _ = DecodeKeepalive(body)
	_ = Check(body)
	if n := max(len(reads), len(capabilities.KHz), len(capabilities.Modes), len(config.Ports), len(events), len(spec.Antennas)); n > len(body)/2 {
		t.Errorf("%d items from %d bytes", n, len(body))
	}
}

func BenchmarkDecodeReport(b *testing.B) {
	body := encoded(func(e *Encoder) {
		Read{EPC: make([]byte, 12), Antenna: 1, Channel: 2, RSSI: -50, Phase: 1}.Encode(e, Impinj)
	})
	var reads []Read
	for b.Loop() {
		reads, _ = DecodeReport(reads[:0], body)
	}
}
