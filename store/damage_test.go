package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

// furnished returns a project with a row in every table, and its one recording.
func furnished(t *testing.T) (*Store, RecordingID) {
	t.Helper()
	s, corners := fresh(t), site.Polygon{{}, {X: 4}, {X: 4, Y: 3}}
	edge := []site.Segment{{B: site.Point{X: 1}}}
	_, err := s.SetSite(site.Layout{
		Area: site.Rect{Max: site.Point{X: 4, Y: 3}}, Walls: edge, Doors: edge, Obstacles: []site.Polygon{{{X: 2, Y: 1}, {X: 3, Y: 1}, {X: 3, Y: 2}}},
		Nodes: []site.Node{{ID: "the-node", Kind: site.Tag, X: 1, Y: 2, Z: site.Unknown}}, Zones: []site.Zone{{Name: "Coins", Outline: corners}},
	})
	expect.NoError(t, err)
	w, err := s.Record(Recording{Name: "run", Role: site.Run})
	expect.NoError(t, err)
	w.AddTruth(site.TruthRow{T: 1, Target: "the-target", Point: site.Point{X: 2, Y: site.Unknown}})
	w.AddOdometry(site.Odometry{T: 1, Distance: 2})
	w.AddGap(Gap{site.Span{From: 1, To: 2}, "unplugged"})
	expect.NoError(t, errors.Join(w.Add([]site.Reading{site.NewReading(1, "the-sender", "1")}), w.Finish(),
		s.SetFloorPlan(&site.FloorPlan{Name: "plan", MetresPerPixel: 1, Picture: []byte("picture")}), s.SetSetting("key", []byte("12")),
		s.SaveIncidents([]Incident{{Origin: site.Live, From: 1, To: 2, Rule: "after-hours"}}), s.SaveTrackBlocks(site.Live, []TrackBlock{{Start: 60, Seconds: 1, Data: []byte("track")}})))
	s.CacheModel("key", []byte("model"))
	s.CacheSummaries(site.Live, []Summary{{0, "this", []byte("figures")}})
	sound(t, s)
	return s, w.ID()
}

func TestAChangeToAnyValueOfAnyTableIsFound(t *testing.T) {
	s, _ := furnished(t)
	tables, err := s.tables()
	expect.NoError(t, err)
	outside := connect(s.real, readWrite, nil)
	defer outside.Close()
	for _, table := range tables {
		if rows, _ := query(outside, scanOne[int], "SELECT 1 FROM "+table.name); len(rows) == 0 {
			t.Errorf("the test has no row in %s", table.name)
		}
		for _, column := range table.columns {
			tx, err := outside.Begin()
			expect.NoError(t, err)
			_, err = tx.Exec(fmt.Sprintf(`PRAGMA defer_foreign_keys = 1; PRAGMA ignore_check_constraints = 1; UPDATE %s SET %[2]s = CASE typeof(%[2]s)
				WHEN 'text' THEN %[2]s || ' ' WHEN 'blob' THEN x'00' ELSE ifnull(%[2]s, 0) + 100 END`, table.name, column[1:]))
			expect.NoError(t, err)
			if owners, err := table.damagedOwners(tx); len(owners) == 0 {
				t.Errorf("a change to %s of %s passes (%v)", column[1:], table.name, err)
			}
			expect.NoError(t, tx.Rollback())
		}
	}
}

