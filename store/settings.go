package store

import (
	"database/sql"
	"errors"
)

// Setting returns the JSON stored under key, or nil.
func (s *Store) Setting(key string) (value []byte, err error) {
	err = s.db.QueryRow("SELECT value FROM setting WHERE key = ?", key).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		err = nil
	}
	return value, s.verified(err, key, "setting")
}

// SetSetting stores JSON under key.
func (s *Store) SetSetting(key string, value []byte) error {
	return s.write(exec("INSERT OR REPLACE INTO setting VALUES (?, ?)", key, string(value)))
}

const (
	keptModels    = 16
	maxModelBytes = 256 << 20
)

// Model returns a cached model.
func (s *Store) Model(key string) (data []byte, ok bool) {
	err := s.db.QueryRow("SELECT data FROM model WHERE key = ?", key).Scan(&data)
	return data, s.verified(err, key, "model") == nil
}

// CacheModel keeps a model and forgets the oldest. It needs no write access,
// and does nothing where it cannot write: a model can be made again.
func (s *Store) CacheModel(key string, data []byte) {
	if len(data) > maxModelBytes {
		return
	}
	s.cache(len(data), exec(`INSERT OR REPLACE INTO model (key, data) VALUES (?, ?);
		DELETE FROM model WHERE id NOT IN (SELECT id FROM model ORDER BY id DESC LIMIT ?)`, key, data, keptModels))
}
