// Package wifi is the source for wifi:// URLs: scans of this computer's own
// adapter, made by the system's commands. Each access point sends, and the
// computer is a carried device that receives.
package wifi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"shadowfix/readers"
	"shadowfix/site"
)

const defaultDevice = "laptop"

// Scheme declares wifi:// URLs.
var Scheme = readers.Scheme{
	Name:    "wifi",
	Title:   "This computer's Wi-Fi adapter",
	Example: "wifi://wlan0",
	Options: []readers.Option{
		{Name: "device", Help: "what this computer is called on the map", Default: defaultDevice},
		{Name: "pause", Help: "seconds between the end of one scan and the next", Default: "0.5"},
	},
	Open: open,
}

type source struct {
	// adapter is empty for the system's first.
	adapter, device string
	pause           time.Duration
	system          string
	run             runner
}

// adapterName cannot be mistaken for an option by the commands that it is passed to.
var adapterName = regexp.MustCompile(`^(\pL[\pL\d ._-]{0,63})?$`)

func open(u *url.URL) (readers.Source, error) {
	query := u.Query()
	s := &source{adapter: strings.Trim(readers.Path(u), "/"), device: cmp.Or(query.Get("device"), defaultDevice), system: runtime.GOOS, run: runCommand}
	if !adapterName.MatchString(s.adapter) {
		return nil, fmt.Errorf("%q is no name of an adapter; write wifi://wlan0, or wifi:// for the first", s.adapter)
	}
	if len(s.device) > site.MaxIDLength {
		return nil, errors.New("the name of the device is too long")
	}
	seconds, err := strconv.ParseFloat(strings.TrimSuffix(cmp.Or(query.Get("pause"), "0.5"), "s"), 64)
	if err != nil || !(seconds >= 0.1 && seconds <= 3600) {
		return nil, fmt.Errorf("pause must be from 0.1 to 3600 seconds, not %q", query.Get("pause"))
	}
	s.pause = time.Duration(seconds * float64(time.Second))
	return s, nil
}

// Origin implements readers.Source.
func (*source) Origin() site.Origin { return site.Live }

// Run implements readers.Source.
func (s *source) Run(ctx context.Context, sink readers.Sink) error {
	feed := readers.NewFeed(sink, cmp.Or(s.adapter, "Wi-Fi"))
	var fresh staleFilter
	return readers.Reconnect(ctx, func(ctx context.Context) error {
		t, first, err := s.choose(ctx)
		if err != nil {
			return err
		}
		feed.Connected(strings.TrimSpace(s.adapter + " scanned by " + t.name))
		feed.Warn("tool", t.caveat)
		return s.keepScanning(ctx, t, first, &fresh, feed)
	}, feed.Lost)
}

// choose returns the best tool that works, and its first scan.
func (s *source) choose(ctx context.Context) (tool, scan, error) {
	tools, err := toolsFor(s.system, s.adapter)
	if err != nil {
		return tool{}, scan{}, err
	}
	var causes, names []string
	for _, t := range tools {
		first, err := t.scan(ctx, s.run)
		if err == nil {
			return t, first, nil
		}
		if names = append(names, t.name); !errors.Is(err, errNotInstalled) {
			causes = append(causes, err.Error())
		}
	}
	if len(causes) == 0 {
		return tool{}, scan{}, readers.Permanent(fmt.Errorf("scanning needs %s or %s, and neither is installed", names[0], names[len(names)-1]))
	}
	return tool{}, scan{}, errors.New(strings.Join(causes, "; "))
}

const (
	// busyScans is how many scans in a row may fail; an adapter refuses one while it makes its own.
	busyScans = 3
	// staleScans is how many in a row may bring nothing new before the user is told.
	staleScans = 5
)

func (s *source) keepScanning(ctx context.Context, t tool, last scan, fresh *staleFilter, feed *readers.Feed) error {
	for failed, stale := 0, 0; ; {
		for range last.malformed {
			feed.Skip(errors.New("an access point had no address or no signal strength"))
		}
		batch := fresh.readings(last, s.device)
		feed.Deliver(batch)
		if len(batch) > 0 {
			stale = 0
			feed.Warn("stale", "")
		} else if stale++; stale == staleScans {
			feed.Warn("stale", "The scans bring nothing new: no access point is in reach, or the system keeps giving its last result.")
		}
		if !readers.Sleep(ctx, s.pause) {
			return nil
		}
		var err error
		if last, err = t.scan(ctx, s.run); err == nil {
			failed = 0
		} else if failed++; failed == busyScans {
			return err
		}
	}
}