func TestAFlippedBitIsFoundAndNeverRead(t *testing.T) {
	s, id := furnished(t)
	expect.NoError(t, s.Close())
	whole, err := os.ReadFile(s.path)
	expect.NoError(t, err)
	for text, read := range map[string]func(*Store) error{
		"the-sender": func(s *Store) error { _, err := s.Readings(id, Always).All(); return err },
		"the-target": func(s *Store) error { _, err := s.Truth(id); return err },
		"the-node":   func(s *Store) error { _, err := s.Layout(list(t, s)[0].Layout); return err },
		"unplugged":  func(s *Store) error { _, err := s.Gaps(id); return err },
	} {
		broken, path := slices.Clone(whole), filepath.Join(t.TempDir(), "broken")
		broken[bytes.Index(broken, []byte(text))] ^= 1
		expect.NoError(t, os.WriteFile(path, broken, 0o666))
		b, err := Open(path, Write)
		expect.NoError(t, err)
		expect.NoError(t, b.Rename(id, "renamed")) // which must not hide it
		if faults, _ := b.Check(t.Context(), nil); len(faults) != 1 || !errors.Is(read(b), ErrDamaged) {
			t.Errorf("%s: check finds %q, and reading gives %v", text, faults, read(b))
		}
		if text != "the-node" {
			expect.NoError(t, b.Delete(id))
			sound(t, b)
		}
		expect.NoError(t, b.Close())
	}
}

func TestAFlippedBitInATablesDefinitionIsFound(t *testing.T) {
	s := fresh(t)
	expect.NoError(t, s.Close())
	whole, err := os.ReadFile(s.path)
	expect.NoError(t, errors.Join(err, os.WriteFile(s.path, bytes.ReplaceAll(whole, []byte("left_x"), []byte("left_y")), 0o666)))
	if faults, _ := reopened(t, s, Read).Check(t.Context(), nil); len(faults) != 1 || !strings.Contains(faults[0], "floor_plan") {
		t.Errorf("check finds %q", faults)
	}
}

func TestADamagedOrEmptiedCacheIsMadeAgain(t *testing.T) {
	s, _ := furnished(t)
	for _, harm := range []string{"UPDATE %s SET data = x'00'", "DELETE FROM %s"} {
		outside := connect(s.real, readWrite, nil)
		_, err := outside.Exec(fmt.Sprintf(harm+";"+harm, "model", "track_summary"))
		expect.NoError(t, errors.Join(err, outside.Close()))
		cached := func() [2]bool {
			_, model := s.Model("key")
			_, summary := s.Summary(site.Live, 0, "this")
			return [2]bool{model, summary}
		}
		before := cached()
		s.CacheModel("key", []byte("model"))
		s.CacheSummaries(site.Live, []Summary{{0, "this", []byte("figures")}})
		if before != [2]bool{} || cached() != [2]bool{true, true} {
			t.Errorf("%s: used %v before, and %v after", harm, before, cached())
		}
		sound(t, s)
	}
}

// crashed returns a copy of an open project as a crash would leave it.
func crashed(t *testing.T, s *Store) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "crashed")
	for _, ending := range []string{"", logEnding, indexEnding} {
		overwrite(t, path+ending, s.real+ending)
	}
	return path
}

func overwrite(t *testing.T, path, with string) {
	t.Helper()
	data, err := os.ReadFile(with)
	expect.NoError(t, errors.Join(err, os.WriteFile(path, data, 0o666)))
}

func holds(t *testing.T, path string, want ...string) {
	t.Helper()
	s, err := Open(path, Read)
	expect.NoError(t, err)
	defer s.Close()
	sound(t, s)
	var names []string
	for _, r := range list(t, s) {
		names = append(names, r.Name)
	}
	if !slices.Equal(names, want) {
		t.Errorf("%s holds %q, want %q", filepath.Base(path), names, want)
	}
}

// backedUp returns a project with the recordings a, b and c, the last still in its
// log, and two backups from when it had only a: one by CopyTo and one by the system.
func backedUp(t *testing.T) (*Store, []string) {
	t.Helper()
	s, dir := fresh(t), t.TempDir()
	backups := []string{filepath.Join(dir, "ours"), filepath.Join(dir, "plain")}
	put(t, s, "a", site.Run, made(500, 1))
	expect.NoError(t, errors.Join(s.CopyTo(t.Context(), backups[0]), s.Close()))
	overwrite(t, backups[1], s.path)
	s = reopened(t, s, Write)
	put(t, s, "b", site.Run, made(9000, 2))
	s = reopened(t, s, Write)
	put(t, s, "c", site.Run, made(500, 3))
	return s, backups
}

