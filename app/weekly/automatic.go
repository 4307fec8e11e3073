package weekly

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/app/study"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/site"
)

// mostLate is how many weeks' reports are made up for after the room was off.
const mostLate = 8

// schedule says where reports go by themselves.
type schedule struct {
	// Folder is empty if they do not.
	Folder string `json:"folder"`
	// Done is the Sunday of the last week that was reported, as days since 1970.
	Done visitors.Date `json:"done"`
}

var saved = project.Setting[schedule]{Key: "weekly-report"}

// Folder returns where each week's report is written by itself, or nothing.
func Folder(p *project.Project) (string, error) {
	s, err := saved.Get(p)
	return s.Folder, err
}

// SetFolder has each week's report written there, beginning with last week's. An empty folder ends that.
func SetFolder(p *project.Project, folder string) (err error) {
	if folder != "" {
		if folder, err = filepath.Abs(folder); err != nil {
			return err
		}
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return app.Mistake(fmt.Errorf("the weekly reports need a folder: %w", err))
		}
	}
	if old, err := Folder(p); err == nil && old == folder {
		return nil
	}
	return saved.Set(p, schedule{Folder: folder})
}

// FileName names the report on some days.
func FileName(p *project.Project, days visits.Days) string {
	return fmt.Sprintf("%s-visitors-%s.pdf", app.FileName(p.Name()), days.First)
}

// WriteDue writes the reports of the weeks, Monday to Sunday, that have ended by now and have none yet.
func WriteDue(ctx context.Context, p *project.Project, now time.Time) (written []string, err error) {
	s, err := saved.Get(p)
	if err != nil || s.Folder == "" {
		return nil, err
	}
	settings, err := visits.SettingsOf(p)
	if err != nil {
		return nil, err
	}
	stored, err := visits.StoredDays(p)
	if len(stored) == 0 {
		return nil, err
	}
	// Sunday's last visits are followed into Monday.
	settled := now.Add(-visitors.Padding * time.Second).In(settings.Zone())
	sunday := visitors.DateOf(settled) - 1 - visitors.Date((settled.Weekday()+6)%7)
	if s.Done == 0 || s.Done > sunday { // new, or from a clock that was ahead
		s.Done = sunday - Length
	}
	for last := max(s.Done+Length, sunday-(mostLate-1)*Length); last <= sunday; last += Length {
		if last >= stored[0].First {
			path, err := writeWeek(ctx, p, stored[0].Origin, Ending(last), s.Folder)
			if err != nil {
				return written, fmt.Errorf("the weekly report was not written: %w", err)
			}
			written = append(written, path)
		}
		if err := saved.Update(p, func(s *schedule) { s.Done = last }); err != nil {
			return written, err
		}
	}
	return written, nil
}

func writeWeek(ctx context.Context, p *project.Project, origin site.Origin, days visits.Days, folder string) (path string, err error) {
	d, err := Report(ctx, p, origin, days, nil)
	if err != nil {
		return "", err
	}
	path = filepath.Join(folder, FileName(p, days))
	// The folder may hold the report of another room of the same name.
	stem := strings.TrimSuffix(path, ".pdf")
	for n := 2; ; n++ {
		if _, err := os.Lstat(path); err != nil {
			break
		}
		path = fmt.Sprintf("%s-%d.pdf", stem, n)
	}
	_, err = study.SaveReport(path, d)
	return path, err
}
