package visits

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// Settings is what staff decide about a room.
type Settings struct {
	// Capacity is the most people who may be in at once. Zero means no limit.
	Capacity int `json:"capacity"`
	// TimeZone is an IANA name. Empty means this computer's.
	TimeZone string `json:"time_zone"`
	// KeepDays is how many days before today tracks are kept. Zero means for ever.
	KeepDays int `json:"keep_days"`
	// Hours and Holidays are as visitors.ParseHours reads them. With neither, the site is always open.
	Hours    string `json:"hours,omitempty"`
	Holidays string `json:"holidays,omitempty"`
}

var savedSettings = project.Setting[Settings]{Key: "visitors", Default: Settings{KeepDays: 90}}

// TrackOrigins lists the origins under which tracks are kept apart, real visitors first.
var TrackOrigins = []site.Origin{site.Live, site.Simulated, site.Replay}

// Check returns why the settings cannot be stored.
func (v Settings) Check() error {
	_, err := visitors.TimeZone(v.TimeZone)
	if err == nil {
		_, err = visitors.ParseHours(v.Hours, v.Holidays)
	}
	switch {
	case v.Capacity < 0:
		err = errors.New("the capacity is a number of people, or 0 for no limit")
	case v.KeepDays < 0 || v.KeepDays > visitors.MaxDays:
		err = fmt.Errorf("tracks can be kept for 1 to %d days, or with 0 for ever", visitors.MaxDays)
	}
	if err != nil {
		return app.Mistake(err)
	}
	return nil
}

// Zone returns the site's time zone, or this computer's if it has none that is known here.
func (v Settings) Zone() *time.Location {
	if zone, err := visitors.TimeZone(v.TimeZone); err == nil {
		return zone
	}
	return time.Local
}

// OpeningHours returns when the site is open. Hours that cannot be read, which Check tells, are none.
func (v Settings) OpeningHours() visitors.Hours {
	hours, _ := visitors.ParseHours(v.Hours, v.Holidays)
	return hours
}

// ZoneName names the site's time zone for the user.
func (v Settings) ZoneName() string {
	return cmp.Or(v.TimeZone, visitors.LocalTimeZone(), "this computer's time")
}

// String tells the settings in words.
func (v Settings) String() string {
	capacity, kept := "There is no capacity", "for ever"
	if v.Capacity > 0 {
		capacity = fmt.Sprint("The capacity is ", v.Capacity)
	}
	if v.KeepDays > 0 {
		kept = fmt.Sprintf("for today and %d days before", v.KeepDays)
	}
	text := fmt.Sprintf("%s. Days follow %s. Tracks are kept %s.", capacity, v.ZoneName(), kept)
	if v.Hours != "" {
		text += " Opening hours: " + v.Hours + "."
	}
	if v.Holidays != "" {
		text += " Holidays: " + v.Holidays + "."
	}
	return text
}

// Day returns the site's date at a time.
func (v Settings) Day(t time.Time) visitors.Date { return visitors.DateOf(t.In(v.Zone())) }

// Over reports whether that many people are too many.
func (v Settings) Over(people int) bool { return v.Capacity > 0 && people > v.Capacity }

// SettingsOf returns the room's capacity, time zone, hours and retention.
func SettingsOf(p *project.Project) (Settings, error) { return savedSettings.Get(p) }

// SetSettings stores the settings, and deletes the tracks that they no longer keep.
func SetSettings(p *project.Project, v Settings) error {
	if err := v.Check(); err != nil {
		return err
	}
	if err := savedSettings.Set(p, v); err != nil {
		return err
	}
	return p.Changed(forgetOldTracks(p, time.Now()))
}

// WouldForget reports whether storing the settings would delete any tracks.
func WouldForget(p *project.Project, v Settings) (bool, error) {
	for _, origin := range TrackOrigins {
		span, err := p.Store().TrackBlocksSpan(origin)
		if err != nil || span.From < float64(v.keptFrom(time.Now())) {
			return err == nil, err
		}
	}
	return false, nil
}

func (v Settings) keptFrom(now time.Time) int64 {
	if v.KeepDays <= 0 {
		return math.MinInt64
	}
	return (v.Day(now) - visitors.Date(v.KeepDays)).In(v.Zone()).From
}

func forgetOldTracks(p *project.Project, now time.Time) error {
	v, err := SettingsOf(p)
	for _, origin := range TrackOrigins {
		if err == nil {
			err = forget(p, origin, v.keptFrom(now))
		}
	}
	return err
}

func forget(p *project.Project, origin site.Origin, before int64) error {
	if err := p.Store().ForgetTrackBlocks(origin, before); err != nil {
		return err
	}
	return p.Store().ForgetIncidents(origin, before)
}

// ForgetTracks deletes every stored track and incident of one origin. Recordings stay.
func ForgetTracks(p *project.Project, origin site.Origin) error {
	return p.Changed(forget(p, origin, math.MaxInt64))
}

// pinTimeZone gives a site that has no time zone this computer's, so that its
// days stay the same when the project is opened elsewhere.
func pinTimeZone(p *project.Project) error {
	v, err := SettingsOf(p)
	if err != nil || v.TimeZone != "" {
		return err
	}
	if v.TimeZone = visitors.LocalTimeZone(); v.TimeZone == "" {
		return nil
	}
	return savedSettings.Set(p, v)
}

// Tidy is the upkeep of a project that is storing tracks of an origin: it fixes
// the time zone, summarises yesterday and deletes what is too old by now.
func Tidy(p *project.Project, origin site.Origin, now time.Time) error {
	if origin == site.Live {
		if err := errors.Join(pinTimeZone(p), summariseYesterday(p)); err != nil {
			return err
		}
	}
	return forgetOldTracks(p, now)
}
