package live

import (
	"sync"
	"time"

	"shadowfix/site"
)

// inbox carries readings from a session's sources to one consumer, in bounded memory.
type inbox struct {
	limit int
	// ready has a token whenever there may be something to take.
	ready chan struct{}

	mu       sync.Mutex
	room     sync.Cond
	readings []site.Reading
	closed   bool
	// first is when the oldest of the readings came.
	first time.Time
	// since belongs to the consumer, and is when the oldest of those that it last took came.
	since time.Time
}

func newInbox(limit int) *inbox {
	b := &inbox{limit: limit, ready: make(chan struct{}, 1)}
	b.room.L = &b.mu
	return b
}

// put adds a batch. When the inbox is full it waits if told to, and otherwise
// drops what the consumer has not taken and returns how many that was.
func (b *inbox) put(batch []site.Reading, wait bool) (dropped int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for wait && len(b.readings) >= b.limit && !b.closed {
		b.room.Wait()
	}
	if b.closed {
		return 0
	}
	if len(b.readings) >= b.limit {
		dropped, b.readings = len(b.readings), b.readings[:0]
	}
	if len(b.readings) == 0 {
		b.first = time.Now()
	}
	b.readings = append(b.readings, batch...)
	nudge(b.ready)
	return dropped
}

// take returns what has gathered, in exchange for the memory of the last result.
func (b *inbox) take(spare []site.Reading) (readings []site.Reading, more bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	readings, b.readings, b.since = b.readings, spare[:0], b.first
	b.room.Broadcast()
	return readings, !b.closed
}

// close refuses further readings. What has gathered can still be taken.
func (b *inbox) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	b.room.Broadcast()
	nudge(b.ready)
}

func nudge(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// listeners is functions to call one at a time. Once a remove has returned,
// its function is not running and will not run.
type listeners[T any] struct {
	mu  sync.Mutex
	all map[*func(T)]bool
}

func (l *listeners[T]) add(f func(T)) (remove func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.all == nil {
		l.all = map[*func(T)]bool{}
	}
	l.all[&f] = true
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.all, &f)
	}
}

func (l *listeners[T]) call(v T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for f := range l.all {
		(*f)(v)
	}
}
