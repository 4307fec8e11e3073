package serve

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/net/venue"
	"shadowfix/site"
)

const (
	recountEvery = 15 * time.Second
	// The page lists the newest mostIncidents of the last incidentsReach.
	incidentsReach = 7 * 24 * time.Hour
	mostIncidents  = 50
)

// day is an item of GET /api/v1/days. A figure is null where there is no data.
type day struct {
	Date     string      `json:"date"`
	Origin   site.Origin `json:"origin"`
	Visitors *int        `json:"visitors"`
	Peak     *int        `json:"peak"`
	PeakAt   string      `json:"peak_at"`
	Stay     *float64    `json:"median_stay_s"`
	// Open is how long the site has been open so far, and Known how much of that has data.
	Open  int64     `json:"open_s"`
	Known int64     `json:"known_s"`
	Hours []hour    `json:"hours"`
	Zones []zoneDay `json:"zones"`
}

type hour struct {
	From     string `json:"from"`
	Visitors *int   `json:"visitors"`
	// State is counted, closed, missing or future.
	State string `json:"state"`
}

type zoneDay struct {
	Name   string   `json:"name"`
	Visits *int     `json:"visits"`
	Stay   *float64 `json:"median_stay_s"`
}

func ifKnown[T any](known bool, value T) *T {
	if !known {
		return nil
	}
	return &value
}

// recentDays returns today and yesterday.
func (p *Page) recentDays(r *http.Request) ([]day, error) {
	origin := p.origin()
	return p.days.get(fmt.Sprint(p.revision(), origin), recountEvery, func() (days []day, err error) {
		settings, err := visits.SettingsOf(p.project)
		if err != nil {
			return nil, err
		}
		now := time.Now()
		for ago := range visitors.Date(2) {
			date := settings.Day(now) - ago
			report, err := visits.Count(r.Context(), p.project, p.project.Layout(), visits.Query{Origin: origin, Days: visits.Days{First: date, Last: date}, Every: time.Hour}, nil)
			if err != nil {
				return nil, err
			}
			days = append(days, dayOf(date, report, now))
		}
		return days, nil
	})
}

func dayOf(date visitors.Date, r visitors.Report, now time.Time) day {
	known := r.Total.Known > 0
	d := day{
		Date: date.String(), Origin: r.Origin, Visitors: ifKnown(known, r.Total.Arrivals), Peak: ifKnown(known, r.Total.Peak),
		Stay: ifKnown(site.Known(r.Room.Median), r.Room.Median), Zones: []zoneDay{},
	}
	if d.Open, d.Known = r.OpenTime(r.Total, now); r.Total.Peak > 0 {
		d.PeakAt = r.PeakTime()
	}
	for _, b := range r.Bins {
		h := hour{From: r.When(b.From), Visitors: ifKnown(b.Known > 0, b.Arrivals), State: "missing"}
		switch open, _ := r.OpenTime(b, now); {
		case b.Shut() && b.Arrivals == 0:
			h.State = "closed"
		case b.Known > 0:
			h.State = "counted"
		case open == 0:
			h.State = "future"
		}
		d.Hours = append(d.Hours, h)
	}
	for _, z := range r.Zones {
		d.Zones = append(d.Zones, zoneDay{z.Name, ifKnown(known && !z.Blind, z.Visits), ifKnown(site.Known(z.Median), z.Median)})
	}
	return d
}

// incident is an item of GET /api/v1/incidents.
type incident struct {
	venue.Alert
	stored visits.Incident
}

// recentIncidents returns the newest first.
func (p *Page) recentIncidents(*http.Request) ([]incident, error) {
	origin := p.origin()
	return p.incidents.get(string(origin), heartbeat, func() ([]incident, error) {
		all, err := visits.Incidents(p.project, visitors.Period{From: time.Now().Add(-incidentsReach).Unix(), To: visits.AllTime.To}, origin)
		recent := []incident{}
		for _, i := range slices.Backward(all[max(len(all)-mostIncidents, 0):]) {
			recent = append(recent, incident{alertOf(i, p.room), i})
		}
		return recent, err
	})
}

// replay is the body of GET /api/v1/incidents/ID.
type replay struct {
	Incident venue.Alert `json:"incident"`
	From     int64       `json:"from"`
	To       int64       `json:"to"`
	// Seconds leaves out those that have no data.
	Seconds []second `json:"seconds"`
}

type second struct {
	T      int64          `json:"t"`
	People []venue.Person `json:"people"`
}

var errNoIncident = errors.New("there is no such incident among the recent ones")

func (p *Page) replay(r *http.Request) (replay, error) {
	recent, err := p.recentIncidents(r)
	if err != nil {
		return replay{}, err
	}
	i := slices.IndexFunc(recent, func(i incident) bool { return i.ID == r.PathValue("id") })
	if i < 0 {
		return replay{}, errNoIncident
	}
	stored, err := visits.ReplayOf(p.project, recent[i].stored)
	out := replay{recent[i].Alert, stored.From, stored.To, []second{}}
	for _, s := range stored.Seconds {
		people := make([]venue.Person, len(s.People))
		for k, who := range s.People {
			people[k] = venue.Person{Target: strconv.FormatUint(uint64(who.ID), 10), X: who.X, Y: who.Y, Sigma: who.Sigma}
		}
		out.Seconds = append(out.Seconds, second{s.T, people})
	}
	return out, err
}
