//go:build !nogui

package visitorspage_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/ui/internal/uitest"
)

func TestStaffSetARuleAreCalledAndReplayTheIncident(t *testing.T) {
	var posted atomic.Bool
	hook := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); strings.Contains(string(body), `"rule":"after-hours"`) {
			posted.Store(true)
		}
	}))
	defer hook.Close()
	t.Setenv("SHADOWFIX_TOKEN", "")
	w := uitest.Start(t, gallery(t, func(p *project.Project) error {
		must(t, live.SetReaders(p, []string{live.DemoReader + "?people=1"}))
		return visits.SetSettings(p, visits.Settings{Capacity: 1})
	}), "--kiosk")
	w.Wait("Full (Simulated)")
	look(t, w, "kiosk-full")
	w.Key("Escape")
	w.Click("Visitors")
	w.Click("Alerts")
	w.Click("Webhook…")
	w.Fill("Address", hook.URL)
	w.Key("Return")
	w.Click("Add a rule…")
	w.Choose("When", "Someone stays in a zone too long")
	w.Choose("Where", "Coins")
	w.Fill("Time allowed", "a while")
	w.Key("Return")
	w.Wait("needs a time")
	look(t, w, "alerts-add")
	w.Choose("When", "Someone is inside after hours")
	w.Choose("Where", "The whole room")
	w.Click("Add")
	w.Wait("has no opening hours")

	w.Click("Settings…")
	w.Fill("Opening hours", "Mon 9-5")
	w.Key("Return")
	w.Wait("24-hour clock")
	look(t, w, "hours-refused")
	w.Fill("Opening hours", "closed")
	w.Key("Return")
	w.Wait("going on")
	expect.Eventually(t, "the webhook to be called", posted.Load)
	look(t, w, "alerts")
	w.Click("Simulated: Someone is in the room after hours")
	w.WaitMap("the intruder", func(m uitest.Map) bool { return len(m.People) > 0 })
	look(t, w, "incident")
	w.Click("Close")

	w.Click("Other screens…")
	w.Choose("Open to", "Browsers on this computer")
	w.Wait("http://127.0.0.1:")
	look(t, w, "other-screens")
	home := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(strings.Join(w.Texts(), "\n"))
	answers := func(text string) bool {
		response, err := http.Get(home + "api/v1/now")
		if err != nil {
			return false
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return strings.Contains(string(body), text)
	}
	expect.Eventually(t, "the alert on the window's page", func() bool { return answers(`"headline":"Someone is in the room after hours"`) })
	w.Choose("Open to", "Nobody")
	w.WaitGone("http://127.0.0.1:")
	w.Key("Escape")
	w.Quit()
}
