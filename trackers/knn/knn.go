// Package knn places a carried device among the fingerprints that are most like
// its recent RSSI. It has no motion model, and is the yardstick for gp.
package knn

import (
	"context"
	"math"
	"slices"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
)

// maxPlaces bounds the search.
const maxPlaces = 2000

// Method declares knn.
var Method = trackers.Method{
	Name:       "knn",
	Summary:    "a carried device, by its nearest fingerprints; the yardstick for gp",
	Needs:      trackers.Needs{Training: true, Device: true},
	Several:    true,
	Rank:       40,
	MaxSilence: fingerprint.Absence,
	Params: []trackers.Param{
		trackers.Interval(0.5),
		{Name: "neighbours", Help: "fingerprints averaged", Kind: trackers.Whole, Min: 1, Max: 50, Default: 4},
		{Name: "window", Help: "time over which RSSI is averaged", Unit: "s", Min: 0.1, Max: 10, Default: 2},
	},
	New: newTracker,
}

type tracker struct {
	table      *fingerprint.Table
	devices    *fingerprint.Devices[[]fingerprint.Window]
	neighbours int
	window     float64
	spacing    float64
	observed   []float64
	people     []site.Estimate
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	table, err := fingerprint.Cached(setup.Models, "knn 1 "+setup.Device, func() (*fingerprint.Table, error) {
		set, err := fingerprint.Carried(ctx, setup)
		if err != nil {
			return nil, err
		}
		return set.Coarsened(maxPlaces).Table(), nil
	})
	if err != nil {
		return nil, err
	}
	k := &tracker{
		table: table, neighbours: setup.Params.Whole("neighbours"), window: setup.Params.Real("window"),
		spacing: fingerprint.Spacing(table.Points), observed: make([]float64, len(table.Streams)),
	}
	k.devices = fingerprint.NewDevices(setup, table.Streams, func(string) []fingerprint.Window {
		return slices.Repeat([]fingerprint.Window{{Trim: fingerprint.Trim{Seconds: k.window}}}, len(table.Streams))
	})
	return k, nil
}

func (k *tracker) Observe(r site.Reading) {
	if device, accessPoint := k.devices.Match(r); device != nil {
		device.State[accessPoint].Add(r.T, r.RSSI)
	}
}

func (k *tracker) Update(t float64) []site.Estimate {
	k.devices.Expire(t, nil)
	k.people = k.people[:0]
	for _, device := range k.devices.Present {
		for i := range device.State {
			k.observed[i] = site.Unknown
			if w := &device.State[i]; device.Heard-w.Latest() < k.window {
				k.observed[i] = w.Mean()
			}
		}
		at, spread := k.table.Locate(k.observed, k.neighbours, nil)
		// Neighbours that agree still place a device no better than their spacing.
		k.people = append(k.people, site.Estimate{Target: device.ID, Point: at, Sigma: math.Hypot(spread/math.Sqrt2, k.spacing/2)})
	}
	return k.people
}

func (k *tracker) Notices() []site.Notice { return slices.Concat(k.table.Notices, k.devices.Notices()) }
