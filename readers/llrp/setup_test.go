package llrp

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

func unhex(t *testing.T, text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	expect.NoError(t, err)
	return b
}

// What another program may store, as bodies of SET_READER_CONFIG written out from the definitions.
const (
	// A floor of -45 dBm, and a filter for EPCs that start with 30.
	floorAndFilter = "00 00de 0025 0000 00df 0006 001b 014a 0019 00 014b 0014 00 014c 000a 40 0020 0008 30 014e 0005 00"
	// GPI events alone, keepalives every 30 s, reports held, a link monitor of 3, and the usual report buffer.
	ownSettings = "00 00f4 000b 00f5 0007 0001 80 00dc 0009 01 00007530 00e2 0005 80" +
		"03ff 0010 0000651a 00000026 0001 0003 03ff 000e 0000651a 00000027 0000"
	zebraFilter = "00 03ff 0020 000000a1 000000ff 80000000 03ff 0010 000000a1 000000fe 00000000"
)

// asAnother stores settings as another program would, and returns the reader's configuration after that.
func asAnother(t *testing.T, e *emulator.Emulator, settings ...string) []byte {
	c := otherClient(t, e)
	for _, body := range settings {
		header := binary.BigEndian.AppendUint32([]byte{4, byte(wire.SetConfig)}, uint32(10+len(unhex(t, body))))
		_, err := c.socket.Write(slices.Concat(header, make([]byte, 4), unhex(t, body)))
		expect.NoError(t, err)
		for m := (wire.Message{}); m.Type != wire.SetConfig.Response(); {
			m, err = c.receive(t.Context(), c.timing.answer)
			expect.NoError(t, err)
			if m.Type == wire.SetConfig.Response() {
				expect.NoError(t, wire.Check(m.Body))
			}
		}
	}
	config := slices.Clone(mustAsk(t, c, wire.GetConfig, wire.ConfigRequest(0)))
	mustAsk(t, c, wire.CloseConnection, nil)
	return config
}

// fussy stands before the emulator, and refuses each request that holds any of the given bytes, as a real R420 does.
func fussy(t *testing.T, e *emulator.Emulator, lacks ...string) (url string, cut func()) {
	refusal := unhex(t, "041e0000002e00000000011f0024006f001c"+hex.EncodeToString([]byte("unsupported custom parameter")))
	var current atomic.Pointer[net.Conn]
	return serve(t, func(_ context.Context, client net.Conn) {
		reader, err := net.Dial("tcp", addressOf(e))
		if err != nil {
			return
		}
		current.Store(&client)
		back := make(chan struct{})
		go func() {
			defer close(back)
			in := wire.NewStream(reader)
			for m, err := in.Read(); err == nil; m, err = in.Read() {
				_, _ = client.Write(m.Whole)
			}
			_ = client.Close()
		}()
		in := wire.NewStream(client)
		for m, err := in.Read(); err == nil; m, err = in.Read() {
			if slices.ContainsFunc(lacks, func(part string) bool { return bytes.Contains(m.Body, unhex(t, part)) }) {
				refusal[1] = byte(m.Type.Response())
				_, _ = client.Write(refusal)
			} else {
				_, _ = reader.Write(m.Whole)
			}
		}
		_ = reader.Close()
		<-back
	}), func() { _ = (*current.Load()).Close() }
}

func TestAnotherProgramsFloorAndFilterAreSetAside(t *testing.T) {
	t.Parallel()
	sent := newRoom(100)
	e, _ := emulate(t, anyPort, sent, emulator.Options{})
	asAnother(t, e, floorAndFilter)
	l := record(t, sourceOf(t, e.URL()))
	if h := l.says(t, readers.Connected, "setting aside an RSSI floor, setting aside an EPC filter"); len(h.Warnings) > 0 {
		t.Errorf("it warns: %q", h.Warnings)
	}
	l.take(t, len(sent))
	expect.NoError(t, l.stop())

	// Where the floor cannot be lifted it holds, and the user is told.
	url, _ := fussy(t, e, "00df 0006")
	l = record(t, sourceOf(t, url))
	l.says(t, readers.Connected, "The reader keeps an RSSI floor")
	if got := l.take(t, 22); slices.ContainsFunc(got, func(r site.Reading) bool { return r.RSSI < -45 || !site.Known(r.Phase) }) {
		t.Errorf("the reads are %+v", got)
	}
}

func TestOnlyWhatIsRefusedIsGivenUp(t *testing.T) {
	t.Parallel()
	const doppler, search, dutyCycle, request = "0000651a 00000043", "0000651a 00000017", "0000651a 0000001c", "0000651a 00000015 000007d0"
	for _, lacks := range [][]string{{doppler}, {search}, {dutyCycle, request}, {doppler, search, dutyCycle}} {
		sent := newRoom(20)
		e, _ := emulate(t, anyPort, sent, emulator.Options{})
		url, _ := fussy(t, e, lacks...)
		if r := record(t, sourceOf(t, url)).take(t, 2)[1]; !site.Known(r.Phase) || r.RSSI != -40.5 || site.Known(r.Doppler) == (lacks[0] == doppler) {
			t.Errorf("without %q, a read is %+v", lacks, r)
		}
	}
}

