package venue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync/atomic"
	"time"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/net/retry"
	"shadowfix/site"
)

const (
	// Counts go out when they change, and otherwise once a heartbeat.
	heartbeat = time.Second
	// pollInterval is how often a publisher asks whether readings still arrive.
	pollInterval = 200 * time.Millisecond
	// backlog is how many updates may wait for the broker before the oldest is dropped.
	backlog = 16
	// lastCall is how long a room that is stopping waits for its alerts to be taken.
	lastCall = 2 * time.Second
)

// PublisherOptions says what to publish.
type PublisherOptions struct {
	Room Description
	// Discovery is Home Assistant's discovery prefix. Empty means no discovery.
	Discovery string
	// Fresh reports whether the last update still holds.
	Fresh func() bool
	// Condition, if there is one, returns the room's health and what it is alerting staff to.
	Condition func() (health Health, alert string)
	// Alerts, if there are any, are each sent at least once.
	Alerts *retry.Queue[Alert]
	// Changed is told of each connection, with nil, and of each failure.
	Changed func(cause error)
}

// Publisher speaks for one room. Nothing that the broker does can hold up the
// tracker: positions that cannot be sent are dropped, never sent late.
type Publisher struct {
	broker  *mqttlink.Broker
	options PublisherOptions
	base    string
	queue   chan positions
	earlier chan discovery
	latest  atomic.Pointer[counts]

	connected     atomic.Bool
	sent, dropped atomic.Int64
}

// NewPublisher checks its arguments and touches no network.
func NewPublisher(broker *mqttlink.Broker, o PublisherOptions) (*Publisher, error) {
	prefix, err := prefixOf(broker)
	if err := errors.Join(err, checkPrefix(o.Discovery)); err != nil {
		return nil, err
	}
	if strings.TrimSpace(o.Room.Name) == "" {
		return nil, errors.New("the room needs a name")
	}
	return &Publisher{broker: broker, options: o, base: prefix + "/" + ID(o.Room.Name), queue: make(chan positions, backlog), earlier: make(chan discovery, 1)}, nil
}

// Topics returns the filter that matches the room's topics.
func (p *Publisher) Topics() string { return p.base + "/#" }

// Connected reports whether the broker is reachable.
func (p *Publisher) Connected() bool { return p.connected.Load() }

// Tally returns how many updates have been sent and dropped.
func (p *Publisher) Tally() (sent, dropped int64) { return p.sent.Load(), p.dropped.Load() }

// Publish takes an update and the number of people in each zone, which is
// negative where it is unknown. It returns at once, and is for one goroutine.
func (p *Publisher) Publish(u site.Update, inZones []int) {
	room, n := p.options.Room, len(u.People)
	c := counts{Origin: room.Origin, People: &n, Zones: make(map[string]int, len(room.Zones))}
	for i, z := range room.Zones {
		if inZones[i] >= 0 {
			c.Zones[z.ID] = inZones[i]
		}
	}
	p.latest.Store(&c)
	if !p.connected.Load() {
		p.dropped.Add(1)
		return
	}
	if len(p.queue) == backlog {
		p.dropOldest()
	}
	p.queue <- positions{Thousandths(u.T), room.Origin, People(u.People)}
}

func (p *Publisher) dropOldest() {
	select {
	case <-p.queue:
		p.dropped.Add(1)
	default:
	}
}

// Run publishes until ctx ends, through any outage of the broker, and then
// says that the room is offline.
func (p *Publisher) Run(ctx context.Context) error {
	var began time.Time
	brief := 0
	return p.broker.Keep(ctx, mqttlink.Client{
		// With a constant id, a new connection ends a half-dead old one, whose
		// will would otherwise come later and call the room offline.
		ID:      "shadowfix" + digest(p.base) + digest(p.base+"/"),
		Will:    &mqttlink.Message{Topic: p.base + "/" + statusTopic, Payload: []byte(offline), Retained: true},
		Persist: true,
		Receive: p.noteEarlier,
		Connected: func(ctx context.Context, conn *mqttlink.Conn) error {
			began = time.Now()
			return p.speak(ctx, conn)
		},
		Lost: func(cause error) {
			if brief++; time.Since(began) > 10*time.Second {
				brief = 0
			}
			if began = (time.Time{}); brief >= 2 {
				cause = fmt.Errorf("%w again; is another room also named %q?", cause, p.options.Room.Name)
			}
			p.options.Changed(cause)
		},
	})
}

