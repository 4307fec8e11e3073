package trackers

import (
	"context"
	"math"
	"time"

	"shadowfix/site"
)

const (
	defaultMaxSilence = 3.0
	// jumpProof is how many seconds of readings from the past, with none from
	// the present between them, show that the clock was set back.
	jumpProof = 1.0
	// latestTime keeps the count of intervals exact in a float64.
	latestTime = 1e13
)

// Tally counts what a Driver has done.
type Tally struct {
	Readings, Updates int
	// Impossible readings, such as +42 dBm, and Late ones were dropped.
	Impossible, Late int
	// Busy is the time spent inside the tracker.
	Busy time.Duration
}

// Driver paces a tracker by the readings' own time. It asks for an update at
// each multiple of the interval, as soon as a later reading shows that the
// moment has passed, and shields the tracker from disorder in the input.
type Driver struct {
	tracker              Tracker
	interval, maxSilence float64
	emit                 func(site.Update)
	steps                []site.Odometry
	layout               site.Layout

	started bool
	now     float64 // the tracker's time, which never runs backwards
	tick    float64 // the next update is due at tick·interval
	shift   float64 // the tracker's time less the readings', after the clock was set back
	lateAt  float64 // time of the first of an unbroken series of late readings
	people  []site.Estimate
	tally   Tally
}

// NewDriver makes the method's tracker and returns its driver. Missing
// parameters take their defaults. An update passed to emit is valid only
// during the call, in which the tracker may be asked for its image or shadows.
func NewDriver(ctx context.Context, m Method, setup Setup, emit func(site.Update)) (*Driver, error) {
	values, _ := m.Values()
	for name, v := range setup.Params {
		values[name] = v
	}
	setup.Params = values
	tracker, err := m.New(ctx, setup)
	if err != nil {
		return nil, err
	}
	d := &Driver{tracker: tracker, interval: values.Real("interval"), maxSilence: m.MaxSilence, emit: emit, layout: setup.Layout, lateAt: site.Unknown}
	if d.maxSilence == 0 {
		d.maxSilence = defaultMaxSilence
	}
	return d, nil
}

// Tracker returns the tracker being driven.
func (d *Driver) Tracker() Tracker { return d.tracker }

// Tally returns the counts so far.
func (d *Driver) Tally() Tally { return d.tally }

// Err returns why a tracker that is a Closer has stopped, or nil. From then on there are no updates.
func (d *Driver) Err() error {
	if closer, ok := d.tracker.(Closer); ok {
		return closer.Err()
	}
	return nil
}

// Close ends a tracker that is a Closer, and returns Err.
func (d *Driver) Close() error {
	if closer, ok := d.tracker.(Closer); ok {
		return closer.Close()
	}
	return nil
}

// SetOdometry gives the steps, in time order, to pass on as their times come.
func (d *Driver) SetOdometry(steps []site.Odometry) { d.steps = steps }

// Feed takes the next readings, and emits the updates that they complete.
func (d *Driver) Feed(batch []site.Reading) {
	began := time.Now()
	for _, r := range batch {
		if !r.Possible() || math.Abs(r.T) > latestTime {
			d.tally.Impossible++
			continue
		}
		t, ok := d.place(r.T)
		if !ok {
			d.tally.Late++
			continue
		}
		if t > d.now {
			d.advance(t)
		}
		r.T = d.now
		d.tracker.Observe(r)
		d.tally.Readings++
	}
	d.tally.Busy += time.Since(began)
}

// Finish emits the update that falls exactly on the last reading, if one does.
func (d *Driver) Finish() {
	if d.started && d.due() <= d.now {
		d.update()
	}
}

// place returns the tracker's time for a reading, or false if it is too late to use.
func (d *Driver) place(t float64) (float64, bool) {
	if !d.started {
		d.started, d.now = true, t
		d.tick = math.Floor(t/d.interval+1e-9) + 1
	}
	if t+d.shift >= d.now-d.maxSilence {
		d.lateAt = site.Unknown
		return t + d.shift, true
	}
	if !(t >= d.lateAt) {
		d.lateAt = t
	}
	if t-d.lateAt < jumpProof {
		return 0, false
	}
	d.shift = math.Ceil((d.now-t)/d.interval) * d.interval
	d.lateAt = site.Unknown
	return t + d.shift, true
}

func (d *Driver) due() float64 { return math.Round(d.tick*d.interval*1e6) / 1e6 }

// advance emits the updates due before t. Those deep in a silence are skipped,
// since time without data is unknown and not "nobody".
func (d *Driver) advance(t float64) {
	for d.due() < t {
		if d.due() > d.now+max(d.maxSilence, d.interval) {
			// A leap forward takes back the shift of an earlier leap back. Otherwise each
			// stray time would add to it, until an interval was too small to count.
			back := min(d.shift, math.Floor((t-d.due())/d.interval)*d.interval)
			d.shift, t = d.shift-back, t-back
			d.tick = math.Floor(t/d.interval) + 1
			break
		}
		d.update()
	}
	d.move(t)
	d.now = t
}

func (d *Driver) move(until float64) {
	odometer, ok := d.tracker.(Odometer)
	for ok && len(d.steps) > 0 && d.steps[0].T+d.shift <= until {
		step := d.steps[0]
		step.T += d.shift
		odometer.Move(step)
		d.steps = d.steps[1:]
	}
}

func (d *Driver) update() {
	t := d.due()
	d.tick++
	d.move(t)
	d.people = d.people[:0]
	for _, e := range d.tracker.Update(t) {
		if e.Known() && site.Known(e.Sigma) {
			d.people = append(d.people, e)
		}
	}
	if d.Err() != nil {
		return
	}
	d.keepOnFloor(d.people)
	d.tally.Updates++
	began := time.Now()
	d.emit(site.Update{T: t - d.shift, People: d.people})
	d.tally.Busy -= time.Since(began)
}

// keepOnFloor moves estimates out of obstacles and into the outline. A mere area
// is left to the method, since a carried device may be heard beyond it.
func (d *Driver) keepOnFloor(people []site.Estimate) {
	if len(d.layout.Outline)+len(d.layout.Obstacles) == 0 {
		return
	}
	for i, e := range people {
		people[i].Point = d.layout.NearestOnFloor(e.Point)
	}
}
