package visits

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/render/mapdraw"
	"shadowfix/internal/render/table"
	"shadowfix/site"
	"shadowfix/store"
)

// Incident is a time for which a rule was broken.
type Incident = store.Incident

// Times are in seconds.
const (
	// abandonedAfter without news, an ongoing incident is one whose room has stopped.
	abandonedAfter = 60
	// A replay has replayMargin before and after its incident, and is cut off at longestReplay.
	replayMargin, longestReplay = 10, 3600
)

// AllTime is a period that holds every incident.
var AllTime = visitors.Period{From: math.MinInt64, To: math.MaxInt64}

// Incidents returns those of some origins that touch a period, oldest first.
func Incidents(p *project.Project, during visitors.Period, origins ...site.Origin) (all []Incident, err error) {
	for _, origin := range origins {
		some, err := p.Store().Incidents(origin, during.From, during.To)
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	for i := range all {
		all[i].Ongoing = all[i].Ongoing && time.Now().Unix()-all[i].To < abandonedAfter
	}
	slices.SortStableFunc(all, func(a, b Incident) int { return cmp.Compare(a.From, b.From) })
	return all, nil
}

// IncidentTable is the incident log. One that is still going on has no end.
func IncidentTable(incidents []Incident, zone *time.Location) table.Table {
	t := table.Table{Title: "Incidents", Columns: []table.Column{
		{Key: "from", Title: "From"}, {Key: "to", Title: "To"}, {Key: "rule", Title: "Rule"}, {Key: "zone", Title: "Zone"}, {Key: "origin", Title: "Origin"},
	}}
	for _, i := range incidents {
		to := timeCell(i.To, zone)
		if i.Ongoing {
			to = table.Number(site.Unknown)
		}
		t.Rows = append(t.Rows, []table.Cell{timeCell(i.From, zone), to, table.Text(i.Rule), table.Text(i.Zone), table.Text(string(i.Origin))})
	}
	return t
}

func timeCell(t int64, zone *time.Location) table.Cell {
	return table.Text(time.Unix(t, 0).In(zone).Format(time.RFC3339))
}

// Replay is where people were round an incident.
type Replay struct {
	Incident Incident
	visitors.Period
	// Seconds are those of the period that have data, in order.
	Seconds []visitors.Second
}

// ReplayOf reads an incident's stored tracks.
func ReplayOf(p *project.Project, i Incident) (Replay, error) {
	const longestBlock = 60
	r := Replay{Incident: i, Period: visitors.Period{From: i.From - replayMargin, To: min(i.To+replayMargin, i.From+longestReplay)}}
	var decoder visitors.Decoder
	next := r.From
	err := p.Store().TrackBlocks(i.Origin, r.From-longestBlock, r.To, func(start int64, data []byte) error {
		return decoder.Decode(start, data, func(s visitors.Second) {
			if s.T >= next && s.T < r.To {
				r.Seconds, next = append(r.Seconds, visitors.Second{T: s.T, People: slices.Clone(s.People)}), s.T+1
			}
		})
	})
	return r, err
}

// Draw puts in a scene who was there at a second, with the way that they had come
// since another, and reports whether that second has data.
func (r Replay) Draw(scene *mapdraw.Scene, since, at int64) (known bool) {
	scene.Origin, scene.HideNodes = site.Replay, true
	if r.Incident.Origin == site.Simulated {
		scene.Origin = site.Simulated
	}
	paths := map[uint32]int{}
	for _, s := range r.Seconds {
		if s.T < since || s.T > at {
			continue
		}
		known = s.T == at
		for _, who := range s.People {
			target := strconv.FormatUint(uint64(who.ID), 10)
			if _, begun := paths[who.ID]; !begun {
				paths[who.ID], scene.Paths = len(scene.Paths), append(scene.Paths, mapdraw.Path{Ink: mapdraw.TargetInk(target), Trail: true, Width: 3})
			}
			path := &scene.Paths[paths[who.ID]]
			if path.Points = append(path.Points, who.Point); known {
				scene.People = append(scene.People, site.Estimate{Target: target, Point: who.Point, Sigma: who.Sigma})
			}
		}
	}
	return known
}

// WriteMap writes a PNG of everyone's way up to the incident's end.
func (r Replay) WriteMap(p *project.Project, w io.Writer, zone *time.Location) error {
	scene := mapdraw.Scene{Layout: p.Layout(), Caption: time.Unix(r.Incident.From, 0).In(zone).Format("2 Jan 2006 15:04:05 ") + r.Incident.Text}
	r.Draw(&scene, r.From, min(r.Incident.To, r.To-1))
	return p.WriteMap(w, &scene, 1600, 1200)
}

// Table has a row for each person at each second.
func (r Replay) Table(zone *time.Location) table.Table {
	t := table.Table{Title: "Replay", Columns: []table.Column{
		{Key: "t", Title: "Time"}, {Key: "target", Title: "Person"}, {Key: "x", Title: "x (m)"}, {Key: "y", Title: "y (m)"}, {Key: "sigma", Title: "Sigma (m)"}, {Key: "origin", Title: "Origin"},
	}}
	for _, s := range r.Seconds {
		for _, who := range s.People {
			t.Rows = append(t.Rows, slices.Concat([]table.Cell{timeCell(s.T, zone)}, table.Numbers(float64(who.ID), who.X, who.Y, who.Sigma), []table.Cell{table.Text(string(r.Incident.Origin))}))
		}
	}
	return t
}
