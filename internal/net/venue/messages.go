// Package venue joins rooms through an MQTT broker: a Publisher speaks for one
// room, and a Subscriber gathers them all. docs/venue.md gives the topics and
// payloads, which other programs depend on.
package venue

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"shadowfix/internal/net/mqttlink"
	"shadowfix/site"
)

// A room's topics are PREFIX/ROOM/ and one of these.
const (
	statusTopic    = "status"
	roomTopic      = "room"
	positionsTopic = "positions"
	countsTopic    = "counts"

	defaultPrefix = "shadowfix"
	online        = "online"
	offline       = "offline"
)

// Description is what a room says of itself.
type Description struct {
	Name     string         `json:"name"`
	Origin   site.Origin    `json:"origin"`
	Capacity int            `json:"capacity,omitempty"`
	Area     site.Rect      `json:"area"`
	Walls    []site.Segment `json:"walls"`
	Zones    []Zone         `json:"zones"`
	// With an Outline, Area is the rectangle round it.
	Outline   site.Polygon   `json:"outline,omitempty"`
	Doors     []site.Segment `json:"doors,omitempty"`
	Obstacles []site.Polygon `json:"obstacles,omitempty"`
}

// Zone is a zone and the id under which it is counted.
type Zone struct {
	ID string `json:"id"`
	site.Zone
}

// Describe returns the description of a room. It tells nothing of the nodes.
func Describe(name string, origin site.Origin, capacity int, layout site.Layout) Description {
	d := Description{Name: name, Origin: origin, Capacity: capacity, Area: layout.Floor(), Walls: append([]site.Segment{}, layout.Walls...), Zones: []Zone{}}
	d.Outline, d.Doors, d.Obstacles = layout.Outline, layout.Doors, layout.Obstacles
	for _, z := range layout.Zones {
		id := ID(z.Name)
		if slices.ContainsFunc(d.Zones, func(other Zone) bool { return other.ID == id }) {
			id += "-" + digest(z.Name)
		}
		d.Zones = append(d.Zones, Zone{id, z})
	}
	return d
}

// Layout returns the room, to draw.
func (d Description) Layout() site.Layout {
	l := site.Layout{Area: d.Area, Outline: d.Outline, Doors: d.Doors, Obstacles: d.Obstacles, Walls: d.Walls}
	for _, z := range d.Zones {
		l.Zones = append(l.Zones, z.Zone)
	}
	return l
}

type positions struct {
	T      float64     `json:"t"`
	Origin site.Origin `json:"origin"`
	People []Person    `json:"people"`
}

// Person is one position, as MQTT and the browser get it.
type Person struct {
	Target string  `json:"target"`
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Sigma  float64 `json:"sigma"`
}

// People rounds estimates for a message. Nobody is an empty list, never nil.
func People(estimates []site.Estimate) []Person {
	people := make([]Person, len(estimates))
	for i, e := range estimates {
		people[i] = Person{e.Target, Thousandths(e.X), Thousandths(e.Y), Thousandths(e.Sigma)}
	}
	return people
}

// counts has no People and no Zones while there are no readings.
type counts struct {
	T      float64        `json:"t"`
	Origin site.Origin    `json:"origin"`
	People *int           `json:"people"`
	Zones  map[string]int `json:"zones"`
	Health Health         `json:"health,omitzero"`
	// Alert is the message of an incident that is going on, health aside.
	Alert string `json:"alert,omitempty"`
}

// Thousandths rounds a time or a length as every message gives it.
func Thousandths(v float64) float64 { return math.Round(v*1000) / 1000 }

var (
	plainName = regexp.MustCompile(`^[a-z0-9_][a-z0-9_ -]{0,47}$`)
	notPlain  = regexp.MustCompile(`[^a-z0-9_]+`)
)

// ID spells a name so that it is safe as a level of a topic, and in Home
// Assistant's ids and templates: "Main hall" is main-hall. A name that loses
// characters on the way gains a digest, which keeps it apart from others.
func ID(name string) string {
	lower := strings.ToLower(strings.TrimSpace(name))
	if plainName.MatchString(lower) {
		return strings.ReplaceAll(lower, " ", "-")
	}
	stem := notPlain.ReplaceAllString(lower, "-")
	return strings.TrimLeft(strings.Trim(stem[:min(len(stem), 40)], "-")+"-"+digest(name), "-")
}

func digest(name string) string {
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%x", sum[:3])
}

// prefixOf returns what a venue's topics start with: the path of its URL.
func prefixOf(broker *mqttlink.Broker) (string, error) {
	prefix := cmp.Or(strings.TrimSuffix(broker.Topic, "/"), defaultPrefix)
	return prefix, checkPrefix(prefix)
}

func checkPrefix(prefix string) error {
	if strings.ContainsAny(prefix, "+#\x00") || strings.HasPrefix(prefix, "$") {
		return fmt.Errorf("topics cannot start with %q: leave out + and #, and a leading $", prefix)
	}
	return nil
}
