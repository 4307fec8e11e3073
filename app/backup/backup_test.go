package backup

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func day(n, hour int) time.Time { return time.Date(2026, 3, n, hour, 0, 0, 0, time.Local) }

func days(t *testing.T, path string) string {
	t.Helper()
	all, err := List(path)
	expect.NoError(t, err)
	var days []int
	for _, b := range all {
		days = append(days, b.Made.Day())
	}
	return fmt.Sprint(days)
}

func TestOneADayIsKeptAndDamagePushesNoneOut(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	expect.NoError(t, Save(p, Settings{Keep: 3, Folder: t.TempDir()}))
	settings, _ := SettingsOf(p)
	folder := settings.FolderFor(p.Path())
	notes := filepath.Join(folder, "notes.shadowfix")
	expect.NoError(t, errors.Join(os.Mkdir(folder, 0o700), os.WriteFile(notes, nil, 0o600)))
	for _, now := range []time.Time{day(1, 9), day(2, 9), day(2, 23), day(9, 0), day(10, 9), day(10, 10)} {
		_, err := MakeIfDue(t.Context(), p, now)
		expect.NoError(t, err)
	}
	apptest.SQL(t, p, "UPDATE node SET x = x + 1")
	if _, err := MakeIfDue(t.Context(), p, day(11, 9)); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("a damaged project gave %v", err)
	}
	if files, _ := os.ReadDir(folder); days(t, p.Path()) != "[10 9 2]" || len(files) != 4 {
		t.Errorf("the backups are of %s, in %v", days(t, p.Path()), files)
	}
}

func TestARuinedProjectIsRestoredToTheDayAsked(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	for n := 1; n <= 3; n++ {
		expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Nodes[0].Z = float64(n) }))
		_, err := Make(t.Context(), p, day(n, 9))
		expect.NoError(t, err)
	}
	path := p.Path()
	expect.NoError(t, errors.Join(p.Close(), os.WriteFile(path, []byte("ruined"), 0o600)))
	if _, err := Find(path, "2026-03-04"); err == nil || !strings.Contains(err.Error(), "2026-03-03, 2026-03-02") {
		t.Errorf("a day without a backup gave %v", err)
	}
	from, err := Find(path, "2026-03-02")
	expect.NoError(t, err)
	kept, err := Restore(t.Context(), path, from)
	expect.NoError(t, err)
	if _, err := Restore(t.Context(), path, kept); err == nil {
		t.Error("a ruined file was restored")
	}
	p, err = project.Open(path)
	expect.NoError(t, err)
	defer p.Close()
	if old, _ := os.ReadFile(kept); p.Layout().Nodes[0].Z != 2 || string(old) != "ruined" || days(t, path) != "[3 2 1]" {
		t.Errorf("it is of day %g, %q was kept, and the backups are of %s", p.Layout().Nodes[0].Z, old, days(t, path))
	}
}

func TestRoomsOfOneNameKeepTheirBackupsApartOnOneDisk(t *testing.T) {
	disk := t.TempDir()
	for n := 1; n <= 2; n++ {
		p, _ := apptest.Room(t, "sparse")
		expect.NoError(t, Save(p, Settings{Keep: 3, Folder: disk}))
		made, err := MakeIfDue(t.Context(), p, day(1, 9+n))
		expect.NoError(t, errors.Join(err, Save(p, Settings{Keep: 5, Folder: disk})))
		if all, err := List(p.Path()); err != nil || len(all) != 1 || all[0].Path != made.Path {
			t.Errorf("room %d made %q, and has %v, %v", n, made.Path, all, err)
		}
	}
}

func TestAHostAndItsGuestCanBackUpAtOnce(t *testing.T) {
	p, _ := apptest.Room(t, "sparse")
	var making sync.WaitGroup
	for n := 1; n <= 4; n++ {
		making.Go(func() {
			if _, err := Make(t.Context(), p, day(n, 9)); err != nil {
				t.Error(err)
			}
		})
	}
	if making.Wait(); days(t, p.Path()) != "[4 3 2 1]" {
		t.Errorf("the backups are of %s", days(t, p.Path()))
	}
}
