package weekly

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/internal/render/report"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

var sunday = visitors.DateOf(time.Date(2026, 3, 29, 0, 0, 0, 0, time.UTC)) // on which the clocks change

// fortnight is open for two hours from Tuesday to Sunday. It has 10 visitors a day
// in its first week and 15 in its second, whose Wednesday has no data.
func fortnight(t *testing.T) *project.Project {
	p, _ := apptest.Room(t, "gallery")
	expect.NoError(t, p.EditLayout(func(l *site.Layout) { l.Doors = []site.Segment{{A: site.Point{X: 4.9}, B: site.Point{X: 5.8}}} }))
	settings := visits.Settings{TimeZone: "Europe/Berlin", Hours: "Tue-Sun 10:00-12:00"}
	expect.NoError(t, visits.SetSettings(p, settings))
	for ago := range visitors.Date(14) {
		if ago%7 == 6 || ago == 4 {
			continue
		}
		opens := float64((sunday - ago).In(settings.Zone()).To - 14*3600)
		day := crowd.Day{Layout: p.Layout(), Door: site.Point{X: 5.3, Y: 0.6}, Open: site.Span{From: opens, To: opens + 6000}, Visitors: 15 - 5*int(ago/7), Seed: uint64(ago)}
		var tracks visits.Encoder
		crowd.Tracker{Interval: 1}.Track(day.Walks(), site.Span{From: opens, To: opens + 7200}, visitors.NewSampler(1, tracks.Add).Add)
		_, err := tracks.Save(p, site.Simulated, true)
		expect.NoError(t, err)
	}
	return p
}

func TestAnOutageIsNoTrendAndClosedIsNoOutage(t *testing.T) {
	d, err := Report(t.Context(), fortnight(t), site.Simulated, Ending(sunday), nil)
	expect.NoError(t, err)
	var text strings.Builder
	for _, s := range d.Sections {
		fmt.Fprintln(&text, s.Warnings, s.Facts)
		for _, table := range s.Tables {
			expect.NoError(t, table.WriteCSV(&text))
		}
	}
	for _, want := range []string{
		"{Visitors 75}", "{Week before 60; in the hours that have data both times, the change is +50%}", "Only 83% of the open time", "not real visitors",
		"Mon 23 Mar,0 s,–,0 s,closed", "Wed 25 Mar,2 h,0%,2 h,no data", "Sun 29 Mar,2 h,100%,0 s,15", "Door 1,75,75",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is not in\n%s", want, &text)
		}
	}
	if !slices.ContainsFunc(d.Sections, func(s report.Section) bool { return s.Heading == "Flows" && len(s.Pictures) == 1 }) {
		t.Error("the flows are not drawn")
	}
}

func TestAWeekBeforeThatLacksDataSaysSo(t *testing.T) {
	d, err := Report(t.Context(), fortnight(t), site.Simulated, Ending(sunday-1), nil)
	expect.NoError(t, err)
	if notes := d.Sections[0].Warnings; !slices.Contains(notes, `The figures headed "Week before" cover only 83% of the open time then.`) {
		t.Errorf("the notes are %q", notes)
	}
}

func TestEachWeekIsWrittenOnceWhenItIsOver(t *testing.T) {
	p, folder := fortnight(t), filepath.Join(t.TempDir(), "reports")
	expect.NoError(t, SetFolder(p, folder))
	due := func(daysAfter int, want string) {
		t.Helper()
		written, err := WriteDue(t.Context(), p, time.Date(2026, 3, 29+daysAfter, 12, 0, 0, 0, time.UTC))
		if got := strings.ReplaceAll(fmt.Sprint(written), filepath.Join(folder, "gallery-visitors-"), ""); err != nil || got != want {
			t.Errorf("%d days after: wrote %s (%v), want %s", daysAfter, got, err, want)
		}
	}
	due(-7, "[]") // before there were tracks
	due(0, "[2026-03-16.pdf]")
	due(0, "[]")
	expect.NoError(t, os.RemoveAll(folder))
	if _, err := WriteDue(t.Context(), p, time.Date(2026, 3, 30, 12, 0, 0, 0, time.UTC)); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("with the folder gone: %v", err)
	}
	expect.NoError(t, os.Mkdir(folder, 0o700))
	expect.NoError(t, os.WriteFile(filepath.Join(folder, "gallery-visitors-2026-03-23.pdf"), nil, 0o600)) // another room's
	due(9, "[2026-03-23-2.pdf 2026-03-30.pdf]")
}
