package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func fresh(t testing.TB) *Store {
	t.Helper()
	s, err := Create(filepath.Join(t.TempDir(), "a room?#%.shadowfix"))
	expect.NoError(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func reopened(t testing.TB, s *Store, access Access) *Store {
	t.Helper()
	expect.NoError(t, s.Close())
	s, err := Open(s.path, access)
	expect.NoError(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// made returns readings in time order, with shared times and every kind of unknown.
func made(n int, seed uint64) []site.Reading {
	random := rand.New(rand.NewPCG(seed, 1))
	readings := make([]site.Reading, n)
	for i := range readings {
		r := site.NewReading(float64(i/3)/100, fmt.Sprint("tag'; --", random.IntN(40)), fmt.Sprint(random.IntN(4)))
		for _, v := range []*float64{&r.RSSI, &r.Phase, &r.FreqMHz, &r.Doppler} {
			if random.IntN(3) > 0 {
				*v = random.NormFloat64()
			}
		}
		r.Channel = random.IntN(3)
		readings[i] = r
	}
	return readings
}

func put(t testing.TB, s *Store, name string, role site.Role, readings []site.Reading) Recording {
	t.Helper()
	w, err := s.Import(Recording{Name: name, Role: role, Origin: site.Replay})
	expect.NoError(t, err)
	expect.NoError(t, w.Add(readings))
	expect.NoError(t, w.Finish())
	all := list(t, s)
	return all[len(all)-1]
}

func list(t testing.TB, s *Store) []Recording {
	t.Helper()
	all, err := s.Recordings()
	expect.NoError(t, err)
	return all
}

func readsBack(t *testing.T, s *Store, id RecordingID, span site.Span, want []site.Reading) {
	t.Helper()
	got, err := s.Readings(id, span).All()
	expect.NoError(t, err)
	want = slices.DeleteFunc(slices.Clone(want), func(r site.Reading) bool { return !span.Contains(r.T) })
	slices.SortStableFunc(want, func(a, b site.Reading) int { return cmp.Compare(a.T, b.T) })
	if len(want) == 0 || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("%d readings came out, which are not the %d that went in", len(got), len(want))
	}
}

func sound(t *testing.T, s *Store) {
	t.Helper()
	if faults, err := s.Check(t.Context(), nil); err != nil || len(faults) > 0 {
		t.Fatal(faults, err)
	}
}

func TestReadingsComeOutExactAndInTimeOrder(t *testing.T) {
	s, readings := fresh(t), made(2*blockReadings+100, 1)
	inOrder := put(t, s, "in order", site.Run, readings)
	shuffled := slices.Clone(readings)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	anyhow := put(t, s, "shuffled", site.Run, shuffled)
	s = reopened(t, s, Read)
	for _, span := range []site.Span{Always, {From: 54.6, To: 54.7}} {
		readsBack(t, s, inOrder.ID, span, readings)
		readsBack(t, s, anyhow.ID, span, shuffled)
	}
	if want := (site.Span{To: readings[len(readings)-1].T}); anyhow.Span != want || anyhow.Readings != len(readings) {
		t.Errorf("%d readings over %v", anyhow.Readings, anyhow.Span)
	}
	sound(t, s)
}

func TestARecordingKeepsItsLayoutAndBaseline(t *testing.T) {
	s := fresh(t)
	then := site.Layout{
		Area: site.Rect{Max: site.Point{X: 4, Y: 3}}, Walls: []site.Segment{{B: site.Point{X: 1}}},
		Nodes: []site.Node{{ID: "a", Kind: site.Tag, X: 1, Y: 2, Z: site.Unknown, Sigma: 0.01}, {ID: "b", Kind: site.Antenna, X: site.Unknown, Y: site.Unknown}},
		Zones: []site.Zone{{Name: "'; DROP TABLE zone; --", Outline: site.Polygon{{}, {X: 1}, {Y: 1}}}},
	}
	_, err := s.SetSite(then)
	expect.NoError(t, err)
	first := put(t, s, "first", site.Baseline, made(5, 1))
	run := put(t, s, "run", site.Run, made(5, 2))
	put(t, s, "second", site.Baseline, made(5, 3))
	moved := then.Clone()
	for x := range 3 {
		moved.Nodes[0].X = float64(2 + x)
		_, err = s.SetSite(moved)
		expect.NoError(t, err)
	}
	got, err := s.Layout(run.Layout)
	expect.NoError(t, err)
	if fmt.Sprint(got) != fmt.Sprint(then) || run.Baseline != first.ID {
		t.Errorf("layout %v and baseline %d, want %v and %d", got, run.Baseline, then, first.ID)
	}
	expect.NoError(t, s.Delete(first.ID))
	if run = list(t, s)[0]; run.Baseline != 0 {
		t.Errorf("the deleted baseline is still named: %+v", run)
	}
	sound(t, s)
}

func TestTrim(t *testing.T) {
	s, readings := fresh(t), made(3*blockReadings, 1)
	r := put(t, s, "run", site.Run, readings)
	expect.NoError(t, s.SetTruth(r.ID, site.NewTruth([]site.TruthRow{{T: 0, Target: "1"}, {T: 200, Target: "1", Point: site.Point{X: 20}}})))
	if err := s.Trim(r.ID, site.Span{From: 900, To: 901}); err == nil {
		t.Error("trimmed everything away")
	}
	readsBack(t, s, r.ID, Always, readings)
	keep := site.Span{From: 60, To: 120}
	expect.NoError(t, s.Trim(r.ID, keep))
	readsBack(t, s, r.ID, Always, slices.DeleteFunc(readings, func(r site.Reading) bool { return !keep.Contains(r.T) }))
	truth, err := s.Truth(r.ID)
	expect.NoError(t, err)
	if got := fmt.Sprint(truth.Rows()); got != "[{60 1 {6 0}} {120 1 {12 0}}]" || list(t, s)[0].Span != keep {
		t.Errorf("truth %s, span %v", got, list(t, s)[0].Span)
	}
	sound(t, s)
}

func TestNames(t *testing.T) {
	s := fresh(t)
	a := put(t, s, "a", site.Run, made(1, 1))
	put(t, s, "b", site.Run, made(1, 1))
	for name, want := range map[string]string{"b": "already a recording", " ": "needs a name", "x\ny": "one line"} {
		if err := s.Rename(a.ID, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", name, err)
		}
	}
	expect.NoError(t, errors.Join(s.Rename(a.ID, `Zoë's "walk"`), s.Annotate(a.ID, "two\nlines")))
	if got := list(t, s)[0]; got.Name != `Zoë's "walk"` || got.Note != "two\nlines" {
		t.Errorf("%+v", got)
	}
}

func TestAnUnfinishedImportIsAbsentAndARecordingIsKept(t *testing.T) {
	s := fresh(t)
	for name, begin := range map[string]func(Recording) (*Writer, error){"import": s.Import, "live": s.Record} {
		w, err := begin(Recording{Name: name, Role: site.Run})
		expect.NoError(t, err)
		expect.NoError(t, w.Add(made(blockReadings+7, 1)))
	}
	if all := list(t, s); len(all) != 1 || all[0].Name != "live" {
		t.Fatalf("%+v", all)
	}
	s = reopened(t, s, Write)
	if all := list(t, s); len(all) != 1 || all[0].State != Interrupted || all[0].Readings != blockReadings {
		t.Fatalf("%+v", all)
	}
	put(t, s, "import", site.Run, made(1, 1))
	sound(t, s)
}

func TestDeletingGivesTheSpaceBack(t *testing.T) {
	s := fresh(t)
	expect.NoError(t, s.Delete(put(t, s, "big", site.Run, made(100_000, 1)).ID))
	expect.NoError(t, s.Close())
	if info, _ := os.Stat(s.path); info.Size() > 300_000 {
		t.Errorf("the file is still %d bytes", info.Size())
	}
}

// contents returns every file of a folder.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	expect.NoError(t, err)
	files := map[string]string{}
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(dir, e.Name()))
		expect.NoError(t, err)
		files[e.Name()] = string(data)
	}
	return files
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	edited := func(statement string) func(string) {
		return func(path string) {
			s, err := Create(path)
			expect.NoError(t, err)
			_, err = s.db.Exec(statement)
			expect.NoError(t, errors.Join(err, s.Close()))
		}
	}
	for _, c := range []struct {
		make func(path string)
		want error
	}{
		{func(path string) { expect.NoError(t, os.WriteFile(path, bytes.Repeat([]byte("t,tx,rx\n"), 99), 0o666)) }, errNotProject},
		{func(path string) { expect.NoError(t, os.WriteFile(path, nil, 0o666)) }, errNotProject},
		{edited("PRAGMA journal_mode = DELETE; PRAGMA application_id = 7"), errNotProject},
		{edited("PRAGMA user_version = 999"), errNewer},
		{func(string) {}, os.ErrNotExist},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "x")
		c.make(path)
		before := contents(t, dir)
		for _, access := range []Access{Read, Write} {
			if _, err := Open(path, access); !errors.Is(err, c.want) || !strings.Contains(err.Error(), path) {
				t.Errorf("%v, want %v and the path", err, c.want)
			}
		}
		if fmt.Sprint(contents(t, dir)) != fmt.Sprint(before) {
			t.Errorf("after %v the folder has changed", c.want)
		}
	}
}

