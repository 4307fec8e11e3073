package alerts

import (
	"maps"
	"slices"

	"shadowfix/site"
)

// A rule must be broken for raiseAfter, less any time in between for which it
// was not, and then kept for endAfter. Times are in seconds.
var (
	raiseAfter = map[Kind]float64{AfterHours: 1, KeepOut: 1, Capacity: 2, Health: 4}
	endAfter   = map[Kind]float64{AfterHours: 10, KeepOut: 5, Capacity: 5, Dwell: 5, Health: 10}
)

const (
	// longestStep is the most time that two observations can vouch for.
	longestStep = 10.0
	// A stay in a zone outlasts an absence of stayLapse, and passes to a new track
	// within stayReach metres: trackers lose people and find them under another name.
	stayLapse, stayReach = 5.0, 1.5
	// A door that swings can pass for a person for a few seconds. So after hours,
	// someone within doorSwing metres of a door must stay for doorwayAfter.
	doorSwing, doorwayAfter = 0.9, 6.0
)

// Incident is a time for which a rule was broken.
type Incident struct {
	Rule Rule
	// Span ends, while the incident is Ongoing, at the last observation.
	site.Span
	Ongoing bool
	Text    string
}

// Moment is the room at one update of its tracker.
type Moment struct {
	T      float64
	Closed bool
	// Capacity is the room's own, or zero.
	Capacity int
	Doors    []site.Segment
	// In returns who is in a zone, or with no name in the room.
	In func(zone string) []site.Estimate
}

// Watch follows some rules. Each method that changes it returns the incidents that began or ended.
type Watch struct {
	triggers []*trigger
	// faults are the health rule's incidents that are going on. Each fault has its
	// own, so that one which lasts for days keeps no other quiet.
	faults []*trigger
}

// trigger waits out the flicker of one rule.
type trigger struct {
	Incident
	// at and broken are of the last observation. excess is the time broken less
	// the time kept, since From, and kept the time since it was last broken.
	at, excess, kept float64
	broken           bool
	stays            map[string]stay
}

type stay struct {
	site.Span
	at site.Point
}

// SetRules replaces the rules. Those that stay carry on as they were.
func (w *Watch) SetRules(rules []Rule) (ended []Incident) {
	removed := func(t *trigger) bool {
		gone := !slices.Contains(rules, t.Rule)
		if gone {
			ended = t.end(ended)
		}
		return gone
	}
	w.triggers, w.faults = slices.DeleteFunc(w.triggers, removed), slices.DeleteFunc(w.faults, removed)
	for _, r := range rules {
		if !slices.ContainsFunc(w.triggers, func(t *trigger) bool { return t.Rule == r }) {
			w.triggers = append(w.triggers, &trigger{Incident: Incident{Rule: r}, stays: map[string]stay{}})
		}
	}
	return ended
}

// Observe checks every rule but health.
func (w *Watch) Observe(m Moment) (changes []Incident) {
	for _, t := range w.triggers {
		if t.Rule.Kind != Health {
			changes = t.observe(changes, m.T, t.breaks(m), t.patience(m), "")
		}
	}
	return changes
}

// ObserveHealth checks the health rule against the room's faults, the worst
// first. Only that one raises an incident, since the others may follow from it.
func (w *Watch) ObserveHealth(at float64, faults ...string) (changes []Incident) {
	w.faults = slices.DeleteFunc(w.faults, func(t *trigger) bool {
		changes = t.observe(changes, at, slices.Contains(faults, t.Text), 0, t.Text)
		return !t.Ongoing
	})
	worst := ""
	if len(faults) > 0 {
		worst = faults[0]
	}
	return w.raise(changes, at, worst, raiseAfter[Health])
}

// Fail breaks the health rule with no wait, for a fault that is known to last.
func (w *Watch) Fail(at float64, fault string) []Incident { return w.raise(nil, at, fault, 0) }

