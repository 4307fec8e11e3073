package store

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"shadowfix/site"
)

// maxLinks is the most pairs of sender and receiver in one recording.
const maxLinks = 1_000_000

// ErrNoReadings is the end of a recording in which nothing was heard.
var ErrNoReadings = errors.New("there were no readings, so nothing was stored")

// Writer adds one recording to the project. One goroutine uses it, and must
// end it with Finish or Discard.
type Writer struct {
	store  *Store
	id     RecordingID
	codec  codec
	clock  site.Clock
	origin site.Origin
	// release lets go of the lock that shows other processes that this writer lives.
	release func()

	numbers map[site.Link]int
	stored  int
	// What the next commit holds.
	links    []site.Link
	rows     []row
	truth    []site.TruthRow
	odometry []site.Odometry
	gaps     []Gap
}

// Import starts a recording that is whole or absent: nobody sees it before
// Finish. It takes r's Name, Role, Origin, Source and Note.
func (s *Store) Import(r Recording) (*Writer, error) { return s.begin(r, importing) }

// Record starts a recording of which every Commit survives a crash.
func (s *Store) Record(r Recording) (*Writer, error) { return s.begin(r, Ongoing) }

func (s *Store) begin(r Recording, state State) (*Writer, error) {
	if err := checkRole(r.Role); err != nil {
		return nil, err
	}
	if s.access == Read {
		return nil, s.write(nil)
	}
	release, err := s.holdAdding(lockTimeout)
	if err != nil {
		return nil, explain(s.path, err)
	}
	w := &Writer{store: s, origin: r.Origin, release: release, numbers: map[site.Link]int{}}
	err = s.write(func(tx *sql.Tx) error {
		if err := checkName(tx, r.Name, 0); err != nil {
			return err
		}
		return tx.QueryRow(`INSERT INTO recording (name, role, origin, source, note, added, state, layout, baseline)
			VALUES (?, ?, ?, ?, ?, ?, ?, (SELECT max(id) FROM layout), (SELECT max(id) FROM recording WHERE role = ? AND state IN (?, ?)))
			RETURNING id`,
			r.Name, r.Role, r.Origin, r.Source, r.Note, site.Seconds(time.Now()), state, site.Baseline, Whole, Interrupted).Scan(&w.id)
	})
	if err != nil {
		release()
		return nil, err
	}
	return w, nil
}

// ID returns the id of the recording being written.
func (w *Writer) ID() RecordingID { return w.id }

// SetClock says how the recording's times are spelled.
func (w *Writer) SetClock(c site.Clock) { w.clock = c }

// SetOrigin corrects where the readings come from.
func (w *Writer) SetOrigin(o site.Origin) { w.origin = o }

