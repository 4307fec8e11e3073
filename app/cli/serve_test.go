package cli

import (
	"bytes"
	"strings"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/serve"
	"shadowfix/internal/testkit/expect"
)

func TestServeSavesWhatItLaterReads(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, step := range []struct {
		line   string
		status int
	}{
		{"site room --area 0,0,4,4", 0},
		{"serve room --save --broker mqtt://staff:secret@127.0.0.1:1/venue --room Hall --discovery off", 0},
		{"serve room --save --method rti --set interval=0.5", 0},
		{"serve room --save --method nothing --room Other", 2},
		{"serve room --save --method vrti --broker ftp://x", 2},
	} {
		var out bytes.Buffer
		if status := Run(t.Context(), strings.Fields(step.line), &out, &out, nil); status != step.status {
			t.Fatalf("%s: status %d: %s", step.line, status, &out)
		}
	}
	p, err := project.OpenToRead("room")
	expect.NoError(t, err)
	defer p.Close()
	sharing, _ := serve.Sharing(p)
	if !strings.HasSuffix(sharing.Broker, "127.0.0.1:1/venue") || strings.Contains(sharing.Broker, "secret") || sharing.Room != "Hall" || sharing.Discovery != "" {
		t.Errorf("sharing is %+v", sharing)
	}
	if method, _ := live.SavedMethod.Get(p); method.Method != "rti" || strings.Join(method.Settings, " ") != "interval=0.5" {
		t.Errorf("the live method is %+v", method)
	}
}
