package live

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"shadowfix/app"
	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/render/words"
	"shadowfix/readers"
	"shadowfix/site"
)

// Condition is how well a room is being counted.
type Condition string

// The conditions.
const (
	OK Condition = "ok"
	// Degraded is a room that is counted and stored, but needs attention.
	Degraded Condition = "degraded"
	// Down is a room whose count is unknown, or is not being stored.
	Down Condition = "down"
)

// Fault is one thing that is wrong with a room.
type Fault struct {
	// Kind is a word for programs, such as "sensors".
	Kind   string    `json:"kind"`
	Status Condition `json:"status"`
	// Headline is what is wrong, in a few of staff's words, and Advice what to do.
	Headline string `json:"headline"`
	Advice   string `json:"advice"`
	// Detail is a sentence for whoever set the room up.
	Detail string `json:"detail"`
	// Passing is true of what needs nobody to act.
	Passing bool `json:"passing"`
}

// Health is a room's one state of health, which every screen, route and topic shows.
type Health struct {
	// Status, Headline and Advice are those of the first fault.
	Status   Condition `json:"status"`
	Headline string    `json:"headline"`
	Advice   string    `json:"advice"`
	// Faults has the worst first.
	Faults []Fault `json:"faults"`
}

// HealthOf sums faults up.
func HealthOf(faults ...Fault) Health {
	rank := func(f Fault) int {
		r := slices.Index([]Condition{Down, Degraded}, f.Status) * 2
		if f.Passing {
			r++
		}
		return r
	}
	h := Health{Status: OK, Faults: append([]Fault{}, faults...)}
	if slices.SortStableFunc(h.Faults, func(a, b Fault) int { return cmp.Compare(rank(a), rank(b)) }); len(faults) > 0 {
		h.Status, h.Headline, h.Advice = h.Faults[0].Status, h.Faults[0].Headline, h.Faults[0].Advice
	}
	return h
}

// Storing reports whether tracks reach the project file.
func (h Health) Storing() bool {
	return !slices.ContainsFunc(h.Faults, func(f Fault) bool { return f.Kind == storingFault.Kind || f.Kind == displacedFault.Kind })
}

// NotCounting is the snapshot of a room that has no session.
func NotCounting(layout site.Layout) *Snapshot {
	return &Snapshot{Layout: layout, Update: site.Update{T: site.Unknown}, Health: HealthOf(Fault{
		Kind: "off", Status: Down, Headline: "Not counting", Advice: "No sensors are connected.", Detail: "No reader is connected.",
	})}
}

// ReportFault adds to the session's health a fault that was found outside it,
// in place of the last of its kind. With a nil cause it takes that one back.
func (s *Session) ReportFault(f Fault, cause error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if delete(s.reported, f.Kind); cause != nil {
		f.Detail = app.Sentence(cause.Error())
		s.reported[f.Kind] = f
	}
}

const (
	getHelp     = "Ask whoever set this room up to look at the Live page."
	checkCables = "Check their power and cables."
)

