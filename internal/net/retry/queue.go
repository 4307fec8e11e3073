package retry

import (
	"context"
	"slices"
	"sync"
)

// longestQueue is how many messages may wait. Past it the second oldest is dropped, as the oldest may be on its way.
const longestQueue = 256

// Queue holds messages, in order, until one consumer has delivered them. The zero value is empty.
type Queue[T any] struct {
	mu      sync.Mutex
	waiting []T
	// added is closed by the next Put, if anyone waits for one.
	added chan struct{}
}

// Put adds a message, and never waits.
func (q *Queue[T]) Put(message T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) == longestQueue {
		q.waiting = slices.Delete(q.waiting, 1, 2)
	}
	if q.waiting = append(q.waiting, message); q.added != nil {
		close(q.added)
		q.added = nil
	}
}

// Deliver passes on each message that waits, and stops at the first that fails, which stays.
func (q *Queue[T]) Deliver(send func(T) error) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.waiting) > 0 {
		next := q.waiting[0]
		q.mu.Unlock()
		err := send(next)
		if q.mu.Lock(); err != nil {
			return err
		}
		q.waiting = slices.Delete(q.waiting, 0, 1)
	}
	return nil
}

// Await returns true once a message waits, or false if none does and ctx has ended.
func (q *Queue[T]) Await(ctx context.Context) bool {
	q.mu.Lock()
	added, some := make(chan struct{}), len(q.waiting) > 0
	q.added = added
	q.mu.Unlock()
	if some {
		return true
	}
	select {
	case <-added:
		return true
	case <-ctx.Done():
		return false
	}
}
