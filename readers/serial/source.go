// Package serial is the source for serial:// URLs: a kit's board, a listen node,
// an ESP32 or anything else that prints readings a line at a time.
package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"strconv"

	"go.bug.st/serial"

	"shadowfix/internal/net/capture"
	"shadowfix/readers"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

const defaultBaud = "115200"

// Scheme declares serial:// URLs.
var Scheme = readers.Scheme{
	Name:    "serial",
	Title:   "Serial port: ESP32 kit, listen node or CSV lines",
	Example: "serial:///dev/ttyUSB0?baud=115200",
	Options: []readers.Option{
		{Name: "baud", Help: "bits a second; a kit needs the default, esp-csi 921600 and esp-radar 2000000", Default: defaultBaud},
		{Name: "format", Help: "what the lines are", Default: "auto", Choices: append([]string{"auto"}, logfile.LineFormats...)},
		{Name: "rx", Help: "node id of an ESP32 that prints CSI lines", Default: "esp32"},
		{Name: "radios", Help: "how many radios a listen node hears", Default: "auto"},
		{Name: "frequencies", Help: "MHz of channel 1, 2 and so on, such as 2405,2425,2450"},
	},
	Open: open,
}

type source struct {
	device string
	baud   int
	lines  logfile.Options
	kit    Kit
	// now is asked once for each line.
	now func() float64
}

func open(u *url.URL) (readers.Source, error) {
	query := u.Query()
	s := &source{device: readers.Path(u), now: readers.Now, lines: logfile.Options{Values: map[string]string{"rx": query.Get("rx")}}}
	if s.device == "" {
		return nil, errors.New("it names no port; write it as serial:///dev/ttyUSB0 or serial://COM3")
	}
	var err error
	if s.baud, err = strconv.Atoi(cmp.Or(query.Get("baud"), defaultBaud)); err != nil || s.baud < 50 {
		return nil, fmt.Errorf("baud must be a speed such as 115200, not %q", query.Get("baud"))
	}
	if format := query.Get("format"); format != "auto" {
		s.lines.Format = format
	}
	if text := cmp.Or(query.Get("radios"), "auto"); text != "auto" {
		if s.lines.Radios, err = strconv.Atoi(text); err != nil {
			return nil, fmt.Errorf("radios must be auto or a number, not %q", text)
		}
	}
	if s.lines.Frequencies, err = logfile.ParseFrequencies(query.Get("frequencies")); err != nil {
		return nil, err
	}
	return s, s.lines.Validate()
}

// Origin implements readers.Source.
func (*source) Origin() site.Origin { return site.Live }

// Run implements readers.Source.
func (s *source) Run(ctx context.Context, sink readers.Sink) error {
	feed := readers.NewFeed(sink, s.device)
	decoder := logfile.NewLines(s.lines)
	opened := false
	return readers.Reconnect(ctx, func(ctx context.Context) error {
		port, err := serial.Open(s.device, &serial.Mode{BaudRate: s.baud})
		if err != nil {
			return s.explain(err, opened)
		}
		opened = true
		defer port.Close()
		// Closing is what ends a read that waits.
		defer context.AfterFunc(ctx, func() { port.Close() })()
		feed.Connected(fmt.Sprintf("%s at %d baud", s.device, s.baud))
		tap := capture.From(ctx)
		tap.Add(capture.Record{Event: capture.Opened})
		s.kit.connect(func(line string) error {
			tap.Text(capture.Sent, "", []byte(line))
			_, err := io.WriteString(port, line)
			return err
		})
		defer s.kit.connect(nil)
		l := listener{source: s, decoder: decoder, feed: feed}
		_ = feed.Lines(tap.Lines("", port), l.take) // Whatever ends it, the port is gone.
		return fmt.Errorf("%s has gone; is it unplugged?", s.device)
	}, feed.Lost)
}

// explain says why the port did not open. A device that was just plugged in
// again is out of reach for a moment, so only a first refusal is final.
func (s *source) explain(err error, openedBefore bool) error {
	var cause *serial.PortError
	if !errors.As(err, &cause) && !errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("opening %s: %w", s.device, err)
	}
	switch {
	case cause == nil, cause.Code() == serial.PortNotFound:
		return fmt.Errorf("there is no port %s; is the device plugged in?", s.device)
	case cause.Code() == serial.PortBusy:
		return fmt.Errorf("another program has %s open", s.device)
	case cause.Code() == serial.PermissionDenied:
		err = fmt.Errorf("you may not open %s; on Linux, join the group dialout and log in again", s.device)
	default:
		err = fmt.Errorf("%s cannot be used as a serial port at %d baud: %w", s.device, s.baud, err)
	}
	if openedBefore {
		return err
	}
	return readers.Permanent(err)
}
