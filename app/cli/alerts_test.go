package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"shadowfix/app/demo"
	"shadowfix/app/visits"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func TestAlertsAndHoursCommands(t *testing.T) {
	p, err := demo.Create(t.Context(), filepath.Join(t.TempDir(), "demo.shadowfix"), nil)
	expect.NoError(t, err)
	settings, _ := visits.SettingsOf(p)
	noon := (settings.Day(time.Now()) - 1).In(settings.Zone()).From + 13*3600
	expect.NoError(t, p.Store().SaveIncidents([]visits.Incident{
		{Origin: site.Simulated, From: noon, To: noon + 600, Rule: "keep-out", Zone: "=Coins", Text: "Someone is in Coins"},
		{Origin: site.Live, From: noon + 1, To: time.Now().Unix() + 3600, Ongoing: true, Rule: "health"},
	}))
	expect.NoError(t, p.Close())
	call := func(status int, said, command string, args ...string) string {
		t.Helper()
		var stdout, stderr strings.Builder
		if got := Run(t.Context(), append([]string{command, p.Path()}, args...), &stdout, &stderr, nil); got != status || !strings.Contains(stderr.String(), said) {
			t.Fatalf("%v: status %d, want %d and %q in:\n%s", args, got, status, said, &stderr)
		}
		return stdout.String()
	}

	const rules = "after-hours\ndwell=5m@Coins\n"
	call(0, "no opening hours", "alerts", "--add", "after-hours", "--add", "dwell=300@coins", "--add", "after-hours")
	call(0, "Opening hours: 08:00-19:00", "visitors", "--hours", "08:00-19:00")
	for said, args := range map[string][]string{
		"the rules are": {"--add", "ghosts"}, "whole number": {"--add", "capacity=many"}, `no zone "Vault"`: {"--add", "keep-out@Vault"},
		"no rule": {"--remove", "capacity"}, "http://": {"--webhook", "chat"}, "keeps no password": {"--webhook", "http://ann:secret@127.0.0.1/"},
	} {
		call(2, said, "alerts", append(args, "--add", "health", "--remove", "after-hours")...)
	}
	call(2, `"25:00" is no time`, "visitors", "--capacity", "9", "--hours", "Tue-Sun 09:00-25:00")
	call(2, "holidays cannot be read", "visitors", "--hours", "closed", "--holidays", "Christmas")
	call(0, "capacity is 4", "visitors", "--holidays", "")
	call(0, "11 h with data and 0 s without", "visitors", "--day", "yesterday")
	if got := call(0, "", "alerts", "--rules"); got != rules {
		t.Errorf("after the refusals, the rules are %q", got)
	}

	log := strings.Split(call(0, "", "alerts"), "\n")
	if len(log) != 4 || log[0] != "from,to,rule,zone,origin" || !strings.HasSuffix(log[1], ",keep-out,'=Coins,Simulated") || !strings.HasSuffix(log[2], ",,health,,Live") {
		t.Errorf("the log is %q", log)
	}
	if got := call(0, "", "alerts", "--origin", "replay"); got != log[0]+"\n" {
		t.Errorf("the log of replays is %q", got)
	}
	picture := filepath.Join(t.TempDir(), "incident.png")
	replay := call(0, "have data", "alerts", "--replay", "1", "--map", picture)
	if info, err := os.Stat(picture); err != nil || info.Size() == 0 || strings.Count(replay, ",Simulated\n") < 100 {
		t.Errorf("%v; the replay is %.200s", err, replay)
	}
	call(2, "no row 3", "alerts", "--replay", "3")
	call(0, "Deleted", "visitors", "--forget", "--origin", "simulated")
	if got := call(0, "", "alerts"); strings.Contains(got, "keep-out") {
		t.Errorf("an incident outlasts its tracks: %s", got)
	}
}
