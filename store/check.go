package store

import (
	"context"
	"fmt"

	"shadowfix/site"
)

// Check reads the whole file and returns what is wrong with it, which is
// nothing if it is sound. The error is only ever the context's.
func (s *Store) Check(ctx context.Context, progress site.Progress) (faults []string, err error) {
	note := func(what string, err error) {
		if err != nil {
			faults = append(faults, fmt.Sprintf("%s: %v", what, err))
		}
	}
	progress.Report("Checking the file", 0)
	found, err := query(s.db, scanOne[string], `SELECT * FROM pragma_integrity_check WHERE integrity_check != 'ok'
		UNION ALL SELECT DISTINCT 'table ' || "table" || ' has rows of a missing ' || parent FROM pragma_foreign_key_check
		UNION ALL SELECT 'setting ' || key || ' is unreadable' FROM setting WHERE NOT json_valid(value)`)
	note("the file", explain(s.path, err))
	faults = append(faults, found...)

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
	for i, r := range recordings {
		progress.Report("Checking "+r.Name, float64(i)/float64(len(recordings)))
		note(fmt.Sprintf("recording %q", r.Name), s.checkRecording(ctx, r))
	}
	note("the visitors' tracks", s.checkTracks(ctx))
	return faults, ctx.Err()
}

func (s *Store) checkRecording(ctx context.Context, r Recording) error {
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
	_, err := s.Truth(r.ID)
	return err
}
