// Package llrp is the source for llrp:// URLs: a client of UHF RFID readers that
// speak LLRP 1.0.1. It also finds such readers on the local network.
package llrp

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"shadowfix/readers"
	"shadowfix/readers/llrp/internal/wire"
	"shadowfix/site"
)

const (
	defaultPort = "5084"
	maxPorts    = 1024
	maxName     = 64
)

// Scheme declares llrp:// URLs.
var Scheme = readers.Scheme{
	Name:    "llrp",
	Title:   "UHF RFID reader (LLRP)",
	Example: "llrp://192.168.1.50",
	Options: declared,
	Open:    open,
}

var declared = []readers.Option{
	{Name: "antennas", Help: "ports to use, such as 1,2,4 or 1-4", Default: "all"},
	{Name: "power", Help: "transmit power in dBm; auto is the highest up to 30", Default: "auto"},
	{Name: "session", Help: "Gen2 session; readers in one room need different ones", Default: "0", Choices: []string{"0", "1", "2", "3"}},
	{Name: "search", Help: "dual target reads the same tags again without pause", Default: "dual", Choices: []string{"dual", "single", "reader"}},
	{Name: "mode", Help: "reader mode by number; a slower one hears weaker tags", Default: "fastest"},
	{Name: "channel", Help: "channel number, where the reader does not hop", Default: "1"},
	{Name: "name", Help: "with several readers: east makes antenna 1 east:1"},
}

// options is a URL, checked. What the user left to the reader is unknown, nil or negative.
type options struct {
	address, name          string
	antennas               []int
	power                  float64
	session, mode, channel int
	search                 wire.Search
}

func open(u *url.URL) (readers.Source, error) {
	o, err := parse(u)
	if err != nil {
		return nil, err
	}
	return &source{options: o, timing: usualTiming}, nil
}

func parse(u *url.URL) (o options, err error) {
	port := cmp.Or(u.Port(), defaultPort)
	switch n, _ := strconv.Atoi(port); {
	case u.Hostname() == "":
		return o, errors.New("it names no reader; write it as llrp://HOST or llrp://HOST:5084")
	case n < 1 || n > 65535:
		return o, fmt.Errorf("the port must be 1 to 65535, not %s", port)
	case u.User != nil:
		return o, errors.New("LLRP has no user names or passwords")
	case strings.Trim(u.Path, "/") != "":
		return o, errors.New("LLRP has no paths; options follow a question mark")
	}
	o.address = net.JoinHostPort(u.Hostname(), port)
	query := u.Query()
	for _, option := range declared {
		text := cmp.Or(strings.TrimSpace(query.Get(option.Name)), option.Default)
		if expected := o.set(option.Name, text); expected != "" {
			return o, fmt.Errorf("%s must be %s, not %q", option.Name, expected, text)
		}
	}
	return o, nil
}

// set takes one option. If it cannot, it returns what was expected.
func (o *options) set(name, text string) (expected string) {
	var ok bool
	switch name {
	case "antennas":
		o.antennas, ok = parsePorts(text)
		expected = "all, or port numbers such as 1,2,4 or 1-4"
	case "power":
		o.power, ok = parsePower(text)
		expected = "auto, or dBm such as 27.5"
	case "session":
		o.session, ok = whole(text, 0, 3)
		expected = "0, 1, 2 or 3"
	case "search":
		o.search, ok = map[string]wire.Search{"dual": wire.DualTarget, "single": wire.SingleTarget, "reader": wire.ReaderSearch}[text]
		expected = "dual, single or reader"
	case "mode":
		if o.mode, ok = whole(text, 0, 65535); text == "fastest" {
			o.mode, ok = -1, true
		}
		expected = "fastest, or the number of one of the reader's modes"
	case "channel":
		o.channel, ok = whole(text, 1, 65535)
		expected = "a channel number, counted from 1"
	case "name":
		o.name, ok = text, len(text) <= maxName && !strings.ContainsFunc(text, unicode.IsControl)
		expected = fmt.Sprintf("one line of at most %d bytes", maxName)
	}
	if ok {
		return ""
	}
	return expected
}

func whole(text string, low, high int) (int, bool) {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	return n, err == nil && n >= low && n <= high
}

func parsePower(text string) (float64, bool) {
	if text == "auto" {
		return site.Unknown, true
	}
	number := strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), "dbm"))
	dBm, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	return dBm, err == nil && site.Known(dBm)
}

func parsePorts(text string) (ports []int, ok bool) {
	if text == "all" {
		return nil, true
	}
	for part := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstOK := whole(from, 1, maxPorts)
		last, lastOK := whole(to, first, maxPorts)
		if !firstOK || !lastOK || len(ports) > maxPorts {
			return nil, false
		}
		for port := first; port <= last; port++ {
			ports = append(ports, port)
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports), true
}
