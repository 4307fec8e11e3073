package mqtttest

import (
	"context"
	"net/url"
	"time"

	"shadowfix/internal/net/mqttlink"
)

// Link returns the broker as a client that it accepts would see it.
func (b *Broker) Link() *mqttlink.Broker {
	b.tb.Helper()
	u, err := url.Parse(b.URL)
	b.must(err)
	if b.options.Username != "" {
		u.User = url.UserPassword(b.options.Username, b.options.Password)
	}
	if b.options.TLS {
		u.RawQuery = "pin=" + b.Pin
	}
	link, err := mqttlink.FromURL(u)
	b.must(err)
	return link
}

// Publish sends the messages in order, and returns once the broker has them.
func (b *Broker) Publish(messages ...mqttlink.Message) {
	b.tb.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), deadline)
	defer cancel()
	b.must(b.Link().Keep(ctx, mqttlink.Client{Connected: func(ctx context.Context, conn *mqttlink.Conn) error {
		for ; len(messages) > 0; messages = messages[1:] {
			if err := conn.Publish(ctx, messages[0]); err != nil {
				return err
			}
		}
		cancel()
		return nil
	}}))
	if len(messages) > 0 {
		b.tb.Fatalf("could not publish to %s", messages[0].Topic)
	}
}

// Feed is a subscription that lasts as long as the test, through restarts.
type Feed struct {
	broker   *Broker
	messages chan mqttlink.Message
}

// Subscribe returns once the broker has accepted the subscription.
func (b *Broker) Subscribe(filter string) *Feed {
	b.tb.Helper()
	feed := &Feed{b, make(chan mqttlink.Message, 1<<12)}
	ctx, cancel := context.WithCancel(context.Background())
	subscribed, markSubscribed := context.WithCancel(ctx)
	link, ended := b.Link(), make(chan error, 1)
	go func() {
		ended <- link.Keep(ctx, mqttlink.Client{
			Filters:   []string{filter},
			Connected: func(context.Context, *mqttlink.Conn) error { markSubscribed(); return nil },
			Receive: func(m mqttlink.Message) {
				select {
				case feed.messages <- m:
				case <-ctx.Done():
				}
			},
		})
	}()
	b.tb.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			b.tb.Error(err)
		}
	})
	select {
	case <-subscribed.Done():
	case <-time.After(deadline):
		b.tb.Fatalf("could not subscribe to %s", filter)
	}
	return feed
}

// Await passes over messages until one is wanted, and fails the test if none comes.
func (f *Feed) Await(what string, wanted func(mqttlink.Message) bool) mqttlink.Message {
	f.broker.tb.Helper()
	for timeout := time.After(deadline); ; {
		select {
		case m := <-f.messages:
			if wanted(m) {
				return m
			}
		case <-timeout:
			f.broker.tb.Fatalf("no message came with %s", what)
		}
	}
}