func TestOneWriterAndAnyReaders(t *testing.T) {
	s := fresh(t)
	r := put(t, s, "run", site.Run, made(9, 1))
	if _, err := Open(s.path, Write); !errors.Is(err, ErrInUse) {
		t.Errorf("a second writer got %v", err)
	}
	reader, err := Open(s.path, Read)
	expect.NoError(t, err)
	readsBack(t, reader, r.ID, Always, made(9, 1))
	if reader.Delete(r.ID) == nil {
		t.Error("a reader deleted a recording")
	}
	expect.NoError(t, errors.Join(reader.Close(), s.Close()))
	if files := contents(t, filepath.Dir(s.path)); len(files) != 1 {
		t.Errorf("a closed project is %d files", len(files))
	}
}

func TestAReadOnlyFileCanBeReadAndCopied(t *testing.T) {
	s := fresh(t)
	r := put(t, s, "run", site.Run, made(9, 1))
	expect.NoError(t, errors.Join(s.Close(), os.Chmod(s.path, 0o444)))
	before := contents(t, filepath.Dir(s.path))
	if _, err := Open(s.path, Write); !errors.Is(err, errReadOnly) {
		t.Errorf("opening to write gave %v", err)
	}
	s = reopened(t, s, Read)
	s.CacheModel("key", []byte("model"))
	copied := filepath.Join(t.TempDir(), "copy")
	expect.NoError(t, s.CopyTo(t.Context(), copied))
	if fmt.Sprint(contents(t, filepath.Dir(s.path))) != fmt.Sprint(before) {
		t.Error("the read-only project has changed")
	}
	other, err := Open(copied, Write)
	expect.NoError(t, err)
	defer other.Close()
	readsBack(t, other, r.ID, Always, made(9, 1))
}

