package store

import (
	"database/sql"
	"fmt"

	"shadowfix/site"
)

// querier is a database or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// query returns what scan makes of each row.
func query[T any](q querier, scan func(*sql.Rows) (T, error), text string, args ...any) ([]T, error) {
	rows, err := q.Query(text, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		v, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}

// scanOne scans a row of one column.
func scanOne[T any](rows *sql.Rows) (v T, err error) {
	err = rows.Scan(&v)
	return v, err
}

// insert runs a statement once for each item, with the arguments that row gives.
func insert[T any](tx *sql.Tx, text string, items []T, row func(i int, item T) []any) error {
	if len(items) == 0 {
		return nil
	}
	statement, err := tx.Prepare(text)
	if err != nil {
		return err
	}
	defer statement.Close()
	for i, item := range items {
		if _, err := statement.Exec(row(i, item)...); err != nil {
			return err
		}
	}
	return nil
}

// maybe scans a number that may be NULL, which is how SQLite stores NaN.
type maybe struct{ to *float64 }

func (m maybe) Scan(value any) error {
	switch v := value.(type) {
	case nil:
		*m.to = site.Unknown
	case float64:
		*m.to = v
	case int64:
		*m.to = float64(v)
	default:
		return fmt.Errorf("%w: %v stands where a number should", ErrDamaged, value)
	}
	return nil
}
