package serve

import (
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/net/listen"
	"shadowfix/site"
)

//go:embed page
var pageFiles embed.FS

// Page is a room's live page for browsers, and the routes behind it. They only read.
type Page struct {
	project *project.Project
	room    string
	began   time.Time
	session atomic.Pointer[live.Session]
	events  *events
	venue   *otherRooms
	// metrics is nil in the window.
	metrics http.Handler

	plan      cache[planPicture]
	days      cache[[]day]
	incidents cache[[]incident]
}

// RoomName returns what the room is called on other screens.
func (o PublishOptions) RoomName(p *project.Project) string { return cmp.Or(o.Room, p.Name()) }

// NewPage returns the page of a room that is shared in that way. It says that
// nothing is counting until it is shown a session.
func NewPage(p *project.Project, sharing PublishOptions) *Page {
	page := &Page{project: p, room: sharing.RoomName(p), began: time.Now(), venue: newOtherRooms(sharing.Broker)}
	page.events = newEvents(page.now)
	return page
}

// Show has the page follow a session, or with nil none, until the returned function is called.
func (p *Page) Show(s *live.Session) (stop func()) {
	if p.session.Store(s); s == nil {
		return func() {}
	}
	return s.OnUpdate(func(site.Update) { p.events.nudge() })
}

func (p *Page) snapshot() *live.Snapshot {
	if s := p.session.Load(); s != nil {
		return s.Status()
	}
	return live.NotCounting(p.project.Layout())
}

func (p *Page) origin() site.Origin { return cmp.Or(p.snapshot().Origin, site.Live) }

func (p *Page) revision() string {
	return fmt.Sprintf("%x-%d", p.began.UnixMilli(), p.project.Revision())
}

func (p *Page) now() now { return nowOf(p.snapshot(), p.room, p.revision()) }

// Serve answers on the port until ctx ends.
func (p *Page) Serve(ctx context.Context, server *listen.Server) error {
	ctx, stop := context.WithCancel(ctx)
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	working.Go(func() { p.events.run(ctx) })
	working.Go(func() { p.venue.run(ctx) })
	return server.Serve(ctx, p.routes(ctx))
}

func (p *Page) routes(ctx context.Context) http.Handler {
	files, _ := fs.Sub(pageFiles, "page") // embedded
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("GET /health", p.serveHealth)
	if p.metrics != nil {
		mux.Handle("GET /metrics", p.metrics)
	}
	mux.Handle("GET /api/v1/now", answer(func(*http.Request) (now, error) { return p.now(), nil }))
	mux.Handle("GET /api/v1/events", p.events.handler(ctx))
	mux.Handle("GET /api/v1/room", answer(p.describe))
	mux.HandleFunc("GET /api/v1/plan", p.servePlan)
	mux.Handle("GET /api/v1/days", answer(p.recentDays))
	mux.Handle("GET /api/v1/incidents", answer(p.recentIncidents))
	mux.Handle("GET /api/v1/incidents/{id}", answer(p.replay))
	mux.Handle("GET /api/v1/venue", answer(func(*http.Request) (venueState, error) { return p.venue.state(p.room), nil }))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-cache")
		mux.ServeHTTP(w, r)
	})
}

// answer sends what get returns, as JSON.
func answer[T any](get func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch value, err := get(r); {
		case errors.Is(err, errNoIncident):
			http.Error(w, err.Error(), http.StatusNotFound)
		case err != nil:
			http.Error(w, err.Error(), http.StatusInternalServerError)
		default:
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(value) // fails only if the caller has gone
		}
	}
}

// cache lets many pages ask for what is worked out once.
type cache[T any] struct {
	mu    sync.Mutex
	key   string
	until time.Time
	value T
}

// get returns the value for a key, which is made anew when the key changes and after lasts.
func (c *cache[T]) get(key string, lasts time.Duration, build func() (T, error)) (T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if key != c.key || time.Now().After(c.until) {
		value, err := build()
		if err != nil {
			return value, err
		}
		c.key, c.until, c.value = key, time.Now().Add(lasts), value
	}
	return c.value, nil
}