func TestDamageIsFoundAndNeverPassesAsReadings(t *testing.T) {
	s, readings := fresh(t), made(20_000, 1)
	r := put(t, s, "run", site.Run, readings)
	expect.NoError(t, s.Close())
	whole, err := os.ReadFile(s.path)
	expect.NoError(t, err)
	random := rand.New(rand.NewPCG(3, 4))
	found := 0
	for trial := range 12 {
		broken := slices.Clone(whole)
		if broken[len(broken)/2+random.IntN(len(broken)/2)] ^= 0x10; trial == 0 {
			broken = broken[:len(broken)/2]
		}
		path := filepath.Join(t.TempDir(), "broken")
		expect.NoError(t, os.WriteFile(path, broken, 0o666))
		b, err := Open(path, Read)
		if errors.Is(err, ErrDamaged) {
			found++
			continue
		}
		expect.NoError(t, err)
		if faults, _ := b.Check(t.Context(), nil); len(faults) > 0 {
			found++
		} else {
			readsBack(t, b, r.ID, Always, readings) // the byte was unused
		}
		expect.NoError(t, b.Close())
	}
	if found < 10 {
		t.Errorf("damage was found in %d of 12 files", found)
	}
}

func TestMigration(t *testing.T) {
	s := fresh(t)
	r := put(t, s, "run", site.Run, made(9, 1))
	expect.NoError(t, s.Close())
	released := migrations
	t.Cleanup(func() { migrations = released })

	migrations = append(slices.Clone(released), "DELETE FROM block; NOT SQL")
	if _, err := Open(s.path, Read); err == nil || !strings.Contains(err.Error(), "stays as it was") {
		t.Fatalf("a failing migration gave %v", err)
	}
	migrations = append(slices.Clone(released), "UPDATE recording SET note = 'migrated'")
	s = reopened(t, s, Read)
	readsBack(t, s, r.ID, Always, made(9, 1))
	if note := list(t, s)[0].Note; note != "migrated" {
		t.Errorf("the note is %q", note)
	}
	migrations = released
	backup, err := Open(fmt.Sprintf("%s.format%d.bak", s.path, len(released)), Read)
	expect.NoError(t, err)
	defer backup.Close()
	readsBack(t, backup, r.ID, Always, made(9, 1))
}