func (p *Publisher) speak(ctx context.Context, conn *mqttlink.Conn) error {
	if err := p.announce(ctx, conn); err != nil {
		return err
	}
	for range backlog {
		p.dropOldest()
	}
	p.connected.Store(true)
	defer p.connected.Store(false)
	p.options.Changed(nil)
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	var told counts
	var toldAt time.Time
	for {
		select {
		case <-ctx.Done():
			// The last alert may say why the room is stopping.
			last, giveUp := context.WithTimeout(context.WithoutCancel(ctx), lastCall)
			defer giveUp()
			return p.sendAlerts(last, conn)
		case <-ticker.C:
		case earlier := <-p.earlier:
			if err := p.retire(ctx, conn, earlier); err != nil {
				return err
			}
		case message := <-p.queue:
			if err := conn.Send(ctx, encode(p.base+"/"+positionsTopic, message, false)); err != nil {
				p.dropped.Add(1)
				return err
			}
			p.sent.Add(1)
		}
		if err := p.sendAlerts(ctx, conn); err != nil {
			return err
		}
		if now := p.counts(); !now.same(told) || time.Since(toldAt) > heartbeat-pollInterval/2 {
			told, toldAt = now, time.Now()
			if err := conn.Send(ctx, encode(p.base+"/"+countsTopic, now, false)); err != nil {
				return err
			}
		}
	}
}

func (p *Publisher) sendAlerts(ctx context.Context, conn *mqttlink.Conn) error {
	if p.options.Alerts == nil {
		return nil
	}
	return p.options.Alerts.Deliver(func(a Alert) error { return conn.Publish(ctx, encode(p.base+"/"+alertsTopic, a, false)) })
}

// announce is repeated on each connection, as a broker may have restarted empty.
func (p *Publisher) announce(ctx context.Context, conn *mqttlink.Conn) error {
	messages := []mqttlink.Message{encode(p.base+"/"+roomTopic, p.options.Room, true)}
	if p.options.Discovery != "" {
		topic, config := p.discoveryMessage()
		_ = conn.Subscribe(ctx, topic) // A user who may only write cannot retire entities, and can do all else.
		messages = append(messages, encode(topic, config, true))
	}
	for _, m := range append(messages, mqttlink.Message{Topic: p.base + "/" + statusTopic, Payload: []byte(online), Retained: true}) {
		if err := conn.Publish(ctx, m); err != nil {
			return err
		}
	}
	return nil
}

func (p *Publisher) counts() counts {
	c := counts{Origin: p.options.Room.Origin, Zones: map[string]int{}}
	if latest := p.latest.Load(); latest != nil && p.options.Fresh() {
		c = *latest
	}
	if p.options.Condition != nil {
		c.Health, c.Alert = p.options.Condition()
	}
	c.T = Thousandths(site.Seconds(time.Now()))
	return c
}

func (c counts) same(o counts) bool {
	if c.Health != o.Health || c.Alert != o.Alert {
		return false
	}
	if c.People == nil || o.People == nil {
		return c.People == o.People
	}
	return *c.People == *o.People && maps.Equal(c.Zones, o.Zones)
}

func encode[T Description | discovery | positions | counts | Alert](topic string, value T, retained bool) mqttlink.Message {
	// Only a number that is not finite fails to encode, and layouts and updates have none.
	payload, _ := json.Marshal(value)
	return mqttlink.Message{Topic: topic, Payload: payload, Retained: retained}
}
