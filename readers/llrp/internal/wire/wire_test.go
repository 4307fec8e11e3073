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
	good := encoded(func(e *Encoder) { Read{EPC: []byte{1, 2}, Antenna: 3}.Encode(e, UsualSelection(0)) })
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
		func(e *Encoder) { read.Encode(e, UsualSelection(Impinj)) },
		func(e *Encoder) { Read{EPC: make([]byte, 18)}.Encode(e, UsualSelection(Zebra)) },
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
	_, _ = DecodeSelection(body)
	_ = new(Config).Set(body)
	if blanked := WithoutPasswords(append([]byte{4, 54, 0, 0, 0, 0, 0, 0, 0, 0}, body...)); len(blanked) != headerLength+len(body) {
		t.Errorf("blanking made %d bytes of %d", len(blanked), len(body))
	}
	_ = Check(body)
	if n := max(len(reads), len(capabilities.KHz), len(capabilities.Modes), len(config.Ports), len(events), len(spec.Antennas)); n > len(body)/2 {
		t.Errorf("%d items from %d bytes", n, len(body))
	}
}

func BenchmarkDecodeReport(b *testing.B) {
	body := encoded(func(e *Encoder) {
		Read{EPC: make([]byte, 12), Antenna: 1, Channel: 2, RSSI: -50, Phase: 1}.Encode(e, UsualSelection(Impinj))
	})
	var reads []Read
	for b.Loop() {
		reads, _ = DecodeReport(reads[:0], body)
	}
}

// The values were taken from a real FX9600 and a real R420.
func TestRealReadersValues(t *testing.T) {
	const epc = "8d 0102030405060708090a0b0c "
	reads, err := DecodeReport(nil, unhex(t, "00f0 002c "+epc+"03FF000E000000A1000002C5A0D4 03ff 000d 000000a1 000002c8 00"+
		"00f0 002d "+epc+"03ff 000e 0000651a 00000038 04fc 03ff 000e 0000651a 00000039 e5d4"))
	if err != nil || len(reads) != 2 || math.Abs(reads[0].Phase-3.9473) > 1e-4 || math.Abs(reads[1].Phase-1.9574) > 1e-4 || reads[1].RSSI != -67 {
		t.Errorf("%+v, %v", reads, err)
	}
}

func TestEachBitOfTheSelectorGivesItsField(t *testing.T) {
	read := Read{EPC: make([]byte, 12), Spec: 7, Antenna: 2, Channel: 3, RSSI: -60, Phase: 1, At: Stamp{Micros: 9}}
	const bare = 4 + 13
	for i, want := range []string{"89 00000007", "8e 0001", "8a 0005", "81 0002", "87 0003", "86 c4", "82 0000000000000009", "84 0000000000000009", "88 0001", "90 00000000"} {
		got := encoded(func(e *Encoder) { read.Encode(e, Selection{Fields: 0x8000 >> i, InventorySpec: 5}) })
		if !bytes.Equal(got[bare:], unhex(t, want)) {
			t.Errorf("bit %d gives %x, want %s", i, got[bare:], want)
		}
	}
	// The Gen2 standard's worked example: the PC 0800 and the EPC 1111 have the CRC CCAE.
	got := encoded(func(e *Encoder) { Read{EPC: []byte{0x11, 0x11}}.Encode(e, Selection{Memory: withCRC | withPC}) })
	if !bytes.HasSuffix(got, unhex(t, "8c 0800 8b ccae")) {
		t.Errorf("the PC and CRC are in %x", got)
	}
}

func TestAROSpecLeavesNothingToBeInherited(t *testing.T) {
	spec := encoded(ROSpec{
		Antennas: []int{0}, HopTable: 1, Channel: 1, Power: 81, Extensions: Impinj, Search: DualTarget, Unrestricted: true,
		Reception: Reception{Sensitivity: 1, Filters: []Filter{EveryTag}},
	}.Encode)
	for what, want := range map[string]string{
		"the receiver before the transmitter": "00df 0006 0001 00e0 000a 0001 0001 0051",
		"a filter of no bits":                 "014b 0013 00 014c 0009 40 0020 0000 014e 0005 00",
		"Impinj's three restrictions off": "03ff 0012 0000651a 0000001a 000000000000 03ff 0012 0000651a 0000001b 000000000000" +
			"03ff 0012 0000651a 0000001c 000000000000",
	} {
		if !bytes.Contains(spec, unhex(t, want)) {
			t.Errorf("%x lacks %s", spec, what)
		}
	}
}

func TestTagPasswordsAreBlanked(t *testing.T) {
	whole := unhex(t, "0436 00000020 00000001 011f 0008 00000000 00cf 000e 00000009 0001 deadbeef")
	for _, sent := range [][]byte{whole, whole[:len(whole)-1]} {
		if got := WithoutPasswords(sent); bytes.Contains(got, []byte{0xde, 0xad}) || !bytes.Contains(sent, []byte{0xde, 0xad}) {
			t.Errorf("%x became %x", sent, got)
		}
	}
	if ids := DecodeSpecIDs(WithoutPasswords(whole)[headerLength:]); len(ids) != 1 || ids[0] != 9 {
		t.Errorf("the ids are %v", ids)
	}
}
