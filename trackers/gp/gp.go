// Package gp follows carried devices with a particle filter whose likelihood is
// a Gaussian process for each access point (Ito, WiFi Localization Method Using
// a Gaussian Process Particle Filter).
package gp

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"shadowfix/internal/analysis/fingerprint"
	"shadowfix/site"
	"shadowfix/trackers"
)

// Method declares gp.
var Method = trackers.Method{
	Name:       "gp",
	Summary:    "carried devices, by Gaussian process radio maps and a particle filter",
	Needs:      trackers.Needs{Training: true, Device: true},
	Several:    true,
	Rank:       90,
	MaxSilence: fingerprint.Absence,
	Params: []trackers.Param{
		trackers.Interval(0.5),
		{Name: "particles", Help: "particles for each device", Kind: trackers.Whole, Min: 50, Max: 50_000, Default: 2000},
		{Name: "path_loss", Help: "fit each map over a log-distance mean", Kind: trackers.Switch, Default: 1},
		{Name: "odometry", Help: "use the recording's odometry", Kind: trackers.Switch, Default: 1},
		{Name: "speed", Help: "fastest pace of the walking model", Unit: "m/s", Min: 0.1, Max: 5, Default: 1.6},
		{Name: "correlation", Help: "time over which a map's error stays the same", Unit: "s", Min: 0, Max: 30, Default: 2},
		{Name: "offset", Help: "how far a device may read from the one that was trained", Unit: "dB", Min: 0, Max: 30, Default: 6},
		{Name: "receiver_offset", Help: "how far an odd access point may read from its map; 0 takes all as they were trained", Unit: "dB", Min: 0, Max: 30, Default: 10},
		{Name: "robust", Help: "map mean power, and bound the pull of a read far from its map; off, the likelihood is Gaussian", Kind: trackers.Switch, Default: 1},
		{Name: "relocalise", Help: "redraw particles when somewhere else explains the reads far better", Kind: trackers.Switch, Default: 1},
	},
	Presets: []trackers.Preset{{Name: "paper", Summary: "gp as Ito published it", Values: trackers.Values{
		"offset": 0, "receiver_offset": 0, "robust": 0, "relocalise": 0,
	}}},
	New: newTracker,
}

// coarseCells bounds the cells of a search of the whole floor.
const coarseCells = 300

// settings is what the filters of all devices share.
type settings struct {
	*model
	walls                               *walls
	particles                           int
	interval, speed, correlation, drift float64
	// offsetPrior is that of an access point, or nil if they are taken as they were trained.
	offsetPrior        *offsetPrior
	smooth, relocalise bool
	// coarse is a grid for searches of the whole floor, and open the centres of its cells that are on the floor.
	coarse     site.Grid
	open       []site.Point
	likelihood *likelihood
}

type tracker struct {
	settings
	devices *fingerprint.Devices[*filter]
	health  *health
	people  []site.Estimate

	useOdometry, odometryIgnored bool
	updates                      int
	// hindsight holds the smoothed estimates of each update.
	hindsight [][]site.Estimate
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	p := setup.Params
	key := fmt.Sprint("gp 3 ", p.On("path_loss"), p.On("robust"), " ", setup.Device)
	m, err := fingerprint.Cached(setup.Models, key, func() (*model, error) { return train(ctx, setup) })
	if err != nil {
		return nil, err
	}
	g := &tracker{useOdometry: p.On("odometry"), health: newHealth(m.AccessPoints), settings: settings{
		model: m, walls: newWalls(setup.Layout, m.Grid.Area), likelihood: newLikelihood(m, p.On("robust")),
		particles: p.Whole("particles"), interval: p.Real("interval"), speed: p.Real("speed"),
		correlation: p.Real("correlation"), drift: p.Real("offset"), smooth: setup.Smooth,
		relocalise: p.On("relocalise"), coarse: site.NewGrid(m.Grid.Area, 1, coarseCells),
	}}
	if odd := p.Real("receiver_offset"); odd > 0 {
		g.offsetPrior = newOffsetPrior(odd)
	}
	for cell := range g.coarse.Len() {
		if at := g.coarse.Centre(cell); g.walls.floor.OnFloor(at) {
			g.open = append(g.open, at)
		}
	}
	if len(g.open) == 0 {
		g.open = []site.Point{g.walls.floor.NearestOnFloor(m.Grid.Area.Centre())}
	}
	g.devices = fingerprint.NewDevices(setup, m.AccessPoints, func(id string) *filter {
		// A generator of its own keeps a device's track the same whoever else is there.
		name := fnv.New64a()
		name.Write([]byte(id))
		return newFilter(&g.settings, rand.New(rand.NewPCG(setup.Seed, name.Sum64())))
	})
	return g, nil
}

func (g *tracker) Observe(r site.Reading) {
	if device, accessPoint := g.devices.Match(r); device != nil {
		device.State.hear(accessPoint, r.RSSI)
	}
}

// Move applies odometry, which names no device, when there is only one.
func (g *tracker) Move(step site.Odometry) {
	if !g.useOdometry || !site.Known(step.Distance) || !site.Known(step.Turn) {
		return
	}
	if len(g.devices.Present) == 1 {
		g.devices.Present[0].State.stride(step)
	}
	g.odometryIgnored = g.odometryIgnored || len(g.devices.Present) > 1
}

func (g *tracker) Update(t float64) []site.Estimate {
	g.devices.Expire(t, g.settle)
	g.people = g.people[:0]
	for _, device := range g.devices.Present {
		f := device.State
		at, sigma := f.update(t, g.updates)
		g.health.note(f.evidence, g.cell(at), g.interval)
		g.health.compare(device.ID, f)
		g.people = append(g.people, site.Estimate{Target: device.ID, Point: at, Sigma: sigma})
	}
	g.updates++
	return g.people
}

// settle keeps the smoothed path of a device that has left.
func (g *tracker) settle(device *fingerprint.Device[*filter]) {
	if !g.smooth {
		return
	}
	g.hindsight = append(g.hindsight, make([][]site.Estimate, g.updates-len(g.hindsight))...)
	for _, s := range device.State.finish() {
		g.hindsight[s.update] = append(g.hindsight[s.update], site.Estimate{Target: device.ID, Point: s.Point, Sigma: s.sigma})
	}
}

func (g *tracker) Smooth(track []site.Update) []site.Update {
	for _, device := range g.devices.Present {
		g.settle(device)
	}
	for i := range min(len(track), len(g.hindsight)) {
		track[i].People = g.hindsight[i]
	}
	return track
}

func (g *tracker) Notices() []site.Notice {
	notices := slices.Concat(g.model.Notices, g.devices.Notices(), g.health.notices())
	if g.odometryIgnored {
		notices = append(notices, site.Notice{Text: "Odometry was left out while several devices were heard. Say whose it is with --device."})
	}
	return notices
}
