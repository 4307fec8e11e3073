//go:build !nogui

package readerspage_test

import (
	"context"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/net/dns/dnsmessage"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/sim"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openPage shows the Readers page of a new project.
func openPage(t *testing.T) (w *uitest.Window, path string) {
	path = filepath.Join(t.TempDir(), "room.shadowfix")
	p, err := project.Create(path)
	must(t, err)
	must(t, p.Close())
	w = uitest.Start(t, path)
	w.Click("Readers")
	w.Wait("Use the emulator")
	return w, path
}

// stopFor waits for text in a room that is not set up. Such a room counts nothing,
// but the window asks all the same if a tracker is being tried just then.
func stopFor(w *uitest.Window, text string) {
	expect.Within(w.Patience, func() bool { return w.Shows(text) || w.Shows("Stop counting?") })
	if w.Shows("Stop counting?") {
		w.Click("Stop counting")
	}
	w.Wait(text)
}

func TestFromNothingToASiteWithTheEmulator(t *testing.T) {
	w, path := openPage(t)
	w.Screenshot("readers-empty")
	w.Click("Use the emulator")
	w.Wait("Simulated: 176 links heard")
	w.Wait("44 tags heard but not in the site")
	w.Screenshot("readers-new")
	w.Click("Empty the simulated room")
	w.Click("Let the people back in")
	w.Wait("Empty the simulated room")
	w.Click("Add only this link's ends")
	w.Click("Add 46 to the site")
	w.Wait("44 of 44 tags heard by antenna 2.")
	w.Fill("Simulated: 176 links heard", "3")
	w.Wait("44 shown")
	w.Key("Tab", "Down", "Down", "space")
	w.Wait("00000003 heard by 3")
	w.Click("Test")
	stopFor(w, "The reader works (Simulated)")
	w.Screenshot("readers-test")
	w.Key("Escape")
	w.Wait("links heard")
	w.Click("Disconnect")
	stopFor(w, "Connect to see every tag")
	w.Screenshot("readers-idle")
	w.Quit()

	p, err := project.Open(path)
	must(t, err)
	defer p.Close()
	if saved, _ := live.Readers(p); len(p.Layout().Nodes) != 48 || !slices.Equal(saved, []string{"emulator:gallery"}) {
		t.Errorf("%d nodes, and the readers %q", len(p.Layout().Nodes), saved)
	}
}

// announce answers one question, by unicast on loopback, with a reader on that port.
func announce(t *testing.T, port uint16) (address string) {
	socket, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	instance := dnsmessage.MustNewName("Hall._llrp._tcp.local.")
	answer, err := (&dnsmessage.Message{Header: dnsmessage.Header{Response: true}, Answers: []dnsmessage.Resource{
		{Header: dnsmessage.ResourceHeader{Name: dnsmessage.MustNewName("_llrp._tcp.local.")}, Body: &dnsmessage.PTRResource{PTR: instance}},
		{Header: dnsmessage.ResourceHeader{Name: instance}, Body: &dnsmessage.SRVResource{Port: port, Target: instance}},
	}}).Pack()
	must(t, err)
	go func() {
		if _, from, err := socket.ReadFromUDP(make([]byte, 1500)); err == nil {
			_, _ = socket.WriteToUDP(answer, from)
		}
	}()
	return socket.LocalAddr().String()
}

func TestFindingEditingLosingAndRemovingAReader(t *testing.T) {
	scene, err := sim.Load("corner-hopping")
	must(t, err)
	ctx, kill := context.WithCancel(t.Context())
	e, err := emulator.Listen(ctx, ":0", sim.NewSource(scene, 1, 1), emulator.Options{})
	var serving sync.WaitGroup
	defer serving.Wait()
	defer kill()
	must(t, err)
	serving.Go(func() { _ = e.Serve(ctx) })
	at, err := net.ResolveTCPAddr("tcp", strings.TrimPrefix(e.URL(), "llrp://"))
	must(t, err)

	w, _ := openPage(t)
	w.Click("Find readers")
	responder := announce(t, uint16(at.Port))
	w.Fill("Ask", responder)
	w.Wait(responder) // with no address, Enter would ask the whole network
	w.Key("Return")
	w.Wait("Hall, " + e.URL())
	w.Screenshot("readers-found")
	w.Click("Add")
	w.Fill("power", "loud")
	w.Key("Return")
	w.Wait("power must be auto, or dBm")
	w.Screenshot("readers-form")
	w.Fill("power", "27")
	w.Fill("name", "east")
	w.Key("Return")
	w.Wait("heard by east:1")
	e.Plug(3, false)
	w.Wait("Antenna east:3 is unplugged")
	w.Wait("each channel's first read")
	w.Screenshot("readers-hopping")
	w.Click("Edit")
	w.Fill("antennas", "2")
	w.Key("Return")
	w.Wait("25 links heard")
	kill()
	w.Wait("Trying again")
	w.Wait("No reader at") // until then the card grows, and its buttons move
	w.Click("Remove")
	w.Key("Return")
	w.Wait("Use the emulator")
	w.Quit()
}
