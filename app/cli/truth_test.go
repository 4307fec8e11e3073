//go:build !nocv

package cli

import (
	"image/png"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/logfile"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

func TestTruthFromTwoCamerasAndItsMap(t *testing.T) {
	t.Chdir(t.TempDir())
	scene, err := sim.Load("gallery")
	expect.NoError(t, err)
	take := scene.WithPeople(sim.Person{Speed: 0.8, Path: [][]float64{{2, 1.6}, {4.4, 2.8}}}).Take(2, 1)
	p, err := project.Create("room.shadowfix")
	expect.NoError(t, err)
	expect.NoError(t, p.SetLayout(scene.Layout()))
	_, err = p.AddSimulated(t.Context(), "walk", site.Run, take)
	expect.NoError(t, err)
	expect.NoError(t, p.Close())
	filmCall(t, 0, "focal length 85", "camera", "sim:", "--project", "room.shadowfix", "--out", "camera.yml")
	filmCall(t, 0, "52 of 52", "survey", "sim:", "--project", "room.shadowfix", "--anchor", "0,3,2.25", "--anchor", "1,1.62,1.8")
	call := func(more ...string) []string {
		return append([]string{"truth", "sim:", "--project", "room.shadowfix", "--recording", "walk", "--offset", "-0.08"}, more...)
	}
	// judge wants the walk in the rows, and returns the percentage of the floor that is said to have truth.
	judge := func(rows, said string) int {
		t.Helper()
		truth, _, err := logfile.Truth(filmFile(t, "truth.csv", rows))
		expect.NoError(t, err)
		walked, _ := take.Truth().At(nil, 1)
		if seen, _ := truth.At(nil, 1); len(seen) != 1 || seen[0].Dist(walked[0].Point) > 0.02 {
			t.Errorf("at 1 s the cameras have %v, and the walk %v", seen, walked)
		}
		share, _ := strconv.Atoi(regexp.MustCompile(`available on (\d+)%`).FindStringSubmatch(said)[1])
		return share
	}

	two := judge(filmCall(t, 0, "Camera 2 starts", call("--also", "sim:", "--map", "seen.png")...))
	drawn, err := os.ReadFile("seen.png")
	expect.NoError(t, err)
	_, err = png.Decode(strings.NewReader(string(drawn)))
	expect.NoError(t, err)
	// A map that cannot be written fails the command, but the truth still comes.
	if one := judge(filmCall(t, 1, "cannot write", call("--map", "missing/seen.png")...)); one < 50 || two <= one {
		t.Errorf("truth is available on %d%% of the floor with one camera, and %d%% with two", one, two)
	}

	for _, wrong := range []struct {
		status int
		words  string
		flags  []string
	}{
		{1, "wets.mp4", []string{"--also", "wets.mp4"}},
		{2, "is a project", []string{"--map", "room.shadowfix"}},
		{2, "once for each --also", []string{"--also", "sim:", "--also-starts", "1,2"}},
	} {
		if _, said := filmCall(t, wrong.status, wrong.words, call(wrong.flags...)...); strings.Contains(said, "Frames:") {
			t.Errorf("%v is refused only after the filming:\n%s", wrong.flags, said)
		}
	}
}
