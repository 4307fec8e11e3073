package serve

import (
	"encoding/json"
	"math"
	"net/http"
	"time"

	"shadowfix/app"
	"shadowfix/readers"
	"shadowfix/site"
)

// health is the body of GET /health.
type health struct {
	// Status is ok, degraded or down.
	Status   string      `json:"status"`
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

func (s *service) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.metrics())
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) {
		h := s.health()
		w.Header().Set("Content-Type", "application/json")
		if h.Status == "down" {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		_ = json.NewEncoder(w).Encode(h) // fails only if the caller has gone
	})
	return mux
}

// health is down while visitors are not being counted and stored. A lost broker
// or one lost reader among several only degrades it, as a restart would not help.
func (s *service) health() health {
	shot := s.session.Status()
	h := health{Status: "ok", Problems: []string{}, Origin: shot.Origin, Method: shot.Method, Version: app.Version, Uptime: int64(time.Since(s.began).Seconds())}
	problem := func(status, text string) { h.Status, h.Problems = status, append(h.Problems, app.Sentence(text)) }
	for _, r := range shot.Readers {
		h.Readers = append(h.Readers, readerHealth{r.Name, r.State, math.Round(r.PerSecond*10) / 10, r.Skipped})
		if r.State != readers.Connected {
			problem("degraded", "reader "+r.Name+" is "+string(r.State))
		}
	}
	switch p := s.publication; {
	case p == nil || p.Connected():
	case p.Problem() != nil:
		problem("degraded", p.Problem().Error())
	default:
		problem("degraded", "the broker is not connected yet")
	}
	for _, doubt := range shot.Doubts() {
		problem("degraded", doubt.Text)
	}
	if err := s.session.KeepingProblem(); err != nil {
		problem("down", err.Error())
	}
	if people := len(shot.People); shot.Counted() {
		h.People = &people
	} else {
		problem("down", shot.Why)
	}
	return h
}
