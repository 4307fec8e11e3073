package venue

import (
	"fmt"

	"shadowfix/site"
)

const alertsTopic = "alerts"

// Health is a room's state of health, as its counts carry it.
type Health struct {
	// Status is ok, degraded or down.
	Status   string `json:"status"`
	Headline string `json:"headline"`
	Advice   string `json:"advice"`
	// Resting is true of a room that is closed and has its sensors off, which is no outage.
	Resting bool `json:"resting,omitempty"`
}

// Troubled reports whether the room needs attention. One that does not tell its health does not.
func (h Health) Troubled() bool { return h.Status != "" && h.Status != "ok" && !h.Resting }

// The events of an Alert.
const (
	Raised = "raised"
	Ended  = "ended"
)

// Alert is the beginning or the end of an incident, for MQTT, a webhook and the browser alike.
type Alert struct {
	// ID is the same in both events of an incident.
	ID     string      `json:"id"`
	Event  string      `json:"event"`
	Room   string      `json:"room"`
	Origin site.Origin `json:"origin"`
	Rule   string      `json:"rule"`
	Zone   string      `json:"zone"`
	From   int64       `json:"from"`
	To     *int64      `json:"to"`
	// Message is what the room's screens say. Text is a line that stands by itself, for a chat.
	Message string `json:"message"`
	Text    string `json:"text"`
}

// Completed returns the alert with its ID and Text.
func (a Alert) Completed() Alert {
	a.ID, a.Text = fmt.Sprint(a.From, "-", digest(fmt.Sprint(a.Room, "\n", a.Origin, "\n", a.Rule, "\n", a.Zone))), a.Room
	if a.Origin != site.Live {
		a.Text += " (" + string(a.Origin) + ")"
	}
	if a.Event == Ended {
		a.Text += ", no longer"
	}
	a.Text += ": " + a.Message
	return a
}