func TestABackupCopiedBackBesideACrashsLogIsSound(t *testing.T) {
	s, backups := backedUp(t)
	holds(t, crashed(t, s), "a", "b", "c")
	for _, backup := range backups {
		path := crashed(t, s)
		overwrite(t, path, backup)
		holds(t, path, "a")
		if aside, _ := filepath.Glob(path + "-wal.stale-*"); len(aside) != 1 {
			t.Errorf("the log was not kept: %v", aside)
		}
	}
}

func TestRestoreKeepsWhatItReplaces(t *testing.T) {
	s, backups := backedUp(t)
	backup, err := Open(backups[0], Read)
	expect.NoError(t, err)
	defer backup.Close()
	if _, err := backup.Restore(t.Context(), s.path); !errors.Is(err, ErrInUse) {
		t.Errorf("restoring an open project gave %v", err)
	}
	path := crashed(t, s)
	expect.NoError(t, os.Chmod(path, 0o660))
	before, _ := os.Stat(path)
	kept, err := backup.Restore(t.Context(), path)
	expect.NoError(t, err)
	if after, _ := os.Stat(path); after.Mode() != before.Mode() {
		t.Errorf("the mode went from %v to %v", before.Mode(), after.Mode())
	}
	holds(t, path, "a")
	holds(t, kept, "a", "b", "c")
}

func displaced(t *testing.T, s *Store) {
	t.Helper()
	if err := s.SetSetting("key", []byte("1")); !errors.Is(err, ErrDisplaced) || !errors.Is(s.Displaced(), ErrDisplaced) {
		t.Fatalf("a change gave %v, and Displaced %v", err, s.Displaced())
	}
}

func TestAMovedFileIsWholeAndCanComeBack(t *testing.T) {
	s, _ := backedUp(t)
	away, look := s.path+".away", filepath.Join(t.TempDir(), "look")
	expect.NoError(t, errors.Join(s.Displaced(), os.Rename(s.path, away)))
	displaced(t, s)
	overwrite(t, look, away)
	holds(t, look, "a", "b", "c")
	expect.NoError(t, errors.Join(os.Rename(away, s.path), s.Displaced()))
	put(t, s, "d", site.Run, made(5, 4))
	expect.NoError(t, s.Close())
	holds(t, s.path, "a", "b", "c", "d")
}

func TestAReplacedFileIsRescuedAndItsReplacementUnharmed(t *testing.T) {
	s, backups := backedUp(t)
	expect.NoError(t, os.Rename(backups[1], s.path))
	holds(t, s.path, "a")
	displaced(t, s)
	expect.NoError(t, s.Close())
	holds(t, s.path, "a")
	for name := range contents(t, filepath.Dir(s.path)) {
		if strings.Contains(name, ".rescued-") {
			holds(t, filepath.Join(filepath.Dir(s.path), name), "a", "b", "c")
			return
		}
	}
	t.Error("nothing was rescued")
}

func TestABackupCopiedOverAnOpenProjectIsUnharmed(t *testing.T) {
	for i := range 2 {
		s, backups := backedUp(t)
		overwrite(t, s.path, backups[i])
		displaced(t, s)
		expect.NoError(t, s.Close())
		holds(t, s.path, "a")
	}
}

func TestAGuestChangesAProjectThatAnotherHas(t *testing.T) {
	s := fresh(t)
	before, err := s.Edition()
	expect.NoError(t, err)
	guest, err := Open(s.path, Guest)
	expect.NoError(t, err)
	defer guest.Close()
	w, err := guest.Record(Recording{Name: "empty", Role: site.Baseline})
	expect.NoError(t, err)
	expect.NoError(t, errors.Join(w.Add(made(9, 1)), w.Commit()))
	s = reopened(t, s, Write) // which must not take the guest for dead
	if now, _ := s.Edition(); now != before || list(t, s)[0].State != Ongoing {
		t.Errorf("edition %d after %d, with %+v", now, before, list(t, s))
	}
	expect.NoError(t, w.Finish())
	if now, _ := s.Edition(); now == before {
		t.Error("the finished recording is no new edition")
	}
	sound(t, s)
}
