// Package shadow is our own method. It predicts what a body does to each link's
// RSSI, phase and read rate, follows several people through those predictions,
// and keeps fitting the model and the baseline to the room as it goes.
//
// A listener folds readings into frames. For each frame the crowd moves and
// weighs everyone's particles, the search looks for newcomers in what they
// leave unexplained, the learner adjusts the model and the healer the baseline.
package shadow

import (
	"context"
	"errors"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

// usualRadius is that of an adult's trunk and arms, in metres.
const usualRadius = 0.2

// Method declares the tracker.
var Method = trackers.Method{
	Name:    "shadow",
	Summary: "Several people, from a model of each body's shadow on RSSI, phase and read rate",
	Needs:   trackers.Needs{Baseline: true},
	Several: true,
	Rank:    100,
	Params: []trackers.Param{
		trackers.Interval(0.1),
		{Name: "particles", Help: "guesses kept for each person; a room with few links gets up to four times as many, and one with thousands half", Kind: trackers.Whole, Min: 50, Max: 20_000, Default: 400},
		{Name: "people", Help: "most people followed at once", Kind: trackers.Whole, Min: 1, Max: 50, Default: 12},
		{Name: "radius", Help: "body radius to start from", Unit: "m", Min: 0.08, Max: 0.4, Default: usualRadius},
		{Name: "caution", Help: "scales the evidence that it takes to be counted: higher gives fewer false alarms and finds people later", Min: 0.2, Max: 10, Default: 1},
		{Name: "drift", Help: "time in which the baseline follows slow change", Unit: "s", Min: 10, Max: 86_400, Default: 120},
		{Name: "heal", Help: "follow drift, and adapt to knocked nodes", Kind: trackers.Switch, Default: 1},
		{Name: "learn", Help: "go on fitting the model to the room while tracking", Kind: trackers.Switch, Default: 1},
	},
	New: newTracker,
}

type tracker struct {
	*listener
	crowd   *crowd
	search  *search
	learner *learner
	healer  *healer

	learning, healing, smoothing bool
	// step is the length of a frame, due the end of the one being gathered, and
	// gap the time between the last two.
	step, due, gap float64
	started        bool
	// resumed is when readings last began after a silence.
	resumed float64

	places    []site.Point
	estimates []site.Estimate
	image     []float64
	// diaries and the times of the updates are kept only for smoothing.
	diaries []*diary
	updates []float64
}

func newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	if setup.Baseline == nil {
		return nil, errors.New("shadow needs a baseline: record the empty room first")
	}
	r := newRoom(setup.Layout)
	if err := r.learnBaseline(ctx, setup.Baseline, setup.Params.Real("radius")); err != nil {
		return nil, err
	}
	t := &tracker{
		listener: newListener(r),
		crowd:    newCrowd(r, setup),
		learner:  &learner{room: r, cloud: newCloud(r.nodes)},
		healer:   newHealer(r, setup.Params.Real("drift")),
		learning: setup.Params.On("learn"), healing: setup.Params.On("heal"), smoothing: setup.Smooth,
		step: stepFor(r.clarity()),
	}
	t.search = newSearch(r, t.step)
	if err := t.train(ctx, setup.Training, setup.Progress); err != nil {
		return nil, err
	}
	return t, nil
}

func newCrowd(r *room, setup trackers.Setup) *crowd {
	clear, paths := r.clarity(), float64(len(r.paths))
	return &crowd{
		motion:    motion{layout: r.layout, floor: r.floor, random: setup.Rand()},
		particles: int(setup.Params.Real("particles") * clamp(200/paths, 1, 4) * clamp(1000/paths, 0.5, 1)),
		most:      setup.Params.Whole("people"),
		temper:    temperFor(clear, len(r.paths)),
		clarity:   clear,
		demand:    setup.Params.Real("caution"),
		cloud:     newCloud(r.nodes),
		began:     site.Unknown,
	}
}

// stepEnd returns the end of the frame that a time falls in.
func (t *tracker) stepEnd(time float64) float64 {
	return math.Ceil(time/t.step-1e-4)*t.step + 1e-5
}

