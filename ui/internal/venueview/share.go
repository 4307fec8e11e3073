//go:build !nogui

package venueview

import (
	"time"

	"shadowfix/app/live"
	"shadowfix/app/serve"
	"shadowfix/ui/internal/kit"
)

// sharer publishes the window's session, if the project says where to.
type sharer struct {
	env         *kit.Env
	session     *live.Session
	options     serve.PublishOptions
	publication *serve.Publication
	err         error
	// stop is nil while nothing is being published.
	stop func()
}

// Share keeps a project's room in its venue and on other screens, whichever page is shown.
func Share(env *kit.Env) {
	s := &sharer{env: env}
	env.OnSession(func(*live.Session) { s.review() })
	env.OnChange(s.review)
	env.Every(time.Second, s.indicate)
	servePage(env)
}

// review starts or stops publishing to suit the session and the project.
func (s *sharer) review() {
	options, err := serve.Sharing(s.env.Project)
	session := s.env.Live.Session()
	if session == s.session && options == s.options {
		return
	}
	if s.stop != nil {
		// The old connection must say offline before a new one says online.
		s.stop()
		return
	}
	s.session, s.options, s.publication, s.err = session, options, nil, err
	if session == nil || options.Broker == "" || session.Snapshot().Replayed != nil {
		return
	}
	if s.publication, s.err = serve.NewPublication(session, options); s.err == nil {
		s.stop = s.env.Go(s.publication.Run, func(error) {
			s.stop, s.session, s.publication = nil, nil, nil
			s.review()
		})
	}
}

func (s *sharer) indicate() {
	switch {
	case s.err != nil:
		s.env.Indicate("venue", kit.Warning, "Venue: check its address")
	case s.publication == nil:
		s.env.Indicate("venue", kit.Info, "")
	case s.publication.Connected():
		s.env.Indicate("venue", kit.Good, "Venue: sharing")
	default:
		s.env.Indicate("venue", kit.Warning, "Venue: not reached")
	}
}
