//go:build !nocv

package cli

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/shared"
	"shadowfix/readers/logfile"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

// filmCall runs a command line, and expects an exit status and some words on either stream.
func filmCall(t *testing.T, status int, words string, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	if got := Run(t.Context(), args, &out, &messages, nil); got != status || !strings.Contains(out.String()+messages.String(), words) {
		t.Fatalf("%v: status %d, want %d and %q\n%.300s\n%s", args, got, status, words, &out, &messages)
	}
	return out.String(), messages.String()
}

func filmFile(t *testing.T, name, text string) string {
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestCameraCommandsOnTheSharedPictures(t *testing.T) {
	photos, room := shared.Path(t, "photos"), shared.Path(t, "rendered-survey")
	t.Chdir(t.TempDir())
	filmCall(t, 0, "id,x0,y0,x1,y1,x2,y2,x3,y3\n23,297.", "detect", filepath.Join(photos, "singlemarkersoriginal.jpg"), "--dictionary", "DICT_6X6_250")
	filmCall(t, 2, "no dictionary", "detect", "a.jpg", "--dictionary", "9x9")
	filmCall(t, 0, "focal length 53", "camera", photos, "--board", "9x6", "--square", "0.025", "--out", "small.yml")
	filmCall(t, 1, "calibration refused", "camera", filepath.Join(photos, "left01.jpg"), "--out", "refused.yml")
	if _, err := os.Stat("refused.yml"); err == nil {
		t.Error("a refused calibration was written")
	}

	views, _ := filepath.Glob(filepath.Join(room, "view-2[6-9].jpg"))
	call := func(more ...string) []string {
		return slices.Concat([]string{"survey"}, views, []string{"--camera", filepath.Join(room, "camera.yml")}, more)
	}
	filmCall(t, 0, "id,x,y,z,sigma\n0,0.0000,0.0000,0.0000,0.0001\n1,-1.11", call("--dictionary", "6x6_250", "--size", "0.15", "--origin", "0")...)
	filmCall(t, 0, "\n1,-1.11", call("--size", "0.14", "--distance", "0,9,2.7068")...)
	filmCall(t, 0, "That is a lot", call("--size", "0.14", "--check", "0,9,2.7068")...)
	filmCall(t, 1, "for a resolution of 640 x 480", call("--camera", "small.yml")...)
	filmCall(t, 1, "there are markers of 6x6_250", call("--dictionary", "4x4_50")...)
	filmCall(t, 1, "marker 99 was not seen", call("--distance", "0,99,1")...)
	filmCall(t, 2, "two marker ids and metres", call("--distance", "0,9")...)
	filmCall(t, 2, "in metres", call("--size", "150")...)
	filmCall(t, 1, "line 3", call("--bind", filmFile(t, "twice.csv", "marker,node\n4,a\n5,a\n"))...)
	if out, _ := filmCall(t, 0, "left01.jpg is not used: the calibration is for", call(filepath.Join(photos, "left01.jpg"))...); !strings.Contains(out, "\n1,-1.11") {
		t.Errorf("a picture of another size spoilt the survey:\n%s", out)
	}
}

func TestSurveyAndTruthOfTheSimulatedRoom(t *testing.T) {
	t.Chdir(t.TempDir())
	scene, err := sim.Load("gallery")
	if err != nil {
		t.Fatal(err)
	}
	scene = scene.WithPeople(sim.Person{Speed: 0.8, Path: [][]float64{{1.5, 1.2}, {4.6, 1.3}, {4.4, 3}, {1.5, 3.1}}})
	want, list := scene.Layout(), "Marker;EPC;Kind\n"
	for i, n := range want.Nodes {
		list += fmt.Sprintf("%d;%s;%s\n", i+4, n.ID, n.Kind)
	}
	before := want.Clone()
	before.Nodes[10].Y += 0.15
	before.Nodes[30].X, before.Nodes[30].Y = site.Unknown, site.Unknown
	p, err := project.Create("room.shadowfix")
	if err != nil {
		t.Fatal(err)
	}
	if err := p.SetLayout(before); err != nil {
		t.Fatal(err)
	}
	if _, err := p.AddSimulated(t.Context(), "walk", site.Run, scene.Take(9, 1)); err != nil || p.Close() != nil {
		t.Fatal(err)
	}

	filmCall(t, 0, "focal length 85", "camera", "sim:", "--project", "room.shadowfix", "--out", "camera.yml")
	markers, said := filmCall(t, 0, "Simulated: 52 of 52", "survey", "sim:", "--project", "room.shadowfix", "--bind", filmFile(t, "tags.csv", list), "--place")
	if strings.Count(said, "has moved") != 1 || !strings.Contains(said, want.Nodes[10].ID+" (marker 14) has moved by 0.15 m") {
		t.Errorf("want the one moved node named in:\n%s", said)
	}
	if p, err = project.OpenToRead("room.shadowfix"); err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	for i, n := range p.Layout().Nodes {
		if w := want.Nodes[i]; !(math.Hypot(n.Point().Dist(w.Point()), n.Z-w.Z) < 0.01) || !(n.Sigma > 0) {
			t.Errorf("got %+v, want %+v", n, w)
		}
	}

	filmCall(t, 0, "\n4,spare,radio,,,\n5,", "bind", "room.shadowfix", "--marker", "4", "--node", "spare", "--kind", "radio")
	filmCall(t, 0, "Marker 20 is bound to "+want.Nodes[16].ID, "bind", "room.shadowfix", "--marker", "20", "--cover", "--reader", "sim:gallery?speed=10")
	filmCall(t, 2, "--marker", "bind", "room.shadowfix", "--cover")
	filmCall(t, 0, "\n4,1,antenna,,,\n5,", "bind", "room.shadowfix", "--from", "sim:")

	rows, said := filmCall(t, 0, "t,target,x,y\n", "truth", "sim:", "--project", "room.shadowfix", "--recording", "walk", "--store", "--markers", filmFile(t, "markers.csv", markers))
	offset, _ := strconv.ParseFloat(regexp.MustCompile(`camera time (\S+) s`).FindStringSubmatch(said)[1], 64)
	truth, _, err := logfile.Truth(filmFile(t, "truth.csv", rows))
	if err != nil || math.Abs(offset+0.08) > 0.05 {
		t.Fatalf("the simulated camera is 80 ms late; got %g s, %v", offset, err)
	}
	r, _ := p.Recording("walk")
	stored, _ := p.Truth(r)
	walked, _ := scene.Take(9, 1).Truth().At(nil, 3)
	for _, got := range []*site.Truth{truth, stored} {
		if seen, _ := got.At(nil, 3); len(seen) != 1 || seen[0].Target != "249" || seen[0].Dist(walked[0].Point) > 0.04 {
			t.Errorf("at 3 s the camera has %v, and the walk %v", seen, walked)
		}
	}

	filmCall(t, 0, "live", "truth", "sim:", "--project", "room.shadowfix", "--record", "live", "--reader", "sim:gallery?people=3", "--for", "3s")
	r, _ = p.Recording("live")
	if live, _ := p.Truth(r); live == nil || slices.ContainsFunc(live.Rows(), func(row site.TruthRow) bool { return !strings.HasPrefix(row.Target, "24") }) {
		t.Errorf("want the hats' truth beside the readings, got %v", live.Rows())
	}
}

func TestMarkersRefusesWhatCannotBePrinted(t *testing.T) {
	t.Chdir(t.TempDir())
	filmCall(t, 0, "Letter", "markers", "--paper", "letter", "--dictionary", "4x4_50")
	filmCall(t, 2, "does not fit on A4", "markers", "--size", "0.3")
	filmCall(t, 2, "has 50 markers", "markers", "--dictionary", "4x4_50", "--count", "60")
	filmCall(t, 2, "printed twice", "markers", "--ids", "2,7")
	filmCall(t, 2, "a camera is sim:", "survey", "webcam:x", "--camera", "c.yml")
}
