// Package impinj is the source for impinj:// URLs: the REST interface and HTTP
// event stream of an Impinj R700.
package impinj

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"math"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"shadowfix/internal/net/certpin"
	"shadowfix/readers"
	"shadowfix/site"
)

const passwordVariable = "SHADOWFIX_IMPINJ_PASSWORD"

// Scheme declares impinj:// URLs.
var Scheme = readers.Scheme{
	Name:    "impinj",
	Title:   "Impinj R700 (REST)",
	Example: "impinj://root@192.168.1.50",
	Options: []readers.Option{
		{Name: "pin", Help: "SHA-256 fingerprint of the reader's certificate; the first attempt shows it"},
		{Name: "antennas", Help: "ports to use, such as 1,2,4 or 1-4", Default: "1-4"},
		{Name: "power", Help: "transmit power in dBm", Default: "30"},
		{Name: "session", Help: "Gen2 session; readers in one room need different ones", Default: "0", Choices: []string{"0", "1", "2", "3"}},
		{Name: "mode", Help: "RF mode by number; auto is the default preset's, or a fixed one if that keeps switching", Default: "auto"},
		{Name: "frequency", Help: "MHz to stay on, such as 866.3, where the region does not hop"},
		{Name: "preset", Help: "a preset stored on the reader, to run in place of the options above"},
		{Name: "name", Help: "with several readers: east makes antenna 1 east:1"},
		{Name: "tls", Help: "off for old firmware; the password then travels in the clear", Default: "on", Choices: []string{"on", "off"}},
	},
	Open: open,
}

// maxPort is the last port of a reader with four antenna hubs.
const maxPort = 32

type source struct {
	base           url.URL
	user, password string
	tls            *tls.Config
	antennas       []int
	powerCdBm      int
	session, mode  int
	kHz            []int
	preset, name   string
	// stall is how long the stream may be silent; the reader sends empty lines to keep it alive.
	stall time.Duration
}

func open(u *url.URL) (readers.Source, error) {
	if u.Hostname() == "" || strings.Trim(u.Path, "/") != "" {
		return nil, errors.New("write it as impinj://USER@HOST, with no path")
	}
	query := u.Query()
	s := &source{
		base: url.URL{Scheme: "https", Host: u.Host, Path: "/api/v1"}, tls: &tls.Config{MinVersion: tls.VersionTLS12},
		user: cmp.Or(u.User.Username(), "root"), preset: query.Get("preset"), name: query.Get("name"), stall: 90 * time.Second,
	}
	password, _ := u.User.Password()
	s.password = cmp.Or(password, os.Getenv(passwordVariable))
	s.session, _ = strconv.Atoi(query.Get("session")) // The scheme has checked it.
	if query.Get("tls") == "off" {
		if s.base.Scheme = "http"; query.Has("pin") {
			return nil, errors.New("a pin is of no use with tls=off")
		}
	}
	var err error
	if text := query.Get("pin"); text != "" {
		refuse := func(err error) error { return readers.Permanent(fmt.Errorf("the reader's %w", err)) }
		if err := certpin.Pin(s.tls, text, refuse); err != nil {
			return nil, err
		}
	}
	if text := cmp.Or(query.Get("mode"), "auto"); text != "auto" {
		if s.mode, err = strconv.Atoi(text); err != nil || s.mode < 0 {
			return nil, fmt.Errorf("mode must be auto or a number, not %q", text)
		}
	} else {
		s.mode = -1
	}
	power, err := strconv.ParseFloat(strings.Replace(cmp.Or(query.Get("power"), "30"), ",", ".", 1), 64)
	if err != nil || !(power >= 10 && power <= 33) {
		return nil, fmt.Errorf("power must be from 10 to 33 dBm, not %q", query.Get("power"))
	}
	s.powerCdBm = 25 * int(math.Round(power*4)) // The reader takes quarters of a dB.
	if len(s.name) > site.MaxIDLength/2 || strings.ContainsAny(s.preset, "/\\.") {
		return nil, errors.New("the name is too long, or the preset is not a plain word")
	}
	if s.kHz, err = parseFrequencies(query.Get("frequency")); err != nil {
		return nil, err
	}
	if s.antennas, err = parsePorts(cmp.Or(query.Get("antennas"), "1-4")); err != nil {
		return nil, err
	}
	return s, nil
}

func parseFrequencies(text string) (kHz []int, err error) {
	for part := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		mhz, err := strconv.ParseFloat(part, 64)
		if err != nil || !(mhz >= 840 && mhz <= 960) {
			return nil, fmt.Errorf("frequency must be MHz from 840 to 960, such as 866.3 or 865.7,866.9, not %q", text)
		}
		kHz = append(kHz, int(math.Round(1000*mhz)))
	}
	return kHz, nil
}

func parsePorts(text string) ([]int, error) {
	var wanted [maxPort + 1]bool
	for part := range strings.SplitSeq(text, ",") {
		from, to, _ := strings.Cut(strings.TrimSpace(part), "-")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(cmp.Or(to, from))
		if first < 1 || last < first || last > maxPort {
			return nil, fmt.Errorf("antennas must be ports from 1 to %d, such as 1,2,4 or 1-4, not %q", maxPort, text)
		}
		for port := first; port <= last; port++ {
			wanted[port] = true
		}
	}
	var ports []int
	for port, on := range wanted {
		if on {
			ports = append(ports, port)
		}
	}
	return ports, nil
}
