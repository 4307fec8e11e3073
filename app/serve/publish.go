package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"shadowfix/app"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/alerts"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/net/retry"
	"shadowfix/internal/net/venue"
	"shadowfix/readers"
	"shadowfix/site"
)

// DefaultDiscovery is where Home Assistant looks for devices unless told otherwise.
const DefaultDiscovery = "homeassistant"

// PublishOptions says where a room's positions and counts go.
type PublishOptions struct {
	// Broker is an mqtt:// or mqtts:// URL, whose path is the start of the topics.
	Broker string `json:"broker,omitempty"`
	// Room is the room's name. Empty means the project's.
	Room string `json:"room,omitempty"`
	// Discovery is Home Assistant's discovery prefix. Empty means no discovery.
	Discovery string `json:"discovery"`
}

var savedSharing = project.Setting[PublishOptions]{Key: "sharing", Default: PublishOptions{Discovery: DefaultDiscovery}}

// Sharing returns where the window and serve publish the room. It holds no password.
func Sharing(p *project.Project) (PublishOptions, error) { return savedSharing.Get(p) }

// SetSharing stores the broker, less its password, and the room's name. With
// no broker the room is not published.
func SetSharing(p *project.Project, broker, room string) error {
	o, _ := Sharing(p) // a setting that cannot be read is replaced
	o.Broker, o.Room = broker, room
	return setSharing(p, o)
}

func setSharing(p *project.Project, o PublishOptions) (err error) {
	if o.Broker, o.Room = strings.TrimSpace(o.Broker), strings.TrimSpace(o.Room); o.Broker != "" {
		if _, o.Broker, err = WatchVenue(o.Broker, ""); err != nil {
			return err
		}
	}
	return savedSharing.Set(p, o)
}

// Save stores how the room is shared and tracked, or neither if one is wrong.
func Save(p *project.Project, sharing PublishOptions, method project.TrackOptions) error {
	if err := checkMethod(method); err != nil {
		return err
	}
	if err := setSharing(p, sharing); err != nil {
		return err
	}
	return live.SavedMethod.Set(p, method)
}

// Publication sends what a session tracks to a broker.
type Publication struct {
	session *live.Session
	options PublishOptions
	broker  *mqttlink.Broker
	current atomic.Pointer[announcement]
	problem atomic.Pointer[error]
	alerts  retry.Queue[venue.Alert]
}

// announcement publishes the room for as long as its description holds.
type announcement struct {
	*venue.Publisher
	room venue.Description
}

// NewPublication checks the options and touches no network.
func NewPublication(s *live.Session, o PublishOptions) (p *Publication, err error) {
	p = &Publication{session: s, options: o}
	if p.broker, err = mqttlink.Parse(o.Broker); err == nil {
		err = p.renew()
	}
	if err != nil {
		return nil, app.Mistake(err)
	}
	return p, nil
}

func (p *Publication) describe() venue.Description {
	project := p.session.Project()
	settings, _ := visits.SettingsOf(project) // the defaults will do: no capacity is told
	return venue.Describe(p.options.RoomName(project), p.session.Origin(), settings.Capacity, project.Layout())
}

func (p *Publication) renew() (err error) {
	e := &announcement{room: p.describe()}
	e.Publisher, err = venue.NewPublisher(p.broker, venue.PublisherOptions{
		Room: e.room, Discovery: p.options.Discovery,
		Fresh:     func() bool { return p.session.Status().Counted() },
		Condition: p.condition, Alerts: &p.alerts,
		Changed: func(cause error) {
			p.problem.Store(&cause)
			p.session.ReportFault(brokerFault, cause)
		},
	})
	if err == nil {
		p.current.Store(e)
	}
	return err
}

var brokerFault = live.Fault{Kind: "broker", Status: live.Degraded, Headline: "The venue cannot see this room", Advice: "Counting goes on. If this lasts, check the network."}

func (p *Publication) condition() (health venue.Health, alert string) {
	shot := p.session.Status()
	if i := slices.IndexFunc(shot.Alerts, func(i visits.Incident) bool { return i.Rule != string(alerts.Health) }); i >= 0 {
		alert = shot.Alerts[i].Text
	}
	return venue.Health{Status: string(shot.Health.Status), Headline: shot.Health.Headline, Advice: shot.Health.Advice, Resting: shot.Resting()}, alert
}

// inZones returns the number of people in each of the zones that were announced, or -1.
func (e *announcement) inZones(counts []live.ZoneCount) []int {
	people := make([]int, len(e.room.Zones))
	for i, z := range e.room.Zones {
		if people[i] = -1; i < len(counts) && counts[i].Name == z.Name && counts[i].Known {
			people[i] = counts[i].People
		}
	}
	return people
}

// Run publishes until ctx ends, through any outage of the broker, and starts
// over when the room's zones, capacity or origin change.
func (p *Publication) Run(ctx context.Context) (err error) {
	connecting := brokerFault
	connecting.Passing = true
	p.session.ReportFault(connecting, errors.New("the broker is not connected yet"))
	defer p.session.ReportFault(brokerFault, nil)
	defer p.session.OnAlert(func(i visits.Incident) { p.alerts.Put(alertOf(i, p.current.Load().room.Name)) })()
	defer p.session.OnUpdate(func(u site.Update) {
		if e, shot := p.current.Load(), p.session.Status(); e.room.Origin == shot.Origin && shot.Showing != live.Behind {
			e.Publish(u, e.inZones(shot.Zones))
		}
	})()
	for ; err == nil && ctx.Err() == nil; err = cmp.Or(err, p.renew()) {
		e := p.current.Load()
		valid, expire := context.WithCancel(ctx)
		var watching sync.WaitGroup
		watching.Go(func() {
			for readers.Sleep(valid, time.Second) {
				if !reflect.DeepEqual(e.room, p.describe()) {
					expire()
				}
			}
		})
		err = e.Run(valid)
		expire()
		watching.Wait()
	}
	return err
}

// Connected reports whether the broker is reachable.
func (p *Publication) Connected() bool { return p.current.Load().Connected() }

// String says what goes where, without the password.
func (p *Publication) String() string {
	return fmt.Sprintf("%s to %s", p.current.Load().Topics(), p.broker)
}

// Problem returns why the broker cannot be reached, if the last attempt failed.
func (p *Publication) Problem() error {
	if problem := p.problem.Load(); problem != nil {
		return *problem
	}
	return nil
}

// WatchVenue returns a subscriber, not yet running, to every room at a broker,
// and the broker's URL without its password. An empty password leaves that to
// the URL or the environment.
func WatchVenue(address, password string) (*venue.Subscriber, string, error) {
	broker, err := mqttlink.Parse(address)
	if err == nil && password != "" {
		err = broker.SetPassword(password)
	}
	if err != nil {
		return nil, "", app.Mistake(err)
	}
	subscriber, err := venue.NewSubscriber(broker)
	if err != nil {
		return nil, "", app.Mistake(err)
	}
	return subscriber, broker.String(), nil
}
