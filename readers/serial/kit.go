package serial

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"shadowfix/readers"
)

const (
	// MostBoards is how many boards a kit has time for.
	MostBoards = 16
	// MaxKitNumber is the highest number that a kit can have. Boards start with 0.
	MaxKitNumber = 255
	// silentAfter is the seconds without a report after which a board counts as silent.
	silentAfter = 3.0
	// mostRemembered bounds the list of boards.
	mostRemembered = 80
)

// Board is one ESP32 of a kit.
type Board struct {
	ID string
	// Plugged is true of the one on the serial port.
	Plugged, Blinking bool
	// Hears counts the boards that it has heard lately.
	Hears int
	// Silent is the seconds since its last report, or 0 if that was lately.
	Silent float64
}

// State says in a word or two how the board stands.
func (b Board) State() string {
	switch {
	case b.Silent > 0:
		return "silent"
	case b.Blinking:
		return "blinking"
	case b.Plugged:
		return "plugged in"
	}
	return "heard"
}

// board is what is remembered of one. Times are those of arrival.
type board struct {
	plugged, blinking bool
	// reported is when it last reported, and first when it was first known of.
	reported, first float64
	// hears holds when it last heard each other board.
	hears map[string]float64
}

// Kit is the boards behind a serial port. It is safe for use by several goroutines.
type Kit struct {
	mu     sync.Mutex
	send   func(line string) error // nil while the port is closed
	number int
	boards map[string]*board
	// latest is when the last report arrived.
	latest float64
}

// KitOf returns the kit behind a source, which has no boards unless one is
// plugged in. It is nil if the source is no serial port.
func KitOf(s readers.Source) *Kit {
	if port, ok := s.(*source); ok {
		return &port.kit
	}
	return nil
}

// connect starts afresh, with a way to the port or with nil.
func (k *Kit) connect(send func(line string) error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.send, k.boards = send, map[string]*board{}
}

func (k *Kit) note(r report, now float64) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if r.number != k.number || len(k.boards) > mostRemembered {
		clear(k.boards)
	}
	k.number, k.latest = r.number, now
	known := func(id string) *board {
		if k.boards[id] == nil {
			k.boards[id] = &board{first: now, hears: map[string]float64{}}
		}
		return k.boards[id]
	}
	b := known(r.board)
	b.plugged, b.blinking, b.reported = r.plugged, r.blinking, now
	for _, reading := range r.heard {
		known(reading.Tx)
		b.hears[reading.Tx] = now
	}
}

// Boards returns the kit's number, and every board known of since the port was opened, by id.
func (k *Kit) Boards(now float64) (number int, boards []Board) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, id := range slices.Sorted(maps.Keys(k.boards)) {
		b := k.boards[id]
		shown := Board{ID: id, Plugged: b.plugged}
		if silent := now - max(b.reported, b.first); silent > silentAfter {
			shown.Silent = silent
		} else {
			shown.Blinking = b.blinking
		}
		for _, at := range b.hears {
			if now-at <= silentAfter {
				shown.Hears++
			}
		}
		boards = append(boards, shown)
	}
	return k.number, boards
}

// condition puts the kit in words, for a source's health.
func (k *Kit) condition(now float64) (detail, warning string) {
	number, boards := k.Boards(now)
	k.mu.Lock()
	defer k.mu.Unlock()
	heard, far := 0, []string{}
	for _, b := range boards {
		if b.Silent == 0 {
			heard++
		} else if b.Silent > 2*silentAfter && k.heardLately(b.ID, now) {
			far = append(far, b.ID)
		}
	}
	switch detail = fmt.Sprintf("kit %d, %d boards", number, heard); {
	case heard == 1:
		detail, warning = strings.TrimSuffix(detail, "s"), "The board hears no other. Are the rest switched on, with the same kit number?"
	case heard > MostBoards:
		warning = fmt.Sprintf("%d boards are heard, and a kit has time for %d. If these are two kits, give one another number.", heard, MostBoards)
	case len(far) > 0:
		warning = "The board that is plugged in does not hear the reports of " + strings.Join(far, ", ") + ". Plug in one that is nearer the middle."
	}
	return detail, warning
}

func (k *Kit) heardLately(id string, now float64) bool {
	for _, b := range k.boards {
		if at, ok := b.hears[id]; ok && now-at <= silentAfter {
			return true
		}
	}
	return false
}

// Blink has a board flash its LED for ten seconds, and any other stop. It
// returns once the board says that it does, or ctx ends.
func (k *Kit) Blink(ctx context.Context, id string) error {
	return k.order(ctx, "blink ", []string{id}, func(b *board) bool { return b != nil && b.blinking })
}

// Renumber gives boards a kit number, which they keep. Boards hear only those
// of their own number. It returns once each has been heard under the new
// number or, if the plugged board keeps the old one, has left that.
func (k *Kit) Renumber(ctx context.Context, number int, ids []string) error {
	if number < 0 || number > MaxKitNumber {
		return fmt.Errorf("a kit's number is from 0 to %d, not %d", MaxKitNumber, number)
	}
	k.mu.Lock()
	follows := k.number == number || slices.ContainsFunc(ids, func(id string) bool { return k.boards[id] != nil && k.boards[id].plugged })
	k.mu.Unlock()
	return k.order(ctx, fmt.Sprintf("number %02x", number), ids, func(b *board) bool {
		if follows {
			return b != nil && k.number == number
		}
		return b == nil || k.latest-b.reported > silentAfter
	})
}

// order sends a line that names boards, and waits until each has obeyed, which is asked with k.mu held.
func (k *Kit) order(ctx context.Context, verb string, ids []string, obeyed func(*board) bool) error {
	k.mu.Lock()
	send := k.send
	unknown := slices.IndexFunc(ids, func(id string) bool { return k.boards[id] == nil })
	k.mu.Unlock()
	switch {
	case send == nil || len(ids) == 0:
		return errors.New("no board of a kit is heard")
	case unknown >= 0:
		return fmt.Errorf("no board %s is heard", ids[unknown])
	}
	// The first newline ends any noise that the board has gathered.
	if err := send("\n" + kitPrefix + verb + strings.ReplaceAll(strings.Join(ids, ""), boardPrefix, "") + "\n"); err != nil {
		return fmt.Errorf("writing to the board: %w", err)
	}
	for {
		k.mu.Lock()
		left := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return obeyed(k.boards[id]) })
		k.mu.Unlock()
		if len(left) == 0 {
			return nil
		}
		if !readers.Sleep(ctx, 20*time.Millisecond) {
			if errors.Is(ctx.Err(), context.Canceled) {
				return ctx.Err()
			}
			return fmt.Errorf("no answer came from %s; check its power, or plug it in itself", strings.Join(left, ", "))
		}
	}
}
