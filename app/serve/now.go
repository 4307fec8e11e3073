package serve

import (
	"time"

	"shadowfix/app/live"
	"shadowfix/app/visits"
	"shadowfix/internal/net/venue"
	"shadowfix/site"
)

// now is the body of GET /api/v1/now, and of each event of GET /api/v1/events.
type now struct {
	// T is the time of the count, or while that is unknown this computer's.
	T      float64     `json:"t"`
	Origin site.Origin `json:"origin"`
	// People is null while the count is unknown, and so is a zone's count.
	People   []venue.Person  `json:"people"`
	Zones    map[string]*int `json:"zones"`
	Capacity int             `json:"capacity"`
	Closed   bool            `json:"closed"`
	Health   live.Health     `json:"health"`
	Banner   live.Banner     `json:"banner"`
	Footnote string          `json:"footnote"`
	Alerts   []venue.Alert   `json:"alerts"`
	// Revision changes when the answer of GET /api/v1/room may have.
	Revision string `json:"revision"`
}

func nowOf(shot *live.Snapshot, room, revision string) now {
	banner := shot.Banner()
	n := now{
		T: venue.Thousandths(site.Seconds(time.Now())), Origin: shot.Origin, Zones: map[string]*int{}, Capacity: shot.Capacity, Closed: shot.Closed,
		Health: shot.Health, Banner: banner, Footnote: banner.Footnote, Alerts: []venue.Alert{}, Revision: revision,
	}
	if shot.Counted() {
		n.T, n.People = venue.Thousandths(shot.T), venue.People(shot.People)
	}
	for _, z := range shot.Zones {
		if n.Zones[z.Name] = nil; z.Known {
			n.Zones[z.Name] = &z.People
		}
	}
	for _, i := range shot.Alerts {
		n.Alerts = append(n.Alerts, alertOf(i, room))
	}
	return n
}

func alertOf(i visits.Incident, room string) venue.Alert {
	a := venue.Alert{Event: venue.Raised, Room: room, Origin: i.Origin, Rule: i.Rule, Zone: i.Zone, From: i.From, Message: i.Text}
	if !i.Ongoing {
		a.Event, a.To = venue.Ended, &i.To
	}
	return a.Completed()
}
