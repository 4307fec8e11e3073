package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"shadowfix/site"
)

// Check reads the whole file and returns what is wrong with it, which is
// nothing if it is sound. The error is only ever the context's.
func (s *Store) Check(ctx context.Context, progress site.Progress) (faults []string, err error) {
	note := func(what string, err error) {
		if err == nil {
			return
		}
		if fault := what + ": " + strings.TrimPrefix(err.Error(), s.path+": "); !slices.Contains(faults, fault) {
			faults = append(faults, fault)
		}
	}
	progress.Report("Checking the file", 0)
	found, err := query(s.db, scanOne[string], `SELECT * FROM pragma_integrity_check WHERE integrity_check != 'ok'
		UNION ALL SELECT DISTINCT 'table ' || "table" || ' has rows of a missing ' || parent FROM pragma_foreign_key_check
		UNION ALL SELECT 'setting ' || key || ' is unreadable' FROM setting WHERE NOT json_valid(value)`)
	note("the file", explain(s.path, err))
	faults = append(faults, found...)

	note("the file", explain(s.path, s.checkSchema()))
	layouts, err := query(s.db, scanOne[LayoutID], "SELECT id FROM layout")
	note("the site", explain(s.path, err))
	for _, id := range layouts {
		layout, err := s.Layout(id)
		if err == nil {
			err = layout.Validate()
		}
		note("the site", err)
	}
	recordings, err := s.Recordings()
	note("the recordings", err)
	tables, err := s.tables()
	note("the file", explain(s.path, err))
	for _, t := range tables {
		owners, err := t.damagedOwners(s.db)
		note("table "+t.name, explain(s.path, err))
		for _, owner := range owners {
			note(t.describe(owner, recordings), t.damage())
		}
	}
	for i, r := range recordings {
		progress.Report("Checking "+r.Name, float64(i)/float64(len(recordings)))
		note(fmt.Sprintf("recording %q", r.Name), s.checkReadings(ctx, r))
	}
	note("the visitors' tracks", s.checkTracks(ctx))
	return faults, ctx.Err()
}

// checkSchema compares the tables' columns and references with those of a new project.
func (s *Store) checkSchema() error {
	const shape = `SELECT concat_ws(' ', t.name, c.cid, c.name, c.type, c."notnull", c.dflt_value, c.pk) FROM sqlite_schema t, pragma_table_info(t.name) c
		UNION ALL SELECT concat_ws(' ', t.name, f."from", f."table", f.on_delete) FROM sqlite_schema t, pragma_foreign_key_list(t.name) f`
	model := connect("/model", "mode=memory", nil)
	defer model.Close()
	model.SetMaxOpenConns(1) // each connection has a memory of its own
	if err := migrate(model, 0); err != nil {
		return err
	}
	want, err := query(model, scanOne[string], shape)
	have, unreadable := query(s.db, scanOne[string], shape)
	for _, part := range want {
		if unreadable == nil && !slices.Contains(have, part) {
			name, _, _ := strings.Cut(part, " ")
			return fmt.Errorf("%w: the definition of table %s has changed", ErrDamaged, name)
		}
	}
	return cmp.Or(err, unreadable)
}

// describe names an owner of rows as the user knows it.
func (t table) describe(owner string, recordings []Recording) string {
	switch {
	case t.cache:
		return "a cache, which is made again when it is needed"
	case t.name == "layout" || t.owner == "@layout":
		return "the site"
	case t.name == "setting":
		return "setting " + owner
	case t.name == "track":
		return "the visitors' tracks"
	case t.name == "recording" || t.owner == "@recording":
		if i := slices.IndexFunc(recordings, func(r Recording) bool { return fmt.Sprint(r.ID) == owner }); i >= 0 {
			return fmt.Sprintf("recording %q", recordings[i].Name)
		}
	}
	return "table " + t.name
}

func (s *Store) checkReadings(ctx context.Context, r Recording) error {
	count := 0
	if err := s.Readings(r.ID, Always)(func(batch []site.Reading) error {
		count += len(batch)
		return ctx.Err()
	}); err != nil {
		return err
	}
	if count < r.Readings || count > r.Readings && r.State != Ongoing {
		return fmt.Errorf("it should have %d readings and has %d", r.Readings, count)
	}
	return nil
}