func FuzzBlock(f *testing.F) {
	var c codec
	b := c.pack([]row{{1, 0, -50}, {2, 1, -60}})
	f.Add(2, b.columns[colT], b.columns[colLink], b.columns[colRSSI])
	f.Fuzz(func(t *testing.T, count int, times, links, rssi []byte) {
		rows, err := c.unpack(nil, block{span: site.Span{To: 9}, count: count, columns: [columns][]byte{times, links, rssi}}, 2)
		if err == nil && (len(rows) != count || !slices.IsSortedFunc(rows, byTime)) {
			t.Fatal(rows)
		}
		for _, r := range rows {
			r.reading(make([]site.Link, 2))
		}
	})
}

func TestReadingsOfAStoppedClockAreNotAllHeldAtOnce(t *testing.T) {
	s, readings := fresh(t), made(3*blockReadings, 1)
	for i := range readings {
		readings[i].T = 5
	}
	r := put(t, s, "stopped", site.Run, readings)
	readsBack(t, s, r.ID, Always, readings)
	refs, err := blocksIn(s.db, r.ID, Always)
	expect.NoError(t, err)
	m := merger{store: s, waiting: refs, links: maxLinks}
	if _, err := m.next(); err != nil || len(m.open) != 1 {
		t.Errorf("%d blocks are open, %v", len(m.open), err)
	}
}

func TestAnInterruptedRecordingKeepsItsClock(t *testing.T) {
	s, clock := fresh(t), site.Clock{Calendar: true, Offset: 3600}
	w, err := s.Record(Recording{Name: "cut", Role: site.Run, Origin: site.Replay})
	expect.NoError(t, err)
	w.SetClock(clock)
	expect.NoError(t, errors.Join(w.Add(made(10, 1)), w.Commit()))
	if r := list(t, reopened(t, s, Write))[0]; r.State != Interrupted || r.Clock != clock {
		t.Errorf("it is %s, with the clock %v", r.State, r.Clock)
	}
}

func TestAReaderTellsAKilledRecordingFromOneGoingOn(t *testing.T) {
	s := fresh(t)
	w, err := s.Record(Recording{Name: "empty", Role: site.Baseline, Origin: site.Live})
	expect.NoError(t, err)
	expect.NoError(t, errors.Join(w.Add(made(10, 1)), w.Commit()))
	reader, err := Open(s.path, Read)
	expect.NoError(t, err)
	if state := list(t, reader)[0].State; state != Ongoing {
		t.Errorf("with its writer alive it is %s", state)
	}
	expect.NoError(t, s.Close())
	if r := list(t, reopened(t, reader, Read))[0]; r.State != Interrupted || r.Readings != 10 {
		t.Errorf("with its writer gone it is %s, with %d readings", r.State, r.Readings)
	}
}
