package camera

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/app/calibrate"
	"shadowfix/app/live"
	"shadowfix/internal/render/chime"
	"shadowfix/readers"
	"shadowfix/site"
	"shadowfix/vision/bind"
	"shadowfix/vision/geom"
)

// covering listens to a session for the node that a hand covers.
type covering struct {
	session *live.Session
	stop    func()
	// simulated says which node is on each sheet, if both the readings and the survey are simulated.
	simulated bind.Bindings

	mu sync.Mutex
	// An antenna is the receiving end of its links, and a tag or a radio the sending one.
	senders, antennas bind.Fades
	now               float64
	// hand is the key of the node that a simulated hand covers.
	hand string
}

func listenForCovering(s *live.Session) *covering {
	c := &covering{session: s, now: site.Unknown, simulated: simulatedBindings(s.Project())}
	c.stop = s.OnReadings(func(batch []site.Reading) {
		simulated := s.Origin() == site.Simulated
		c.mu.Lock()
		defer c.mu.Unlock()
		for _, r := range batch {
			if c.now = r.T; simulated && c.hand != "" && !c.senders.Learning() && (site.Key(r.Tx) == c.hand || site.Key(r.Rx) == c.hand) {
				r.RSSI -= 20
			}
			c.senders.Add(r)
			r.Tx, r.Rx = r.Rx, r.Tx
			c.antennas.Add(r)
		}
	})
	return c
}

func (c *covering) ignore(id string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.senders.Ignore(id)
	c.antennas.Ignore(id)
}

// unplannedFade is how many dB an antenna must fade where none was planned, since a body in front of it also dims it.
const unplannedFade = 15

// covered returns the node of a kind that a hand is on, if one is. With no kind it is a tag, or failing that an antenna.
func (c *covering) covered(kind site.Kind) (id string, found site.Kind) {
	if fade, sure := c.senders.Covered(); sure && kind != site.Antenna {
		return fade.ID, cmp.Or(kind, site.Tag)
	}
	if fade, sure := c.antennas.Covered(); sure && (kind == site.Antenna || kind == "" && fade.Decibels >= unplannedFade) {
		return fade.ID, site.Antenna
	}
	return "", kind
}

// await binds a marker to the next node of a kind to be covered. Meanwhile it
// tells ask what the surveyor should do and for how many seconds they could
// have, and gives up with no node if ask returns false.
func (c *covering) await(ctx context.Context, marker int, kind site.Kind, ask func(text string, waited float64) bool) (b bind.Binding, err error) {
	b.Marker = marker
	since, name := site.Unknown, cmp.Or(string(kind), "node")
	c.mu.Lock()
	c.hand = site.Key(c.simulated.Of(marker).Node)
	c.senders.Restart()
	c.antennas.Restart()
	c.mu.Unlock()
	for readers.Sleep(ctx, 50*time.Millisecond) {
		c.mu.Lock()
		b.Node, b.Kind = c.covered(kind)
		now, learning := c.now, c.senders.Learning()
		c.mu.Unlock()
		if learning || !site.Known(since) {
			since = now
		}
		text := fmt.Sprintf("Now cover the %s with your hand", name)
		switch {
		case b.Node != "":
			return b, nil
		case c.session.Status().Showing == live.Ended:
			return b, errors.New("the readers have stopped" + c.session.ReaderTroubles())
		case !site.Known(now):
			text = "Waiting for readings" + c.session.ReaderTroubles()
		case learning:
			text = fmt.Sprintf("Stand beside the %s, and keep clear of it for 3 s", name)
		case len(c.simulated) > 0 && c.session.Origin() == site.Simulated:
			text = fmt.Sprintf("A simulated hand covers the %s", name)
		}
		if !ask(text, now-since) {
			return b, nil
		}
	}
	return b, ctx.Err()
}

// FindCovered listens to a session until one node of a kind fades as it does under a hand,
// and returns its id. It tells progress what the surveyor should be doing. In a
// simulated room, a simulated hand covers the tag on the marker's sheet.
func FindCovered(ctx context.Context, s *live.Session, marker int, kind site.Kind, progress site.Progress) (string, error) {
	c := listenForCovering(s)
	defer c.stop()
	b, err := c.await(ctx, marker, kind, func(text string, _ float64) bool {
		progress.Report(text, site.Unknown)
		return true
	})
	return b.Node, err
}

// callPatience is how many seconds a marker is waited for before it is skipped.
const callPatience = 45

// Caller binds hands-free: it calls each marker that has no node in turn, and
// binds it to the node that the surveyor then covers. One goroutine calls Run,
// once; any may call the rest.
type Caller struct {
	session *live.Session
	silent  bool
	cue     atomic.Pointer[calibrate.Cue]
	skip    atomic.Bool
}

// NewCaller returns a caller for a session, which need not have started.
func NewCaller(s *live.Session, silent bool) *Caller {
	c := &Caller{session: s, silent: silent}
	c.cue.Store(&calibrate.Cue{Title: "Waiting for readings", Seconds: site.Unknown, Progress: site.Unknown, At: site.Point{X: site.Unknown, Y: site.Unknown}})
	return c
}

// Cue returns what to show now.
func (c *Caller) Cue() calibrate.Cue { return *c.cue.Load() }

// Skip passes over the marker that is being called.
func (c *Caller) Skip() { c.skip.Store(true) }

// Run goes through the markers in order of their numbers, and stores each
// binding as it is made. It returns how many it bound, and which it skipped.
func (c *Caller) Run(ctx context.Context) (bound int, skipped []int, err error) {
	p := c.session.Project()
	s, err := SurveyOf(p)
	if err != nil {
		return 0, nil, err
	}
	todo := s.Unbound()
	if len(todo) == 0 {
		return 0, nil, errors.New("no surveyed marker off the floor is without a node")
	}
	if stage, ok := c.session.Stage(); ok {
		stage.Clear()
		defer stage.Resume()
	}
	listening := listenForCovering(c.session)
	defer listening.stop()
	for _, b := range s.Bindings {
		listening.ignore(b.Node)
	}
	last := ""
	for i, k := range todo {
		kind, said := s.Planned[k.ID].Kind, false
		cue := calibrate.Cue{Title: fmt.Sprintf("Marker %d", k.ID), Figure: strconv.Itoa(k.ID), Seconds: site.Unknown, Progress: float64(i) / float64(len(todo)), At: geom.Below(s.Centre(k))}
		b, err := listening.await(ctx, k.ID, kind, func(text string, waited float64) bool {
			shown := cue
			shown.Detail = fmt.Sprintf("%s (%d of %d).%s", text, i+1, len(todo), last)
			if i == 0 && !(waited > 0) {
				shown.Title = "Get ready"
			}
			if c.cue.Store(&shown); !said && waited > 0 && !c.silent {
				said = true
				chime.Say(ctx, fmt.Sprintf("%s, %s", cue.Title, kind))
			}
			return !c.skip.Swap(false) && !(waited > callPatience)
		})
		if err == nil && b.Node != "" {
			err = Bind(p, b)
		}
		switch {
		case err != nil:
			return bound, skipped, err
		case b.Node == "":
			skipped, last = append(skipped, k.ID), fmt.Sprintf(" Marker %d was skipped.", k.ID)
			c.play(ctx, chime.Trouble)
		default:
			listening.ignore(b.Node)
			last = fmt.Sprintf(" Marker %d is bound.", k.ID)
			bound++
			c.play(ctx, chime.Done)
		}
	}
	return bound, skipped, nil
}

func (c *Caller) play(ctx context.Context, tune chime.Tune) {
	if !c.silent {
		tune.Play(ctx, os.Stderr)
	}
}
