//go:build !nocv

package camera

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/internal/testkit/shared"
	"shadowfix/site"
	"shadowfix/vision/geom"
	"shadowfix/vision/survey"
)

func TestASurveyOutlastsFailureCancellingAndReopening(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	room, path := shared.Path(t, "rendered-survey"), filepath.Join(t.TempDir(), "room")
	p, err := project.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := ImportLens(p, filepath.Join(room, "camera.yml"), FilesCamera); err != nil {
		t.Fatal(err)
	}
	photos := func(pattern string, more ...string) Filming {
		paths, _ := filepath.Glob(filepath.Join(room, pattern))
		return Filming{Camera: Camera{Kind: Files, Name: FilesCamera, Paths: append(paths, more...)}}
	}
	expect := func(views int, problem string) Surveyed {
		t.Helper()
		s, err := SurveyOf(p)
		if err != nil || s.Views != views || !strings.Contains(s.Problem, problem) || (problem == "") != (len(s.Map.Markers) > 0) {
			t.Fatalf("%d views, %d markers, problem %q, error %v", s.Views, len(s.Map.Markers), s.Problem, err)
		}
		return s
	}

	var warnings []string
	f := photos("view-0[0-4].jpg", shared.Path(t, "photos/left01.jpg"))
	f.Warn = func(text string) { warnings = append(warnings, text) }
	if err := FilmSurvey(t.Context(), p, f); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "left01.jpg is not used: it shows no marker") {
		t.Errorf("a picture of something else gave %v and the warnings %q", err, warnings)
	}
	expect(5, "origin marker was not seen")

	ctx, cancel := context.WithCancel(t.Context())
	f = photos("view-2[6-9].jpg")
	f.OnPreview = func(Preview) { cancel() }
	if err := FilmSurvey(ctx, p, f); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
	if p, err = project.Open(path); err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	if err := FilmSurvey(t.Context(), p, photos("view-2[7-9].jpg")); err != nil {
		t.Fatal(err)
	}
	if s := expect(9, ""); geom.Below(s.Landmarks()[9]).Dist(site.Point{X: -2.3, Y: 1.1602}) > 0.01 {
		t.Errorf("marker 9 is at %v", s.Landmarks()[9])
	}
	if SetTapes(p, []survey.Tape{{A: 0, B: 9, Metres: 270}}) == nil || FilmSurvey(t.Context(), p, Filming{Camera: Camera{Kind: SimulatedCamera}}) == nil {
		t.Error("a tape in centimetres, or simulated views, got into the survey")
	}
	if err := NewSurvey(p); err != nil {
		t.Fatal(err)
	}
	if s, _ := SurveyOf(p); s.Views != 0 || len(s.Map.Markers) != 0 {
		t.Errorf("a new survey holds %+v", s)
	}
}

func TestFindCoveredBindsByHand(t *testing.T) {
	p, err := project.Create(filepath.Join(t.TempDir(), "room"))
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	room, err := newSimulatedRoom(defaultMarkers)
	if err = errors.Join(err, savedSurvey.Set(p, Survey{Simulated: true})); err != nil {
		t.Fatal(err)
	}
	session, err := live.NewSession(p, live.DemoReader+"?speed=10")
	if err != nil {
		t.Fatal(err)
	}
	session.Start()
	if id, err := FindCovered(t.Context(), session, 20, site.Tag, nil); err != nil || id != room.bindings.Of(20).Node {
		t.Errorf("got %q, %v", id, err)
	}
}

func TestReadBindings(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tags.csv")
	if err := os.WriteFile(path, []byte("Tag list\n\nMarker;EPC;Type;dz (cm)\n5;E2801160600002084F2A;;\n6;;;\n4;ant 1;Antenna;2,5\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	all, err := ReadBindings(path)
	if err != nil || len(all) != 2 || all[0].Kind != site.Antenna || all[0].Offset.Z != 0.025 || all[1].Kind != site.Tag || all[1].Offset != nil {
		t.Errorf("got %+v, %v", all, err)
	}
}

func FuzzParseCamera(f *testing.F) {
	for _, seed := range []string{"sim:", "webcam:2@640x480", `C:\walk.mp4`, "webcam:-1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := Parse([]string{text}); err == nil && (c.Origin() == "" || c.Kind == Webcam && (c.Index < 0 || c.Width < 1 || c.Height < 1)) {
			t.Errorf("%q gave %+v", text, c)
		}
	})
}
