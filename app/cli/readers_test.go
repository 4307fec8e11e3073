package cli

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

func TestFromTheEmulatorToASite(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed, out := io.Pipe()
	ended := make(chan int, 1)
	go func() {
		defer out.Close()
		ended <- Run(ctx, []string{"simulate", "corner", "--people", "0", "--llrp", "127.0.0.1:0"}, out, io.Discard, nil)
	}()
	url, err := bufio.NewReader(printed).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	url = strings.TrimSpace(url)
	project := filepath.Join(t.TempDir(), "room.shadowfix")
	expect := func(status int, words string, args ...string) {
		t.Helper()
		var said strings.Builder
		if got := Run(t.Context(), args, &said, &said, nil); got != status || !strings.Contains(said.String(), words) {
			t.Errorf("%q gives status %d and says:\n%s", args, got, &said)
		}
	}
	expect(0, url, "readers", "add", project, url)
	expect(0, url, "readers", project)
	expect(0, "25 of 25 tags heard by antenna 2.", "readers", "test", project, "--add-heard", "--for", "2s")
	expect(1, "no antenna 9", "readers", "test", project, url+"?antennas=9")
	stop()
	if status := <-ended; status != 0 {
		t.Errorf("the emulator ends with status %d", status)
	}
	expect(1, "no reader at", "readers", "test", project)
	expect(0, "", "readers", "remove", project, url)
	expect(0, "No reader yet", "readers", "list", project)
	expect(2, "only on this computer", "simulate", "mesh", "--llrp", "0.0.0.0:5084")
	expect(1, "needs RFID readings", "simulate", "mesh", "--llrp", "127.0.0.1:0", "--for", "20s")
}
