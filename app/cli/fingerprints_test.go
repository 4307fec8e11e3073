package cli

import (
	"bytes"
	"image/png"
	"os"
	"strings"
	"testing"
)

func TestCalibrateAndJudgeFingerprints(t *testing.T) {
	t.Chdir(t.TempDir())
	const guided = " --silent --countdown 4 --reader sim:beacon?speed=100"
	for _, step := range []struct {
		line   string
		status int
		want   string
	}{
		{"simulate beacon --out beacon", 0, ""},
		{"site room --nodes beacon/nodes.csv", 0, ""},
		{"fingerprints room", 1, "there is no training yet"},
		{"fingerprints room --what spots", 0, "spot,x,y,state\n1,"},
		{"calibrate room spots --at 2,2" + guided, 0, "Spots recorded: 1."},
		{"fingerprints room", 1, "too little training"},
		{"calibrate room spots --spacing 5" + guided, 0, "Spots recorded: 5."},
		{"calibrate room spots" + guided, 0, "Spots recorded: 0."},
		{"fingerprints room", 0, "6 places and 8 access points."},
		{"fingerprints room --what places", 0, "x,y,seconds,error\n2,2,"},
		{"fingerprints room --png map.png --stream nowhere", 2, `it has "receiver1"`},
		{"fingerprints room --png map.png --map uncertainty", 2, "need --stream"},
		{"calibrate room spots --spacing 0" + guided, 2, "from 0.5 to 50 m"},
		{"calibrate room walk", 2, "baseline or spots"},
		{"fingerprints room --png map.png --stream receiver2", 0, "One more spot would help most at"},
		{"calibrate room spots --delete 2,2 --delete 99,99", 2, "no spot at 99,99"},
		{"fingerprints room", 0, "6 places"},
		{"calibrate room spots --delete 2,2", 0, "Spots deleted: 1."},
		{"fingerprints room", 0, "5 places"},
	} {
		var out, messages bytes.Buffer
		status := Run(t.Context(), strings.Fields(step.line), &out, &messages, nil)
		if text := out.String() + messages.String(); status != step.status || !strings.Contains(text, step.want) {
			t.Fatalf("%s: status %d and %q, not %d and %q", step.line, status, text, step.status, step.want)
		}
	}
	picture, err := os.ReadFile("map.png")
	if err == nil {
		_, err = png.Decode(bytes.NewReader(picture))
	}
	if err != nil {
		t.Error(err)
	}
}
