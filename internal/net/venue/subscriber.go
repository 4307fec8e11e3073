package venue

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/site"
)

// Limits of what a subscriber takes. Anything past them is counted and skipped.
const (
	maxRooms   = 1000
	maxPayload = 1 << 20
	maxPeople  = 1000
	maxName    = 256
)

// staleAfter is how long a room may be silent before its figures are withdrawn.
const staleAfter = 5 * heartbeat / 2

// State says whether a room's figures can be believed.
type State string

// The states of a room. In all but Current, its figures are unknown.
const (
	Current State = "current"
	// NoData is a room that is running but has no readings.
	NoData State = "no data"
	// Stale is a room that has not been heard of lately.
	Stale State = "stale"
	// Offline is a room that was stopped, or whose connection broke.
	Offline State = "offline"
)

// Room is one room as last heard of. It is read-only.
type Room struct {
	ID string
	Description
	State State
	// Heard is when it last sent figures, or zero if it never has.
	Heard time.Time
	// T is the room's own time for People.
	T      float64
	People []site.Estimate
	// Count and InZones, which is by zone id, hold only in state Current.
	Count   int
	InZones map[string]int
	// Health and Alert are as its last counts told them.
	Health Health
	Alert  string
}

// View is the whole venue at one moment.
type View struct {
	// Rooms are in the order of their names.
	Rooms     []Room
	Connected bool
	// Problem is why the broker cannot be reached, if an attempt has failed.
	Problem error
	// Skipped counts malformed messages.
	Skipped int
}

// Total returns how many people are in the current rooms of an origin, how many
// such rooms there are, and how many more whose figures are unknown.
func (v View) Total(origin site.Origin) (people, counted, unknown int) {
	for _, r := range v.Rooms {
		switch {
		case cmp.Or(r.Origin, site.Live) != origin:
		case r.State == Current:
			people, counted = people+r.Count, counted+1
		default:
			unknown++
		}
	}
	return people, counted, unknown
}

// Subscriber gathers every room under one prefix. It judges age by this
// computer's clock alone, so the rooms' clocks need not be right.
type Subscriber struct {
	broker *mqttlink.Broker
	prefix string
	topics []string
	// arrived lets a benchmark time each update.
	arrived func(t float64)

	mu    sync.Mutex
	rooms map[string]*Room
	view  View
}

// NewSubscriber checks the broker's topic and touches no network.
func NewSubscriber(broker *mqttlink.Broker) (*Subscriber, error) {
	prefix, err := prefixOf(broker)
	if err != nil {
		return nil, err
	}
	return &Subscriber{broker: broker, prefix: prefix + "/", topics: []string{"+"}, rooms: map[string]*Room{}, arrived: func(float64) {}}, nil
}

// CountsOnly leaves the positions, which are most of the traffic, with the broker. Call it before Run.
func (s *Subscriber) CountsOnly() { s.topics = []string{statusTopic, roomTopic, countsTopic} }

// Run listens until ctx ends, through any outage or refusal of the broker.
func (s *Subscriber) Run(ctx context.Context) error {
	note := func(problem error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.view.Connected, s.view.Problem = problem == nil, problem
	}
	var filters []string
	for _, topic := range s.topics {
		filters = append(filters, s.prefix+"+/"+topic)
	}
	return s.broker.Keep(ctx, mqttlink.Client{
		Filters: filters, Persist: true, Lost: note,
		Receive:   func(m mqttlink.Message) { s.receive(m, time.Now()) },
		Connected: func(context.Context, *mqttlink.Conn) error { note(nil); return nil },
	})
}

// View returns the venue as it stands at now.
func (s *Subscriber) View(now time.Time) View {
	s.mu.Lock()
	defer s.mu.Unlock()
	view := s.view
	for _, held := range s.rooms {
		r := *held
		if r.State != Offline && now.Sub(r.Heard) > staleAfter {
			r.State = Stale
		}
		if r.State != Current {
			r.People, r.Count, r.InZones = nil, 0, nil
		}
		view.Rooms = append(view.Rooms, r)
	}
	slices.SortFunc(view.Rooms, func(a, b Room) int { return cmp.Or(compareNames(a.Name, b.Name), strings.Compare(a.ID, b.ID)) })
	return view
}

// compareNames puts Hall 2 before Hall 10.
func compareNames(a, b string) int {
	stem := func(name string) string { return strings.ToLower(strings.TrimRight(name, "0123456789")) }
	return cmp.Or(strings.Compare(stem(a), stem(b)), len(a)-len(b), strings.Compare(a, b))
}

func (s *Subscriber) receive(m mqttlink.Message, now time.Time) {
	id, topic, _ := strings.Cut(strings.TrimPrefix(m.Topic, s.prefix), "/")
	read, ours := map[string]func(*Room, []byte) bool{
		statusTopic: (*Room).readStatus, roomTopic: (*Room).readDescription,
		positionsTopic: (*Room).readPositions, countsTopic: (*Room).readCounts,
	}[topic]
	figures := topic == positionsTopic || topic == countsTopic
	// Figures that a broker or a bridge kept are of unknown age.
	if !ours || figures && m.Retained {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(m.Payload) == 0 && !figures {
		delete(s.rooms, id)
		return
	}
	room, known := s.rooms[id]
	if !known {
		room = &Room{ID: id, Description: Description{Name: id}, State: Stale}
	}
	if !known && len(s.rooms) == maxRooms || len(id) > maxName || len(m.Payload) > maxPayload || !read(room, m.Payload) {
		s.view.Skipped++
		return
	}
	s.rooms[id] = room
	if figures {
		room.Heard = now
	}
	if topic == positionsTopic {
		s.arrived(room.T)
	}
}

func (r *Room) readStatus(payload []byte) bool {
	switch status := string(payload); {
	case status == offline:
		r.State, r.People = Offline, nil
	case status != online:
		return false
	case r.State == Offline:
		r.State = Stale
	}
	return true
}

func (r *Room) readDescription(payload []byte) bool {
	var d Description
	if json.Unmarshal(payload, &d) != nil || d.Name == "" || len(d.Name) > maxName || !isOrigin(d.Origin) || d.Layout().Validate() != nil {
		return false
	}
	r.Description = d
	return true
}

func (r *Room) readPositions(payload []byte) bool {
	var p positions
	if json.Unmarshal(payload, &p) != nil || p.People == nil || len(p.People) > maxPeople || !isOrigin(p.Origin) {
		return false
	}
	people := make([]site.Estimate, len(p.People))
	for i, who := range p.People {
		if len(who.Target) > maxName || who.Sigma < 0 || max(math.Abs(who.X), math.Abs(who.Y), who.Sigma) > 1e8 {
			return false
		}
		people[i] = site.Estimate{Target: who.Target, Point: site.Point{X: who.X, Y: who.Y}, Sigma: who.Sigma}
	}
	r.State, r.Origin, r.T, r.People, r.Count = Current, p.Origin, p.T, people, len(people)
	return true
}

func (r *Room) readCounts(payload []byte) bool {
	var c counts
	if json.Unmarshal(payload, &c) != nil || !isOrigin(c.Origin) || c.People != nil && (*c.People < 0 || *c.People > maxPeople) {
		return false
	}
	if r.Origin, r.Health, r.Alert = c.Origin, c.Health, c.Alert; c.People == nil {
		r.State, r.People = NoData, nil
	} else {
		r.State, r.Count, r.InZones = Current, *c.People, c.Zones
	}
	return true
}

func isOrigin(o site.Origin) bool { return o == site.Live || o == site.Replay || o == site.Simulated }
