package llrp

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"golang.org/x/net/dns/dnsmessage"
)

// announcement names two readers, one in full, and a printer.
func announcement(tb testing.TB) []byte {
	name := dnsmessage.MustNewName
	record := func(owner string, body dnsmessage.ResourceBody) dnsmessage.Resource {
		return dnsmessage.Resource{Header: dnsmessage.ResourceHeader{Name: name(owner), Class: dnsmessage.ClassINET}, Body: body}
	}
	packet, err := (&dnsmessage.Message{
		Header: dnsmessage.Header{Response: true},
		Answers: []dnsmessage.Resource{
			record(service, &dnsmessage.PTRResource{PTR: name("SpeedwayR-10-BA-47." + service)}),
			record(service, &dnsmessage.PTRResource{PTR: name("Back room." + service)}),
			record("_ipp._tcp.local.", &dnsmessage.PTRResource{PTR: name("Printer._ipp._tcp.local.")}),
		},
		Additionals: []dnsmessage.Resource{
			record("SpeedwayR-10-BA-47."+service, &dnsmessage.SRVResource{Port: 5085, Target: name("Speedway.local.")}),
			record("speedway.local.", &dnsmessage.AResource{A: [4]byte{127, 0, 0, 9}}),
		},
	}).Pack()
	if err != nil {
		tb.Fatal(err)
	}
	return packet
}

// The question goes by unicast to a responder on loopback, never to a network.
func TestFind(t *testing.T) {
	t.Parallel()
	responder, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	answer := announcement(t)
	background(t, func(ctx context.Context) error {
		context.AfterFunc(ctx, func() { _ = responder.Close() })
		for packet := make([]byte, 1500); ; {
			n, from, err := responder.ReadFromUDP(packet)
			if err != nil {
				return err
			}
			var m dnsmessage.Message
			if m.Unpack(packet[:n]) == nil && m.Questions[0].Name.String() == "_llrp._tcp.local." && m.Questions[0].Type == dnsmessage.TypePTR {
				for _, reply := range [][]byte{answer[:20], answer, answer} {
					_, _ = responder.WriteToUDP(reply, from)
				}
			}
		}
	})
	var found []Found
	for wait := 200 * time.Millisecond; len(found) == 0 && err == nil && wait < time.Minute; wait *= 2 {
		found, err = Find(t.Context(), netip.MustParseAddrPort(responder.LocalAddr().String()), wait)
	}
	if want := []Found{{"Back room", "llrp://127.0.0.1"}, {"SpeedwayR-10-BA-47", "llrp://127.0.0.9:5085"}}; !slices.Equal(found, want) {
		t.Errorf("found %v, %v", found, err)
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(announcement(f))
	f.Fuzz(func(t *testing.T, packet []byte) {
		for _, found := range parseAnswer(packet, netip.MustParseAddr("127.0.0.1")) {
			if strings.ContainsFunc(found.Name, unicode.IsControl) || !strings.HasPrefix(found.URL, "llrp://") {
				t.Errorf("%q", found)
			}
		}
	})
}
