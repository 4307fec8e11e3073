// Package shadow is our own method: a labelled multi-Bernoulli filter that
// tracks people before it detects them, from what their bodies do to each
// link's RSSI, phase and read rate. docs/methods/shadow.md writes it down.
//
// A listener folds readings into frames. For each frame the crowd moves and
// weighs everyone, the search looks for newcomers in what they leave
// unexplained, the healer follows the empty room and the learner fits the body.
package shadow

import (
	"context"
	"math"
	"slices"

	"shadowfix/site"
	"shadowfix/trackers"
)

// usualRadius is that of an adult's trunk and arms, in metres.
const usualRadius = 0.18

// Method declares the tracker.
var Method = trackers.Method{
	Name:            "shadow",
	Summary:         "Several people, from a model of each body's shadow on RSSI, phase and read rate",
	PrefersBaseline: true,
	Several:         true,
	Rank:            100,
	Params: []trackers.Param{
		trackers.Interval(0.1),
		{Name: "particles", Help: "guesses kept for each person; a room with few links or with phase gets more, and one with thousands of links a sixth", Kind: trackers.Whole, Min: 50, Max: 20_000, Default: 400},
		{Name: "people", Help: "most people followed at once", Kind: trackers.Whole, Min: 1, Max: 200, Default: 60},
		{Name: "radius", Help: "an adult's usual radius", Unit: "m", Min: 0.08, Max: 0.4, Default: usualRadius},
		{Name: "caution", Help: "scales the evidence that it takes to be counted: higher gives fewer false alarms and finds people later", Min: 0.2, Max: 10, Default: 1},
		{Name: "drift", Help: "time in which the empty room's levels follow slow change", Unit: "s", Min: 10, Max: 86_400, Default: 120},
		{Name: "heal", Help: "follow drift, and adapt to moved things and knocked nodes", Kind: trackers.Switch, Default: 1},
		{Name: "learn", Help: "go on fitting the model to the room while tracking", Kind: trackers.Switch, Default: 1},
	},
	New: defaults.newTracker,
}

type tracker struct {
	*listener
	crowd   *crowd
	search  *search
	learner *learner
	healer  *healer
	watch   watch

	learning, smoothing bool
	// step is the length of a frame, due the end of the one being gathered, and
	// gap the time between the last two.
	step, due, gap float64
	started        bool
	// judged is when fading was last judged.
	judged float64

	estimates []site.Estimate
	image     []float64
	// diaries and the times of the updates are kept only for smoothing.
	diaries []*diary
	updates []float64
}

func (s *settings) newTracker(ctx context.Context, setup trackers.Setup) (trackers.Tracker, error) {
	r, params := newRoom(setup.Layout, s), setup.Params
	if setup.Baseline != nil {
		if err := r.learnBaseline(ctx, setup.Baseline); err != nil {
			return nil, err
		}
	}
	r.recollect(setup.Learned)
	prepared := len(r.paths) > 0
	floor, workers := newFloor(setup.Layout), &workers{site: r}
	t := &tracker{
		listener: newListener(r),
		crowd: &crowd{
			room: r, floor: floor, workers: workers, random: setup.Rand(), began: site.Unknown, effort: 1, pace: briskPace,
			particles: params.Whole("particles"), most: params.Whole("people"), radius: params.Real("radius"), caution: params.Real("caution"),
		},
		search:   newSearch(r, workers, floor, params.Real("radius")),
		learner:  &learner{room: r, cloud: r.newCloud()},
		healer:   &healer{room: r, memory: params.Real("drift"), following: params.On("heal")},
		learning: params.On("learn"), smoothing: setup.Smooth,
		step: shortestFrame, watch: watch{prepared: prepared, learning: !prepared},
	}
	if err := t.train(ctx, setup.Training, setup.Progress); err != nil {
		return nil, err
	}
	return t, nil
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
	t.watch.time(r.T)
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
		t.resume(f.t)
	}
	dt := max(f.t-c.t, 1e-3)
	c.t, t.gap = f.t, dt
	c.follow(f, dt)
	for _, p := range c.people {
		p.diary.corrected(f.t, c.sigma(p, 0))
	}
	t.search.look(f, c.all, c.temper, dt)
	t.healer.alert = float32(lerp(1, t.underGroup, c.grouped))
	t.healer.heal(f, c.all, dt)
	t.learn(f, dt)
	t.allowForGroup()
	t.absorbThings()
	c.judge()
	c.reviewMeetings(dt)
	t.observe(f, dt)
	for _, p := range c.people {
		if c.turnedAtDoor(p) {
			t.rename(p)
		}
	}
	t.lookForNewcomers()
	if f.t-t.judged > min(10, 0.5+(f.t-c.began)/4) {
		t.judged = f.t
		t.judgeFading()
		t.step = t.frameLength(t.clarity())
	}
}

func (t *tracker) lookForNewcomers() {
	c := t.crowd
	if c.hasRoom() && t.search.promises() {
		p := c.newcomer()
		t.search.place(p, c.particlesEach())
		t.admit(p)
	}
	if c.hasRoom() {
		if p := c.hiddenCompanion(); p != nil {
			t.admit(p)
		}
	}
}

// resume starts afresh after a silence. Those who were in the room may be found again, under their names.
func (t *tracker) resume(now float64) {
	c := t.crowd
	for _, p := range c.people {
		if p.confirmed() {
			p.born, c.lost = now, append(c.lost, p)
		}
	}
	c.suspected, c.unprepared = now, !t.watch.prepared && !site.Known(c.began)
	c.began, c.t, c.people, t.judged = now, now-t.step, nil, now
	t.watch.inspected, t.watch.occupied = now, now
	t.healer.doubtAll()
}

// rename makes a track someone else's from now on.
func (t *tracker) rename(p *person) {
	if p.diary != nil {
		t.diaries = append(t.diaries, &diary{person: &person{target: p.target}, entries: p.diary.entries})
		p.diary.entries = nil
	}
	p.target = t.crowd.newTarget()
}

func (t *tracker) admit(p *person) {
	t.crowd.admit(p)
	if t.smoothing {
		// Those who failed their trial leave no trace, and the lost need no particles.
		t.diaries = slices.DeleteFunc(t.diaries, func(d *diary) bool {
			if slices.Contains(t.crowd.people, d.person) {
				return false
			}
			d.earlier, d.person.particles, d.person.effects, d.person.next = nil, nil, nil, nil
			return !d.person.confirmed()
		})
		p.diary = &diary{person: p}
		t.diaries = append(t.diaries, p.diary)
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
		if p.confirmed() && p.odds > doubtful {
			at := t.crowd.floor.bounds.Clamp(p.at.Add(p.velocity.Scale(min(ahead, 1))))
			if t.layout.Blocked(p.at, at) {
				at = p.at
			}
			t.estimates = append(t.estimates, site.Estimate{Target: p.target, Point: at, Sigma: t.crowd.sigma(p, ahead)})
		}
	}
	return t.estimates
}

// SetEffort thins everyone's particles.
func (t *tracker) SetEffort(share float64) { t.crowd.effort = clamp(share, 0.05, 1) }
