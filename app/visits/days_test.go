package visits

import (
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"shadowfix/app/internal/apptest"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/visitors"
	"shadowfix/internal/analysis/visitors/crowd"
	"shadowfix/site"
)

// museum returns a project with a hall of 12 by 9 m in Berlin, which keeps tracks for ever.
func museum(tb testing.TB) *project.Project {
	p, err := project.Create(filepath.Join(tb.TempDir(), "museum.shadowfix"))
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = p.Close() })
	layout := site.Layout{Area: site.Rect{Max: site.Point{X: 12, Y: 9}}}
	for i, name := range []string{"A", "B", "C", "D", "E", "F"} {
		x, y := float64(i%3*4), float64(2+i/3*4)
		layout.Zones = append(layout.Zones, site.Zone{Name: name, Outline: site.Polygon{{X: x, Y: y}, {X: x + 3, Y: y}, {X: x + 3, Y: y + 3}, {X: x, Y: y + 3}}})
	}
	if err := errors.Join(p.SetLayout(layout), SetSettings(p, Settings{TimeZone: "Europe/Berlin"})); err != nil {
		tb.Fatal(err)
	}
	return p
}

// fillMuseum stores whole days, each with so many visitors from 9:00 to 19:00.
func fillMuseum(tb testing.TB, p *project.Project, days Days, visitorsADay int) {
	settings, _ := SettingsOf(p)
	for date := days.First; date <= days.Last; date++ {
		period := date.In(settings.Zone())
		whole := site.Span{From: float64(period.From), To: float64(period.To)}
		day := crowd.Day{Layout: p.Layout(), Door: site.Point{X: 6}, Open: site.Span{From: whole.From + 9*3600, To: whole.From + 19*3600}, Visitors: visitorsADay, Seed: uint64(date)}
		if err := AddCrowd(p, day, whole); err != nil {
			tb.Fatal(err)
		}
	}
}

