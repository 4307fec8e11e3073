//go:build !nogui

package venueview

import (
	"cmp"
	"context"
	"path/filepath"

	"fyne.io/fyne/v2"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/serve"
	"shadowfix/internal/net/listen"
	"shadowfix/ui/internal/kit"
)

// The choice of who may open a room's page, and the token, are this computer's.
// So a project from elsewhere opens no port to the network, and holds no secret.
const (
	reachKey = "page-reach "
	tokenKey = "page-token"
)

// screens serves a project's live page.
type screens struct {
	env     *kit.Env
	serving pageChoice
	page    *serve.Page
	unshow  func()
	// server and stop are nil while there is no page, and then err may say why.
	server *listen.Server
	stop   func()
	err    error
	// changed is the dialog's, while it is open.
	changed func()
}

// pageChoice is all that a page is made from.
type pageChoice struct {
	reach   serve.Reach
	token   string
	sharing serve.PublishOptions
}

// served holds the page of each open project, for the dialog to find.
var served = map[*project.Project]*screens{}

func servePage(env *kit.Env) {
	s := &screens{env: env, unshow: func() {}, changed: func() {}}
	served[env.Project] = s
	env.OnClose(func() { delete(served, env.Project) })
	env.OnSession(s.show)
	env.OnChange(s.review)
}

func (s *screens) key() string {
	path, _ := filepath.Abs(s.env.Project.Path()) // at worst, projects share a choice
	return reachKey + path
}

func (s *screens) choice() (c pageChoice) {
	preferences := fyne.CurrentApp().Preferences()
	c.sharing, _ = serve.Sharing(s.env.Project) // the status bar tells of a setting that cannot be read
	usual := serve.Nobody
	if c.sharing.Broker != "" {
		usual = serve.ThisComputer
	}
	if c.reach = cmp.Or(serve.Reach(preferences.String(s.key())), usual); c.reach == serve.Network {
		if preferences.String(tokenKey) == "" {
			preferences.SetString(tokenKey, listen.NewToken())
		}
		c.token = preferences.String(tokenKey)
	}
	return c
}

func (s *screens) show(session *live.Session) {
	if s.unshow(); s.page != nil {
		s.unshow = s.page.Show(session)
	}
}

// review starts or stops serving to suit the choice.
func (s *screens) review() {
	choice := s.choice()
	if choice == s.serving {
		return
	}
	if s.stop != nil {
		// The port must be given back before it is taken again.
		s.stop()
		return
	}
	defer func() { s.changed() }()
	s.serving = choice
	if s.server, s.err = choice.reach.Open(choice.token); s.server == nil {
		return
	}
	page, server := serve.NewPage(s.env.Project, choice.sharing), s.server
	s.page = page
	s.show(s.env.Live.Session())
	s.stop = s.env.Go(func(ctx context.Context) error { return page.Serve(ctx, server) }, func(err error) {
		if s.stop, s.server, s.page, s.err = nil, nil, nil, err; err == nil {
			s.serving = pageChoice{}
		}
		s.review()
		s.changed()
	})
}