// raise has the health rule's trigger wait out a fault that has no incident yet.
func (w *Watch) raise(changes []Incident, at float64, fault string, patience float64) []Incident {
	untold := fault != "" && !slices.ContainsFunc(w.faults, func(t *trigger) bool { return t.Text == fault })
	for _, t := range w.triggers {
		if t.Rule.Kind != Health {
			continue
		}
		if changes = t.observe(changes, at, untold, patience, fault); t.Ongoing {
			raised := *t
			w.faults, *t = append(w.faults, &raised), trigger{Incident: Incident{Rule: t.Rule}}
		}
	}
	return changes
}

// LoseSight ends the incidents that are about people, who can no longer be seen.
func (w *Watch) LoseSight() (ended []Incident) {
	for _, t := range w.triggers {
		if t.Rule.Kind != Health {
			ended = t.end(ended)
		}
	}
	return ended
}

// Ongoing returns the incidents that have not ended, in the order of the rules, with health last.
func (w *Watch) Ongoing() (ongoing []Incident) {
	for _, t := range slices.Concat(w.triggers, w.faults) {
		if i := t.Incident; i.Ongoing {
			i.To = max(i.To, t.at)
			ongoing = append(ongoing, i)
		}
	}
	return ongoing
}

func (t *trigger) breaks(m Moment) bool {
	people := m.In(t.Rule.Zone)
	switch t.Rule.Kind {
	case AfterHours:
		return m.Closed && len(people) > 0
	case Capacity:
		if t.Rule.Limit == 0 {
			return m.Capacity > 0 && len(people) > m.Capacity
		}
		return len(people) > t.Rule.Limit
	case Dwell:
		return t.longestStay(m.T, people) > float64(t.Rule.Limit)
	}
	return len(people) > 0
}

// patience returns for how long the rule must have been broken, as things stand.
func (t *trigger) patience(m Moment) float64 {
	wellInside := func(p site.Estimate) bool {
		return !slices.ContainsFunc(m.Doors, func(door site.Segment) bool { return door.Dist(p.Point) < doorSwing })
	}
	if t.Rule.Kind == AfterHours && !slices.ContainsFunc(m.In(t.Rule.Zone), wellInside) {
		return doorwayAfter
	}
	return raiseAfter[t.Rule.Kind]
}

// longestStay returns for how long the first of the people to come has been in the zone.
func (t *trigger) longestStay(now float64, people []site.Estimate) (longest float64) {
	maps.DeleteFunc(t.stays, func(_ string, s stay) bool { return now-s.To > stayLapse || now < s.To })
	present := func(target string) bool {
		return slices.ContainsFunc(people, func(p site.Estimate) bool { return p.Target == target })
	}
	for _, p := range people {
		name, least := p.Target, stayReach
		if _, known := t.stays[name]; !known {
			for other, s := range t.stays {
				if d := s.at.Dist(p.Point); d < least && !present(other) {
					name, least = other, d
				}
			}
		}
		s, known := t.stays[name]
		if !known {
			s.From = now
		}
		delete(t.stays, name)
		t.stays[p.Target] = stay{site.Span{From: s.From, To: now}, p.Point}
		longest = max(longest, now-s.From)
	}
	return longest
}

func (t *trigger) observe(changes []Incident, at float64, broken bool, patience float64, fault string) []Incident {
	const rounding = 1e-3
	step, before := at-t.at, t.broken
	if !(step >= 0 && step <= longestStep) {
		step, before, t.excess = 0, false, 0
	}
	t.at, t.broken = at, broken
	if !broken {
		if t.excess, t.kept = max(t.excess-step, 0), t.kept+step; t.kept >= endAfter[t.Rule.Kind] {
			return t.end(changes)
		}
		return changes
	}
	if before {
		t.excess += step
	} else if t.excess == 0 && !t.Ongoing {
		t.From = at
	}
	if t.To, t.kept = max(at, t.From), 0; t.Ongoing || t.excess < patience-rounding {
		return changes
	}
	if t.Ongoing, t.Text = true, t.Rule.Headline(); fault != "" {
		t.Text = fault
	}
	return append(changes, t.Incident)
}

func (t *trigger) end(changes []Incident) []Incident {
	if t.excess, t.broken = 0, false; !t.Ongoing {
		return changes
	}
	t.Ongoing = false
	return append(changes, t.Incident)
}
