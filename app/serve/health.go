package serve

import (
	"encoding/json"
	"math"
	"net/http"
	"time"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/readers"
	"shadowfix/site"
)

// health is the body of GET /health.
type health struct {
	live.Health
	// Problems are the faults' details.
	Problems []string    `json:"problems"`
	Origin   site.Origin `json:"origin"`
	Method   string      `json:"method"`
	// People is null while the count is unknown.
	People  *int           `json:"people"`
	Readers []readerHealth `json:"readers"`
	Version string         `json:"version"`
	Uptime  int64          `json:"uptime_s"`
}

type readerHealth struct {
	Name      string        `json:"name"`
	State     readers.State `json:"state"`
	PerSecond float64       `json:"readings_per_s"`
	Skipped   int64         `json:"skipped"`
}

func (p *Page) serveHealth(w http.ResponseWriter, _ *http.Request) {
	h := healthOf(p.snapshot(), p.began)
	w.Header().Set("Content-Type", "application/json")
	if h.Status == live.Down {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = json.NewEncoder(w).Encode(h) // fails only if the caller has gone
}

func healthOf(shot *live.Snapshot, began time.Time) health {
	h := health{
		Health: shot.Health, Problems: []string{}, Origin: shot.Origin, Method: shot.Method, People: ifKnown(shot.Counted(), len(shot.People)),
		Readers: []readerHealth{}, Version: app.Version, Uptime: int64(time.Since(began).Seconds()),
	}
	for _, r := range shot.Readers {
		h.Readers = append(h.Readers, readerHealth{r.Name, r.State, math.Round(r.PerSecond*10) / 10, r.Skipped})
	}
	for _, f := range h.Faults {
		h.Problems = append(h.Problems, f.Detail)
	}
	return h
}
