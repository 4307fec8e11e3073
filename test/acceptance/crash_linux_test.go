package acceptance

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/site"
)

func recordings(t testing.TB, proj string) map[string]project.Recording {
	t.Helper()
	p, err := project.OpenToRead(proj)
	check(t, err)
	defer p.Close()
	all, err := p.Recordings()
	check(t, err)
	byName := map[string]project.Recording{}
	for _, r := range all {
		byName[r.Name] = r
	}
	return byName
}

func TestAKilledImportIsWholeOrAbsent(t *testing.T) {
	r := newRoom(t, "sparse", 600)
	importing := func(name string) []string {
		return []string{"import", r.project, name, r.file("run.csv"), "--role", "run", "--truth", r.file("run-truth.csv")}
	}
	began := time.Now()
	check(t, child(importing("whole")...).Run())
	takes, want := time.Since(began), recordings(t, r.project)["whole"].Readings
	random, absent := rand.New(rand.NewPCG(1, 1)), 0
	for range 50 {
		cmd := child(importing("killed")...)
		check(t, cmd.Start())
		time.Sleep(time.Duration(random.Float64() * 1.1 * float64(takes)))
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		run(t, "check", r.project)
		got, there := recordings(t, r.project)["killed"]
		if !there {
			absent++
			continue
		}
		if got.Readings != want || !got.HasTruth {
			t.Fatalf("a part was stored: %+v", got)
		}
		run(t, "recordings", "delete", r.project, "killed")
	}
	if absent == 0 {
		t.Error("no kill came in time to test anything")
	}
}

func TestAKilledRecordingIsSoundAndKept(t *testing.T) {
	for seed := range uint64(2) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := newRoom(t, "sparse", 1)
			killRecordings(t, r.project, 25, seed)
			run(t, "site", r.project, "--area", "0,0,5,5") // the next writer tidies up
			kept := recordings(t, r.project)
			delete(kept, "empty")
			for _, got := range kept {
				if got.State != "interrupted" || got.Readings == 0 {
					t.Errorf("%+v", got)
				}
			}
			if len(kept) < 5 {
				t.Errorf("only %d of the recordings stored anything before their kills", len(kept))
			}
		})
	}
}

func BenchmarkWhatAKillCostsARecording(b *testing.B) {
	for b.Loop() {
		worst := killRecordings(b, newRoom(b, "sparse", 1).project, 50, 9)
		if b.ReportMetric(worst, "worst-s-lost"); worst > 1 {
			b.Errorf("a recording lost its last %.2f s", worst)
		}
	}
}

// killRecordings kills recordings at random moments, and returns the most seconds that one lost.
func killRecordings(t testing.TB, project string, kills int, seed uint64) (worst float64) {
	random := rand.New(rand.NewPCG(seed, 2))
	for i := range kills {
		worst = max(worst, killRecording(t, project, fmt.Sprint(i), time.Duration(random.Float64()*1.6*float64(time.Second))))
	}
	return worst
}

// killRecording returns how many seconds before the kill the stored readings end.
func killRecording(t testing.TB, project, name string, after time.Duration) float64 {
	cmd := child("record", project, name, "--reader", "sim:sparse", "--role", "run")
	messages, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	_, err = messages.Read(make([]byte, 100)) // it says that it has connected
	check(t, err)
	end := site.Seconds(time.Now())
	time.Sleep(after)
	killed := site.Seconds(time.Now())
	check(t, cmd.Process.Kill())
	_ = cmd.Wait()
	run(t, "check", project)
	if got := recordings(t, project)[name]; got.Readings > 0 {
		end = got.Span.To
	}
	return killed - end
}

func TestAnInterruptEndsARecordingWhole(t *testing.T) {
	r := newRoom(t, "sparse", 1)
	cmd := child("record", r.project, "live", "--reader", "sim:sparse", "--role", "run")
	check(t, cmd.Start())
	defer cmd.Process.Kill() //nolint:errcheck // only for a failed test
	expect.Eventually(t, "a reading to be recorded", func() bool { return recordings(t, r.project)["live"].Readings > 0 })
	// Meanwhile a second process can read and copy, and is told why it cannot write.
	if status, _, stderr := call(t, "recordings", "delete", r.project, "empty"); status != 1 || !strings.Contains(stderr, "another Shadowfix has this project open") {
		t.Errorf("status %d: %s", status, stderr)
	}
	run(t, "copy", r.project, r.file("copy"))
	run(t, "check", r.file("copy"))
	check(t, cmd.Process.Signal(syscall.SIGINT))
	check(t, cmd.Wait())
	if got := recordings(t, r.project); got["live"].State != "whole" || got["live"].Readings < recordings(t, r.file("copy"))["live"].Readings || len(got) != 2 {
		t.Errorf("%+v", got)
	}
}

func TestAFullDiskLosesNothingStored(t *testing.T) {
	r := newRoom(t, "corner", 600)
	before := run(t, "export", r.project, "empty")
	info, err := os.Stat(r.project)
	check(t, err)
	for _, args := range [][]string{
		{"import", r.project, "imported", r.file("run.csv"), "--role", "run"},
		{"record", r.project, "recorded", "--reader", "sim:corner?speed=max", "--role", "run", "--for", "1h"},
	} {
		cmd := child(args...)
		cmd.Env = append(cmd.Env, fmt.Sprint("SHADOWFIX_DISK=", info.Size()+200_000))
		if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), "the disk is full") {
			t.Errorf("%s: %v: %s", args[0], err, out)
		}
		run(t, "check", r.project)
	}
	got := recordings(t, r.project)
	if _, there := got["imported"]; there || got["recorded"].Readings == 0 || run(t, "export", r.project, "empty") != before {
		t.Errorf("%+v", got)
	}
}
