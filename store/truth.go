package store

import (
	"database/sql"

	"shadowfix/site"
)

// Truth returns a recording's truth, or nil if it has none.
func (s *Store) Truth(id RecordingID) (*site.Truth, error) {
	truth, err := readTruth(s.db, id)
	return truth, s.verified(err, id, "recording", "truth")
}

func readTruth(q querier, id RecordingID) (*site.Truth, error) {
	rows, err := query(q, func(rows *sql.Rows) (r site.TruthRow, err error) {
		err = rows.Scan(&r.T, &r.Target, maybe{&r.X}, maybe{&r.Y})
		return r, err
	}, "SELECT t, target, x, y FROM truth WHERE recording = ? ORDER BY rowid", id)
	return site.NewTruth(rows), err
}

// SetTruth replaces a recording's truth. Nil removes it.
func (s *Store) SetTruth(id RecordingID, truth *site.Truth) error {
	return s.edit(id, func(tx *sql.Tx) error { return replaceTruth(tx, id, truth) })
}

func replaceTruth(tx *sql.Tx, id RecordingID, truth *site.Truth) error {
	if _, err := tx.Exec("DELETE FROM truth WHERE recording = ?; UPDATE recording SET revision = revision + 1 WHERE id = ?", id, id); err != nil {
		return err
	}
	return insertTruth(tx, id, truth.Rows())
}

func insertTruth(tx *sql.Tx, id RecordingID, rows []site.TruthRow) error {
	return insert(tx, "INSERT INTO truth VALUES (?, ?, ?, ?, ?)", rows, func(_ int, r site.TruthRow) []any {
		return []any{id, r.T, r.Target, r.X, r.Y}
	})
}

// Odometry returns a recording's odometry in time order.
func (s *Store) Odometry(id RecordingID) ([]site.Odometry, error) {
	steps, err := query(s.db, func(rows *sql.Rows) (o site.Odometry, err error) {
		err = rows.Scan(&o.T, maybe{&o.Distance}, maybe{&o.Turn})
		return o, err
	}, "SELECT t, distance, turn FROM odometry WHERE recording = ? ORDER BY t, rowid", id)
	return steps, s.verified(err, id, "recording", "odometry")
}

func insertOdometry(tx *sql.Tx, id RecordingID, steps []site.Odometry) error {
	return insert(tx, "INSERT INTO odometry VALUES (?, ?, ?, ?)", steps, func(_ int, o site.Odometry) []any {
		return []any{id, o.T, o.Distance, o.Turn}
	})
}