func museumReport(tb testing.TB, p *project.Project, origin site.Origin, days Days) visitors.Report {
	tb.Helper()
	report, err := Count(tb.Context(), p, p.Layout(), Query{origin, days, 24 * time.Hour}, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return report
}

// longSunday is 27 October 2024, when the clocks of Berlin went back.
var longSunday = visitors.DateOf(time.Date(2024, 10, 27, 0, 0, 0, 0, time.UTC))

func TestStoredDaysFollowTheSiteAndItsZones(t *testing.T) {
	p, stored := museum(t), Days{longSunday - 1, longSunday}
	fillMuseum(t, p, stored, 40)
	if got, err := StoredDays(p); err != nil || !reflect.DeepEqual(got, []Stored{{site.Simulated, stored}}) {
		t.Errorf("stored days: %v, %v", got, err)
	}
	asked := Days{stored.First, stored.Last + 1}
	fresh := museumReport(t, p, site.Simulated, asked)
	for i, hours := range []int64{24, 25, 0} {
		if b := fresh.Bins[i]; b.Known != hours*3600 || hours > 0 && math.Abs(float64(b.Arrivals)-40) > 4 {
			t.Errorf("day %d: %+v", i, b)
		}
	}
	if live := museumReport(t, p, site.Live, asked); live.Total.Known != 0 {
		t.Errorf("simulated visitors passed for real: %+v", live.Total)
	}
	if n := apptest.SQL(t, p, "UPDATE track_summary SET data = data"); n < 2 {
		t.Errorf("%d days were summarised", n)
	}
	if cached := museumReport(t, p, site.Simulated, asked); !reflect.DeepEqual(cached.Visits, fresh.Visits) || !reflect.DeepEqual(cached.Bins, fresh.Bins) {
		t.Error("the summaries give other figures than the tracks")
	}
	apptest.SQL(t, p, "UPDATE track_summary SET data = x'00'")
	if again := museumReport(t, p, site.Simulated, asked); again.Total != fresh.Total {
		t.Errorf("with damaged summaries: %+v", again.Total)
	}

	if err := p.EditLayout(func(l *site.Layout) { l.Zones[0], l.Zones[1] = l.Zones[1], l.Zones[0] }); err != nil {
		t.Fatal(err)
	}
	if swapped := museumReport(t, p, site.Simulated, asked); swapped.Zones[0] != fresh.Zones[1] || fresh.Zones[0].Total == fresh.Zones[1].Total {
		t.Errorf("after the zones changed: %+v, before %+v", swapped.Zones, fresh.Zones)
	}
	fillMuseum(t, p, Days{asked.Last, asked.Last}, 10)
	if more := museumReport(t, p, site.Simulated, asked); more.Bins[2].Known != 24*3600 {
		t.Errorf("new tracks were not counted: %+v", more.Bins[2])
	}
}

func TestADamagedMinuteIsUnknownAndFoundByCheck(t *testing.T) {
	p, day := museum(t), Days{longSunday + 1, longSunday + 1}
	fillMuseum(t, p, day, 5)
	if faults, err := p.Check(t.Context(), nil); len(faults) > 0 || err != nil {
		t.Fatal(faults, err)
	}
	apptest.SQL(t, p, "UPDATE track SET data = x'010000' WHERE id = 7")
	if faults, _ := p.Check(t.Context(), nil); len(faults) != 1 || !strings.Contains(faults[0], "2024-10-27T23:06:00Z") {
		t.Errorf("check found %q", faults)
	}
	if unknown := museumReport(t, p, site.Simulated, day).Unknown(time.Now()); unknown != 60 {
		t.Errorf("%d s are unknown", unknown)
	}
}

func TestRetentionKeepsTodayAndSoManyDaysBefore(t *testing.T) {
	p := museum(t)
	settings, _ := SettingsOf(p)
	today := settings.Day(time.Now())
	all := Days{today - 4, today - 1}
	fillMuseum(t, p, all, 5)
	museumReport(t, p, site.Simulated, all)
	for keep, want := range map[int]bool{0: false, 5: false, 2: true} {
		settings.KeepDays = keep
		if got, err := WouldForget(p, settings); got != want || err != nil {
			t.Errorf("keeping %d days would forget: %t, %v", keep, got, err)
		}
	}
	settings.KeepDays = 2
	if err := SetSettings(p, settings); err != nil {
		t.Fatal(err)
	}
	if settings.Day(time.Now()) != today {
		t.Skip("midnight passed")
	}
	for i, b := range museumReport(t, p, site.Simulated, all).Bins {
		if b.Known != b.Seconds()*int64(i/2) {
			t.Errorf("%d days ago has %d s", 4-i, b.Known)
		}
	}
	if err := ForgetTracks(p, site.Simulated); err != nil {
		t.Fatal(err)
	}
	if stored, _ := StoredDays(p); len(stored) > 0 || apptest.SQL(t, p, "DELETE FROM track_summary") > 0 {
		t.Errorf("something of %v was not forgotten", stored)
	}
}

func TestLiveTrackingSummarisesTheDaysBefore(t *testing.T) {
	p := museum(t)
	settings, _ := SettingsOf(p)
	day := settings.Day(time.Now()) - 2
	fillMuseum(t, p, Days{day, day}, 5)
	apptest.SQL(t, p, "UPDATE track SET origin = 'Live'")
	if err := Tidy(p, site.Live, time.Now()); err != nil {
		t.Fatal(err)
	}
	if apptest.SQL(t, p, "DELETE FROM track_summary") == 0 {
		t.Error("no day was summarised")
	}
}

func TestTracksThatCannotBeSavedAreToldAndKept(t *testing.T) {
	p := museum(t)
	var strips Encoder
	day := Days{longSunday, longSunday}
	now := day.First.In(time.UTC).From
	pass := func(seconds int) error {
		for range seconds {
			strips.Add(visitors.Second{T: now, People: []visitors.Person{{ID: 1}}})
			now++
		}
		_, err := strips.Save(p, site.Live, false)
		return err
	}
	if err := pass(10); err != nil {
		t.Fatal(err)
	}
	apptest.SQL(t, p, "CREATE TRIGGER refuse BEFORE INSERT ON track BEGIN SELECT RAISE(ABORT, 'no room'); END")
	if err := pass(100); err == nil || !strings.Contains(err.Error(), "not being stored") {
		t.Errorf("got %v", err)
	}
	apptest.SQL(t, p, "DROP TRIGGER refuse")
	if err := errors.Join(pass(0), pass(5)); err != nil {
		t.Fatal(err)
	}
	if total := museumReport(t, p, site.Live, day).Total; total.Known != 115 || total.Presence != 115 || apptest.SQL(t, p, "DELETE FROM track") != 2 {
		t.Errorf("got %+v", total)
	}
}

// BenchmarkMonthOfVisitors opens 31 whole days of 1,000 visitors each: from the
// tracks, as after a zone was redrawn, and from the days' summaries.
func BenchmarkMonthOfVisitors(b *testing.B) {
	p, month := museum(b), Days{longSunday - 26, longSunday + 4}
	fillMuseum(b, p, month, 1000)
	for _, from := range []string{"tracks", "summaries"} {
		b.Run(from, func(b *testing.B) {
			var before, after runtime.MemStats
			for b.Loop() {
				b.StopTimer()
				if from == "tracks" {
					apptest.SQL(b, p, "DELETE FROM track_summary")
				}
				runtime.ReadMemStats(&before)
				b.StartTimer()
				opened, err := project.OpenToRead(p.Path())
				if err != nil {
					b.Fatal(err)
				}
				museumReport(b, opened, site.Simulated, month)
				runtime.ReadMemStats(&after)
				_ = opened.Close()
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/month")
			// All that was allocated is more than was ever held at once.
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e6, "MB/month")
		})
	}
}
