package visitors

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"shadowfix/site"
)

func exported(t *testing.T, r Report, name string) (csv, inJSON string) {
	t.Helper()
	table, err := r.Table(name)
	if err != nil {
		t.Fatal(err)
	}
	var a, b strings.Builder
	if table.WriteCSV(&a) != nil || table.WriteJSON(&b) != nil || !json.Valid([]byte(b.String())) {
		t.Fatalf("%s does not export: %s", name, &b)
	}
	return a.String(), b.String()
}

func TestTimeWithoutDataIsUnknownAndNotNobody(t *testing.T) {
	r := count(hall(), 30, 10, script(0, 1, leg{"1", 1, 1, 5}, leg{"", 0, 0, 5}, leg{silence, 0, 0, 10}, leg{"", 0, 0, 10}))
	const want = "from,to,known_s,mean,peak,arrivals,origin\n0,10,10,0.5,1,1,Simulated\n10,20,0,,,,Simulated\n20,30,10,0,0,0,Simulated\n"
	got, inJSON := exported(t, r, "counts")
	if got != want || !strings.Contains(inJSON, `"peak": null`) || r.Unknown(time.Now()) != 10 {
		t.Errorf("got\n%s%s", got, inJSON)
	}
	nothing := count(hall(box("A", 0, 0, 4, 4)), 30, 10, func(func(site.Update)) {})
	if got, _ := exported(t, nothing, "zones"); !strings.HasSuffix(got, "\nA,,,,,,Simulated\n") {
		t.Errorf("with no data at all: %s", got)
	}
}

func TestFiguresAgainstHandArithmetic(t *testing.T) {
	r := count(hall(box("A", 0, 0, 4, 4), box("B", 6, 0, 9, 4)), 200, 200, script(0, 1,
		leg{"1", 2.1, 2.1, 10}, leg{"1", 7.1, 2.1, 30}, leg{"1", 2.1, 2.1, 20}, leg{"", 0, 0, 20},
		leg{"2", 2.1, 2.1, 60}, leg{"2", 7.1, 2.1, 10}, leg{"", 0, 0, 50}))
	for name, want := range map[string]string{
		"zones":  "\nA,3,90,30,20,60,Simulated\nB,2,40,20,20,30,Simulated\n",
		"flows":  "\nA,B,2,Simulated\nB,A,1,Simulated\n",
		"counts": "\n0,200,200,0.65,1,2,Simulated\n",
		"visits": "\nA,0,10,10,,Simulated\nB,10,40,30,A,Simulated\n",
		"heat":   "\n2.125,2.125,90,Simulated\n",
	} {
		if got, _ := exported(t, r, name); !strings.Contains(got, want) {
			t.Errorf("%s: got\n%.400s\nwant%s", name, got, want)
		}
	}
}

func TestAFlickerIsNoPeak(t *testing.T) {
	if r := count(hall(), 20, 20, script(0, 1, leg{"", 0, 0, 5}, leg{"1", 1, 1, 2})); r.Total.Peak != 0 || r.Total.Arrivals != 0 {
		t.Errorf("got %+v", r.Total)
	}
}

func TestZoneNamesStayText(t *testing.T) {
	r := count(hall(box("=SUM(A1)", 0, 0, 4, 4), box("<script>", 6, 0, 9, 4)), 60, 60, script(0, 1, leg{"1", 2, 2, 10}, leg{"1", 7, 2, 10}))
	for _, name := range []string{"zones", "visits", "flows"} {
		csv, inJSON := exported(t, r, name)
		if n := strings.Count(csv, "'=SUM(A1)"); n == 0 || n != strings.Count(csv, "=") || !strings.Contains(csv, "<script>") {
			t.Errorf("%s as CSV:\n%s", name, csv)
		}
		if !strings.Contains(inJSON, `"=SUM(A1)"`) || !strings.Contains(inJSON, `"\u003cscript\u003e"`) {
			t.Errorf("%s as JSON:\n%s", name, inJSON)
		}
	}
}

func TestDaysFollowDaylightSaving(t *testing.T) {
	for _, c := range []struct {
		zone, date, start string
		hours             float64
	}{
		{"Europe/Berlin", "2026-03-29", "2026-03-28T23:00:00Z", 23},
		{"Europe/Berlin", "2026-10-25", "2026-10-24T22:00:00Z", 25},
		{"America/New York", "2026-11-01", "2026-11-01T04:00:00Z", 25},
		{"America/Sao_Paulo", "2018-11-04", "2018-11-04T03:00:00Z", 23}, // no midnight
		{"America/Havana", "2023-11-05", "2023-11-05T04:00:00Z", 25},    // two midnights
		{"Australia/Lord_Howe", "2024-10-06", "2024-10-05T13:30:00Z", 23.5},
		{"Asia/Kathmandu", "2026-06-01", "2026-05-31T18:15:00Z", 24},
		{"Pacific/Apia", "2011-12-30", "2011-12-30T10:00:00Z", 0}, // skipped whole
	} {
		zone, err := TimeZone(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		date, _ := ParseDate(c.date, 0)
		day := date.In(zone)
		if start := time.Unix(day.From, 0).UTC().Format(time.RFC3339); start != c.start || float64(day.Seconds()) != 3600*c.hours {
			t.Errorf("%s in %s starts at %s and has %d s", c.date, c.zone, start, day.Seconds())
		}
	}
}

func TestTheRepeatedHourHasItsOwnRow(t *testing.T) {
	zone, _ := TimeZone("Europe/Berlin")
	date, _ := ParseDate("2026-10-25", 0)
	for every, rows := range map[int64]int{3600: 25, secondsPerDay: 1} {
		reporter := NewRoom(hall()).NewReporter(site.Live, zone, every)
		reporter.Add(Tally{Period: date.In(zone)})
		got, _ := exported(t, reporter.Report(), "counts")
		if strings.Count(got, "\n") != 1+rows || rows == 25 && !strings.Contains(got, "\n2026-10-25T02:00:00+02:00,2026-10-25T02:00:00+01:00,") {
			t.Errorf("every %d s:\n%s", every, got)
		}
	}
}

func TestDates(t *testing.T) {
	today, _ := ParseDate("2026-03-05", 0)
	for _, text := range []string{" Yesterday", "2026-03-04", "2026/3/4", "20260304", "4 March 2026", "Mar 4, 2026"} {
		if got, err := ParseDate(text, today); err != nil || got.String() != "2026-03-04" {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "3/4/2026", "2026-02-30"} {
		if _, err := ParseDate(text, today); err == nil {
			t.Errorf("took %q", text)
		}
	}
}

func TestDurations(t *testing.T) {
	var got []string
	for _, s := range []float64{0, 59.6, 125, 700, 3590, 3900, 400_000, site.Unknown} {
		got = append(got, Duration(s))
	}
	if want := []string{"0 s", "1 min", "2 min 5 s", "12 min", "1 h", "1 h 5 min", "111 h", "–"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
