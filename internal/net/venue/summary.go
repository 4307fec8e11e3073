package venue

import (
	"cmp"
	"time"

	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// Summary is how a room stands, in a few words for its card on another screen.
type Summary struct {
	// Tone is calm, warning or alarm.
	Tone  string `json:"tone"`
	Words string `json:"words"`
}

// Summary returns how the room stands at now.
func (r Room) Summary(now time.Time) Summary {
	marked := func(tone, words string) Summary {
		if r.Origin != site.Live {
			words = string(r.Origin) + ": " + words
		}
		return Summary{tone, words}
	}
	limited := r.State == Current && r.Capacity > 0
	switch {
	case r.State == Offline:
		return Summary{"warning", "Offline"}
	case r.State == Stale && r.Heard.IsZero():
		return Summary{"warning", "Not heard yet"}
	case r.State == Stale:
		return Summary{"warning", "Stale for " + visitors.Duration(now.Sub(r.Heard).Seconds())}
	case r.Health.Resting:
		return Summary{"calm", "Closed"}
	case r.State == NoData:
		return Summary{"warning", cmp.Or(r.Health.Headline, "No signal")}
	case limited && r.Count > r.Capacity:
		return marked("alarm", "Over capacity")
	case r.Alert != "":
		return marked("alarm", r.Alert)
	case r.Health.Troubled():
		return marked("warning", r.Health.Headline)
	case limited && r.Count == r.Capacity:
		return marked("warning", "Full")
	}
	return Summary{"calm", string(r.Origin)}
}
