// Package backup keeps a project's daily copies, and restores one.
package backup

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/durable"
)

const (
	// DefaultKeep is how many days' backups stay.
	DefaultKeep = 7
	maxKeep     = 3660
	// A backup is named by the local time at which it was made.
	nameLayout  = "2006-01-02-150405"
	draftPrefix = "unchecked"
)

// Settings says how a project is backed up.
type Settings struct {
	// Keep is the number of days whose backups stay. Zero turns the daily ones off.
	Keep int `json:"keep"`
	// Folder holds the project's folder of backups. Empty means beside the project.
	Folder string `json:"folder,omitempty"`
	// Tag tells the project's folder there from that of another room of the same name. Save chooses it.
	Tag string `json:"tag,omitempty"`
}

var saved = project.Setting[Settings]{Key: "backups", Default: Settings{Keep: DefaultKeep}}

// SettingsOf returns a project's settings.
func SettingsOf(p *project.Project) (Settings, error) { return saved.Get(p) }

// Save checks and stores the settings.
func Save(p *project.Project, s Settings) (err error) {
	if s.Keep < 0 || s.Keep > maxKeep {
		return app.Mistake(fmt.Errorf("backups are kept for 0 to %d days, not %d", maxKeep, s.Keep))
	}
	old, _ := SettingsOf(p) // one that cannot be read is being replaced
	if s.Tag = old.Tag; s.Folder != "" {
		s.Tag = cmp.Or(s.Tag, strings.ToLower(rand.Text()[:6]))
		if info, err := os.Stat(s.Folder); err != nil || !info.IsDir() {
			return app.Mistake(fmt.Errorf("there is no folder %s for the backups", s.Folder))
		}
		if s.Folder, err = filepath.Abs(s.Folder); err != nil {
			return err
		}
	}
	return saved.Set(p, s)
}

// FolderFor returns where the backups of the project at path go.
func (s Settings) FolderFor(path string) string {
	if s.Folder == "" {
		return project.Beside(path, ".backups")
	}
	return filepath.Join(s.Folder, filepath.Base(project.Beside(path, "."+s.Tag+".backups")))
}

// Backup is one stored copy.
type Backup struct {
	Path  string
	Made  time.Time
	Bytes int64
}

// Day returns the date on which it was made.
func (b Backup) Day() string { return b.Made.Format(time.DateOnly) }

// List returns a project's backups, the newest first. The project may be damaged
// or gone; those in a folder of its choice are listed as long as it can tell which.
func List(path string) ([]Backup, error) {
	all, err := listFolder(Settings{}.FolderFor(path))
	if p, unreadable := project.OpenToSalvage(path); unreadable == nil {
		defer p.Close()
		if s, _ := SettingsOf(p); s.Folder != "" {
			more, failed := listFolder(s.FolderFor(path))
			all, err = append(all, more...), errors.Join(err, failed)
		}
	}
	slices.SortFunc(all, newestFirst)
	return all, err
}

func newestFirst(a, b Backup) int { return b.Made.Compare(a.Made) }

func listFolder(folder string) (all []Backup, err error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, e := range entries {
		made, unnamed := time.ParseInLocation(nameLayout+project.Extension, e.Name(), time.Local)
		if info, err := e.Info(); unnamed == nil && err == nil {
			all = append(all, Backup{filepath.Join(folder, e.Name()), made, info.Size()})
		}
	}
	slices.SortFunc(all, newestFirst)
	return all, err
}

