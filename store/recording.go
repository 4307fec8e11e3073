package store

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"shadowfix/site"
)

// RecordingID names a recording for ever, whatever it is renamed to.
type RecordingID int64

// State says how far a recording got.
type State string

// The states of a recording.
const (
	// importing is hidden from everyone but its Writer.
	importing State = "importing"
	Ongoing   State = "recording"
	// Interrupted was cut short by a crash or a full disk.
	Interrupted State = "interrupted"
	Whole       State = "whole"
)

// Recording describes one recording.
type Recording struct {
	ID   RecordingID
	Name string
	Role site.Role
	// Origin is Live for what a reader sent, and Replay for what came from a file.
	Origin site.Origin
	// Source names the files or readers, without passwords.
	Source string
	Note   string
	Added  time.Time
	State  State
	Layout LayoutID
	// Baseline was the newest baseline when this was added, or is zero.
	Baseline RecordingID
	Clock    site.Clock
	// Phases of the Readings have a phase.
	Readings, Phases int
	// Span is unknown while there are no readings.
	Span                  site.Span
	HasTruth, HasOdometry bool
	// Revision changes when the readings are trimmed or the truth or layout replaced.
	Revision int
}

// Gap is a time during which a reader was not connected.
type Gap struct {
	site.Span
	Cause string
}

const (
	maxNameLength = 200
	maxNoteBytes  = 1 << 20
)

// Recordings lists the recordings, oldest first.
func (s *Store) Recordings() ([]Recording, error) {
	all, err := query(s.db, scanRecording, `
		SELECT id, name, role, origin, source, note, added, state, layout, coalesce(baseline, 0), calendar, utc_offset,
			readings, phases, t0, t1, revision,
			EXISTS (SELECT 1 FROM truth WHERE recording = r.id), EXISTS (SELECT 1 FROM odometry WHERE recording = r.id)
		FROM recording r WHERE state != ? ORDER BY id`, importing)
	return all, explain(s.path, err)
}

func scanRecording(rows *sql.Rows) (r Recording, err error) {
	var added float64
	err = rows.Scan(&r.ID, &r.Name, &r.Role, &r.Origin, &r.Source, &r.Note, &added, &r.State, &r.Layout, &r.Baseline,
		&r.Clock.Calendar, &r.Clock.Offset, &r.Readings, &r.Phases, maybe{&r.Span.From}, maybe{&r.Span.To}, &r.Revision,
		&r.HasTruth, &r.HasOdometry)
	r.Added = site.Time(added)
	return r, err
}

// Links lists the links heard in a recording, in order of first appearance.
func (s *Store) Links(id RecordingID) ([]site.Link, error) {
	links, err := query(s.db, func(rows *sql.Rows) (l site.Link, err error) {
		err = rows.Scan(&l.Tx, &l.Rx)
		return l, err
	}, "SELECT tx, rx FROM link WHERE recording = ? ORDER BY number", id)
	return links, s.verified(err, id, "recording", "link")
}

// Gaps lists a recording's gaps in time order.
func (s *Store) Gaps(id RecordingID) ([]Gap, error) {
	gaps, err := query(s.db, func(rows *sql.Rows) (g Gap, err error) {
		err = rows.Scan(&g.From, &g.To, &g.Cause)
		return g, err
	}, "SELECT t0, t1, cause FROM gap WHERE recording = ? ORDER BY t0", id)
	return gaps, s.verified(err, id, "gap")
}

func checkName(tx *sql.Tx, name string, self RecordingID) error {
	switch {
	case strings.TrimSpace(name) == "":
		return errors.New("a recording needs a name")
	case utf8.RuneCountInString(name) > maxNameLength || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("a recording's name is one line of at most %d characters", maxNameLength)
	}
	var taken bool
	if err := tx.QueryRow("SELECT EXISTS (SELECT 1 FROM recording WHERE name = ? AND id != ?)", name, self).Scan(&taken); err != nil || !taken {
		return err
	}
	return fmt.Errorf("there is already a recording named %q; choose another name, or delete that one first", name)
}

func checkRole(role site.Role) error {
	if !slices.Contains(site.Roles, role) {
		return fmt.Errorf("a recording's role is baseline, training or run, not %q", role)
	}
	return nil
}

// edit changes one recording in one transaction.
func (s *Store) edit(id RecordingID, c change) error { return s.write(ifFinished(id, c)) }

// ifFinished refuses to change a recording that is gone or still going on.
func ifFinished(id RecordingID, c change) change {
	return func(tx *sql.Tx) error {
		var state State
		switch err := tx.QueryRow("SELECT state FROM recording WHERE id = ?", id).Scan(&state); {
		case errors.Is(err, sql.ErrNoRows):
			return errors.New("that recording has been deleted")
		case err != nil:
			return err
		case state == Ongoing:
			return errors.New("that recording is still going on; stop it first")
		}
		return c(tx)
	}
}

// Rename gives a recording a name that no other has.
func (s *Store) Rename(id RecordingID, name string) error {
	return s.edit(id, func(tx *sql.Tx) error {
		if err := checkName(tx, name, id); err != nil {
			return err
		}
		return exec("UPDATE recording SET name = ? WHERE id = ?", name, id)(tx)
	})
}

// Annotate replaces a recording's note.
func (s *Store) Annotate(id RecordingID, note string) error {
	if len(note) > maxNoteBytes {
		return errors.New("a note holds at most 1 MB")
	}
	return s.edit(id, exec("UPDATE recording SET note = ? WHERE id = ?", note, id))
}

// SetRole changes what a recording is for.
func (s *Store) SetRole(id RecordingID, role site.Role) error {
	if err := checkRole(role); err != nil {
		return err
	}
	return s.edit(id, exec("UPDATE recording SET role = ? WHERE id = ?", role, id))
}

// UseSite gives a recording today's layout, for when its own was wrong or unfinished.
func (s *Store) UseSite(id RecordingID) error {
	return s.edit(id, exec("UPDATE recording SET layout = (SELECT max(id) FROM layout), revision = revision + 1 WHERE id = ?", id))
}

// Delete removes a recording with its truth.
func (s *Store) Delete(id RecordingID) error {
	return s.remove(ifFinished(id, exec("DELETE FROM recording WHERE id = ?", id)))
}
