//go:build !nogui

package visitorspage_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"shadowfix/app/demo"
	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/serve"
	"shadowfix/app/visits"
	"shadowfix/internal/net/mqttlink"
	"shadowfix/internal/net/venue"
	"shadowfix/internal/testkit/mqtttest"
	"shadowfix/readers/sim"
	"shadowfix/site"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// gallery returns the path of a demo project, after prepare has had it.
func gallery(t *testing.T, prepare func(*project.Project) error) string {
	p, err := demo.Create(t.Context(), filepath.Join(t.TempDir(), "Gallery.shadowfix"), nil)
	must(t, err)
	must(t, prepare(p))
	must(t, p.Close())
	return p.Path()
}

// background runs work until the returned function is called, or the test ends.
func background(t *testing.T, work func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- work(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

// look takes a screenshot, and checks that staff meet none of the tracker's words.
func look(t *testing.T, w *uitest.Window, name string) {
	t.Helper()
	w.Screenshot(name)
	if word := regexp.MustCompile(`(?i)\b(link|phase|particle)s?\b`).FindString(strings.Join(w.Texts(), "\n")); word != "" {
		t.Errorf("%s shows the word %q", name, word)
	}
}

func TestStaffSeeYesterdaysDwellTimes(t *testing.T) {
	path := gallery(t, func(p *project.Project) error {
		return p.EditLayout(func(l *site.Layout) { l.Zones[3].Name = "=SUM(A1)" })
	})
	w := uitest.Start(t, path)
	w.Click("Visitors")
	w.Wait("Simulated visitors")
	w.Choose("Days", "Yesterday")
	w.Wait("Hatched: no data (1")
	w.Wait("Longest")
	w.WaitMap("a simulated heat map", func(m uitest.Map) bool { return m.HasField && m.Origin == site.Simulated })
	look(t, w, "visitors")

	w.Click("Export…")
	w.Click("Save…")
	file := filepath.Join(w.Home, "zones.csv")
	w.PickFile(file)
	w.Wait("Saved")
	// The demo has 170 to 308 visitors, by the date.
	if text, err := os.ReadFile(file); err != nil || !regexp.MustCompile(`\nPottery,\d{3},.*,Simulated\n(.*\n)*'=SUM\(A1\),`).Match(text) {
		t.Errorf("exported %v\n%s", err, text)
	}

	w.Choose("Days", "Last 7 days")
	w.Wait("Visitors each day")
	w.Click("Doors")
	w.Wait("Any door")
	look(t, w, "visitors-by-day")
	w.Click("By hour")
	w.Wait("People in the room")
	w.Click("Moves between zones")
	w.Click("Where they went next")
	w.Wait("Pottery, then Mosaics")
	look(t, w, "visitors-week")
	w.Click("Export…")
	w.Click("Weekly report…")
	w.Click("Save the PDF…")
	w.PickFile(filepath.Join(w.Home, "week.pdf"))
	w.Wait("Saved " + filepath.Join(w.Home, "week.pdf"))
	w.Choose("Days", "Last 30 days")
	w.Wait("Visitors each day")
	look(t, w, "visitors-month")
	w.Choose("Days", "Other days…")
	w.Fill("First day", "3/4/2001")
	w.Key("Return")
	w.Wait("is not a date")
	w.Fill("First day", "2001-04-03")
	w.Fill("Last day", "2001-04-03")
	w.Key("Return")
	w.Wait("No data")
	look(t, w, "visitors-no-data")
	w.Choose("Show", "Recording: two visitors")
	w.Wait("Pottery, then Mosaics")
	look(t, w, "visitors-recording")

	w.Click("Settings…")
	w.Fill("Capacity", "25")
	w.Fill("Days to keep", "2")
	look(t, w, "visitors-settings")
	w.Key("Return")
	w.Click("Delete and save")
	w.Wait("Kiosk")
	w.Quit()
	p, err := project.OpenToRead(path)
	must(t, err)
	defer p.Close()
	settings, _ := visits.SettingsOf(p)
	if stored, _ := visits.StoredDays(p); settings.Capacity != 25 || len(stored) != 1 || stored[0].Len() > 3 {
		t.Errorf("%s The tracks are of %v", settings, stored)
	}
}

func TestAnEmptyProjectOffersTheNextStep(t *testing.T) {
	p, err := project.Create(filepath.Join(t.TempDir(), "new.shadowfix"))
	must(t, err)
	must(t, p.Close())
	w := uitest.Start(t, p.Path())
	w.Click("Visitors")
	w.Wait("No visitors have been counted yet")
	look(t, w, "visitors-empty")
	w.Click("Start counting")
	w.Wait("no sensors yet")
	w.Key("Escape")
	w.Click("Kiosk")
	w.Wait("count unknown")
	look(t, w, "kiosk-unset")
	w.Key("Escape")
	w.Wait("No visitors have been counted yet")
	w.Quit()
}

// sendGallery is a reader that publishes what two people do to the gallery.
func sendGallery(broker *mqttlink.Broker) func(context.Context) error {
	return func(ctx context.Context) error {
		scene, err := sim.Load("gallery")
		if err != nil {
			return err
		}
		return broker.Keep(ctx, mqttlink.Client{Connected: func(ctx context.Context, conn *mqttlink.Conn) error {
			began, due := time.Now(), 0.1
			var lines []byte
			return scene.WithWanderers(2).Take(600, 5).Readings()(func(batch []site.Reading) error {
				for _, r := range batch {
					lines = fmt.Appendf(lines, `{"t":%f,"tx":%q,"rx":%q,"rssi":%g,"phase":%g,"freq_mhz":%g}`+"\n", r.T, r.Tx, r.Rx, r.RSSI, r.Phase, r.FreqMHz)
					if r.T < due {
						continue
					}
					time.Sleep(time.Until(began.Add(time.Duration(due * float64(time.Second)))))
					if err := conn.Publish(ctx, mqttlink.Message{Topic: "reader", Payload: lines}); err != nil {
						return err
					}
					lines, due = nil, due+0.1
				}
				return ctx.Err()
			})
		}})
	}
}

func TestTheKioskNeedsNoClickAndShowsNoStalePerson(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{})
	path := gallery(t, func(p *project.Project) error {
		must(t, live.SetReaders(p, []string{broker.URL + "/reader"}))
		must(t, serve.SetSharing(p, broker.URL, "East wing"))
		// Live readings take a simulated baseline only by name.
		must(t, live.SavedMethod.Set(p, project.TrackOptions{Baseline: "empty room"}))
		return visits.SetSettings(p, visits.Settings{Capacity: 1})
	})
	w := uitest.Start(t, path, "--kiosk")
	w.Wait("Waiting for the sensors")
	stop := background(t, sendGallery(broker.Link()))
	w.Wait("Over capacity")
	look(t, w, "kiosk-over")
	w.WaitMap("real people", func(m uitest.Map) bool { return len(m.People) > 0 && m.Origin == site.Live })
	broker.Subscribe("shadowfix/east-wing/counts").Await("the window's count", func(m mqttlink.Message) bool {
		return regexp.MustCompile(`"origin":"Live","people":[1-9]`).Match(m.Payload)
	})

	stop()
	began := time.Now()
	w.Wait("No signal from the sensors")
	t.Logf("the kiosk told of the silence after %.1f s", time.Since(began).Seconds())
	if m := w.WaitMap("the map", func(uitest.Map) bool { return true }); len(m.People) > 0 || !w.Shows("count unknown") {
		t.Errorf("with no readings, the kiosk shows %v and %q", m.People, w.Texts())
	}
	look(t, w, "kiosk-silent")
	w.Key("Escape")
	w.Click("Visitors")
	w.Wait("Real visitors")
	look(t, w, "visitors-live")
	w.Quit()
}

func TestTheDemoKioskSaysSimulated(t *testing.T) {
	w := uitest.Start(t, gallery(t, func(*project.Project) error { return nil }), "--kiosk")
	w.Wait("Gallery (Simulated)")
	w.Wait("of 4 allowed")
	w.WaitMap("a visitor", func(m uitest.Map) bool { return len(m.People) > 0 })
	look(t, w, "kiosk")
	w.Key("Escape")
	w.Quit()
}

func TestTheVenueMarksRoomsThatFallSilent(t *testing.T) {
	broker := mqtttest.Start(t, mqtttest.Options{Username: "ann", Password: "k9Zq7secret"})
	scene, err := sim.Load("gallery")
	must(t, err)
	var stops []func()
	for i := range 14 {
		update := site.Update{}
		for n := range 1 + i%4 {
			update.People = append(update.People, site.Estimate{Target: fmt.Sprint(n), Point: site.Point{X: 1 + 1.2*float64(n), Y: 3}, Sigma: 0.3})
		}
		name := []string{"Antiquities and the long gallery", fmt.Sprint("Room ", i)}[min(i, 1)]
		publisher, err := venue.NewPublisher(broker.Link(), venue.PublisherOptions{
			Room: venue.Describe(name, site.Live, 3, scene.Layout()), Fresh: func() bool { return i != 5 }, Changed: func(error) {},
		})
		must(t, err)
		stops = append(stops, background(t, publisher.Run))
		background(t, func(ctx context.Context) error {
			for ticks := time.Tick(200 * time.Millisecond); ctx.Err() == nil && i != 5; <-ticks {
				publisher.Publish(update, []int{1, 0, 0, 0})
			}
			return nil
		})
	}
	w := uitest.Start(t)
	w.Click("Watch a venue")
	w.Wait("See all your rooms")
	w.Fill("Venue address", "mqtt://ann@"+broker.Address)
	w.Key("Return")
	w.Wait("wants a user name and password")
	w.Fill("Password", "k9Zq7secret")
	w.Key("Return")
	w.Wait("At least 31 people")
	stops[2]()
	w.Wait("No count from 2 of 14 rooms")
	w.Wait("Offline")
	w.WaitMap("the first room's visitor", func(m uitest.Map) bool { return len(m.People) == 1 })
	look(t, w, "venue")
	w.Click("Room 3")
	w.WaitMap("the four in room 3", func(m uitest.Map) bool { return len(m.People) == 4 })
	broker.Kill()
	w.Wait("Count unknown")
	w.Wait("Stale for")
	w.WaitMap("nobody stale", func(m uitest.Map) bool { return len(m.People) == 0 })
	look(t, w, "venue-stale")
	w.Click("Close")
	w.Wait("Watch a venue")
	w.Quit()
	must(t, filepath.WalkDir(w.Home, func(path string, _ os.DirEntry, err error) error {
		if text, _ := os.ReadFile(path); strings.Contains(string(text), "k9Zq7secret") {
			t.Errorf("the password is in %s", path)
		}
		return err
	}))
}
