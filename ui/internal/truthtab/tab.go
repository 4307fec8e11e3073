//go:build !nogui

// Package truthtab is the Camera tab of the Live page: ground truth from a
// fixed camera, and the site drawn on its picture.
package truthtab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/camera"
	"shadowfix/site"
	"shadowfix/ui/internal/cameraview"
	"shadowfix/ui/internal/kit"
	"shadowfix/vision/overlay"
)

// bumpShown is how long the news of a bump stays.
const bumpShown = 10 * time.Second

type tab struct {
	env           *kit.Env
	chooser       *cameraview.Chooser
	picture       *cameraview.Picture
	button        *kit.Button
	state, offset *kit.Notice
	people        *widget.Label
	hats          *hatForm
	others        *otherCameras
	seen          *kit.Button
	unsurveyed    fyne.CanvasObject
	off           fyne.CanvasObject

	// stop is nil while the camera is off.
	stop   func()
	origin site.Origin
	rig    camera.Rig
	// newest holds each camera's latest frame until it is pulled, and problems what kept it from giving truth.
	newest   [camera.MaxCameras]atomic.Pointer[camera.Watched]
	problems [camera.MaxCameras]error
	views    camera.Views
	// bumped is when the camera was last moved, in Unix nanoseconds.
	bumped atomic.Int64
}

// New makes the tab.
func New(env *kit.Env) (view, panel fyne.CanvasObject) {
	if missing := cameraview.Missing(); missing != nil {
		return missing, kit.Column(kit.Hint("Camera truth needs the full build."))
	}
	t := &tab{env: env, chooser: cameraview.NewChooser(env), state: kit.NewNotice(kit.Info, ""), offset: kit.NewNotice(kit.Info, ""), people: kit.Paragraph(""), hats: newHatForm()}
	t.others, t.seen = newOtherCameras(env, t.chooser), kit.NewButton("Where truth is available…", theme.GridIcon(), t.showAvailability)
	t.seen.Disable()
	t.button = kit.Primary("Switch the camera on", theme.MediaVideoIcon(), t.toggle)
	t.unsurveyed = kit.Empty(theme.MediaVideoIcon(), "The camera needs a survey", "It finds its own place from surveyed markers, so calibrate it and film the room first.",
		kit.Primary("Go to Survey", nil, func() { env.GoTo("Survey") }))
	t.off = kit.Empty(theme.MediaVideoIcon(), "The camera is off",
		"Fix it high up, where it sees three or more surveyed markers and the markers on people's heads. "+
			"While it is on, every recording gets its truth. No picture is stored unless you save one.")
	t.picture = cameraview.NewPicture(container.NewStack(t.unsurveyed, t.off))
	env.OnChange(func() {
		s, _ := camera.SurveyOf(env.Project) // switching on reports a fault
		kit.SetVisible(t.unsurveyed, len(s.Map.Placed()) < 3)
		kit.SetVisible(t.off, !t.unsurveyed.Visible())
		kit.SetEnabled(t.button, t.off.Visible() || t.stop != nil)
	})
	t.people.Hide()
	env.Every(kit.FrameInterval, t.pull)
	return t.picture.Content, kit.Column(
		kit.Section("Ground truth", t.chooser.Content, t.others.content, t.button, t.state, t.people, t.offset, t.seen,
			kit.NewButton("Save this picture…", theme.DocumentSaveIcon(), func() { t.picture.Save(env) })),
		kit.Section("Hats", t.hats.content),
		kit.Section("Afterwards", kit.Hint("Give a recording its truth from a video that was taken beside it."),
			kit.NewButton("Truth from a video…", theme.FileVideoIcon(), func() { askVideo(env, t.chooser.Camera(), t.hats) })),
	)
}

