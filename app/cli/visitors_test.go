package cli

import (
	"encoding/csv"
	"image/png"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"shadowfix/app/demo"
	"shadowfix/site"
)

func TestVisitorsCommand(t *testing.T) {
	dir := t.TempDir()
	project, picture := filepath.Join(dir, "demo.shadowfix"), filepath.Join(dir, "map.png")
	p, err := demo.Create(t.Context(), project, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.EditLayout(func(l *site.Layout) { l.Zones[0].Name, l.Zones[1].Name = "=SUM(A1)", "<script>" }); err != nil || p.Close() != nil {
		t.Fatal(err)
	}
	call := func(status int, said string, args ...string) (rows [][]string) {
		t.Helper()
		var stdout, stderr strings.Builder
		if got := Run(t.Context(), append([]string{"visitors", project}, args...), &stdout, &stderr, nil); got != status || !strings.Contains(stderr.String(), said) {
			t.Fatalf("%v: status %d, want %d and %q in:\n%s", args, got, status, said, &stderr)
		}
		if rows, err = csv.NewReader(strings.NewReader(stdout.String())).ReadAll(); err != nil {
			t.Fatal(err)
		}
		return rows
	}

	zones := call(0, "Simulated, ", "--day", "yesterday", "--map", picture)
	if visits, _ := strconv.Atoi(zones[1][1]); len(zones) != 5 || zones[1][0] != "'=SUM(A1)" || zones[2][0] != "<script>" || visits < 100 || zones[1][6] != "Simulated" {
		t.Errorf("yesterday's zones: %v", zones)
	}
	file, err := os.Open(picture)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := png.Decode(file); err != nil {
		t.Error(err)
	}
	// The gallery is not watched at night, and is empty before it opens.
	if hours := call(0, "", "--day", "yesterday", "--what", "counts"); hours[3][4] != "" || hours[9][4] != "0" || hours[14][4] == "0" {
		t.Errorf("yesterday's hours: %v", hours)
	}
	if days := call(0, "", "--to", "yesterday", "--what", "counts", "--every", "24h"); len(days) != 1+7 {
		t.Errorf("the week: %v", days)
	}
	if visits := call(0, "Tracking", demo.Run, "--what", "visits"); len(visits) < 3 {
		t.Errorf("the recording's visits: %v", visits)
	}
	call(0, "no data for 2001-01-01", "--day", "2001-01-01")
	call(1, "no Live tracks", "--origin", "live")
	call(2, "year first", "--day", "3/4/2026")
	call(2, "after the last", "--from", "today", "--to", "yesterday")
	call(2, "limit", "--from", "0001-01-01")
	call(2, "whole minutes", "--every", "90s")
	call(2, "counted whole", demo.Run, "--day", "today")
	call(2, "not a time zone", "--time-zone", "Mars/Olympus")
	call(2, "needs --origin", "--forget")
	call(0, "capacity is 4. Days follow Asia/Tokyo. Tracks are kept for today and 30 days", "--time-zone", "Asia/Tokyo", "--keep-days", "30")
	if hours := call(0, "Asia/Tokyo", "--day", "yesterday", "--what", "counts"); !strings.HasSuffix(hours[1][0], "T00:00:00+09:00") {
		t.Errorf("in Tokyo the day starts at %s", hours[1][0])
	}
	call(0, "Deleted", "--forget", "--origin", "simulated")
	call(1, "no stored tracks")
}
