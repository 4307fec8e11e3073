//go:build unix

package cli

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/capturetest"
	"shadowfix/internal/testkit/expect"
	"shadowfix/internal/testkit/readertest"
	"shadowfix/readers"
)

// replay runs a captured exchange through the reader's real code, and checks that it ends as its result says.
func replay(t *testing.T, x *capturetest.Exchange) {
	address, play := x.Replay(t)
	r, err := live.OpenReader(nil, address)
	expect.NoError(t, err)
	run := readertest.StartSource(t, r.Source)
	run.Await(readers.Connected, "")
	play()
	run.Take(int(x.Result.Readings))
	run.Stop()
	if run.Skipped(x.Result.Skipped); x.Result.Readings == 0 || run.Untaken() > 0 {
		t.Errorf("%d readings came beyond the %d of the capture", run.Untaken(), x.Result.Readings)
	}
}

// A capture that is put into testdata/captures is a test. Its result's counts are what is right.
func TestKeptCapturesReplay(t *testing.T) {
	t.Setenv("SHADOWFIX_TOKEN", "")
	paths, _ := filepath.Glob("testdata/captures/*.jsonl")
	if len(paths) == 0 {
		t.Fatal("there are no captures")
	}
	for _, path := range paths {
		for _, x := range capturetest.Read(t, path) {
			t.Run(filepath.Base(path), func(t *testing.T) { replay(t, x) })
		}
	}
}

// captureOf runs readers test, for longer each time until it has heard something, and returns the capture's path.
func captureOf(t *testing.T, address string) string {
	dir := t.TempDir()
	path, file := filepath.Join(dir, "room.shadowfix"), filepath.Join(dir, "fault.jsonl")
	p, err := project.Create(path)
	expect.NoError(t, err)
	expect.NoError(t, p.Close())
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for listen := 300 * time.Millisecond; ; listen *= 2 {
		var said strings.Builder
		if Run(ctx, []string{"readers", "test", path, address, "--for", listen.String(), "--capture", file}, &said, &said, nil) == 0 {
			return file
		}
		if ctx.Err() != nil || !strings.Contains(said.String(), "Saved "+file) {
			t.Fatal(said.String())
		}
	}
}

func TestACaptureOfAnLLRPReaderReplays(t *testing.T) {
	replay(t, capturetest.Read(t, captureOf(t, "emulator:corner"))[0])
}

func TestACaptureOfAnR700ReplaysAndHasNoPassword(t *testing.T) {
	reader := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, q *http.Request) {
		_, password, _ := q.BasicAuth()
		if !strings.HasSuffix(q.URL.Path, "/data/stream") {
			fmt.Fprintf(w, `{"status":"idle","serialNumber":%q,"mqttPassword":"OfTheBroker"}`, password)
			return
		}
		fmt.Fprint(w, "{\r\n", `{"tagInventoryEvent":{"epcHex":"E280","antennaPort":1,"peakRssiCdbm":-5850}}`, "\r\n")
		_ = http.NewResponseController(w).Flush()
		<-q.Context().Done()
	}))
	defer reader.Close()
	path := captureOf(t, "impinj://root:OpenSesame@"+reader.Listener.Addr().String()+"?tls=off")
	text, err := os.ReadFile(path)
	expect.NoError(t, err)
	for _, secret := range []string{"OpenSesame", "cm9vdDpPcGVuU2VzYW1l", "OfTheBroker"} {
		if strings.Contains(string(text), secret) {
			t.Errorf("the capture holds %s:\n%s", secret, text)
		}
	}
	if x := capturetest.Read(t, path)[0]; x.Result.Skipped != 1 || !strings.Contains(string(text), "dual-target") {
		t.Errorf("the capture lacks the bad line or the request:\n%s", text)
	} else {
		replay(t, x)
	}
}
