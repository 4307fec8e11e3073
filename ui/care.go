//go:build !nogui

package ui

import (
	"context"

	"shadowfix/app/live"
	"shadowfix/app/unattended"
	"shadowfix/ui/internal/kit"
)

// lookAfter does for an open project what serve does for its own: its chores, and
// taking guests while it counts. As a guest itself, it shows the room that is being counted.
func lookAfter(env *kit.Env) {
	if env.Project.IsGuest() {
		env.Go(func(ctx context.Context) error { env.Project.Follow(ctx); return nil }, nil)
		env.Indicate("guest", kit.Info, "Counted by another Shadowfix")
		env.Error("Could not follow the room", env.Live.Connect())
		return
	}
	doChores(env)
	hosting := make(chan struct{}, 1) // the last session's socket goes before the next one's comes
	env.OnSession(func(session *live.Session) {
		if session == nil || !session.Counts() || !env.Project.IsHolder() {
			return
		}
		env.Go(func(ctx context.Context) error {
			hosting <- struct{}{}
			defer func() { <-hosting }()
			return session.Host(ctx)
		}, func(err error) {
			if err != nil {
				env.Notify("While this window counts, no other Shadowfix can change the project: " + err.Error())
			}
		})
	})
}

// doChores keeps a failure in the status bar, and in the health of each session.
func doChores(env *kit.Env) {
	latest := map[string]unattended.News{}
	tell := func(session *live.Session) {
		for kind, news := range latest {
			text := ""
			if news.Err != nil {
				text = news.Fault.Headline
			}
			if env.Indicate(kind, kit.Warning, text); session != nil {
				session.ReportFault(news.Fault, news.Err)
			}
		}
	}
	env.OnSession(tell)
	env.Go(func(ctx context.Context) error {
		unattended.Chores(ctx, env.Project, func(news unattended.News) {
			env.Do(func() {
				latest[news.Fault.Kind] = news
				if tell(env.Live.Session()); news.Err != nil {
					env.Notify(kit.Sentence(news.Err.Error()))
				}
			})
		})
		return nil
	}, nil)
}