func (t *tracker) Observe(r site.Reading) {
	if !t.started {
		t.started, t.due = true, t.stepEnd(r.T)
		t.startRoll(r.T)
	}
	if r.T > t.due {
		t.advance()
		t.due = t.stepEnd(r.T)
	}
	t.hear(r)
}

// longestGap is the silence, in seconds, after which nothing is known of where people were.
const longestGap = 10.0

// advance closes the frame and takes everything through it.
func (t *tracker) advance() {
	f, c := t.close(), t.crowd
	if f == nil {
		return
	}
	if !site.Known(c.began) || f.t-c.t > longestGap {
		c.began, c.t, c.people, t.resumed = f.t, f.t-t.step, nil, f.t
	}
	dt := max(f.t-c.t, 1e-3)
	c.t, t.gap = f.t, dt
	c.follow(f, dt)
	for _, p := range c.people {
		if p.diary != nil {
			p.diary.corrected(f.t, t.sigma(p, 0))
		}
	}
	everyone := c.others(nil, f)
	best, odds := 0, 0.0
	if len(c.people) == 0 && f.quiet() {
		clear(t.search.odds) // an empty room, which is most of a day, costs no search
	} else {
		best, odds = t.search.look(f, everyone, c.temper, dt)
	}
	if t.healing {
		t.healer.heal(f, everyone, c.people)
	}
	t.learn(f, dt)
	c.judge()
	if odds > promising && c.hasRoom() {
		t.admit(&person{particles: t.search.draw(best, c.particles, &c.motion)})
	}
}

func (t *tracker) admit(p *person) {
	t.crowd.admit(p)
	if t.smoothing {
		// Those who failed their trial leave no trace, and the lost need no particles.
		t.diaries = slices.DeleteFunc(t.diaries, func(d *diary) bool {
			if slices.Contains(t.crowd.people, d.person) {
				return false
			}
			d.earlier, d.person.particles, d.person.effects = nil, nil, nil
			return !d.person.confirmed()
		})
		p.diary = &diary{person: p}
		t.diaries = append(t.diaries, p.diary)
	}
}

// learn fits the model to the frame if everyone's place is well known.
func (t *tracker) learn(f *frame, dt float64) {
	t.places = t.places[:0]
	weight := t.crowd.temper
	for _, p := range t.crowd.people {
		if p.confirmed() {
			t.places = append(t.places, p.at)
			weight /= 1 + p.spread/0.1
		}
	}
	if !t.learning {
		weight = 0
	}
	if len(t.places) > 0 {
		t.learner.learn(f, t.places, weight, dt)
	}
}

func (t *tracker) Update(now float64) []site.Estimate {
	// A whole sweep that came at once need not wait for the end of its frame.
	if t.started && (now > t.due-1e-4 || t.first-t.crowd.t > t.step && t.after == 0) {
		t.advance()
	}
	if t.smoothing {
		t.updates = append(t.updates, now)
	}
	t.estimates = t.estimates[:0]
	ahead := now - t.crowd.t
	if ahead > longestGap {
		return nil
	}
	for _, p := range t.crowd.people {
		if p.confirmed() {
			at := t.floor.Clamp(p.at.Add(p.velocity.Scale(min(ahead, 1))))
			if t.layout.Blocked(p.at, at) {
				at = p.at
			}
			t.estimates = append(t.estimates, site.Estimate{Target: p.target, Point: at, Sigma: t.sigma(p, ahead)})
		}
	}
	return t.estimates
}

// sigma returns the radius that holds a person 68% of the time. To the radius
// that holds that share of their particles it adds the errors that all particles share:
// the model's own, that of lagging a walker, and that along a fan of RFID links,
// where a near, thin body looks like a far, stout one.
func (t *tracker) sigma(p *person, ahead float64) float64 {
	clear, tags := t.clarity(), float64(t.media[1].paths)/float64(len(t.paths))
	lag, fan := p.velocity.Norm()*(0.035+0.2*ahead), 0.1*tags*math.Pow(p.stretch.Norm(), 3)
	// Where paths are few, one person's shadow is easily taken for another's.
	mistaken := 1 + 12*float64(t.crowd.counted()-1)/float64(len(t.paths)+5)
	return math.Sqrt(square(max(mistaken, 1)*(widening.at(clear)+0.2*tags)*p.radius) + square(sharedError.at(clear)) + square(lag) + square(fan))
}
