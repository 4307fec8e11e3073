package acceptance

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"shadowfix/app/cli"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
)

// servedRoom is serve at work in this process.
type servedRoom struct {
	mu  sync.Mutex
	log strings.Builder
}

func (s *servedRoom) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log.Write(p)
}

// await returns the first group of a pattern, once the log has it.
func (s *servedRoom) await(t *testing.T, pattern string) (found string) {
	t.Helper()
	expect.Eventually(t, "the log to say "+pattern, func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		match := regexp.MustCompile(pattern).FindStringSubmatch(s.log.String())
		if match != nil {
			found = match[len(match)-1]
		}
		return match != nil
	})
	return found
}

func TestARoomIsChangedWhileItIsServed(t *testing.T) {
	r := newRoom(t, "gallery", 1)
	// Too long for a socket's address.
	proj := filepath.Join(r.dir, strings.Repeat("long ", 30)+".shadowfix")
	check(t, os.Rename(r.project, proj))
	ctx, stop := context.WithCancel(t.Context())
	var served servedRoom
	var serving sync.WaitGroup
	serving.Go(func() {
		cli.Run(ctx, []string{"serve", proj, "--reader", "sim:gallery?speed=4", "--listen", "127.0.0.1:0"}, io.Discard, &served, nil)
	})
	defer serving.Wait()
	defer stop()
	address := served.await(t, `Health is at (http://[^/]+)`)
	served.await(t, "Tracking with")
	served.await(t, "Backed up to")
	if folder, err := os.Stat(proj + ".live"); err != nil || folder.Mode().Perm() != 0o700 {
		t.Fatalf("the guests' socket lies in %v, %v", folder, err)
	}

	run(t, "site", proj, "--zone", "Everywhere=-1,-1,7,-1,7,6,-1,6")
	run(t, "visitors", proj, "--hours", "Mon-Sun 00:00-24:00", "--report-folder", r.file("reports"))
	run(t, "alerts", proj, "--add", "keep-out@Everywhere")
	expect.Eventually(t, "the new zone and its rule", func() bool {
		var now struct{ Zones map[string]int }
		reply, err := http.Get(address + "/api/v1/now")
		check(t, err)
		defer reply.Body.Close()
		check(t, json.NewDecoder(reply.Body).Decode(&now))
		return now.Zones["Everywhere"] > 0 && strings.Contains(run(t, "alerts", proj), "Everywhere")
	})
	run(t, "bind", proj)
	run(t, "calibrate", proj, "baseline", "--countdown", "1s", "--silent")
	p, err := project.OpenToRead(proj)
	check(t, err)
	defer p.Close()
	if fresh, err := p.Recording("empty room"); err != nil || fresh.Readings == 0 || len(p.Review(fresh)) > 0 {
		t.Errorf("the new baseline is %+v, %v: %v", fresh, err, p.Review(fresh))
	}
	run(t, "import", proj, "from a file", r.file("baseline.csv"), "--role", "baseline")
	for _, refused := range [][]string{{"recordings", "delete", proj, "empty"}, {"restore", proj}} {
		if status, _, stderr := call(t, refused...); status != 1 || !strings.Contains(stderr, "another Shadowfix has this project open") {
			t.Errorf("%s: status %d: %s", refused[0], status, stderr)
		}
	}
	run(t, "visitors", proj, "--report", r.file("week.pdf"))
	stop()
	serving.Wait()
	run(t, "check", proj)
	if beside, _ := filepath.Glob(proj + ".[lra]*"); len(beside) > 0 || !strings.HasPrefix(read(t, r.file("week.pdf")), "%PDF") {
		t.Errorf("there is no report, or serve left %v", beside)
	}
}
