package venue

import (
	"fmt"
	"strings"

	"shadowfix/site"
)

// The fields are those of device discovery in Home Assistant's MQTT integration.
type discovery struct {
	Device           device               `json:"device"`
	Origin           software             `json:"origin"`
	StateTopic       string               `json:"state_topic"`
	Availability     []availability       `json:"availability"`
	AvailabilityMode string               `json:"availability_mode"`
	Components       map[string]component `json:"components"`
}

type device struct {
	Identifiers []string `json:"identifiers"`
	Name        string   `json:"name"`
	Model       string   `json:"model"`
}

type software struct {
	Name string `json:"name"`
}

type availability struct {
	Topic    string `json:"topic"`
	Template string `json:"value_template,omitempty"`
}

type component struct {
	Platform    string `json:"platform"`
	UniqueID    string `json:"unique_id,omitempty"`
	Name        string `json:"name,omitempty"`
	Template    string `json:"value_template,omitempty"`
	DeviceClass string `json:"device_class,omitempty"`
	StateClass  string `json:"state_class,omitempty"`
	Unit        string `json:"unit_of_measurement,omitempty"`
	ExpireAfter int    `json:"expire_after,omitempty"`
}

// expireAfter is the seconds without counts after which a sensor is unavailable.
const expireAfter = 10

// discover returns the id and the configuration of the room whose topics start
// with base. A replayed or simulated room is another device than the live one,
// and each is unavailable while the other speaks, so no history mixes them.
func discover(base string, room Description) (string, discovery) {
	id, name := ID(strings.ReplaceAll(base, "/", "_")), room.Name
	if room.Origin != site.Live {
		id, name = id+"_"+ID(string(room.Origin)), fmt.Sprintf("%s (%s)", name, room.Origin)
	}
	d := discovery{
		Device: device{[]string{id}, name, "Shadowfix room"}, Origin: software{"Shadowfix"},
		StateTopic: base + "/" + countsTopic, AvailabilityMode: "all", Components: map[string]component{},
		Availability: []availability{{Topic: base + "/" + statusTopic}, {
			Topic:    base + "/" + countsTopic,
			Template: fmt.Sprintf("{{ 'online' if value_json.people is not none and value_json.origin == '%s' else 'offline' }}", room.Origin),
		}},
	}
	add := func(key string, c component) {
		c.UniqueID, c.ExpireAfter = id+"_"+key, expireAfter
		d.Components[key] = c
	}
	count := func(name, value string) component {
		return component{Platform: "sensor", Name: name, Template: "{{ " + value + " }}", StateClass: "measurement", Unit: "people"}
	}
	above := func(name, class string, limit int) component {
		return component{Platform: "binary_sensor", Name: name, DeviceClass: class,
			Template: fmt.Sprintf("{{ none if value_json.people is none else 'ON' if value_json.people > %d else 'OFF' }}", limit)}
	}
	add("people", count("People", "value_json.people"))
	add("occupancy", above("Occupancy", "occupancy", 0))
	for key, c := range map[string]component{
		"attention": {Name: "Needs attention", Template: "{{ 'OFF' if value_json.health.status == 'ok' else 'ON' }}"},
		"alert":     {Name: "Alert", Template: "{{ 'ON' if value_json.get('alert') else 'OFF' }}"},
	} {
		c.Platform, c.DeviceClass = "binary_sensor", "problem"
		add(key, c)
	}
	if room.Capacity > 0 {
		add("over_capacity", above("Over capacity", "problem", room.Capacity))
	}
	for _, z := range room.Zones {
		add("zone_"+z.ID, count(z.Name, fmt.Sprintf("value_json.zones.get('%s')", z.ID)))
	}
	return id, d
}
