// Package serve runs a room with no window, and publishes it by MQTT and HTTP.
package serve

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/unattended"
	"shadowfix/internal/net/listen"
	"shadowfix/readers"
	"shadowfix/site"
)

// DefaultListen is where a served room has its page and its health, unless told otherwise.
const DefaultListen = "127.0.0.1:9732"

// Options says how to run a room with no window.
type Options struct {
	// Readers are URLs. With none, the project's own are used.
	Readers []string
	Track   project.TrackOptions
	// Publish is left out if it names no broker.
	Publish PublishOptions
	// Listen is the address for the live page, health and metrics. Empty means none.
	Listen string
	// ListenIfFree goes on without the port if it is taken, as by another room.
	ListenIfFree bool
	// Log is told of everything that changes, and warned of what goes wrong.
	Log *slog.Logger
}

// service is one room being served.
type service struct {
	options     Options
	session     *live.Session
	publication *Publication // nil without a broker
	began       time.Time
	updates     atomic.Int64
}

// Run tracks the room, stores its visitors and publishes them, until ctx ends
// or the readers do. No outage of a reader, the broker or the disk stops it.
func Run(ctx context.Context, p *project.Project, o Options) (err error) {
	if err := checkMethod(o.Track); err != nil {
		return err
	}
	s := &service{options: o, began: time.Now()}
	if s.session, err = live.NewSession(p, o.Readers...); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.session.Close()) }()
	if o.Publish.Broker != "" {
		if s.publication, err = NewPublication(s.session, o.Publish); err != nil {
			return err
		}
	}
	server, err := s.listen()
	if err != nil {
		return err
	}
	s.session.OnUpdate(func(site.Update) { s.updates.Add(1) })
	PostAlerts(s.session, func() string { return o.Publish.RoomName(p) })
	return s.run(ctx, server)
}

// checkMethod finds at once the mistakes that would otherwise wait for the first readings.
func checkMethod(o project.TrackOptions) error {
	if o.Method == "" {
		return nil
	}
	m, err := app.ChooseMethod(o.Method)
	if err == nil {
		_, err = m.Values(o.Settings...)
	}
	if err != nil {
		return app.Mistake(err)
	}
	return nil
}

// listen returns nil if there is to be no port.
func (s *service) listen() (*listen.Server, error) {
	if s.options.Listen == "" {
		return nil, nil
	}
	port, err := listen.Check(s.options.Listen, "")
	if err != nil {
		return nil, app.Mistake(err)
	}
	server, err := port.Open()
	switch {
	case err == nil:
		s.options.Log.Info("The live page is at " + strings.Join(server.Links(), " and "))
		s.options.Log.Info(fmt.Sprintf("Health is at http://%[1]s/health and metrics at http://%[1]s/metrics", server.Address()))
	case s.options.ListenIfFree:
		s.options.Log.Warn(app.Sentence(err.Error() + ", so this room has no live page, health or metrics; --listen gives it a port of its own"))
		return nil, nil
	}
	return server, err
}

func (s *service) run(ctx context.Context, server *listen.Server) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	if server != nil {
		page := NewPage(s.session.Project(), s.options.Publish)
		page.metrics = s.metrics()
		defer page.Show(s.session)()
		group.Go(func() error { return page.Serve(ctx, server) })
	}
	if s.publication != nil {
		group.Go(func() error { return s.publication.Run(ctx) })
	}
	s.lookAfter(ctx, group)
	s.session.Track(s.options.Track)
	s.session.Start()
	group.Go(func() error {
		defer stop()
		return s.watch(ctx)
	})
	return group.Wait()
}

// lookAfter starts the chores, and takes guests. A failure of either stops no counting.
func (s *service) lookAfter(ctx context.Context, group *errgroup.Group) {
	group.Go(func() error {
		if err := s.session.Host(ctx); err != nil {
			s.options.Log.Warn(app.Sentence("no window or command can change this room while it is served: " + err.Error()))
		}
		return nil
	})
	group.Go(func() error {
		unattended.Chores(ctx, s.session.Project(), func(news unattended.News) {
			if s.session.ReportFault(news.Fault, news.Err); news.Done != "" {
				s.options.Log.Info(news.Done)
			}
		})
		return nil
	})
}

// watch logs each change, and returns when there is no more to serve.
func (s *service) watch(ctx context.Context) error {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	told := map[string]bool{}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-s.session.Done():
			return s.session.Err()
		case <-ticker.C:
		}
		shot := s.session.Status()
		// A service that can never count should fail where it is seen.
		if shot.Showing == live.NoBaseline {
			return errors.New(strings.TrimSuffix(shot.Why, "."))
		}
		news := s.news(shot)
		for _, line := range news {
			if !told[gist(line.text)] {
				s.options.Log.Log(ctx, line.level, line.text)
			}
		}
		clear(told)
		for _, line := range news {
			told[gist(line.text)] = true
		}
	}
}

// gist leaves out a line's numbers, so that a count which runs is logged once.
func gist(line string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return -1
		}
		return r
	}, line)
}

type logLine struct {
	level slog.Level
	text  string
}

// news returns how things stand, a sentence each.
func (s *service) news(shot *live.Snapshot) (lines []logLine) {
	tell := func(well bool, text string) {
		if well {
			lines = append(lines, logLine{slog.LevelInfo, text})
		} else if text != "" {
			lines = append(lines, logLine{slog.LevelWarn, text})
		}
	}
	for _, r := range shot.Readers {
		state := strings.TrimSuffix(string(r.State)+": "+r.Detail, ": ")
		tell(r.State == readers.Connected && len(r.Warnings) == 0, app.Sentence(fmt.Sprintf("Reader %s is %s", r.Name, strings.Join(append([]string{state}, r.Warnings...), "; "))))
	}
	switch p := s.publication; {
	case p == nil:
	case p.Connected():
		tell(true, "Publishing "+p.String())
	case p.Problem() != nil:
		tell(false, app.Sentence(p.Problem().Error()))
	}
	if shot.Counted() {
		tell(true, fmt.Sprintf("Tracking with %s (%s).", shot.Method, shot.Origin))
	} else {
		tell(false, shot.Why)
	}
	for _, n := range shot.Notices {
		tell(false, n.Text)
	}
	for _, f := range shot.Health.Faults {
		if f.Kind != "reader" && f.Kind != "broker" && !slices.ContainsFunc(lines, func(l logLine) bool { return l.text == f.Detail }) {
			tell(false, f.Detail)
		}
	}
	for _, a := range shot.Alerts {
		tell(false, "Alert: "+a.Text+".")
	}
	if shot.Health.Status == live.OK {
		tell(false, shot.Banner().Footnote)
	}
	return lines
}
