package store

import (
	"context"
	"database/sql"
	"fmt"
	"hash/crc32"
	"time"

	"shadowfix/site"
)

// TrackBlock is a short stretch of tracks, in an encoding that the store does not read.
type TrackBlock struct {
	// ID is zero until the block is first saved.
	ID      int64
	Start   int64
	Seconds int
	Data    []byte
}

// SaveTrackBlocks adds the new blocks and replaces the others, all or none, and
// gives the new ones their IDs.
func (s *Store) SaveTrackBlocks(origin site.Origin, blocks []TrackBlock) error {
	ids := make([]int64, len(blocks))
	err := s.write(func(tx *sql.Tx) error {
		for i, block := range blocks {
			err := tx.QueryRow("INSERT OR REPLACE INTO track VALUES (nullif(?, 0), ?, ?, ?, ?, ?) RETURNING id",
				block.ID, origin, block.Start, block.Seconds, crc32.ChecksumIEEE(block.Data), block.Data).Scan(&ids[i])
			if err != nil {
				return err
			}
		}
		return nil
	})
	for i := 0; err == nil && i < len(blocks); i++ {
		blocks[i].ID = ids[i]
	}
	return err
}

// TrackBlocks calls each, in time order, for the blocks that start at from or later
// and before to. The data is valid only during the call. A damaged block is
// left out, so that one bad minute is unknown and does not cost a day.
func (s *Store) TrackBlocks(origin site.Origin, from, to int64, each func(start int64, data []byte) error) error {
	return s.eachTrackBlock(func(start int64, data []byte, sound bool) error {
		if !sound {
			return nil
		}
		return each(start, data)
	}, "WHERE origin = ? AND start >= ? AND start < ? ORDER BY start, id", origin, from, to)
}

func (s *Store) checkTracks(ctx context.Context) error {
	return s.eachTrackBlock(func(start int64, _ []byte, sound bool) error {
		if !sound {
			return fmt.Errorf("%w: the minute from %s cannot be read", ErrDamaged, time.Unix(start, 0).UTC().Format(time.RFC3339))
		}
		return ctx.Err()
	}, "")
}

func (s *Store) eachTrackBlock(each func(start int64, data []byte, sound bool) error, where string, args ...any) error {
	var start, crc int64
	var data sql.RawBytes
	_, err := query(s.db, func(rows *sql.Rows) (struct{}, error) {
		if err := rows.Scan(&start, &crc, &data); err != nil {
			return struct{}{}, err
		}
		return struct{}{}, each(start, data, crc == int64(crc32.ChecksumIEEE(data)))
	}, "SELECT start, crc, data FROM track "+where, args...)
	return explain(s.path, err)
}

// TrackBlocksStamp returns a text that changes whenever what TrackBlocks would give does,
// and is empty if that is nothing. It reads only the index.
func (s *Store) TrackBlocksStamp(origin site.Origin, from, to int64) (string, error) {
	var seconds, newest int64
	err := s.db.QueryRow("SELECT ifnull(sum(seconds), 0), ifnull(max(id), 0) FROM track WHERE origin = ? AND start >= ? AND start < ?",
		origin, from, to).Scan(&seconds, &newest)
	if err != nil || seconds == 0 {
		return "", explain(s.path, err)
	}
	return fmt.Sprint(seconds, "/", newest), nil
}

// TrackBlocksSpan returns the starts of the first and last block of an origin, unknown if it has none.
func (s *Store) TrackBlocksSpan(origin site.Origin) (span site.Span, err error) {
	err = s.db.QueryRow("SELECT (SELECT min(start) FROM track WHERE origin = ?1), (SELECT max(start) FROM track WHERE origin = ?1)",
		origin).Scan(maybe{&span.From}, maybe{&span.To})
	return span, explain(s.path, err)
}

// ForgetTrackBlocks deletes the tracks of an origin that start before a time, and their summaries.
func (s *Store) ForgetTrackBlocks(origin site.Origin, before int64) error {
	if span, err := s.TrackBlocksSpan(origin); err != nil || !(span.From < float64(before)) {
		return err
	}
	return s.remove(exec(`DELETE FROM track WHERE origin = ? AND start < ?; DELETE FROM track_summary WHERE origin = ? AND start < ?`,
		origin, before, origin, before))
}

// Summary is the cached figures of one day.
type Summary struct {
	Start    int64
	MadeFrom string
	Data     []byte
}

// Summary returns a day's cached figures if they were made from the same things.
func (s *Store) Summary(origin site.Origin, start int64, madeFrom string) (data []byte, ok bool) {
	err := s.db.QueryRow(`SELECT data FROM track_summary WHERE origin = ? AND start = ? AND made_from = ? AND row_crc(origin, start, made_from, data) =
		(SELECT sum FROM checksum WHERE tbl = 'track_summary' AND owner = origin || ' ' || start)`, origin, start, madeFrom).Scan(&data)
	return data, err == nil
}

// CacheSummaries keeps figures for next time. Like CacheModel it needs no write
// access, and does nothing where it cannot write.
func (s *Store) CacheSummaries(origin site.Origin, summaries []Summary) {
	if len(summaries) == 0 {
		return
	}
	bytes := 0
	for _, m := range summaries {
		bytes += len(m.Data)
	}
	s.cache(bytes, func(tx *sql.Tx) error {
		return insert(tx, "INSERT OR REPLACE INTO track_summary VALUES (?, ?, ?, ?)", summaries, func(_ int, m Summary) []any {
			return []any{origin, m.Start, m.MadeFrom, m.Data}
		})
	})
}
