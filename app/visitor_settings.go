package app

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// VisitorSettings is what staff decide about a room.
type VisitorSettings struct {
	// Capacity is the most people who may be in at once. Zero means no limit.
	Capacity int `json:"capacity"`
	// TimeZone is an IANA name. Empty means this computer's.
	TimeZone string `json:"time_zone"`
	// KeepDays is how many days before today tracks are kept. Zero means for ever.
	KeepDays int `json:"keep_days"`
}

var visitorSettings = Setting[VisitorSettings]{Key: "visitors", Default: VisitorSettings{KeepDays: 90}}

// TrackOrigins lists the origins under which tracks are kept apart, real visitors first.
var TrackOrigins = []site.Origin{site.Live, site.Simulated, site.Replay}

// Check returns why the settings cannot be stored.
func (v VisitorSettings) Check() error {
	_, err := visitors.TimeZone(v.TimeZone)
	switch {
	case v.Capacity < 0:
		err = errors.New("the capacity is a number of people, or 0 for no limit")
	case v.KeepDays < 0 || v.KeepDays > visitors.MaxDays:
		err = fmt.Errorf("tracks can be kept for 1 to %d days, or with 0 for ever", visitors.MaxDays)
	}
	if err != nil {
		return Mistake{err}
	}
	return nil
}

// Zone returns the site's time zone, or this computer's if it has none that is known here.
func (v VisitorSettings) Zone() *time.Location {
	if zone, err := visitors.TimeZone(v.TimeZone); err == nil {
		return zone
	}
	return time.Local
}

// ZoneName names the site's time zone for the user.
func (v VisitorSettings) ZoneName() string {
	return cmp.Or(v.TimeZone, visitors.LocalTimeZone(), "this computer's time")
}

// String tells the settings in words.
func (v VisitorSettings) String() string {
	capacity, kept := "There is no capacity", "for ever"
	if v.Capacity > 0 {
		capacity = fmt.Sprint("The capacity is ", v.Capacity)
	}
	if v.KeepDays > 0 {
		kept = fmt.Sprintf("for today and %d days before", v.KeepDays)
	}
	return fmt.Sprintf("%s. Days follow %s. Tracks are kept %s.", capacity, v.ZoneName(), kept)
}

// Day returns the site's date at a time.
func (v VisitorSettings) Day(t time.Time) visitors.Date { return visitors.DateOf(t.In(v.Zone())) }

// Over reports whether that many people are too many.
func (v VisitorSettings) Over(people int) bool { return v.Capacity > 0 && people > v.Capacity }

// VisitorSettings returns the room's capacity, time zone and retention.
func (p *Project) VisitorSettings() (VisitorSettings, error) { return visitorSettings.Get(p) }

// SetVisitorSettings stores the settings, and deletes the tracks that they no longer keep.
func (p *Project) SetVisitorSettings(v VisitorSettings) error {
	if err := v.Check(); err != nil {
		return err
	}
	if err := visitorSettings.Set(p, v); err != nil {
		return err
	}
	return p.changed(p.forgetOldTracks(time.Now()))
}

// WouldForget reports whether storing the settings would delete any tracks.
func (p *Project) WouldForget(v VisitorSettings) (bool, error) {
	for _, origin := range TrackOrigins {
		span, err := p.store.StripsSpan(origin)
		if err != nil || span.From < float64(v.keptFrom(time.Now())) {
			return err == nil, err
		}
	}
	return false, nil
}

func (v VisitorSettings) keptFrom(now time.Time) int64 {
	if v.KeepDays <= 0 {
		return math.MinInt64
	}
	return (v.Day(now) - visitors.Date(v.KeepDays)).In(v.Zone()).From
}

func (p *Project) forgetOldTracks(now time.Time) error {
	v, err := p.VisitorSettings()
	for _, origin := range TrackOrigins {
		if err == nil {
			err = p.store.ForgetStrips(origin, v.keptFrom(now))
		}
	}
	return err
}

// ForgetTracks deletes every stored track of one origin. Recordings stay.
func (p *Project) ForgetTracks(origin site.Origin) error {
	return p.changed(p.store.ForgetStrips(origin, math.MaxInt64))
}

// pinTimeZone gives a site that has no time zone this computer's, so that its
// days stay the same when the project is opened elsewhere.
func (p *Project) pinTimeZone() error {
	v, err := p.VisitorSettings()
	if err != nil || v.TimeZone != "" {
		return err
	}
	if v.TimeZone = visitors.LocalTimeZone(); v.TimeZone == "" {
		return nil
	}
	return visitorSettings.Set(p, v)
}