// Make backs a project up as of now, and deletes the backups that are too old.
// A project that proves damaged is not backed up, so it pushes no sound backup out.
func Make(ctx context.Context, p *project.Project, now time.Time) (made Backup, err error) {
	s, err := SettingsOf(p)
	if err = errors.Join(err, p.Displaced()); err != nil {
		return made, err
	}
	folder := s.FolderFor(p.Path())
	// Not MkdirAll: a disk that is not mounted must not be stood in for.
	if err := os.Mkdir(folder, 0o750); err != nil && !errors.Is(err, fs.ErrExist) {
		return made, fmt.Errorf("no backup was made: %w", err)
	}
	removeAbandonedDrafts(folder)
	if err := p.Store().Room(folder); err != nil {
		return made, fmt.Errorf("no backup was made: %w", err)
	}
	// It gets its name once it is checked. A guest may be making another meanwhile.
	draft := filepath.Join(folder, draftPrefix+"-"+rand.Text()[:8])
	defer os.Remove(draft)
	if err := p.CopyTo(ctx, draft); err != nil {
		return made, fmt.Errorf("no backup was made: %w", err)
	}
	if err := sound(ctx, draft); err != nil {
		return made, fmt.Errorf("no backup was made of %s: %w", p.Path(), err)
	}
	made = Backup{Path: filepath.Join(folder, now.Local().Format(nameLayout)+project.Extension), Made: now}
	if info, err := os.Stat(p.Path()); err == nil {
		_ = os.Chmod(draft, info.Mode().Perm()|0o600) // not every disk has permissions
	}
	if err := durable.Rename(draft, made.Path); err != nil {
		return Backup{}, err
	}
	return made, rotate(folder, s.Keep, made)
}

// removeAbandonedDrafts tidies up after a crash. It only saves space, so a failure is no fault.
func removeAbandonedDrafts(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, e := range entries {
		if info, err := e.Info(); err == nil && strings.HasPrefix(e.Name(), draftPrefix) && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(folder, e.Name()))
		}
	}
}

// sound returns the first fault of the project at path.
func sound(ctx context.Context, path string) error {
	p, err := project.OpenToSalvage(path)
	if err != nil {
		return err
	}
	defer p.Close()
	faults, err := p.Check(ctx, nil)
	if err == nil && len(faults) > 0 {
		err = errors.New(faults[0])
	}
	return err
}

// rotate keeps the backups of the newest keep days that have any, and the one just made whatever the clock said.
func rotate(folder string, keep int, made Backup) error {
	all, err := listFolder(folder)
	days := map[string]bool{}
	for _, b := range all {
		if len(days) < keep {
			days[b.Day()] = true
		}
		if keep > 0 && !days[b.Day()] && b.Path != made.Path {
			err = errors.Join(err, os.Remove(b.Path))
		}
	}
	return err
}

// MakeIfDue makes the day's backup unless there is one, they are off, or there is nothing to lose.
func MakeIfDue(ctx context.Context, p *project.Project, now time.Time) (Backup, error) {
	s, err := SettingsOf(p)
	if err != nil || s.Keep == 0 {
		return Backup{}, err
	}
	if recordings, _ := p.Recordings(); len(recordings)+len(p.Layout().Nodes) == 0 {
		return Backup{}, nil
	}
	all, _ := listFolder(s.FolderFor(p.Path())) // Make says what is wrong with the folder
	if slices.ContainsFunc(all, func(b Backup) bool { return b.Day() == now.Local().Format(time.DateOnly) }) {
		return Backup{}, nil
	}
	return Make(ctx, p, now)
}

// Find returns the file that which names: a file, the newest backup of a day, or if it is empty the newest of all.
func Find(path, which string) (string, error) {
	if info, err := os.Stat(which); err == nil && !info.IsDir() {
		return which, nil
	}
	all, err := List(path)
	var days []string
	for _, b := range all {
		if which == "" || which == b.Day() || which == filepath.Base(b.Path) {
			return b.Path, nil
		}
		days = append(days, b.Day())
	}
	switch {
	case err != nil:
		return "", err
	case len(all) > 0:
		return "", app.Mistake(fmt.Errorf("%q is no file and no day with a backup; there are %s", which, strings.Join(slices.Compact(days), ", ")))
	case which != "":
		return "", app.Mistake(fmt.Errorf("there is no file %s, and no backup in %s", which, Settings{}.FolderFor(path)))
	}
	return "", fmt.Errorf("there is no backup in %s; name the file to restore", Settings{}.FolderFor(path))
}

// Restore checks a backup and puts a copy of it at path, which must be closed.
// What was there is kept under the name that is returned, if there was anything.
func Restore(ctx context.Context, path, from string) (kept string, err error) {
	if err := sound(ctx, from); err != nil {
		return "", fmt.Errorf("nothing was restored, since the backup is not sound: %w", err)
	}
	p, err := project.OpenToSalvage(from)
	if err != nil {
		return "", err
	}
	defer p.Close()
	return p.Store().Restore(ctx, path)
}
