package serve

import (
	"context"
	"sync/atomic"
	"time"

	"shadowfix/internal/net/venue"
	"shadowfix/readers"
	"shadowfix/site"
)

// unwatchedAfter without a page asking, the venue is no longer listened to.
const unwatchedAfter = time.Minute

// otherRooms listens to the venue's counts, but only while a page shows them.
type otherRooms struct {
	// subscriber is nil for a room that is in no venue.
	subscriber *venue.Subscriber
	asked      atomic.Int64 // Unix seconds
}

// venueState is the body of GET /api/v1/venue.
type venueState struct {
	// Shared is false for a room that has no broker.
	Shared bool        `json:"shared"`
	Rooms  []otherRoom `json:"rooms"`
}

type otherRoom struct {
	Name     string      `json:"name"`
	Origin   site.Origin `json:"origin"`
	State    venue.State `json:"state"`
	People   *int        `json:"people"`
	Capacity int         `json:"capacity"`
	venue.Summary
}

func newOtherRooms(broker string) *otherRooms {
	o := &otherRooms{}
	if broker != "" {
		// An address that cannot be used is told of by the publication.
		if o.subscriber, _, _ = WatchVenue(broker, ""); o.subscriber != nil {
			o.subscriber.CountsOnly()
		}
	}
	return o
}

func (o *otherRooms) wanted() bool { return time.Since(time.Unix(o.asked.Load(), 0)) < unwatchedAfter }

func (o *otherRooms) run(ctx context.Context) {
	for o.subscriber != nil && readers.Sleep(ctx, heartbeat) {
		if !o.wanted() {
			continue
		}
		listening, stop := context.WithCancel(ctx)
		stopped := make(chan error)
		go func() { stopped <- o.subscriber.Run(listening) }()
		for o.wanted() && ctx.Err() == nil {
			readers.Sleep(ctx, time.Second)
		}
		stop()
		<-stopped //nolint:errcheck // it outlasts every failure, which leaves the rooms stale
	}
}

// state returns every room but the one of that name.
func (o *otherRooms) state(own string) venueState {
	now, state := time.Now(), venueState{Shared: o.subscriber != nil, Rooms: []otherRoom{}}
	if o.asked.Store(now.Unix()); !state.Shared {
		return state
	}
	for _, r := range o.subscriber.View(now).Rooms {
		if r.ID != venue.ID(own) {
			state.Rooms = append(state.Rooms, otherRoom{r.Name, r.Origin, r.State, ifKnown(r.State == venue.Current, r.Count), r.Capacity, r.Summary(now)})
		}
	}
	return state
}
