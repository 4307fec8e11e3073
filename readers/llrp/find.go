package llrp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/net/dns/dnsmessage"
	"golang.org/x/net/ipv4"
)

const (
	service = "_llrp._tcp.local."
	// maxFound bounds the list against a responder that never stops.
	maxFound = 1000
	// askAgain is the time between questions, since a datagram can be lost.
	askAgain = time.Second
)

// LocalNetwork is where a question reaches every mDNS responder on the link.
var LocalNetwork = netip.MustParseAddrPort("224.0.0.251:5353")

// Found is a reader that announced itself.
type Found struct {
	Name string `json:"name"`
	URL  string `json:"url"`
}

// Find asks for readers by mDNS and gathers the answers for the time given. It
// asks as a one-shot querier (RFC 6762, section 5.1), so answers come straight
// back, and it needs neither port 5353 nor membership of a group.
func Find(ctx context.Context, ask netip.AddrPort, wait time.Duration) ([]Found, error) {
	local := &net.UDPAddr{}
	if ask.Addr().IsLoopback() {
		local.IP = ask.Addr().AsSlice()
	}
	socket, err := net.ListenUDP("udp4", local)
	if err != nil {
		return nil, fmt.Errorf("looking for readers: %w", err)
	}
	defer socket.Close()

	found := map[string]Found{}
	packet := make([]byte, 9000) // the largest that mDNS allows
	var asked time.Time
	for end := time.Now().Add(wait); time.Now().Before(end) && len(found) < maxFound; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if time.Since(asked) >= askAgain {
			if err := sendQuestion(socket, ask); err != nil {
				return nil, fmt.Errorf("looking for readers: %w", err)
			}
			asked = time.Now()
		}
		_ = socket.SetReadDeadline(time.Now().Add(pollInterval)) // the read fails if this did
		if n, from, err := socket.ReadFromUDPAddrPort(packet); err == nil {
			for _, f := range parseAnswer(packet[:n], from.Addr().Unmap()) {
				found[f.Name] = f
			}
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b Found) int { return cmp.Compare(a.Name, b.Name) }), nil
}

// sendQuestion asks once, and for a group on every interface: a reader is often
// on a cable of its own, away from the default route.
func sendQuestion(socket *net.UDPConn, to netip.AddrPort) error {
	question, err := (&dnsmessage.Message{Questions: []dnsmessage.Question{
		{Name: dnsmessage.MustNewName(service), Type: dnsmessage.TypePTR, Class: dnsmessage.ClassINET},
	}}).Pack()
	if err != nil {
		return err
	}
	if !to.Addr().IsMulticast() {
		_, err := socket.WriteToUDPAddrPort(question, to)
		return err
	}
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	const usable = net.FlagUp | net.FlagMulticast
	failure := errors.New("this computer is on no network")
	for _, i := range interfaces {
		if i.Flags&usable != usable || ipv4.NewPacketConn(socket).SetMulticastInterface(&i) != nil {
			continue
		}
		if _, err := socket.WriteToUDPAddrPort(question, to); failure != nil {
			failure = err
		}
	}
	return failure
}

// parseAnswer returns the readers that a packet names. Where it gives no
// address or port, they are the sender's and the usual one.
func parseAnswer(packet []byte, sender netip.Addr) (found []Found) {
	var m dnsmessage.Message
	if m.Unpack(packet) != nil || !m.Response {
		return nil
	}
	var instances []string
	servers, hosts := map[string]*dnsmessage.SRVResource{}, map[string]netip.Addr{}
	for _, record := range slices.Concat(m.Answers, m.Additionals) {
		name := strings.ToLower(record.Header.Name.String())
		switch body := record.Body.(type) {
		case *dnsmessage.PTRResource:
			if name == service {
				instances = append(instances, body.PTR.String())
			}
		case *dnsmessage.SRVResource:
			servers[name] = body
		case *dnsmessage.AResource:
			// Of a host's several addresses, the one that it spoke from is known to work.
			if hosts[name] != sender {
				hosts[name] = netip.AddrFrom4(body.A)
			}
		}
	}
	for _, instance := range instances {
		address, port := sender, defaultPort
		if server := servers[strings.ToLower(instance)]; server != nil {
			address, port = cmp.Or(hosts[strings.ToLower(server.Target.String())], sender), strconv.Itoa(int(server.Port))
		}
		name, _, _ := strings.Cut(instance, "._")
		name = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(name, " "), func(r rune) bool { return !unicode.IsPrint(r) }), " ")
		found = append(found, Found{name, "llrp://" + strings.TrimSuffix(net.JoinHostPort(address.String(), port), ":"+defaultPort)})
	}
	return found
}
