package acceptance

import (
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app"
	"shadowfix/app/camera"
	"shadowfix/app/project"
	"shadowfix/app/visits"
	"shadowfix/store"
)

// released unpacks the project that a release of that format wrote. Such a file is never made again.
func released(t *testing.T, format int) string {
	t.Helper()
	packed, err := os.Open(fmt.Sprintf("testdata/format%d.shadowfix.gz", format))
	check(t, err)
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	check(t, err)
	path := filepath.Join(t.TempDir(), "old.shadowfix")
	check(t, app.WriteFile(path, func(w io.Writer) error {
		_, err := io.Copy(w, unpacked)
		return err
	}))
	return path
}

func TestEveryFormatHasASoundProject(t *testing.T) {
	for format := 1; format <= store.Format(); format++ {
		run(t, "check", released(t, format))
	}
}

func TestAReadOnlyProjectOfFormat1IsReadAndLeftAlone(t *testing.T) {
	proj, scratch := released(t, 1), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	check(t, os.Chmod(proj, 0o444))
	before, err := os.ReadFile(proj)
	check(t, err)
	if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(run(t, "export", proj, "walk")))); got != "f362477bfa8b6ad1" {
		t.Error("the readings have changed")
	}
	run(t, "check", proj)
	after, err := os.ReadFile(proj)
	check(t, err)
	beside, _ := filepath.Glob(filepath.Join(filepath.Dir(proj), "*"))
	if left, _ := os.ReadDir(scratch); string(before) != string(after) || len(beside) != 1 || len(left) != 0 {
		t.Errorf("the project has changed, or there are files left over: %v %v", beside, left)
	}
}

func TestFormat1OpensWhole(t *testing.T) {
	proj := released(t, 1)
	// The hashes are of the files that were imported.
	for _, c := range [][3]string{
		{"empty", "readings", "eb5237a0dc8e2864"}, {"walk", "readings", "f362477bfa8b6ad1"}, {"walk", "truth", "54d354c7461debf1"},
		{"walk", "nodes", "46b59dc111b02aec"}, {"beacon", "odometry", "4add6092ef2b4b25"},
	} {
		if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(run(t, "export", proj, c[0], "--what", c[1])))); got != c[2] {
			t.Errorf("the %s of %s have changed", c[1], c[0])
		}
	}
	for want, args := range map[string][]string{
		"2026-03-01T10:00:00.25+01:00,e2801170000002aa,1,-61.5,1.25,,7,-3.5\n":   {"export", proj, "rfid"},
		"nodes 9 (antennas 0, tags 1, radios 8), walls 1, zones 2, area 0,0,5,5": {"site", proj},
		"walked; the camera lost":   {"recordings", proj},
		"llrp://127.0.0.1?power=27": {"readers", "list", proj},
		"West,1,13,":                {"visitors", proj, "--day", "2026-12-25"},
		"4,tx1,radio":               {"bind", proj},
		"rti":                       {"evaluate", proj, "walk", "--method", "rti"},
	} {
		if got := run(t, args...); !strings.Contains(got, want) {
			t.Errorf("%s gives %q, without %q", args[0], got, want)
		}
	}

	p, err := project.Open(proj)
	check(t, err)
	defer p.Close()
	plan, err := p.FloorPlan()
	check(t, err)
	visitors, err := visits.SettingsOf(p)
	check(t, err)
	lenses, err := camera.Lenses(p, "Simulated camera")
	check(t, err)
	check(t, camera.SolveSurvey(t.Context(), p, nil)) // from the stored views
	survey, err := camera.SurveyOf(p)
	check(t, err)
	got := fmt.Sprintln(plan.Name, len(plan.Picture), plan.MetresPerPixel, visitors.Capacity, visitors.TimeZone, len(lenses), len(survey.Filmed.Markers), len(survey.Anchors))
	if want := "plan.png 117 0.1 12 Europe/Berlin 1 52 2\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}
