package live

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/readers"
	"shadowfix/site"
)

const (
	// sightLostAfter without an update, an incident about people ends.
	sightLostAfter = 30 * time.Second
	// An incident that goes on is stored again every restoreEvery, so that a crash leaves its end about right.
	restoreEvery = 5 * time.Second
	// A kiosk or a service starts again and again on readers that fail for good.
	// Failures within sameFailureWithin seconds of each other are one incident.
	sameFailureWithin = 60
	// mostUnsaved incidents wait in memory while the disk takes none.
	mostUnsaved = 10_000
)

var (
	displacedFault = Fault{Kind: "displaced", Status: Down, Headline: "Visitors are not being saved", Advice: "The project file was moved or replaced. Put it back, or start Shadowfix again."}
	storingFault   = Fault{Kind: "storing", Status: Down, Headline: "Visitors are not being saved", Advice: "The computer's disk may be full. Tell whoever set the room up."}
	incidentsFault = Fault{Kind: "incidents", Status: Degraded, Headline: "Alerts are not being saved", Advice: storingFault.Advice}
	rulesFault     = Fault{Kind: "rules", Status: Degraded, Headline: "An alert cannot be checked", Advice: "Look at the Alerts tab of the Visitors page."}
)

// ZoneCount is how many are in a zone.
type ZoneCount struct {
	Name string
	// People holds only if it is Known. An empty zone in a blind spot is not.
	People       int
	Known, Blind bool
}

// watcher counts a session's zones and checks its rules, by the project's zones,
// hours and rules as they are at the time. Whatever may wait for the disk has a goroutine of its own.
type watcher struct {
	session *Session
	onAlert listeners[visits.Incident]

	mu sync.Mutex
	house
	blind     []bool
	occupancy *visitors.Occupancy
	// counts is nil until an update has been counted in the present zones.
	counts  []int
	watch   alerts.Watch
	sighted time.Time
	unsaved map[incidentKey]visits.Incident
}

// house is what the project says of the room at one revision.
type house struct {
	revision uint64
	layout   site.Layout
	settings visits.Settings
	zone     *time.Location
	hours    visitors.Hours
	rules    []alerts.Rule
	err      error
}

type incidentKey struct {
	from       int64
	rule, zone string
}

// OnAlert has f called as each incident begins and ends, one call at a time. It
// must be quick, and must not call the session.
func (s *Session) OnAlert(f func(visits.Incident)) (remove func()) { return s.watcher.onAlert.add(f) }

func newWatcher(s *Session) *watcher {
	w := &watcher{session: s, unsaved: map[incidentKey]visits.Incident{}}
	w.load()
	return w
}

// start watches until stop, which ends the incidents that are going on and stores them.
func (w *watcher) start() (stop func() error) {
	ctx, cancel := context.WithCancel(context.Background())
	var working sync.WaitGroup
	repeat := func(step func()) {
		working.Go(func() {
			for step(); readers.Sleep(ctx, lookEvery); {
				step()
			}
		})
	}
	repeat(w.check)
	var mapped, restored = uint64(math.MaxUint64), time.Now()
	repeat(func() {
		if w.session.project.Revision() != w.current().revision {
			w.load()
		}
		again := time.Since(restored) > restoreEvery
		if again {
			restored = time.Now()
		}
		w.session.ReportFault(incidentsFault, w.save(w.session.project, again))
	})
	repeat(func() {
		if h := w.current(); h.revision != mapped && w.session.tracking.request.Load() != nil {
			mapped = h.revision
			w.findBlind(ctx, h)
		}
	})
	return func() error {
		cancel()
		working.Wait()
		w.finish()
		return w.session.saveAtLast(func(p *project.Project) error { return w.save(p, false) })
	}
}

func (w *watcher) current() house {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.house
}

// load reads the project again. What cannot be read stays as it was, and is a fault.
func (w *watcher) load() {
	p, h := w.session.project, w.current()
	h.revision, h.layout = p.Revision(), p.Layout()
	settings, settingsErr := visits.SettingsOf(p)
	if settingsErr == nil {
		h.settings = settings
	}
	h.zone = h.settings.Zone()
	hours, hoursErr := visitors.ParseHours(h.settings.Hours, h.settings.Holidays)
	saved, rulesErr := visits.AlertsOf(p)
	// A stored recording is not the room as it is now, and a guest's host raises the alerts.
	if h.err = errors.Join(settingsErr, hoursErr, rulesErr); h.err == nil && w.session.replayed == nil && !w.session.project.IsGuest() {
		h.hours, h.rules = hours, saved.Rules
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	same := func(a, b site.Zone) bool { return a.Name == b.Name && slices.Equal(a.Outline, b.Outline) }
	if w.occupancy == nil || !slices.EqualFunc(h.layout.Zones, w.layout.Zones, same) {
		w.occupancy, w.counts, w.blind = visitors.NewRoom(h.layout).NewOccupancy(), nil, nil
	}
	w.house = h
	w.tell(w.watch.SetRules(h.rules))
}

func (w *watcher) findBlind(ctx context.Context, h house) {
	// If the project cannot be read, other faults say so.
	blind, _ := visits.BlindZones(ctx, w.session.project, h.layout, w.session.Origin())
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.revision == h.revision {
		w.blind = blind
	}
}

func (h *house) closed(at time.Time) bool { return !h.hours.Open(at.In(h.zone)) }

// update takes each of the tracker's updates, at the time under which it is stored.
func (w *watcher) update(u site.Update) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.counts, w.sighted = w.occupancy.Update(u.People), time.Now()
	if len(w.rules) == 0 {
		return
	}
	w.tell(w.watch.Observe(alerts.Moment{T: u.T, Closed: w.closed(site.Time(u.T)), Capacity: w.settings.Capacity, Doors: w.layout.Doors, In: func(name string) []site.Estimate {
		if name == "" {
			return u.People
		}
		zone := visits.ZoneOf(w.layout, name)
		return slices.DeleteFunc(slices.Clone(u.People), func(e site.Estimate) bool { return !w.occupancy.Holds(zone, e.Target) })
	}}))
}

