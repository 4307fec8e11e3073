//go:build unix

// Package kittest runs the kit's real program on simulated boards, under
// MicroPython, behind a pseudo-terminal. Time passes only when a test lets it.
package kittest

import (
	"bufio"
	"cmp"
	_ "embed" // for air
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"shadowfix/firmware"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

//go:embed air.py
var air string

const (
	// Loss is the share of packets that each receiver misses at random.
	Loss = 0.1
	// stepMS is how often the links' RSSI is renewed.
	stepMS = 120
)

var channelsMHz = []float64{2412, 2437, 2462}

// ID returns the node id of a board.
func ID(board int) string { return fmt.Sprintf("esp-a0%02x%02x", board*37%256, board) }

// Room returns a room of 6 by 5 m with strong multipath, boards evenly spaced
// round its walls, and one person who wanders.
func Room(boards int) sim.Scene {
	corners := []site.Point{{}, {X: 6}, {X: 6, Y: 5}, {Y: 5}, {}}
	layout := site.Layout{Area: site.Rect{Max: corners[2]}}
	for i := range boards {
		at := corners[4*i/boards].Lerp(corners[4*i/boards+1], float64(4*i%boards)/float64(boards))
		layout.Nodes = append(layout.Nodes, site.Node{ID: ID(i), Kind: site.Radio, X: at.X, Y: at.Y, Z: 1})
	}
	scene := sim.SceneOf(layout)
	scene.Multipath.Scatterers, scene.Multipath.Strength = 10, 0.6
	scene.Radio.FrequenciesMHz, scene.Radio.SweepsPerSecond, scene.Radio.Loss = channelsMHz, 1000.0/stepMS, 0
	return scene
}

// Kit is boards in a room, all switched off at first, with board 0 plugged in.
type Kit struct {
	// Port is the path of the serial port.
	Port string
	// Now is the simulated time in seconds.
	Now float64
	// Flashes counts how often each board's LED has come on.
	Flashes []int

	tb           testing.TB
	commands     io.Writer
	output       *bufio.Scanner
	device, port *os.File
	rssi         []byte
	ahead        []site.Reading
	boards       map[string]int

	mu       sync.Mutex
	typed    []string
	arrivals []float64
}

// Start skips the test where MicroPython is not installed.
func Start(tb testing.TB, boards int, seed uint64) *Kit {
	tb.Helper()
	interpreter, err := exec.LookPath(filepath.Join(shared.Checkout, ".deps/micropython/bin/micropython"))
	if err != nil {
		if interpreter, err = exec.LookPath("micropython"); err != nil {
			tb.Skip("MicroPython is not installed")
		}
	}
	dir := tb.TempDir()
	expect.NoError(tb, os.WriteFile(filepath.Join(dir, "air.py"), []byte(air), 0o600))
	expect.NoError(tb, os.WriteFile(filepath.Join(dir, firmware.Name), []byte(firmware.Program), 0o600))
	cmd := exec.Command(interpreter, "-X", "heapsize=8M", "air.py", firmware.Name, fmt.Sprint(boards), fmt.Sprint(Loss), fmt.Sprint(seed))
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	in, err := cmd.StdinPipe()
	expect.NoError(tb, err)
	out, err := cmd.StdoutPipe()
	expect.NoError(tb, err)
	device, port, err := pty.Open()
	expect.NoError(tb, err)
	_, err = term.MakeRaw(int(port.Fd()))
	expect.NoError(tb, err)
	expect.NoError(tb, cmd.Start())

	k := &Kit{Port: port.Name(), Flashes: make([]int, boards), tb: tb, commands: in, output: bufio.NewScanner(out), device: device, port: port, boards: map[string]int{}}
	for i := range boards {
		k.boards[ID(i)] = i
	}
	k.rssi = make([]byte, len(channelsMHz)*boards*boards)
	go k.listen() // until the port's last user has closed it
	tb.Cleanup(func() {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		_, _ = port.Close(), device.Close()
	})
	k.Play(Room(boards).WithPeople().Take(0.2, seed))
	return k
}

// listen gathers the lines that the computer sends.
func (k *Kit) listen() {
	for lines := bufio.NewScanner(k.device); lines.Scan(); {
		k.mu.Lock()
		k.typed = append(k.typed, lines.Text())
		k.mu.Unlock()
	}
}

// Play has the links' RSSI follow a take of Room from now on, and then stay as it is.
func (k *Kit) Play(take sim.Take) {
	var err error
	k.ahead, err = take.Readings().All()
	expect.NoError(k.tb, err)
	for i := range k.ahead {
		k.ahead[i].T += k.Now
	}
}

// Power switches a board on or off.
func (k *Kit) Power(board int, on bool) {
	fmt.Fprintln(k.commands, map[bool]string{true: "on", false: "off"}[on], board)
}

// PowerAll switches the boards on one after another, each at another moment of the others' round of channels.
func (k *Kit) PowerAll() {
	for board := range k.Flashes {
		k.Power(board, true)
		k.Step(67)
	}
}

// Plug moves the cable to a board.
func (k *Kit) Plug(board int) { fmt.Fprintln(k.commands, "plug", board) }

// Run lets time pass. Something must be reading the port.
func (k *Kit) Run(seconds float64) {
	for end := k.Now + seconds; k.Now < end; {
		k.Step(stepMS)
	}
}

// Free lets time pass by itself, no faster than the clock, until the test ends. The test must then leave k alone.
func (k *Kit) Free() {
	var running sync.WaitGroup
	running.Go(func() {
		for readers.Sleep(k.tb.Context(), stepMS*time.Millisecond) {
			k.Step(stepMS)
		}
	})
	k.tb.Cleanup(func() {
		// A step waits for room in the port, which nothing else may be reading by now.
		go func() { _, _ = io.Copy(io.Discard, k.port) }()
		running.Wait()
	})
}

// Step lets so many milliseconds pass.
func (k *Kit) Step(ms int) {
	k.Now += float64(ms) / 1000
	for n := len(k.Flashes); len(k.ahead) > 0 && k.ahead[0].T < k.Now; k.ahead = k.ahead[1:] {
		r := k.ahead[0]
		k.rssi[(slices.Index(channelsMHz, r.FreqMHz)*n+k.boards[r.Tx])*n+k.boards[r.Rx]] = byte(-r.RSSI)
	}
	k.mu.Lock()
	for ; len(k.typed) > 0; k.typed = k.typed[1:] {
		fmt.Fprintln(k.commands, "type", cmp.Or(k.typed[0], "."))
	}
	k.mu.Unlock()
	fmt.Fprintf(k.commands, "rssi %x\nrun %d\n", k.rssi, ms)
	var printed strings.Builder
	for k.output.Scan() && k.output.Text() != "done" {
		words := strings.SplitN(k.output.Text(), " ", 3)
		if len(words) < 3 || words[0] != "led" && words[0] != "line" || strings.Contains(words[2], "fault ") {
			k.tb.Errorf("MicroPython says: %s", k.output.Text())
			continue
		}
		number, _ := strconv.Atoi(words[1])
		if words[0] == "led" {
			k.Flashes[number] += strings.Count(words[2], "1")
			continue
		}
		k.mu.Lock()
		k.arrivals = append(k.arrivals, float64(number)/1000)
		k.mu.Unlock()
		printed.WriteString(words[2] + "\r\n")
	}
	if k.output.Text() != "done" {
		k.tb.Fatal("MicroPython has ended")
	}
	_, err := k.device.WriteString(printed.String())
	expect.NoError(k.tb, err)
}

// Arrival returns the simulated time at which the next line came up the cable.
// It is the clock of a source that asks once for each line.
func (k *Kit) Arrival() float64 {
	k.mu.Lock()
	defer k.mu.Unlock()
	at := k.arrivals[0]
	k.arrivals = k.arrivals[1:]
	return at
}

// Drain waits until Arrival has been asked for every line.
func (k *Kit) Drain() {
	expect.Eventually(k.tb, "the source to read every line", func() bool {
		k.mu.Lock()
		defer k.mu.Unlock()
		return len(k.arrivals) == 0
	})
}