func TestSettingsArePutBackEvenAfterALostConnection(t *testing.T) {
	t.Parallel()
	for maker, settings := range map[emulator.Maker][]string{emulator.Impinj: {floorAndFilter, ownSettings}, emulator.Zebra: {ownSettings, zebraFilter}} {
		e, _ := emulate(t, anyPort, newRoom(20), emulator.Options{Maker: maker})
		before := asAnother(t, e, settings...)
		url, cut := fussy(t, e)
		s := sourceOf(t, url)
		s.timing.closeTimeout = usualTiming.answer
		l := record(t, s)
		l.says(t, readers.Connected, "setting aside")
		cut()
		l.says(t, readers.Reconnecting, "")
		l.says(t, readers.Connected, "")
		expect.NoError(t, l.stop())
		if after := asAnother(t, e); !bytes.Equal(after, before) {
			t.Errorf("%s was\n%x\nand is\n%x", maker, before, after)
		}
	}
}

func TestTheSpecsThatAreDeletedAreNamed(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(20), emulator.Options{})
	other := otherClient(t, e)
	mustAsk(t, other, wire.AddROSpec, wire.ROSpec{ID: 14150, Antennas: []int{1}}.Encode)
	mustAsk(t, other, wire.CloseConnection, nil)
	record(t, sourceOf(t, e.URL())).says(t, readers.Connected, "Another program's ROSpec 14150 had to be deleted")
}

func TestARealSpeedwaysStoredSettings(t *testing.T) {
	body := captured(t, "speedway-config-response.bin")[10:]
	config, err := wire.DecodeConfig(body)
	if err != nil || config.Sensitivity != 1 || len(config.Filters) > 0 || config.Restricted {
		t.Fatalf("%+v, %v", config.Reception, err)
	}
	var e wire.Encoder
	config.Restore(&e)
	if events := e.Bytes()[1 : 1+0x43]; !bytes.Contains(body, events) || !bytes.HasSuffix(e.Bytes(), unhex(t, "00dc 0009 0000000000 00e2 0005 00")) {
		t.Errorf("they are put back as %x", e.Bytes())
	}
	lowDuty := bytes.Replace(body, unhex(t, "0000651a 0000001c 0000"), unhex(t, "0000651a 0000001c 0001"), 1)
	if config, _ = wire.DecodeConfig(lowDuty); !config.Restricted {
		t.Error("a low duty cycle goes unnoticed")
	}
	c, _ := wire.DecodeCapabilities(captured(t, "speedway-capabilities-fcc.bin")[10:])
	if spec, _ := sourceOf(t, "llrp://reader").plan(c); spec.Sensitivity != 1 || c.Sensitivities[1] != (wire.Sensitivity{Index: 2, DB: 10}) {
		t.Errorf("step %d of %v was chosen", spec.Sensitivity, c.Sensitivities)
	}
}

func TestOnlyImpinjsRatesAreLinkFrequencies(t *testing.T) {
	modes := []wire.Mode{{ID: 1, Rate: 120_000}, {ID: 2, Miller: 1, Rate: 160_000}}
	for maker, want := range map[uint32]uint32{wire.Impinj: 1, wire.Zebra: 2, 0: 2} {
		if got, _, _ := chooseMode(wire.Capabilities{Maker: maker, Modes: modes}, -1); got != want {
			t.Errorf("maker %d gets mode %d, want %d", maker, got, want)
		}
	}
}

func TestModelsAreNamed(t *testing.T) {
	for want, reader := range map[string]wire.Capabilities{
		"Impinj R700,": {Maker: 25882, Model: 2001052}, "Impinj xArray,": {Maker: 25882, Model: 2001007},
		"Zebra FX9600,": {Maker: 161, Model: 96008}, "Zebra model 2001052,": {Maker: 161, Model: 2001052},
	} {
		if got := (&condition{reader: reader, options: options{channel: 1}}).describe(); !strings.HasPrefix(got, want) {
			t.Errorf("%q is not %q", got, want)
		}
	}
}

func TestTheEmulatorHeedsTheContentSelector(t *testing.T) {
	t.Parallel()
	e, _ := emulate(t, anyPort, newRoom(20), emulator.Options{})
	c := otherClient(t, e)
	// As sllurp asks: channel, last seen and seen count, and no antenna or RSSI.
	spec := message(wire.AddROSpec, 0, wire.ROSpec{ID: 1, Antennas: []int{1}, Immediate: true}.Encode)
	_, err := c.socket.Write(slices.Concat(bytes.Replace(spec, unhex(t, "00ee 0006 9d00"), unhex(t, "00ee 0006 0980"), 1), message(wire.EnableROSpec, 0, wire.SpecID(1).Encode)))
	var m wire.Message
	for err == nil && m.Type != wire.Report {
		m, err = c.receive(t.Context(), c.timing.answer)
	}
	expect.NoError(t, err)
	reads, _ := wire.DecodeReport(nil, m.Body)
	if r := reads[0]; r.Antenna != 0 || site.Known(r.RSSI) || r.Channel == 0 || !bytes.HasSuffix(m.Body, unhex(t, "88 0001")) {
		t.Errorf("the report is %x", m.Body)
	}
}
