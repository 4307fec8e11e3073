package store

import (
	"database/sql"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"regexp"
	"slices"
	"strings"
)

// table says how one table's rows are summed. Every table of the schema is, so
// a new one is covered without a word here. Triggers on the writer keep the sums.
type table struct {
	name string
	// columns are those that are summed, and owner groups the rows. In both, @ stands for the row.
	columns []string
	owner   string
	// cache marks a table of one row for each owner, which may be emptied at any time.
	cache bool
}

var (
	createTable = regexp.MustCompile(`CREATE TABLE (\w+)`)
	// owners lists the tables whose rows belong to neither a layout nor a recording.
	owners = map[string]string{
		"layout": "@id", "recording": "@id", "setting": "@key", "model": "@key",
		"track": "@start / 86400", "incident": "@start / 86400", "track_summary": "@origin || ' ' || @start",
	}
	// selfChecking columns carry a checksum of their own.
	selfChecking = map[string][]string{"block": {"t", "link", "rssi", "phase", "freq_mhz", "channel", "doppler_hz"}, "track": {"data"}}
)

func describeTables(q querier) (tables []table, err error) {
	for _, match := range createTable.FindAllStringSubmatch(strings.Join(migrations, "\n"), -1) {
		t := table{name: match[1], owner: owners[match[1]], cache: match[1] == "model" || match[1] == "track_summary"}
		names, err := query(q, scanOne[string], "SELECT name FROM pragma_table_info(?) ORDER BY cid", t.name)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if t.owner == "" && (name == "layout" || name == "recording") {
				t.owner = "@" + name
			}
			if !slices.Contains(selfChecking[t.name], name) {
				t.columns = append(t.columns, `@"`+name+`"`)
			}
		}
		if t.owner == "" {
			t.owner = "''"
		}
		if len(names) > 0 && t.name != "checksum" && t.name != "lineage" {
			tables = append(tables, t)
		}
	}
	return tables, nil
}

// sql fills in a statement: {table}, and the {owner} and {crc} of a row, which is named NEW., OLD. or nothing.
func (t table) sql(row, text string) string {
	text = strings.NewReplacer("{table}", t.name, "{owner}", t.owner, "{crc}", "row_crc("+strings.Join(t.columns, ", ")+")").Replace(text)
	return strings.ReplaceAll(text, "@", row)
}

// checksumTriggers returns the SQL that has one connection keep the sums. A sum is
// adjusted and never made again, so damage stays visible until the owner's rows are all replaced.
func checksumTriggers(tables []table) string {
	var triggers strings.Builder
	for _, t := range tables {
		merge := "count = count + 1, sum = sum + excluded.sum"
		if t.cache {
			merge = "count = 1, sum = excluded.sum"
		}
		add := t.sql("NEW.", "INSERT INTO checksum VALUES ('{table}', {owner}, 1, {crc}) ON CONFLICT DO UPDATE SET "+merge+";")
		take := t.sql("OLD.", "UPDATE checksum SET count = count - 1, sum = sum - {crc} WHERE tbl = '{table}' AND owner = {owner};")
		tidy := t.sql("OLD.", "DELETE FROM checksum WHERE tbl = '{table}' AND owner = {owner} AND count <= 0;")
		for _, on := range [][2]string{{"INSERT", add}, {"UPDATE", take + add + tidy}, {"DELETE", take + tidy}} {
			fmt.Fprintf(&triggers, "CREATE TEMP TRIGGER IF NOT EXISTS sum_%[1]s_%[2]s AFTER %[1]s ON main.%[2]s BEGIN %[3]s END;\n", on[0], t.name, on[1])
		}
	}
	return triggers.String()
}

// sumAll makes every checksum anew, as a migration must.
func sumAll(tx *sql.Tx) error {
	tables, err := describeTables(tx)
	if err != nil {
		return err
	}
	statements := "DELETE FROM checksum;"
	for _, t := range tables {
		statements += t.sql("", "INSERT INTO checksum SELECT '{table}', {owner} AS whose, count(*), sum({crc}) FROM {table} GROUP BY whose;")
	}
	return exec(statements)(tx)
}

// rowCRC is the SQL function row_crc. It is part of the format. A number counts
// by its value, since SQLite may hand a whole REAL over as an integer.
func rowCRC(values ...any) int64 {
	var crc uint32
	for _, value := range values {
		var head [9]byte
		var body []byte
		switch v := value.(type) {
		case int64:
			binary.LittleEndian.PutUint64(head[1:], math.Float64bits(float64(v)))
		case float64:
			if v != 0 { // nor does it keep the sign of zero
				binary.LittleEndian.PutUint64(head[1:], math.Float64bits(v))
			}
		case string:
			head[0], body = 1, []byte(v)
		case []byte: // or NULL
			head[0], body = 2, v
		}
		if head[0] != 0 {
			binary.LittleEndian.PutUint64(head[1:], uint64(len(body)))
		}
		crc = crc32.Update(crc32.Update(crc, crc32.IEEETable, head[:]), crc32.IEEETable, body)
	}
	return int64(crc)
}

// verify returns an ErrDamaged unless an owner's rows in those tables are as they were stored.
func (s *Store) verify(owner any, names ...string) error {
	tables, err := s.tables()
	for _, t := range tables {
		if !slices.Contains(names, t.name) {
			continue
		}
		var sound bool
		if err := s.db.QueryRow(t.sql("", `SELECT (SELECT count(*), ifnull(sum({crc}), 0) FROM {table} WHERE {owner} = ?1) =
			(SELECT ifnull(max(count), 0), ifnull(max(sum), 0) FROM checksum WHERE tbl = '{table}' AND owner = ?1)`), owner).Scan(&sound); err != nil {
			return err
		}
		if !sound {
			return t.damage()
		}
	}
	return err
}

// verified explains the error of a read, or else verifies what was read.
func (s *Store) verified(err error, owner any, tables ...string) error {
	if err == nil {
		err = s.verify(owner, tables...)
	}
	return explain(s.path, err)
}

func (t table) damage() error {
	return fmt.Errorf("%w: rows of table %s are not as they were stored", ErrDamaged, t.name)
}

// damagedOwners lists those whose rows are not as they were stored.
func (t table) damagedOwners(q querier) ([]string, error) {
	text := `WITH found AS MATERIALIZED (SELECT {owner} AS owner, count(*), sum({crc}) FROM {table} GROUP BY 1),
		kept AS (SELECT owner, count, sum FROM checksum WHERE tbl = '{table}')
		SELECT owner FROM (SELECT * FROM found EXCEPT SELECT * FROM kept)`
	if !t.cache {
		text += " UNION SELECT owner FROM (SELECT * FROM kept EXCEPT SELECT * FROM found)"
	}
	return query(q, scanOne[string], t.sql("", text))
}

// Edition returns a number that changes when any process changes the site, the
// floor plan, a setting or a finished recording. It is cheap.
func (s *Store) Edition() (edition int64, err error) {
	err = s.db.QueryRow(`SELECT ifnull(sum(sum), 0) FROM checksum WHERE tbl IN ('layout', 'floor_plan', 'setting')
		OR tbl = 'recording' AND owner IN (SELECT id FROM recording WHERE state IN (?, ?))`, Whole, Interrupted).Scan(&edition)
	return edition, explain(s.path, err)
}