// check looks for the faults that nobody reports, and applies the health rule.
func (w *watcher) check() {
	s := w.session
	if s.replayed != nil {
		return
	}
	s.ReportFault(displacedFault, s.project.Displaced())
	shot := s.Status()
	w.mu.Lock()
	idle, err := visits.IdleRules(w.rules, w.settings, w.layout, w.blind), w.err
	if shot.followsOne() && slices.ContainsFunc(w.rules, func(r alerts.Rule) bool { return r.Kind == alerts.Capacity }) {
		idle = append(idle, "No capacity can be checked, since "+shot.Method+" follows one person. Choose another method.")
	}
	w.mu.Unlock()
	if err == nil && len(idle) > 0 {
		err = errors.New(strings.Join(idle, " "))
	}
	s.ReportFault(rulesFault, err)
	faults := w.alarming(shot)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.tell(w.watch.ObserveHealth(site.Seconds(time.Now()), faults...))
	if time.Since(w.sighted) > sightLostAfter {
		w.tell(w.watch.LoseSight())
	}
}

// alarming returns the faults that staff should be called to, the worst first.
func (w *watcher) alarming(shot *Snapshot) (headlines []string) {
	if w.session.tracking.request.Load() == nil || shot.Resting() {
		return nil
	}
	for _, f := range shot.Health.Faults {
		if !f.Passing {
			headlines = append(headlines, f.Headline)
		}
	}
	return headlines
}

// finish raises a health alert at once if the readers have failed for good. The
// incidents end in the log, but nobody is told so: nothing has been put right.
func (w *watcher) finish() {
	fault, now := "", site.Seconds(time.Now())
	var earlier []visits.Incident
	if faults := w.alarming(w.session.Status()); w.session.Err() != nil && len(faults) > 0 {
		fault = faults[0]
		// A log that cannot be read only means that staff are told again.
		earlier, _ = w.session.project.Store().Incidents(w.session.Origin(), int64(now)-sameFailureWithin, math.MaxInt64)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	switch same := slices.IndexFunc(earlier, func(i visits.Incident) bool { return i.Text == fault }); {
	case fault == "":
	case same >= 0:
		i := earlier[same]
		i.To = max(i.To, int64(now))
		w.unsaved[incidentKey{i.From, i.Rule, i.Zone}] = i
	default:
		w.tell(w.watch.Fail(now, fault))
	}
	for _, i := range w.watch.SetRules(nil) {
		w.keep(i)
	}
}

func (w *watcher) tell(changes []alerts.Incident) {
	for _, i := range changes {
		w.onAlert.call(w.keep(i))
	}
}

func (w *watcher) keep(i alerts.Incident) visits.Incident {
	stored := w.stored(i)
	if len(w.unsaved) < mostUnsaved {
		w.unsaved[incidentKey{stored.From, stored.Rule, stored.Zone}] = stored
	}
	return stored
}

func (w *watcher) stored(i alerts.Incident) visits.Incident {
	return visits.Incident{Origin: w.session.Origin(), From: int64(i.From), To: int64(i.To), Ongoing: i.Ongoing, Rule: i.Rule.Name(), Zone: i.Rule.Zone, Text: i.Text}
}

// save stores the incidents that have changed, and those that go on if asked to.
func (w *watcher) save(p *project.Project, ongoing bool) error {
	w.mu.Lock()
	if ongoing {
		for _, i := range w.watch.Ongoing() {
			w.keep(i)
		}
	}
	saving := maps.Clone(w.unsaved)
	w.mu.Unlock()
	if len(saving) == 0 {
		return nil
	}
	if err := p.Store().SaveIncidents(slices.Collect(maps.Values(saving))); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	maps.DeleteFunc(w.unsaved, func(key incidentKey, i visits.Incident) bool { return saving[key] == i })
	return nil
}

// describe fills in the watcher's part of a snapshot. Blind spots are those of
// shadows, and do not hold for carried devices.
func (w *watcher) describe(shot *Snapshot, now time.Time, carried bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	shot.Capacity, shot.Closed, shot.Guarded = w.settings.Capacity, w.closed(now), slices.ContainsFunc(w.rules, alerts.Rule.Guards)
	for i, z := range w.layout.Zones {
		count := ZoneCount{Name: z.Name, Blind: i < len(w.blind) && w.blind[i] && !carried}
		if shot.Counted() && w.counts != nil {
			count.People, count.Known = w.counts[i], w.counts[i] > 0 || !count.Blind
		}
		shot.Zones = append(shot.Zones, count)
	}
	for _, i := range w.watch.Ongoing() {
		shot.Alerts = append(shot.Alerts, w.stored(i))
	}
}