// health is the one place where a room's health is worked out.
func (s *Session) health(shot *Snapshot, f *frame, shedding bool) Health {
	var faults []Fault
	if !shot.Counted() {
		faults = append(faults, uncountedFault(shot, f))
	} else {
		faults = countFaults(shot, f, shedding)
	}
	for _, r := range shot.Readers {
		if r.State != readers.Connected {
			faults = append(faults, Fault{
				Kind: "reader", Status: Degraded, Headline: "Some sensors are not connected", Advice: checkCables,
				Detail: app.Sentence("reader " + r.Name + " is " + string(r.State)),
			})
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_, displaced := s.reported[displacedFault.Kind]
	for _, kind := range slices.Sorted(maps.Keys(s.reported)) {
		// These follow from a file that is gone, and their advice would mislead.
		if !displaced || kind != storingFault.Kind && kind != incidentsFault.Kind {
			faults = append(faults, s.reported[kind])
		}
	}
	return HealthOf(faults...)
}

// uncountedFault never puts the snapshot's own reason, which is written for surveyors, before staff.
func uncountedFault(shot *Snapshot, f *frame) Fault {
	fault := func(kind, headline, advice string, passing bool) Fault {
		return Fault{kind, Down, headline, advice, shot.Why, passing}
	}
	switch shot.Showing {
	case NoReadings:
		return fault("signal", "Waiting for the sensors", "If this lasts, check that they are switched on.", false)
	case Stopped:
		return fault("signal", "No signal from the sensors", checkCables+" Counting resumes by itself.", false)
	case Ended:
		if shot.Origin == site.Replay || shot.Replayed != nil {
			return fault("off", "The replay has ended", "", true)
		}
		return fault("signal", "No signal from the sensors", getHelp, false)
	case NotTracking:
		return fault("off", "Not counting", "Counting is switched off.", true)
	case Preparing:
		return fault("preparing", "Getting ready", "Counting starts in a moment.", true)
	case Blind:
		return fault("sensors", "Most of the sensors are silent", "People may be missed, so there is no count. Check "+f.silence.names()+".", false)
	case Behind:
		return fault("behind", "The computer has fallen behind", slowAdvice, false)
	}
	return fault("setup", "This room is not ready to count", getHelp, false)
}

const slowAdvice = "Close other programs on it. If this lasts, tell whoever set the room up."

// countFaults returns what casts doubt on a count.
func countFaults(shot *Snapshot, f *frame, shedding bool) (faults []Fault) {
	add := func(fault Fault) {
		if fault.Status = Degraded; !slices.ContainsFunc(faults, func(o Fault) bool { return o.Kind == fault.Kind }) {
			faults = append(faults, fault)
		}
	}
	const someSilent = "Some of the sensors are silent"
	if f.silence.matters() {
		add(Fault{Kind: "sensors", Headline: someSilent, Advice: "The count may be too low. Check " + f.silence.names() + ".", Detail: f.silence.String()})
	}
	if shedding {
		add(Fault{
			Kind: "behind", Headline: "The computer cannot keep up", Advice: "The count is current, but rougher. " + slowAdvice,
			Detail: "The tracker falls behind the readings, and sheds load to stay current. Use a longer interval, a lighter method or a faster computer.",
		})
	}
	for _, n := range shot.Doubts() {
		switch {
		case n.Kind == site.Learning:
			add(Fault{Kind: "learning", Headline: "Still learning the room", Advice: "Wait a few minutes before you trust the number.", Detail: n.Text, Passing: true})
		case n.Node != "":
			add(Fault{Kind: "sensors", Headline: someSilent, Advice: n.Text, Detail: n.Text})
		default:
			add(Fault{Kind: "doubt", Headline: "The count may be wrong", Advice: getHelp, Detail: n.Text})
		}
	}
	return faults
}

// Tone is how much a Banner matters.
type Tone string

// The tones.
const (
	Calm    Tone = "calm"
	Info    Tone = "info"
	Warning Tone = "warning"
	Alarm   Tone = "alarm"
)

// Banner is the one thing that staff should know first. It has no words while it is Calm.
type Banner struct {
	Tone     Tone   `json:"tone"`
	Headline string `json:"headline"`
	Advice   string `json:"advice"`
	// Footnote is what they should know besides, or nothing.
	Footnote string `json:"-"`
}

// Banner returns what heads the kiosk, the Visitors page and the browser's page.
func (s *Snapshot) Banner() (b Banner) {
	b.Tone, b.Headline, b.Advice = s.foremost()
	if h := s.Health; h.Status != OK && !s.Resting() && b.Headline != h.Headline {
		b.Footnote = h.Headline + ". " + h.Advice
	} else if s.followsOne() {
		b.Footnote = "This set-up follows one person at a time, so the count never goes above 1."
	}
	return b
}

func (s *Snapshot) followsOne() bool {
	m, err := app.Method(s.Method)
	return err == nil && !m.Several && !m.Needs.Device
}

func (s *Snapshot) foremost() (tone Tone, headline, advice string) {
	const letNobodyIn = "Let nobody else in."
	over := len(s.People) - s.Capacity
	limited := s.Counted() && s.Capacity > 0
	for _, a := range s.Alerts {
		switch {
		case a.Rule == string(alerts.Health):
		case strings.HasPrefix(a.Rule, string(alerts.Capacity)):
			return Alarm, a.Text, letNobodyIn
		default:
			return Alarm, a.Text, "Go and look."
		}
	}
	switch h := s.Health; {
	case limited && over > 0:
		return Alarm, "Over capacity", fmt.Sprintf("%s too many. %s", words.Count(over, "visitor"), letNobodyIn)
	case limited && over == 0 && h.Status != Down:
		return Warning, "Full", "Let nobody in until someone leaves."
	case s.Resting():
		return Info, "Closed", "The sensors are off."
	case h.Status == Down && h.Faults[0].Passing:
		return Info, h.Headline, h.Advice
	case h.Status != OK:
		return Warning, h.Headline, h.Advice
	case s.Closed:
		return Info, "Closed", ""
	}
	return Calm, "", ""
}

// Resting reports whether the sensors are off while the site is closed and no
// rule needs them, which is no outage.
func (s *Snapshot) Resting() bool {
	return s.Closed && !s.Guarded && (s.Showing == NoReadings || s.Showing == Stopped) &&
		!slices.ContainsFunc(s.Health.Faults, func(f Fault) bool { return f.Status == Down && f.Kind != "signal" })
}