// Add takes readings in any order, and commits whenever it has a block of them.
func (w *Writer) Add(batch []site.Reading) error {
	for i := range batch {
		r := &batch[i]
		if !site.Known(r.T) {
			return fmt.Errorf("a reading from %q has no time", r.Tx)
		}
		number, ok := w.numbers[r.Link()]
		if !ok {
			if number = len(w.numbers); number == maxLinks {
				return fmt.Errorf("a recording holds at most %d different links", maxLinks)
			}
			w.numbers[r.Link()], w.links = number, append(w.links, r.Link())
		}
		if w.rows = append(w.rows, rowOf(*r, number)); len(w.rows) >= blockReadings {
			if err := w.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

// AddTruth adds truth to the next commit.
func (w *Writer) AddTruth(rows ...site.TruthRow) { w.truth = append(w.truth, rows...) }

// AddOdometry adds odometry to the next commit.
func (w *Writer) AddOdometry(steps ...site.Odometry) { w.odometry = append(w.odometry, steps...) }

// AddGap adds a gap to the next commit.
func (w *Writer) AddGap(g Gap) { w.gaps = append(w.gaps, g) }

// Commit stores what was added. After a failure it can be tried again.
func (w *Writer) Commit() error {
	if len(w.rows)+len(w.truth)+len(w.odometry)+len(w.gaps) == 0 {
		return nil
	}
	var blocks []block
	for rows := range slices.Chunk(w.rows, blockReadings) {
		blocks = append(blocks, w.codec.pack(rows))
	}
	if err := w.store.write(func(tx *sql.Tx) error { return w.insert(tx, blocks) }); err != nil {
		return err
	}
	w.stored += len(w.rows)
	w.links, w.rows, w.truth, w.odometry, w.gaps = w.links[:0], w.rows[:0], w.truth[:0], w.odometry[:0], w.gaps[:0]
	return nil
}

func (w *Writer) insert(tx *sql.Tx, blocks []block) error {
	first := len(w.numbers) - len(w.links)
	if err := insert(tx, "INSERT INTO link VALUES (?, ?, ?, ?)", w.links, func(i int, l site.Link) []any {
		return []any{w.id, first + i, l.Tx, l.Rx}
	}); err != nil {
		return err
	}
	for _, b := range blocks {
		if err := insertBlock(tx, w.id, sql.NullInt64{}, b); err != nil {
			return err
		}
		if _, err := tx.Exec(`UPDATE recording SET readings = readings + ?1, phases = phases + ?2,
			t0 = min(coalesce(t0, ?3), ?3), t1 = max(coalesce(t1, ?4), ?4), origin = ?5, calendar = ?6, utc_offset = ?7 WHERE id = ?8`,
			b.count, b.phases, b.span.From, b.span.To, w.origin, w.clock.Calendar, w.clock.Offset, w.id); err != nil {
			return err
		}
	}
	if err := insertTruth(tx, w.id, w.truth); err != nil {
		return err
	}
	if err := insertOdometry(tx, w.id, w.odometry); err != nil {
		return err
	}
	return insert(tx, "INSERT INTO gap VALUES (?, ?, ?, ?)", w.gaps, func(_ int, g Gap) []any {
		return []any{w.id, g.From, g.To, g.Cause}
	})
}

// Finish commits the rest and makes the recording whole. One with no readings
// is discarded. If the rest cannot be stored, an import is discarded and a
// live recording keeps what it has.
func (w *Writer) Finish() error {
	defer w.release()
	err := w.Commit()
	if err == nil && w.stored == 0 {
		err = ErrNoReadings
	}
	if err == nil {
		err = w.store.write(exec("UPDATE recording SET state = ?, calendar = ?, utc_offset = ? WHERE id = ?", Whole, w.clock.Calendar, w.clock.Offset, w.id))
	}
	if err != nil {
		// Should this fail too, the next Open does it.
		_ = w.store.remove(func(tx *sql.Tx) error { return abandon(tx, w.id) })
	}
	return err
}

// Discard removes the recording and all that was added to it.
func (w *Writer) Discard() error {
	defer w.release()
	return w.store.remove(exec("DELETE FROM recording WHERE id = ?", w.id))
}

// abandon ends a recording whose writer cannot.
func abandon(tx *sql.Tx, id RecordingID) error {
	_, err := tx.Exec("DELETE FROM recording WHERE id = ? AND (state = ? OR readings = 0); UPDATE recording SET state = ? WHERE id = ?",
		id, importing, Interrupted, id)
	return err
}

// holdAdding takes the right to add recordings. Whoever gets it afresh knows that
// an unfinished one has lost its writer, and tidies it up. Where that fails, the next does it.
func (s *Store) holdAdding(timeout time.Duration) (release func(), err error) {
	release, err = s.adding.hold(s.real+addingEnding, timeout, func() {
		ids, _ := s.unfinished()
		for _, id := range ids {
			_ = s.exclusively(func() error { return s.free(func(tx *sql.Tx) error { return abandon(tx, id) }) })
		}
	})
	if errors.Is(err, ErrInUse) {
		err = errAdding
	}
	return release, err
}

func (s *Store) unfinished() ([]RecordingID, error) {
	return query(s.db, scanOne[RecordingID], "SELECT id FROM recording WHERE state IN (?, ?)", importing, Ongoing)
}

// tidyInterruptions lets any opener use what a killed process had recorded, which would otherwise pass as still going on.
func (s *Store) tidyInterruptions() {
	if ids, _ := s.unfinished(); s.frozen || len(ids) == 0 {
		return
	}
	if release, err := s.holdAdding(0); err == nil {
		release()
	}
}
