package store

import (
	"database/sql"

	"shadowfix/site"
)

// Incident is a time for which an alert rule was broken. Its origin, start, rule and zone identify it.
type Incident struct {
	Origin site.Origin
	// From and To are in seconds since 1970. While it is Ongoing, To is when that was last known.
	From, To int64
	Ongoing  bool
	// Zone is empty for the whole room.
	Rule, Zone string
	// Text is what staff were told.
	Text string
}

// SaveIncidents adds the new incidents and replaces the others, all or none.
func (s *Store) SaveIncidents(incidents []Incident) error {
	return s.write(func(tx *sql.Tx) error {
		return insert(tx, "INSERT OR REPLACE INTO incident (origin, start, rule, zone, until, ongoing, text) VALUES (?, ?, ?, ?, ?, ?, ?)",
			incidents, func(_ int, i Incident) []any { return []any{i.Origin, i.From, i.Rule, i.Zone, i.To, i.Ongoing, i.Text} })
	})
}

// Incidents returns, oldest first, those of an origin that last until from or later and start before to.
func (s *Store) Incidents(origin site.Origin, from, to int64) ([]Incident, error) {
	all, err := query(s.db, func(rows *sql.Rows) (i Incident, err error) {
		err = rows.Scan(&i.Origin, &i.From, &i.Rule, &i.Zone, &i.To, &i.Ongoing, &i.Text)
		return i, err
	}, "SELECT origin, start, rule, zone, until, ongoing, text FROM incident WHERE origin = ? AND until >= ? AND start < ? ORDER BY start, rule, zone", origin, from, to)
	return all, explain(s.path, err)
}

// ForgetIncidents deletes those of an origin that ended before a time.
func (s *Store) ForgetIncidents(origin site.Origin, before int64) error {
	var some bool
	if err := s.db.QueryRow("SELECT EXISTS (SELECT 1 FROM incident WHERE origin = ? AND until < ?)", origin, before).Scan(&some); err != nil || !some {
		return explain(s.path, err)
	}
	return s.remove(exec("DELETE FROM incident WHERE origin = ? AND until < ?", origin, before))
}
