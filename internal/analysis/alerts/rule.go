// Package alerts holds the rules that a room can be given, and turns what
// happens in it into incidents. It reads no clock, file or network.
package alerts

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/words"
)

// Kind is what a rule watches for.
type Kind string

// The kinds of rule.
const (
	AfterHours Kind = "after-hours"
	Capacity   Kind = "capacity"
	KeepOut    Kind = "keep-out"
	Dwell      Kind = "dwell"
	Health     Kind = "health"
)

// Forms lists how rules are written.
const Forms = "after-hours, after-hours@ZONE, capacity, capacity=N, capacity=N@ZONE, keep-out@ZONE, dwell=TIME@ZONE and health"

const (
	mostPeople   = 100_000
	longestDwell = 24 * time.Hour
)

// Rule is one thing that staff want to be told of.
type Rule struct {
	Kind Kind
	// Zone is a zone's name, or empty for the whole room.
	Zone string
	// Limit is the people allowed, where zero is the room's own capacity, or the seconds of a stay.
	Limit int
}

// Parse reads a rule in one of the Forms.
func Parse(text string) (Rule, error) {
	name, zone, zoned := strings.Cut(text, "@")
	kind, limit, limited := strings.Cut(name, "=")
	r := Rule{Kind: Kind(strings.NewReplacer(" ", "-", "_", "-").Replace(strings.ToLower(strings.TrimSpace(kind)))), Zone: strings.TrimSpace(zone)}
	if r.Kind == KeepOut && limited {
		// keep-out=Vault can mean nothing else.
		_, zone, _ = strings.Cut(text, "=")
		r.Zone, limited = strings.TrimSpace(zone), false
	}
	var cause string
	switch limit = strings.TrimSpace(limit); {
	case r.Kind != AfterHours && r.Kind != Capacity && r.Kind != KeepOut && r.Kind != Dwell && r.Kind != Health:
		cause = "the rules are " + Forms
	case r.Zone == "" && (zoned || r.Kind == KeepOut || r.Kind == Dwell):
		cause = "it needs a zone's name after an @, as in keep-out@Vault or dwell=5m@Coins"
	case r.Zone != "" && r.Kind == Health:
		cause = "health is of the whole room, and takes no zone"
	case r.Kind == Dwell:
		if r.Limit = parseSeconds(limit); r.Limit == 0 {
			cause = "it needs a time from 1s to 24h, as in dwell=5m@Coins"
		}
	case r.Kind == Capacity && (limited || r.Zone != ""):
		if r.Limit, _ = strconv.Atoi(limit); r.Limit < 1 || r.Limit > mostPeople {
			cause = fmt.Sprintf("the capacity is a whole number of people from 1 to %d, as in capacity=40", mostPeople)
		}
	case limited:
		cause = string(r.Kind) + " takes no value"
	}
	if cause != "" {
		return Rule{}, fmt.Errorf("the rule %.60q cannot be read: %s", text, cause)
	}
	return r, nil
}

// parseSeconds returns zero for anything but whole seconds within the limit.
func parseSeconds(text string) int {
	text = strings.Replace(strings.ReplaceAll(strings.ToLower(text), " ", ""), "min", "m", 1)
	d, err := time.ParseDuration(text)
	if err != nil {
		d, _ = time.ParseDuration(text + "s")
	}
	if d < time.Second || d > longestDwell || d%time.Second != 0 {
		return 0
	}
	return int(d.Seconds())
}

// Name spells the rule without its zone.
func (r Rule) Name() string {
	switch {
	case r.Kind == Dwell && r.Limit%60 == 0:
		return fmt.Sprintf("%s=%dm", r.Kind, r.Limit/60)
	case r.Kind == Dwell:
		return fmt.Sprintf("%s=%ds", r.Kind, r.Limit)
	case r.Limit > 0:
		return fmt.Sprintf("%s=%d", r.Kind, r.Limit)
	}
	return string(r.Kind)
}

// String spells the rule as Parse reads it.
func (r Rule) String() string {
	if r.Zone == "" {
		return r.Name()
	}
	return r.Name() + "@" + r.Zone
}

// MarshalText stores a rule as it is written.
func (r Rule) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText is Parse.
func (r *Rule) UnmarshalText(text []byte) (err error) {
	*r, err = Parse(string(text))
	return err
}

// Headline says, in the words of staff, what has happened when the rule is broken.
func (r Rule) Headline() string {
	place := r.Zone
	if place == "" {
		place = "the room"
	}
	switch {
	case r.Kind == AfterHours:
		return "Someone is in " + place + " after hours"
	case r.Kind == KeepOut:
		return "Someone is in " + place + ", which is off limits"
	case r.Kind == Dwell:
		return "Someone has been in " + place + " for over " + visitors.Duration(float64(r.Limit))
	case r.Kind == Health:
		return "The counting needs attention"
	case r.Limit == 0:
		return "Over capacity"
	}
	return "Over capacity: more than " + words.Count(r.Limit, "visitor") + " in " + place
}

// Guards reports whether the rule matters while the site is closed.
func (r Rule) Guards() bool { return r.Kind == AfterHours || r.Kind == KeepOut }
