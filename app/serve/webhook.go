package serve

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"time"

	"shadowfix/app/live"
	"shadowfix/app/visits"
	"shadowfix/internal/net/retry"
	"shadowfix/internal/net/venue"
	"shadowfix/internal/net/webhook"
)

// lastCall is how long a session that is closing waits for its alerts to be taken.
const lastCall = 2 * time.Second

var webhookFault = live.Fault{Kind: "webhook", Status: live.Degraded, Headline: "Alerts are not getting out", Advice: "Watch this screen, and tell whoever set the room up."}

// poster sends a session's alerts to the webhook that its project has at the time.
type poster struct {
	session *live.Session
	queue   retry.Queue[venue.Alert]
	// refused is the webhook that turned the last alert down, if one did.
	refused string
}

// PostAlerts sends the session's alerts to the room's webhook, in order and
// through any outage of it, for as long as the session lasts. Room names the room.
func PostAlerts(s *live.Session, room func() string) {
	p := &poster{session: s}
	s.OnAlert(func(i visits.Incident) { p.queue.Put(alertOf(i, room())) })
	open, closing := context.WithCancel(context.Background())
	sending, giveUp := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for open.Err() == nil {
			p.await(open)
			_ = p.queue.Deliver(func(a venue.Alert) error { return p.post(sending, a) }) // fails only once it is given up
		}
		_ = p.queue.Deliver(func(a venue.Alert) error { return p.post(sending, a) })
	}()
	s.OnClose(func() error {
		closing()
		timer := time.AfterFunc(lastCall, giveUp)
		<-done
		timer.Stop()
		giveUp()
		return nil
	})
}

// await returns when an alert waits or ctx has ended. Meanwhile a refusal is forgotten if the webhook is changed.
func (p *poster) await(ctx context.Context) {
	for p.refused != "" && ctx.Err() == nil {
		moment, cancel := context.WithTimeout(ctx, time.Second)
		waits := p.queue.Await(moment)
		if cancel(); waits {
			return
		}
		if p.address() != p.refused {
			p.refused = ""
			p.session.ReportFault(webhookFault, nil)
		}
	}
	p.queue.Await(ctx)
}

func (p *poster) address() string {
	saved, _ := visits.AlertsOf(p.session.Project()) // the session's health tells of a setting that cannot be read
	return cmp.Or(os.Getenv(webhook.Variable), saved.Webhook)
}

// post tries until the alert is taken or refused, or ctx ends.
func (p *poster) post(ctx context.Context, a venue.Alert) error {
	body, _ := json.Marshal(a) // strings and whole numbers
	trying, taken := context.WithCancel(ctx)
	defer taken()
	var address string
	refusal := retry.Reconnect(trying, func(ctx context.Context) (err error) {
		if address = p.address(); address != "" {
			err = webhook.Post(ctx, address, body)
		}
		if err == nil {
			taken()
		}
		return err
	}, func(cause error) { p.session.ReportFault(webhookFault, cause) })
	if p.refused = ""; refusal != nil {
		p.refused = address
	}
	p.session.ReportFault(webhookFault, refusal)
	return ctx.Err()
}
