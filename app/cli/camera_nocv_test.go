//go:build nocv

package cli

import (
	"bytes"
	"strings"
	"testing"
)

func TestCameraCommandsSayThatOpenCVIsMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, call := range []string{"markers", "detect a.jpg", "camera a.jpg", "survey sim: --camera c.yml", "truth a.mp4 --camera c.yml --markers m.csv"} {
		var messages bytes.Buffer
		if status := Run(t.Context(), strings.Fields(call), &messages, &messages, nil); status != 1 || !strings.Contains(messages.String(), "without OpenCV") {
			t.Errorf("%s: status %d: %s", call, status, &messages)
		}
	}
}