func (t *tab) toggle() {
	if t.stop != nil {
		t.stop()
		return
	}
	cam := t.chooser.Camera()
	rig, err := t.hats.rig(t.env.Project, cam)
	if err == nil && !t.env.Live.Running() {
		err = t.env.Live.Connect()
	}
	if t.state.SetError(err); err != nil {
		return
	}
	session, off := t.env.Live.Session(), cameraview.SwitchOn(t.env, "truth", cam)
	rig.Others = t.others.switchOn(cam)
	t.origin, t.rig, t.views, t.problems = cam.Origin(), rig, camera.Views{}, [camera.MaxCameras]error{}
	t.button.Set("Switch the camera off", theme.MediaStopIcon(), widget.MediumImportance)
	t.stop = t.env.Go(func(ctx context.Context) error {
		// The preview is asked for so that a video comes in colour.
		return camera.WatchTruth(ctx, session, camera.Filming{Camera: cam, Rate: 30, OnPreview: func(camera.Preview) {}, Warn: t.warn}, rig, t.take, t.synced)
	}, func(err error) {
		off()
		t.stop = nil
		for i := range t.newest {
			t.newest[i].Store(nil)
		}
		t.others.switchOff()
		t.picture.Clear()
		t.people.Hide()
		t.button.Set("Switch the camera on", theme.MediaVideoIcon(), widget.HighImportance)
		if errors.Is(err, context.Canceled) {
			err = nil
		}
		if t.state.SetError(err); err != nil && !t.env.Shown() {
			t.env.Error("The camera has stopped", err)
		}
	})
}

// take, warn and synced are called from other goroutines.
func (t *tab) take(w camera.Watched) {
	t.newest[w.Number].Store(&w)
	if w.Bumped {
		t.bumped.Store(time.Now().UnixNano())
	}
}

func (t *tab) warn(text string) {
	t.env.Do(func() { t.offset.Set(kit.Warning, kit.Sentence(text)) })
}

func (t *tab) synced(s camera.Synced) {
	t.env.Do(func() {
		level, text := kit.Warning, fmt.Sprintf("Camera truth of %q: %s", s.Recording, s.Text)
		if s.Found {
			level, text = kit.Good, fmt.Sprintf("%q has its truth. %s", s.Recording, s.Text)
		}
		t.offset.Set(level, text)
		t.env.Notify(text)
	})
}

func (t *tab) pull() {
	var w *camera.Watched
	for i := range t.newest {
		if latest := t.newest[i].Swap(nil); latest != nil {
			t.views.Note(*latest)
			if t.problems[i] = latest.Problem; i == t.others.shown() {
				w = latest
			}
		}
	}
	kit.SetEnabled(t.seen, t.views != camera.Views{})
	shot, problem := t.env.Live.Snapshot(), cmp.Or(t.problems[:]...)
	if w == nil || shot == nil {
		return
	}
	scene := overlay.Scene{Camera: w.Camera, Pose: w.Pose, Nodes: shot.Layout.Nodes, Links: shot.Shadows, People: shot.People, Heads: w.Heads}
	switch {
	case w.Problem != nil:
		t.state.Set(kit.Warning, "No truth. "+kit.Sentence(w.Problem.Error()))
		t.picture.Show(&w.Preview, t.origin, nil)
		t.people.Hide()
		return
	case problem != nil:
		t.state.Set(kit.Warning, kit.Sentence(problem.Error()))
	case time.Since(time.Unix(0, t.bumped.Load())) < bumpShown:
		t.state.Set(kit.Warning, "The camera was bumped, and has found its place again.")
	default:
		t.state.Set(kit.Good, fmt.Sprintf("Found its place, %.2f m up.", w.Pose.At.Z))
	}
	t.picture.Show(&camera.Preview{Frame: w.Frame}, t.origin, func(c *overlay.Canvas) { c.Scene(&scene) })
	kit.SetText(t.people, describe(&scene))
	kit.SetVisible(t.people, true)
}

// describe keeps to one line, so that the buttons below it stay where they are.
func describe(scene *overlay.Scene) string {
	if len(scene.Heads) == 0 {
		return "No hat in view."
	}
	text, sum := kit.Count(len(scene.Heads), "hat")+" in view", 0.0
	for _, miss := range scene.Errors() {
		sum += miss
	}
	if !site.Known(sum) {
		return text + ", and no estimate."
	}
	return fmt.Sprintf("%s. Error now: %.2f m.", text, sum/float64(len(scene.Heads)))
}
