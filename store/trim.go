package store

import (
	"database/sql"
	"errors"
	"slices"

	"shadowfix/site"
)

// Trim removes for good all of a recording that lies outside keep.
func (s *Store) Trim(id RecordingID, keep site.Span) error {
	if !(keep.From < keep.To) {
		return errors.New("the part to keep must end after it begins")
	}
	// Trimming stores these again, which would hide damage to them.
	if err := s.verified(nil, id, "truth", "block"); err != nil {
		return err
	}
	return s.remove(ifFinished(id, func(tx *sql.Tx) error {
		if err := trimBlocks(tx, id, keep); err != nil {
			return err
		}
		var left int
		if err := tx.QueryRow(`UPDATE recording SET (readings, phases, t0, t1) =
			(SELECT coalesce(sum(count), 0), coalesce(sum(phases), 0), min(t0), max(t1) FROM block WHERE recording = ?1)
			WHERE id = ?1 RETURNING readings`, id).Scan(&left); err != nil {
			return err
		}
		if left == 0 {
			return errors.New("no reading lies in the part to keep, so nothing was trimmed")
		}
		for _, statement := range []string{
			"DELETE FROM odometry WHERE recording = ?1 AND t NOT BETWEEN ?2 AND ?3",
			"DELETE FROM gap WHERE recording = ?1 AND (t1 <= ?2 OR t0 >= ?3)",
			"UPDATE gap SET t0 = max(t0, ?2), t1 = min(t1, ?3) WHERE recording = ?1",
		} {
			if _, err := tx.Exec(statement, id, keep.From, keep.To); err != nil {
				return err
			}
		}
		truth, err := readTruth(tx, id)
		if err != nil {
			return err
		}
		return replaceTruth(tx, id, truth.Clip(keep))
	}))
}

// trimBlocks drops the blocks outside keep and rewrites those across its ends
// in place, which keeps the order of readings that share a time.
func trimBlocks(tx *sql.Tx, id RecordingID, keep site.Span) error {
	if _, err := tx.Exec("DELETE FROM block WHERE recording = ? AND (t1 < ? OR t0 > ?)", id, keep.From, keep.To); err != nil {
		return err
	}
	refs, err := blocksIn(tx, id, keep)
	if err != nil {
		return err
	}
	var c codec
	for _, ref := range refs {
		if keep.Contains(ref.From) && keep.Contains(ref.To) {
			continue
		}
		rows, err := c.load(nil, tx, ref, maxLinks)
		if err != nil {
			return err
		}
		if _, err := tx.Exec("DELETE FROM block WHERE id = ?", ref.id); err != nil {
			return err
		}
		if rows = slices.DeleteFunc(rows, func(r row) bool { return !keep.Contains(r[colT]) }); len(rows) > 0 {
			if err := insertBlock(tx, id, sql.NullInt64{Int64: ref.id, Valid: true}, c.pack(rows)); err != nil {
				return err
			}
		}
	}
	return nil
}
