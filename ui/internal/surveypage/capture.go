//go:build !nogui

package surveypage

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"shadowfix/app/camera"
	"shadowfix/site"
	"shadowfix/ui/internal/cameraview"
	"shadowfix/ui/internal/kit"
)

// capture runs one task with a camera: a button that starts and finishes it, its
// progress and picture, and how it went.
type capture struct {
	env     *kit.Env
	label   string
	chooser *cameraview.Chooser
	picture *cameraview.Picture
	button  *kit.Button
	task    *kit.Task
	note    *widget.Label
	notice  *kit.Notice
	// details shows the warnings, when they are too many for the notice.
	details  *kit.Button
	warnings []string

	// finish is nil unless the camera is on.
	finish func()
	origin site.Origin
	newest atomic.Pointer[camera.Preview]
}

func newCapture(env *kit.Env, label string, idle fyne.CanvasObject, begin func()) *capture {
	s := &capture{env: env, label: label, chooser: cameraview.NewChooser(env), picture: cameraview.NewPicture(idle),
		task: kit.NewTask(env), note: kit.Line(""), notice: kit.NewNotice(kit.Info, "")}
	s.note.Hide()
	s.details = kit.NewButton("Show…", nil, func() { env.Warn("Warnings about the pictures", s.warnings) })
	s.details.Hide()
	s.button = kit.Primary(label, theme.MediaVideoIcon(), func() {
		if s.finish != nil {
			s.finish()
		} else {
			begin()
		}
	})
	env.Every(kit.FrameInterval, s.pull)
	return s
}

// view is the picture above its note.
func (s *capture) view() fyne.CanvasObject {
	return kit.Edges(nil, s.note, nil, nil, s.picture.Content)
}

func (s *capture) controls() fyne.CanvasObject { return container.NewVBox(s.button, s.task) }

// outcome says how the last filming went.
func (s *capture) outcome() fyne.CanvasObject { return kit.Edges(nil, nil, nil, s.details, s.notice) }

func (s *capture) pull() {
	if preview := s.newest.Swap(nil); preview != nil {
		s.picture.Show(preview, s.origin, nil)
		kit.SetText(s.note, preview.Note)
		kit.SetVisible(s.note, true)
	}
}

// start switches the camera on for work, and calls done when it is off again.
func (s *capture) start(work func(context.Context, camera.Filming) error, done func(error)) {
	cam, finished := s.chooser.Camera(), make(chan struct{})
	s.finish, s.origin = sync.OnceFunc(func() { close(finished) }), cam.Origin()
	s.button.Set("Finish", theme.MediaStopIcon(), widget.HighImportance)
	s.notice.SetError(nil)
	s.details.Hide()
	off := cameraview.SwitchOn(s.env, s.label, cam)
	var warnings []string
	s.task.Start("Starting the camera", func(ctx context.Context, progress site.Progress) error {
		return work(ctx, camera.Filming{Camera: cam, Finish: finished, Progress: progress,
			OnPreview: func(p camera.Preview) { s.newest.Store(&p) },
			Warn:      func(text string) { warnings = append(warnings, kit.Sentence(text)) }})
	}, func(err error) {
		off()
		s.pull()
		kit.SetText(s.note, "The camera is off. This is its last picture.")
		s.finish = nil
		s.button.Set(s.label, theme.MediaVideoIcon(), widget.HighImportance)
		switch {
		case errors.Is(err, context.Canceled):
			s.notice.Set(kit.Info, "Cancelled.")
		case err != nil:
			s.notice.SetError(err)
		case len(warnings) > 1:
			s.notice.Set(kit.Warning, kit.Count(len(warnings), "warning")+" about the pictures.")
			s.warnings = warnings
			kit.SetVisible(s.details, true)
		default:
			s.notice.Set(kit.Warning, strings.Join(warnings, " "))
		}
		done(err)
	})
}
